import { computed, counted } from "../member.js";
import { policy } from "../policy.js";
import { whole } from "../setting.js";
import { fdp } from "./fdp.js";

export const dacResults = {
  promotions: counted("writes", "Page writes that moved their page to a hotter region."),
  demotions: counted("writes", "Valid pages that GC moved to a colder region."),
};

export const REGIONS = "Regions from cold to hot. An update moves a page one up, and cleaning one down.";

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
  }),
  fdp,
  policy({
    name: "fk",
    summary:
      "Knows the future: five streams for the pages that die within the next five blocks of writes, and one for the rest.",
    source: "Wang et al., 2022",
    settings: {},
    streams: () => ({ count: 6, fanOut: 6 }),
    foresight: () => ({ setting: "placement.type = fk", instead: "sepbit", takesReads: false }),
  }),
  policy({
    name: "oracle",
    summary: "Knows the future: six streams, for lifetimes that double from 1/16 of the capacity.",
    settings: {},
    streams: () => ({ count: 6, fanOut: 6 }),
    foresight: () => ({ setting: "placement.type = oracle", instead: "sepbit", takesReads: false }),
  }),
] as const;
