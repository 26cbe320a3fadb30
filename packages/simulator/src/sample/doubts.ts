// When a sample's figures may be far from the whole device's.
import { formatCount, type Sampling } from "@nandlab/config";
import { asFlags, LEAST_COLLECTIONS } from "../result/advice.js";
import type { Interval } from "../result/interval.js";
import type { Warning } from "../result/result.js";
import type { Scaling } from "./scale.js";
import type { Tally } from "./tally.js";

/** With fewer requests, chance alone moves a count by over 3%. */
const LEAST_KEPT_REQUESTS = 1000;
/** Three times this standard error stays within 10%. */
const MOST_ERROR = 0.033;
/** The blocks that an FTL holds back do not shrink with the device. */
const MOST_RESERVE_SHARE = 0.05;
/** Work that is less than this share of the host's hardly shows in the figures. */
const MINOR_SHARE = 0.05;

function byChance(
  run: Interval,
  tallies: Record<"reads" | "writes", Tally>,
  { factors }: Scaling,
): string | undefined {
  const { reads, writes } = tallies;
  for (const kind of ["writes", "reads"] as const) {
    const { requests, keptRequests, error } = tallies[kind];
    if (requests === 0 || (kind === "reads" && reads.pages < MINOR_SHARE * writes.pages)) continue;
    if (keptRequests < LEAST_KEPT_REQUESTS) return `it kept ${formatCount(keptRequests)} ${kind}`;
    if (error > MOST_ERROR) {
      const share = `one part in ${Number(factors[kind].toPrecision(3))} of the ${kind}' bytes`;
      return `a few hot extents decide it, as it got ${share}, and another seed would move that by about ${Math.round(100 * error)}%`;
    }
  }
  const { blockErases, pagePrograms, programsByCause } = run.flash;
  const collections = blockErases / run.geometry.blocksPerSuperblock;
  const isMaterial = pagePrograms > (1 + MINOR_SHARE) * programsByCause.host || collections > 0;
  return isMaterial && collections < LEAST_COLLECTIONS && collections * factors.writes >= 1
    ? `it erased only ${formatCount(collections)} superblocks`
    : undefined;
}

function bySize(run: Interval, { simulated, hasSmallMap, unscaled }: Sampling): string | undefined {
  const { neededSpareBlocks, geometry } = simulated;
  if (run.count("ftl.idleSteps") > 0)
    return "all the dies work on one part of the data in idle time, so they get further than the whole drive's would";
  if (simulated.mapsPages && neededSpareBlocks > MOST_RESERVE_SHARE * geometry.spareBlocks)
    return `the FTL holds back ${neededSpareBlocks} of its ${geometry.spareBlocks} spare blocks`;
  const { translation, host, padding } = run.flash.programsByCause;
  if (hasSmallMap && translation > MINOR_SHARE * host)
    return "its map fills few blocks, which makes the map cheaper to update and to collect";
  if (unscaled.length > 0) return `${unscaled.join(" and ")} cannot shrink so far`;
  const paysEachTime = geometry.unitsPerProgram > 1 ? padding : run.count("ftl.flushWrites");
  if (paysEachTime > MINOR_SHARE * host)
    return "it keeps every flush but only some of the writes between them, so flushes cost it more than their share";
  return undefined;
}

export function thinSample(
  run: Interval,
  sampling: Sampling,
  tallies: Record<"reads" | "writes", Tally>,
  scaling: Scaling,
): Warning[] {
  const reason = byChance(run, tallies, scaling) ?? bySize(run, sampling);
  if (reason === undefined) return [];
  const remedy =
    sampling.leastParts < sampling.parts
      ? `Use ${asFlags({ "trace.sample": sampling.leastParts })} to keep more.`
      : "No larger sample fits the engine, so use a longer trace or a smaller device, or see how far seed moves the figures.";
  return [{ code: "thin-sample", message: `The sample is too thin to trust: ${reason}. ${remedy}` }];
}
