import type { Geometry, Measured } from "../context.js";
import type { Member } from "../policy.js";
import { ratio } from "../units.js";
import { modelResults } from "./demand-models.js";

/** A translation page holds one of these for each entry, and the directory one for each page. */
export const ADDRESS_BYTES = 4;

export function translationPages({ logicalPages, pageSize }: Geometry): number {
  return Math.ceil((logicalPages * ADDRESS_BYTES) / pageSize);
}

export function quotient(dividend: string, divisor: string, meaning: string): Member {
  return {
    definition: `${dividend} / ${divisor}: ${meaning}.`,
    of: (run: Measured) => ratio(run.count(`ftl.${dividend}`), run.count(`ftl.${divisor}`)),
  };
}

const writeHits = (run: Measured): number => run.count("ftl.writeLookups") - run.count("ftl.writeMisses");

/** What every demand-paged FTL reports. The symbols are those of Zhou et al., 2015, Table 1. */
export const demandResults: Record<string, Member> = {
  lookups: "Translations: one for each page that the FTL was asked to read or write.",
  hits: "Look-ups that found their entry in the cache.",
  hitRatio: quotient("hits", "lookups", "the paper's Hr"),
  readHitRatio: {
    definition: "The share of the reads' look-ups that hit.",
    of: (run) =>
      ratio(run.count("ftl.hits") - writeHits(run), run.count("ftl.lookups") - run.count("ftl.writeLookups")),
  },
  writeHitRatio: {
    definition: "The share of the writes' look-ups that hit.",
    of: (run) => ratio(writeHits(run), run.count("ftl.writeLookups")),
  },
  evictions: "Entries, or whole translation pages, that left the cache to make room.",
  dirtyEvictions: "Evictions that had to write to flash.",
  dirtyEvictionRatio: quotient("dirtyEvictions", "evictions", "the paper's Prd"),
  translationReads: {
    definition:
      "Translation pages read, in all phases. GC's copies of translation blocks are not among them.",
    of: (run) => run.count("flash.readsByCause.translation"),
  },
  translationWrites: {
    definition: "Translation pages written, in all phases, again without GC's copies.",
    of: (run) => run.count("flash.programsByCause.translation"),
  },
  loadReads: "Translation pages read to bring entries into the cache.",
  evictionReads: "Translation pages read to merge evicted entries into them.",
  evictionWrites: "Translation pages written for evictions: Ntw.",
  gcReads: "Translation pages read because GC or wear levelling moved data whose entries were not cached.",
  gcWrites: "Translation pages written for the same reason: Ndt.",
  flushReads: "Translation pages read for flush requests and the last drain.",
  flushWrites: "Translation pages written for those.",
  trimReads: "Translation pages read to trim entries that were not cached.",
  trimWrites: "Translation pages written for the same reason.",
  gcLookups: "Data pages that GC or wear levelling moved.",
  gcHits: "Those of them whose entry was cached.",
  gcHitRatio: quotient("gcHits", "gcLookups", "Hgcr"),
  dataVictims: "Physical data blocks that GC reclaimed: Ngcd.",
  dataPagesMoved: "Valid pages that it copied out of them: Nmd.",
  meanValidDataPages: quotient("dataPagesMoved", "dataVictims", "Vd"),
  translationVictims: "Physical translation blocks that GC reclaimed: Ngct.",
  translationPagesMoved: "Valid pages that it copied out of them: Nmt.",
  meanValidTranslationPages: quotient("translationPagesMoved", "translationVictims", "Vt"),
  cachedEntries: "Entries in the cache at the end. A whole translation page counts as all of its entries.",
  cachedBytes: "The bytes of mappingCache that they take.",
  directoryBytes: {
    definition: "The bytes of DRAM that the directory of translation pages takes, beside mappingCache.",
    of: (run) => ADDRESS_BYTES * translationPages(run.geometry),
  },
  ...modelResults,
};
