import type { Context, StreamLabel } from "../context.js";
import { computed, counted } from "../member.js";
import { policy } from "../policy.js";
import { whole } from "../setting.js";
import { fdp } from "./fdp.js";

export const dacResults = {
  promotions: counted("writes", "Page writes that moved their page to a hotter region."),
  demotions: counted("writes", "Valid pages that GC moved to a colder region."),
};

export const REGIONS = "Regions from cold to hot. An update moves a page one up, and cleaning one down.";

function hottestFirst(...names: string[]): StreamLabel[] {
  return names.map((name, stream) => ({ name, heat: 1 - stream / (names.length - 1) }));
}

export function regionLabels({ streams: { count } }: Context): StreamLabel[] {
  return Array.from({ length: count }, (_, region) => ({
    name: `region ${region}`,
    heat: count === 1 ? undefined : region / (count - 1),
  }));
}

export const placements = [
  policy({
    name: "none",
    summary: "The host's writes and GC's copies share one open block.",
    settings: {},
    isSparse: true,
  }),
  policy({
    name: "sepgc",
    summary: "The host's writes in one stream, and GC's copies in another.",
    source: "Van Houdt, 2014",
    settings: {},
    isSparse: true,
    streams: () => ({ count: 2, fanOut: 1 }),
    streamLabels: () => hottestFirst("the host's writes", "GC's copies"),
  }),
  policy({
    name: "dac",
    summary: "Regions from cold to hot, between which each write and each copy moves a page.",
    source: "Chiang et al., 1999",
    settings: {
      regions: whole(REGIONS, {
        scale: "none",
        default: 4,
        minimum: { rule: "one region is no placement", of: () => 1 },
        max: 256,
      }),
    },
    results: dacResults,
    streams: (context) => ({ count: context.number("placement.regions"), fanOut: 1 }),
    streamLabels: regionLabels,
  }),
  policy({
    name: "sepbit",
    summary: "Six streams, by how long a page is likely to live, as told by the time since its last write.",
    source: "Wang et al., 2022",
    settings: {},
    results: {
      threshold: computed(
        "device",
        "The lifetime, in pages written, below which a write counted as short-lived at the end. Null until 16 such blocks were reclaimed.",
        (run) => run.count("placement.threshold") || null,
      ),
    },
    streams: () => ({ count: 6, fanOut: 3 }),
    streamLabels: () =>
      hottestFirst(
        "short-lived writes",
        "long-lived writes",
        "copies of short-lived writes",
        ...["young", "older", "oldest"].map((age) => `copies of ${age} pages`),
      ),
  }),
  fdp,
  policy({
    name: "fk",
    summary:
      "Knows the future: five streams for the pages that die within the next five blocks of writes, and one for the rest.",
    source: "Wang et al., 2022",
    settings: {},
    streams: () => ({ count: 6, fanOut: 6 }),
    streamLabels: () =>
      hottestFirst(...[1, 2, 3, 4, 5].map((block) => `dies in block ${block} of writes`), "lives longer"),
    foresight: () => ({ setting: "placement.type = fk", instead: "sepbit", takesReads: false }),
  }),
  policy({
    name: "oracle",
    summary: "Knows the future: six streams, for lifetimes that double from 1/16 of the capacity.",
    settings: {},
    streams: () => ({ count: 6, fanOut: 6 }),
    streamLabels: () =>
      hottestFirst(
        ...["1/16", "1/8", "1/4", "1/2", "1"].map((share) => `dies within ${share} drive write`),
        "lives longer",
      ),
    foresight: () => ({ setting: "placement.type = oracle", instead: "sepbit", takesReads: false }),
  }),
] as const;
