// When the device that ran is probably not the one that was meant.
import { formatCount, leastBlockPages, type Resolved, sizeLiteral } from "@nandlab/config";
import { type Advice, asFlags } from "./advice.js";
import type { Interval } from "./interval.js";
import type { Warning } from "./result.js";

/** With this share of the spare blocks held open or in reserve, uniform writes cost about a tenth more. */
const HELD_SHARE = 0.15;
/** Where GC copies less than this for each page of the host's, more spare space has little to save. */
const COPIED_SHARE = 0.1;

function largeSpare(device: Resolved): Warning | undefined {
  const spare = device.number("device.overProvisioning");
  if (spare <= 1) return undefined;
  const message =
    `device.overProvisioning is ${spare}, which is ${formatCount(100 * spare)}% spare space: more than the capacity. ` +
    `If you meant ${spare}%, use ${asFlags({ "device.overProvisioning": `${spare}%` })} instead.`;
  return { code: "large-spare", message };
}

/** `factor` times the superblocks: by shorter blocks as far as they go, and then by a larger device. */
function moreSuperblocks(device: Resolved, factor: number): Advice {
  const pages = device.number("device.pagesPerBlock");
  const shrink = Math.min(factor, pages / leastBlockPages(device.selection));
  const capacity = (device.number("device.capacity") * factor) / shrink;
  return {
    "device.pagesPerBlock": pages / shrink,
    "device.eraseUs": device.number("device.eraseUs") / shrink,
    ...(shrink < factor && { "device.capacity": sizeLiteral(capacity) }),
  };
}

function shortBlocks(device: Resolved, run: Interval): Warning | undefined {
  const { neededSpareBlocks: held, geometry } = device;
  const { gc, host } = run.flash.programsByCause;
  const excess = held / geometry.spareBlocks / HELD_SHARE;
  if (!device.hasShortenedBlocks || excess <= 1 || gc <= COPIED_SHARE * host) return undefined;
  const advice = moreSuperblocks(device, 2 ** Math.ceil(Math.log2(excess)));
  const workload = "device.capacity" in advice ? ", and a workload as much larger" : "";
  const message =
    `The preset's blocks were shortened to ${geometry.flashPagesPerBlock} pages to fit this capacity, and still ${held} of ` +
    `its ${geometry.spareBlocks} spare superblocks are open or in reserve. So write amplification is higher than at ` +
    `full size, the more so with more streams. Use ${asFlags(advice)} for more superblocks${workload}.`;
  return { code: "short-blocks", message };
}

export function deviceWarnings(device: Resolved, run: Interval): Warning[] {
  return [largeSpare(device), shortBlocks(device, run)].filter((warning) => warning !== undefined);
}
