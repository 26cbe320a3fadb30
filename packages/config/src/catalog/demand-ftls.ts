import type { Context, Geometry } from "../context.js";
import { counted, type Member } from "../member.js";
import { type Policy, policy, type SettingTable } from "../policy.js";
import { type Derived, flag, real, type Setting, type Size, size, whole } from "../setting.js";
import { pacingBlocks } from "./controllers.js";
import { demandResults, translationPages } from "./demand-results.js";
import { evictionSettings, optimalForesight } from "./eviction.js";

/** The spare blocks of an FTL whose map takes this many translation pages. */
export function spareBlocksFor(mapPages: (geometry: Geometry) => number): Derived<number> {
  return {
    rule: "those that the translation pages fill, one to write into for each stream, three or more to collect into, and more for paced GC",
    of: (context) => {
      const { geometry, streams } = context;
      const translation = Math.ceil(mapPages(geometry) / geometry.pagesPerSuperblock);
      return translation + streams.count + 2 * streams.fanOut + 1 + pacingBlocks(context, 1);
    },
  };
}

export const blockMapBytes: Derived<number> = {
  rule: "the size of a block-level map, 4 bytes for each physical block's worth of capacity, and at least two pages",
  of: ({ geometry }) =>
    Math.max(4 * geometry.logicalBlocks * geometry.blocksPerSuperblock, 2 * geometry.pageSize),
};

type Entry<Name extends string, Settings extends SettingTable> = Policy<Name, Settings> & {
  /** The smallest cache that works. */
  least: Derived<number>;
};

/** Adds what all demand-paged FTLs have to one's entry. */
function demandFtl<const Name extends string, Settings extends SettingTable>({
  least,
  ...entry
}: Entry<Name, Settings>): Policy<Name, { mappingCache: Setting<Size> } & Settings> {
  const mappingCache = size("The DRAM for cached mapping entries. The directory is not charged to it.", {
    scale: "device",
    default: blockMapBytes,
    minimum: least,
  });
  return policy({
    ...entry,
    settings: { mappingCache, ...entry.settings },
    results: { ...demandResults, ...entry.results } as Record<string, Member>,
    spareBlocks: spareBlocksFor(translationPages),
    leastMappingBytes: least,
    parameters: (context) => ({ "ftl.leastMappingCache": least.of(context) }),
  });
}

const dftl = demandFtl({
  name: "dftl",
  summary: "The map on flash, and single entries cached on demand.",
  source: "Gupta et al., 2009",
  least: { rule: "one entry", of: () => 8 },
  evicts: true,
  settings: {
    ...evictionSettings("segmented"),
    batchUpdate: flag("A dirty eviction cleans every cached entry of its translation page.", {
      default: false,
    }),
    readOnWriteMiss: flag("A miss reads the translation page even for a write of a whole page.", {
      default: true,
    }),
  },
  foresight: (settings) => optimalForesight("ftl", settings.value("ftl.replacement"), { takesReads: true }),
});

const cdftl = demandFtl({
  name: "cdftl",
  summary: "A table of entries over a cache of whole translation pages.",
  source: "Qin et al., 2011",
  least: { rule: "one translation page and one entry", of: ({ geometry }) => geometry.pageSize + 8 },
  settings: {
    pageShare: real("The share of mappingCache for whole pages, rounded down to pages, and at least one.", {
      default: 0.5,
      max: 1,
    }),
  },
});

function crossedThresholds(context: Context): string | undefined {
  const [compress, expand] = [context.number("ftl.compressBelow"), context.number("ftl.expandAbove")];
  if (compress <= expand) return undefined;
  return `ftl.compressBelow (${compress}) is above ftl.expandAbove (${expand}). Lower the first, or raise the second.`;
}

const sftl = demandFtl({
  name: "sftl",
  summary: "Whole translation pages, compressed by their runs, and a buffer for sparse dirty entries.",
  source: "Jiang et al., 2011",
  least: { rule: "one translation page that does not compress", of: ({ geometry }) => geometry.pageSize },
  settings: {
    compressBelow: real("A page is compressed if that takes less than this share of its size.", {
      default: 0.8,
      max: 1,
    }),
    expandAbove: real("A compressed page is expanded when it takes more than this share of its size.", {
      default: 0.9,
      max: 1,
    }),
    sparseBelow: real("A victim with less than this share of its entries dirty uses the dirty buffer.", {
      default: 0.05,
      max: 1,
    }),
    dirtyBufferShare: real("The share of mappingCache for the dirty buffer, as far as that leaves a page.", {
      default: 0.1,
      max: 1,
    }),
  },
  results: {
    bufferedEvictions: counted("writes", "Evicted pages that left their dirty entries in the dirty buffer."),
  },
  refuse: crossedThresholds,
});

const tpftl = demandFtl({
  name: "tpftl",
  summary: "Entries clustered by translation page, with prefetching and batched write-backs.",
  source: "Zhou et al., 2015",
  least: { rule: "one entry and its node", of: () => 14 },
  settings: {
    requestPrefetch: flag("A miss also loads the entries for the rest of its request (the paper's r).", {
      default: true,
    }),
    selectivePrefetch: flag(
      "While accesses seem sequential, a miss loads as many successors as it has cached predecessors (s).",
      { default: true },
    ),
    batchUpdate: flag("An update by an eviction or by GC cleans every cached entry of its page (b).", {
      default: true,
    }),
    cleanFirst: flag("The coldest node gives up its clean entries before its dirty ones (c).", {
      default: true,
    }),
    prefetchThreshold: whole("The net loss of nodes that starts selective prefetching; a gain stops it.", {
      scale: "none",
      default: 3,
      min: 1,
      max: 2 ** 30,
    }),
  },
  results: { prefetchedEntries: counted("writes", "Entries loaded beside the one that missed.") },
});

export const demandFtls = [dftl, cdftl, sftl, tpftl] as const;
