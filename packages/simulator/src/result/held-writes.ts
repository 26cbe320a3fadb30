// When the caches, of whichever layer, hold so much of a run's writes that it says little of the flash.
import { formatSize } from "@nandlab/config";
import type { Interval } from "./interval.js";
import type { Warning } from "./result.js";
import { absorbsRepeats, bytesPastCaches, LESS_CACHE, type RunFacts, remedy } from "./run-facts.js";

/** The share of the writes that the caches may end up holding. */
const MOST_HELD_SHARE = 0.05;
const MARGIN = 1.3;
const CACHE_SIZES = [
  "hostCache.size",
  "buffer.size",
  "partition.dram",
  "ftl.sortBuffer",
  "controller.writeCache",
];

/** The most written data that the run's caches can hold. */
export function cacheBytes(run: Interval): number {
  return CACHE_SIZES.reduce((sum, key) => sum + Number(run.value(key) ?? 0), 0);
}

function problemOf({ undrained: run, sampleParts }: RunFacts): string | undefined {
  const [held, grown, past] = [
    run.count("caches.heldBytes"),
    run.count("caches.grownBytes"),
    bytesPastCaches(run),
  ];
  const size = (bytes: number): string => formatSize(bytes * sampleParts);
  if (grown > MOST_HELD_SHARE * past)
    return `The caches end the run holding ${size(grown)} of the ${size(past)} that the measured writes leave for flash, so the drive looks faster than it stays.`;
  if (-grown > MOST_HELD_SHARE * (past - grown))
    return `The caches wrote back ${size(-grown)} of the warm-up's data, which counts against the measured requests.`;
  if (held <= past) return undefined;
  return `The caches hold ${size(held)}, and the measured writes sent only ${size(past)} past them, so these figures are the caches'.`;
}

/** Data in the SLC cache is on flash, and has yet to cost its second program. */
export function unfoldedWrites({ run, sampleParts }: RunFacts): Warning | undefined {
  const grownPages = run.count("slcCache.heldPages") - run.atStart("slcCache.heldPages");
  const writtenPages = run.count("slcCache.cachedPages") + run.count("slcCache.bypassedPages");
  if (!(grownPages > MOST_HELD_SHARE * writtenPages)) return undefined;
  const size = (pages: number): string => formatSize(pages * run.geometry.pageSize * sampleParts);
  const message =
    `Writes of ${size(writtenPages)} leave ${size(grownPages)} of the SLC cache still to fold, with any filler, so these figures are a burst's: ` +
    "the drive looks faster than it stays, and its write amplification lower. For sustained figures, write more, or use --set slcCache.type=none.";
  return { code: "unfolded-writes", message };
}

export function heldWrites(facts: RunFacts): Warning | undefined {
  const run = facts.undrained;
  const written = run.count("trace.bytesWritten");
  const problem = written > 0 ? problemOf(facts) : undefined;
  if (problem === undefined) return undefined;
  const past = bytesPastCaches(run);
  const factor = (MARGIN * cacheBytes(run)) / MOST_HELD_SHARE / past;
  const isAbsorbed = 2 * past < written || absorbsRepeats(facts);
  return {
    code: "cached-writes",
    message: `${problem} ${isAbsorbed ? LESS_CACHE : remedy(facts, "sustained figures", {}, factor)}`,
  };
}
