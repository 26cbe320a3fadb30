import type { Geometry, Measured } from "../context.js";
import { computed, counted, type Member, quotient } from "../member.js";
import { ratio } from "../units.js";
import { modelResults } from "./demand-models.js";

/** A translation page holds one of these for each entry, and the directory one for each page. */
export const ADDRESS_BYTES = 4;

export function translationPages({ logicalPages, pageSize }: Geometry): number {
  return Math.ceil((logicalPages * ADDRESS_BYTES) / pageSize);
}

export function ftlRatio(dividend: string, divisor: string, meaning: string): Member {
  return quotient(`${dividend} / ${divisor}: ${meaning}.`, `ftl.${dividend}`, `ftl.${divisor}`);
}

const writeHits = (run: Measured): number => run.count("ftl.writeLookups") - run.count("ftl.writeMisses");

/** What every demand-paged FTL reports. The symbols are those of Zhou et al., 2015, Table 1. */
export const demandResults: Record<string, Member> = {
  lookups: counted("accesses", "Translations: one for each page that the FTL was asked to read or write."),
  hits: counted("accesses", "Look-ups that found their entry in the cache."),
  hitRatio: ftlRatio("hits", "lookups", "the paper's Hr"),
  readHitRatio: computed("none", "The share of the reads' look-ups that hit.", (run) =>
    ratio(run.count("ftl.hits") - writeHits(run), run.count("ftl.lookups") - run.count("ftl.writeLookups")),
  ),
  writeHitRatio: computed("none", "The share of the writes' look-ups that hit.", (run) =>
    ratio(writeHits(run), run.count("ftl.writeLookups")),
  ),
  evictions: counted("writes", "Entries, or whole translation pages, that left the cache to make room."),
  dirtyEvictions: counted("writes", "Evictions that had to write to flash."),
  dirtyEvictionRatio: ftlRatio("dirtyEvictions", "evictions", "the paper's Prd"),
  translationReads: computed(
    "whole",
    "Translation pages read, in all phases. GC's copies of translation blocks are not among them.",
    (run) => run.count("flash.readsByCause.translation"),
  ),
  translationWrites: computed(
    "whole",
    "Translation pages written, in all phases, again without GC's copies.",
    (run) => run.count("flash.programsByCause.translation"),
  ),
  loadReads: counted("writes", "Translation pages read to bring entries into the cache."),
  evictionReads: counted("writes", "Translation pages read to merge evicted entries into them."),
  evictionWrites: counted("writes", "Translation pages written for evictions: Ntw."),
  gcReads: counted(
    "writes",
    "Translation pages read because GC or wear levelling moved data whose entries were not cached.",
  ),
  gcWrites: counted("writes", "Translation pages written for the same reason: Ndt."),
  flushReads: counted("writes", "Translation pages read for flush requests and the last drain."),
  flushWrites: counted("writes", "Translation pages written for those."),
  trimReads: counted("writes", "Translation pages read to trim entries that were not cached."),
  trimWrites: counted("writes", "Translation pages written for the same reason."),
  gcLookups: counted("writes", "Data pages that GC or wear levelling moved."),
  gcHits: counted("writes", "Those of them whose entry was cached."),
  gcHitRatio: ftlRatio("gcHits", "gcLookups", "Hgcr"),
  dataVictims: counted("writes", "Physical data blocks that GC reclaimed: Ngcd."),
  dataPagesMoved: counted("writes", "Valid pages that it copied out of them: Nmd."),
  meanValidDataPages: ftlRatio("dataPagesMoved", "dataVictims", "Vd"),
  translationVictims: counted("writes", "Physical translation blocks that GC reclaimed: Ngct."),
  translationPagesMoved: counted("writes", "Valid pages that it copied out of them: Nmt."),
  meanValidTranslationPages: ftlRatio("translationPagesMoved", "translationVictims", "Vt"),
  cachedEntries: counted(
    "device",
    "Entries in the cache at the end. A whole translation page counts as all of its entries.",
  ),
  cachedBytes: counted("device", "The bytes of mappingCache that they take."),
  directoryBytes: computed(
    "whole",
    "The bytes of DRAM that the directory of translation pages takes, beside mappingCache.",
    (run) => ADDRESS_BYTES * translationPages(run.geometry),
  ),
  ...modelResults,
};
