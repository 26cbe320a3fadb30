import type { Geometry } from "../context.js";
import { type Member, policy } from "../policy.js";
import { type Derived, size, whole } from "../setting.js";
import { MIB, ratio } from "../units.js";
import { blockMapBytes, spareBlocksFor } from "./demand-ftls.js";
import { ADDRESS_BYTES, demandResults, quotient } from "./demand-results.js";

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
      default: blockMapBytes,
      minimum: onePage("the largest group, which is one translation page"),
    }),
    sortBuffer: size("The distinct pages that are gathered, sorted and programmed at once.", {
      default: 8 * MIB,
      minimum: onePage("one page"),
    }),
    errorBound: whole("How many pages a segment's prediction may be off: the paper's gamma.", {
      default: 0,
      max: 255,
    }),
    compactEvery: size("The groups are compacted each time that sortBuffer has programmed this much.", {
      default: 1000 * MIB,
      min: 1,
    }),
  },
  // A randomly written page takes up to about 50 bytes.
  mostAgedPages: 3 * 2 ** 24,
  results: {
    lookups: "Translations: one for each page that is read from flash, or programmed out of sortBuffer.",
    hits: "Look-ups that the cache served. A write of a whole page needs only some part of its group there.",
    ...shared("hitRatio"),
    readLookups: "Look-ups that need an address: reads, and writes of part of a page.",
    readHits: "Those of them that the cached segments answered.",
    readHitRatio: quotient("readHits", "readLookups", "only these misses wait for a translation page"),
    bufferReadHits: "Page reads that sortBuffer served.",
    bufferWriteHits: "Page writes to a page that was in sortBuffer.",
    warmupPages:
      "How many fewer pages sortBuffer held at the end than after the warm-up. They count as programs.",
    segments: "Segments made for the host's writes.",
    gcSegments: "Segments made for the pages that GC or wear levelling moved.",
    mispredictions: "Look-ups whose segment predicted a wrong page.",
    mispredictionRatio: quotient("mispredictions", "readLookups", "0 without an errorBound"),
    mispredictionReads: "The flash reads that those added.",
    compactions: "Compactions of one group.",
    tableBytes: "The bytes that all groups take at the end, cached or not.",
    meanLevels: {
      definition: "The levels of a group at the end, as a mean over those that have any.",
      of: (run) => ratio(run.count("ftl.levels"), run.count("ftl.usedGroups")),
    },
    evictions: "Groups that left the cache to make room.",
    ...shared("dirtyEvictions", "dirtyEvictionRatio"),
    translationReads: {
      definition:
        "Translation pages read in all phases, and mispredictionReads. GC's copies are not among them.",
      of: (run) => run.count("flash.readsByCause.translation"),
    },
    ...shared("translationWrites", "loadReads", "evictionReads", "evictionWrites", "gcReads", "gcWrites"),
    ...shared("flushReads", "flushWrites", "gcLookups"),
    gcHits: "Those of them whose group was cached, whole or fresh.",
    ...shared("gcHitRatio", "dataVictims", "dataPagesMoved", "meanValidDataPages"),
    ...shared("translationVictims", "translationPagesMoved", "meanValidTranslationPages"),
    cachedBytes: "The bytes of mappingCache that the cached groups take at the end.",
    directoryBytes: {
      definition: "The bytes of DRAM that the directory of groups takes, beside mappingCache.",
      of: (run) => ADDRESS_BYTES * groups(run.geometry),
    },
  },
  spareBlocks: spareBlocksFor(groups),
  parameters: ({ geometry }) => ({ "ftl.groupPages": groupPages(geometry) }),
});
