// A data sheet's SLC cache. The search sees only the drive whose cache is full, and the cache follows by closed forms.
import { IDLE_US, type Tree } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import type { Warning } from "@nandlab/simulator";
import { flowsOf, isWrite, type Load, rateOf } from "./load.js";
import type { Sheet } from "./sheet.js";

/** What the search has found, for one program of one die. */
export interface Program {
  /** What all dies program at once. */
  bytes: number;
  /** With the transfers, once the cache is full. */
  cycleUs: number;
  transfersUs: number;
  /** Sensing as much data from SLC pages. */
  readsUs: number;
}

/** The time in the cells, which is what the transfers leave of a cycle. */
export function cellsUs(cycleUs: number, transfersUs: number): number {
  return Number(Math.max(0.1 * cycleUs, cycleUs - transfersUs).toPrecision(4));
}

/**
 * TLC takes writes past a full cache. With QLC they wait: each is cached, read again and folded, all in the time of one
 * cycle. `heldWhenFull` is the user's choice.
 */
export function cacheSettings(sheet: Sheet, program: Program, heldWhenFull: unknown): Tree {
  const { bytes, cycleUs, transfersUs, readsUs } = program;
  const slcCycleUs = (1e6 * bytes) / (sheet.sequentialWrite as number);
  const foldUs = cycleUs - slcCycleUs - readsUs - transfersUs;
  const canWait = foldUs > slcCycleUs;
  const waits = heldWhenFull === undefined ? sheet.cell === "qlc" && canWait : heldWhenFull === "wait";
  if (waits && !canWait)
    throw new SettingsError(
      "sheet.sequentialWriteAfterCache is too fast for writes that wait for folding. Leave out slcCache.whenFull=wait.",
    );
  const denseCycleUs = waits ? foldUs : cycleUs;
  return {
    "device.programUs": cellsUs(denseCycleUs, transfersUs),
    "slcCache.programUs": cellsUs(slcCycleUs, transfersUs),
    "slcCache.whenFull": waits ? "wait" : "bypass",
    "controller.idleUs": IDLE_US,
  };
}

/** fio does not say where its writes went. Those that are nearer to the cache's rate than to the later one went into it. */
export function outsideCache(measured: readonly Load[], sheet: Sheet, warnings: Warning[]): Load[] {
  const between = Math.sqrt(
    (sheet.sequentialWrite ?? Infinity) * (sheet.sequentialWriteAfterCache ?? Infinity),
  );
  return measured.filter((load) => {
    if (flowsOf([load], isWrite).reduce((sum, flow) => sum + rateOf(flow), 0) <= between) return true;
    const message =
      `${load.name} wrote so fast that it must have been within the SLC cache, and is left out. ` +
      "Give that rate as the sheet's sequentialWrite, and measure writes after the cache has filled.";
    warnings.push({ code: "left-out", message });
    return false;
  });
}
