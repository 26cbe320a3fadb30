import type { Geometry } from "../context.js";
import { computed, counted, type Member } from "../member.js";
import { policy } from "../policy.js";
import { type Derived, size, whole } from "../setting.js";
import { MIB, ratio } from "../units.js";
import { blockMapBytes, spareBlocksFor } from "./demand-ftls.js";
import { ADDRESS_BYTES, demandResults, ftlRatio } from "./demand-results.js";

/** The paper's 256 pages. A compacted group takes up to 5 bytes a page, and must fit a translation page. */
function groupPages({ pageSize }: Geometry): number {
  return Math.min(256, pageSize / 8);
}

function groups(geometry: Geometry): number {
  return Math.ceil(geometry.logicalPages / groupPages(geometry));
}

const onePage = (rule: string): Derived<number> => ({ rule, of: ({ geometry }) => geometry.pageSize });

/** Members that mean what they do under the other demand-paged FTLs. */
function shared(...names: string[]): Record<string, Member> {
  return Object.fromEntries(names.map((name) => [name, demandResults[name] as Member]));
}

export const leaFtl = policy({
  name: "leaftl",
  summary: "Sorts writes in a buffer, and maps them with line segments that are cached in groups.",
  source: "Sun et al., 2023",
  settings: {
    mappingCache: size("The DRAM for cached groups. The directory and sortBuffer are not charged to it.", {
      scale: "device",
      default: blockMapBytes,
      minimum: onePage("the largest group, which is one translation page"),
    }),
    sortBuffer: size("The distinct pages that are gathered, sorted and programmed at once.", {
      scale: "device",
      default: 8 * MIB,
      minimum: onePage("one page"),
    }),
    errorBound: whole("How many pages a segment's prediction may be off: the paper's gamma.", {
      scale: "none",
      default: 0,
      max: 255,
    }),
    compactEvery: size("The groups are compacted each time that sortBuffer has programmed this much.", {
      scale: "device",
      default: 1000 * MIB,
      min: 1,
    }),
  },
  // Only writes sort its pages into blocks.
  agesSlowly: true,
  // A randomly written page takes up to about 50 bytes.
  mostAgedPages: 3 * 2 ** 24,
  results: {
    lookups: counted(
      "accesses",
      "Translations: one for each page that is read from flash, or programmed out of sortBuffer.",
    ),
    hits: counted(
      "accesses",
      "Look-ups that the cache served. A write of a whole page needs only some part of its group there.",
    ),
    ...shared("hitRatio"),
    readLookups: counted("reads", "Look-ups that need an address: reads, and writes of part of a page."),
    readHits: counted("reads", "Those of them that the cached segments answered."),
    readHitRatio: ftlRatio("readHits", "readLookups", "only these misses wait for a translation page"),
    bufferReadHits: counted("reads", "Page reads that sortBuffer served."),
    bufferWriteHits: counted("writes", "Page writes to a page that was in sortBuffer."),
    warmupPages: counted(
      "device",
      "How many fewer pages sortBuffer held at the end than after the warm-up. They count as programs.",
    ),
    segments: counted("writes", "Segments made for the host's writes."),
    gcSegments: counted("writes", "Segments made for the pages that GC or wear levelling moved."),
    mispredictions: counted("reads", "Look-ups whose segment predicted a wrong page."),
    mispredictionRatio: ftlRatio("mispredictions", "readLookups", "0 without an errorBound"),
    mispredictionReads: counted("reads", "The flash reads that those added."),
    compactions: counted("writes", "Compactions of one group."),
    tableBytes: counted("device", "The bytes that all groups take at the end, cached or not."),
    meanLevels: computed(
      "none",
      "The levels of a group at the end, as a mean over those that have any.",
      (run) => ratio(run.count("ftl.levels"), run.count("ftl.usedGroups")),
    ),
    evictions: counted("writes", "Groups that left the cache to make room."),
    ...shared("dirtyEvictions", "dirtyEvictionRatio"),
    translationReads: computed(
      "whole",
      "Translation pages read in all phases, and mispredictionReads. GC's copies are not among them.",
      (run) => run.count("flash.readsByCause.translation"),
    ),
    ...shared("translationWrites", "loadReads", "evictionReads", "evictionWrites", "gcReads", "gcWrites"),
    ...shared("flushReads", "flushWrites", "gcLookups"),
    gcHits: counted("writes", "Those of them whose group was cached, whole or fresh."),
    ...shared("gcHitRatio", "dataVictims", "dataPagesMoved", "meanValidDataPages"),
    ...shared("translationVictims", "translationPagesMoved", "meanValidTranslationPages"),
    cachedBytes: counted("device", "The bytes of mappingCache that the cached groups take at the end."),
    directoryBytes: computed(
      "whole",
      "The bytes of DRAM that the directory of groups takes, beside mappingCache.",
      (run) => ADDRESS_BYTES * groups(run.geometry),
    ),
  },
  spareBlocks: spareBlocksFor(groups),
  parameters: ({ geometry }) => ({ "ftl.groupPages": groupPages(geometry) }),
});
