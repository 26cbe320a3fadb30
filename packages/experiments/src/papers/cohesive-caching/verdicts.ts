// The abstract's claim, and the runs that can give no verdict.
import type { Claim } from "@nandlab/report";
import type { Result } from "@nandlab/simulator";
import { atLeast, notTestable, times, type Untestable } from "../rules.js";
import { tooShort } from "../short-traces.js";

const LEAST_SAVED = 1 / 30;
const UNLIKE_WINDOWS: Untestable = {
  reason:
    "The paper's lru saves a third of Windows' commands on NTFS, and ours saves under a tenth of that on the recording. " +
    "So the recording has the number of Windows' requests, and not their pattern.",
  remedy: "Give --trace a recording of Windows, with its boot sector beside it.",
};

/** "More than 10 times" is claimed of many cases. `stated` is the paper's own figure for this one. */
export function tenfold(archive: string, stated: number, ours: number): Claim {
  return {
    section: "Abstract",
    claim: `${archive}: cohesive is ten times as fast as no cache`,
    isHeadline: true,
    ...atLeast(10, ours, times),
    paper: times(stated),
    rule: "At least 10x",
  };
}

/** Our figure still shows. */
export const withoutVerdict = (claim: Claim, why: Untestable): Claim => ({
  ...notTestable(claim, why),
  ours: claim.ours,
});

/** For our NTFS recordings, of whose commands lru leaves `lruShare`. */
export function unlessUnlikeWindows(lruShare: number, claims: Claim[]): Claim[] {
  return 1 - lruShare >= LEAST_SAVED ? claims : claims.map((claim) => withoutVerdict(claim, UNLIKE_WINDOWS));
}

/** Merges are what makes small writes dear. */
export function neverMerges(uncached: Result): Untestable | undefined {
  if (uncached.flash.blockErases > 0) return undefined;
  const { device, ftl } = uncached.config;
  const logBytes = Number(ftl.logBlocks) * Number(device.pagesPerBlock) * Number(device.pageSize);
  return tooShort(uncached, "the trace writes too little to make the drive merge a block", logBytes);
}
