import { policy } from "../policy.js";
import { type Derived, whole } from "../setting.js";
import { pacesGc, pacingBlocks } from "./controllers.js";
import { dacResults, REGIONS, regionLabels } from "./placements.js";
import { slcBlocksOf } from "./slc-cache.js";

const spareBlocks: Derived<number> = {
  rule: "one to write into for each stream, those to collect into, and more for paced GC",
  of: (context) => {
    const { count, fanOut } = context.streams;
    return count + Math.min(count, fanOut + 1) + pacingBlocks(context, 0);
  },
};

export const pageFtls = [
  policy({
    name: "page",
    summary: "Any page anywhere, with the whole map in DRAM.",
    settings: {},
    isSparse: true,
    spareBlocks,
  }),
  policy({
    name: "dac",
    summary: "The page FTL with the dac placement, which keeps hot and cold pages in blocks of their own.",
    source: "Chiang et al., 1999",
    settings: {
      regions: whole(REGIONS, {
        scale: "none",
        default: {
          rule: "4, or as many as the spare blocks allow",
          of: (context) => {
            const pacing = pacesGc(context) ? 3 : 0;
            return Math.max(
              1,
              Math.min(4, context.geometry.spareBlocks - slcBlocksOf(context).least - 2 - pacing),
            );
          },
        },
        minimum: { rule: "one region is the page FTL", of: () => 1 },
        max: 256,
      }),
    },
    results: dacResults,
    streams: (context) => ({ count: context.number("ftl.regions"), fanOut: 1 }),
    streamLabels: regionLabels,
    excludes: { placement: "it is the page FTL with the dac placement" },
    spareBlocks,
  }),
] as const;
