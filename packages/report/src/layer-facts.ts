// What a run's summary says of each layer: the few counters that matter, in words.
import { formatSize, type LayerName } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import { listedMembers } from "./counters.js";
import { counted, formatNumber, formatShare, formatTime } from "./numbers.js";

/** A fact may be empty, where its value is not worth a word. */
type Facts = Record<string, (value: number) => string>;

const count = (noun: string) => (value: number) => counted(value, noun);
const countIfAny = (noun: string, rest: string) => (value: number) =>
  value > 0 ? `${counted(value, noun)} ${rest}` : "";
const share = (words: string) => (value: number) => `${formatShare(value)} ${words}`;

const REGIONS: Facts = {
  promotions: countIfAny("page", "promoted"),
  demotions: countIfAny("page", "demoted"),
};

export const LAYER_WORDS: Record<LayerName, { label: string; facts: Facts }> = {
  ftl: {
    label: "FTL",
    facts: {
      hitRatio: share("of look-ups hit"),
      translationWrites: countIfAny("map page", "written"),
      switchMerges: count("switch merge"),
      partialMerges: count("partial merge"),
      fullMerges: count("full merge"),
      ...REGIONS,
    },
  },
  gc: {
    label: "GC",
    facts: {
      collections: (blocks) => `${counted(blocks, "block")} reclaimed`,
      meanValidPages: (pages) => `${formatNumber(pages)} valid pages copied from each`,
    },
  },
  placement: { label: "Placement", facts: REGIONS },
  wearLeveling: {
    label: "Levelling",
    facts: { movedBlocks: (blocks) => `${counted(blocks, "block")} moved` },
  },
  slcCache: {
    label: "SLC cache",
    facts: {
      cachedShare: share("of writes went in"),
      heldBytes: (bytes) => `${formatSize(bytes)} left to fold`,
    },
  },
  buffer: {
    label: "Buffer",
    facts: { hitRatio: share("of pages hit"), flushedPages: countIfAny("page", "flushed") },
  },
  partition: { label: "Partition", facts: { mappingShare: share("of the DRAM for the map on average") } },
  hostCache: {
    label: "Host cache",
    facts: {
      hitRatio: share("of requests hit"),
      paddedSectors: (sectors) => (sectors > 0 ? `${formatSize(sectors * 512)} of padding` : ""),
    },
  },
  link: {
    label: "Link",
    facts: {
      writeCommands: count("write command"),
      readCommands: count("read command"),
      transmissionUs: (us) => `busy ${formatTime(us)}`,
    },
  },
  controller: { label: "Controller", facts: { cachedReads: countIfAny("page", "read from its DRAM") } },
};

/** The layer's policy and what it did, or nothing if the layer plays no part. A plugin's counters keep their names. */
export function layerFacts(result: Result, layer: LayerName): string[] {
  const { type = "none" } = result.config[layer] ?? {};
  const members = result[layer] ?? {};
  // The commands that a host cache saves are counted at the link, even if that costs nothing.
  const isInUse = type !== "none" || (layer === "link" && result.config.hostCache.type !== "none");
  const isIdle = layer === "gc" ? Object.keys(members).length === 0 : type === "in-order";
  if (!isInUse || isIdle) return [];
  const listed = listedMembers(result, layer);
  const facts = Object.entries(LAYER_WORDS[layer].facts).map(([name, say]) => {
    const value = members[name];
    return Object.hasOwn(listed, name) && typeof value === "number" ? say(value) : "";
  });
  const ofPlugin = Object.entries(members).filter(([name]) => !Object.hasOwn(listed, name));
  return [
    type,
    ...facts.filter(Boolean),
    ...ofPlugin.map(([name, value]) => `${name} ${formatNumber(value)}`),
  ];
}
