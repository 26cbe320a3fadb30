import type { Context } from "../context.js";
import { counted } from "../member.js";
import { policy } from "../policy.js";
import { orWords, real, whole } from "../setting.js";
import { groupResults, groupSettings } from "./write-buffer.js";

const hitStat = {
  settings: {
    ...groupSettings("model"),
    levels: orWords(
      whole("How many ranks ages are sorted into. With auto, it starts at 32 and tunes itself.", {
        scale: "none",
        min: 1,
      }),
      ["auto"],
      "auto",
    ),
    tuningPeriod: whole("Write requests between two steps of automatic levels.", {
      scale: "device",
      default: 4096,
      min: 1,
    }),
    tuningStep: whole("How far automatic levels move in one step.", {
      scale: "none",
      default: 4,
      min: 1,
      max: 1024,
    }),
    hitLogLength: whole("How many of the latest group hits the ranks are drawn from.", {
      scale: "none",
      default: 64,
      min: 1,
      max: 1024,
    }),
    ageThreshold: whole("A group left unwritten for more write requests than this is flushed first.", {
      scale: "device",
      default: 150_000,
    }),
  },
  results: { ...groupResults, levels: counted("none", "The number of age ranks at the end.") },
  refuse(context: Context): string | undefined {
    const [levels, length] = [context.value("buffer.levels"), context.number("buffer.hitLogLength")];
    if (typeof levels !== "number" || levels <= length + 1) return undefined;
    return (
      `buffer.levels is ${levels}, and a log of ${length} hits gives at most ${length + 1}. ` +
      "Lower it, or raise buffer.hitLogLength."
    );
  },
};

export const groupBuffers = [
  policy({
    name: "lru",
    summary: "Flushes the page that was written longest ago.",
    settings: groupSettings("none"),
    results: groupResults,
  }),
  policy({
    name: "block-lru",
    summary: "Flushes all pages of the block that was written longest ago.",
    settings: groupSettings("none"),
    results: groupResults,
  }),
  policy({
    name: "fab",
    summary: "Flushes the block with the most buffered pages.",
    source: "Jo et al., 2006",
    settings: groupSettings("none"),
    results: groupResults,
  }),
  policy({
    name: "bplru",
    summary: "Block-level LRU that flushes full blocks first, and pads.",
    source: "Kim and Ahn, 2008",
    settings: groupSettings(0.5),
    results: groupResults,
  }),
  policy({
    name: "clc",
    summary: "Flushes the largest block among those not written lately.",
    source: "Kang et al., 2009",
    settings: {
      ...groupSettings("none"),
      hotShare: real(
        "The share of the buffered blocks, the most recent, that are never flushed. 0 is fab, and 1 is block-lru.",
        { default: 0.1, max: 1 },
      ),
    },
    results: groupResults,
  }),
  policy({
    name: "hitstat",
    summary: "Flushes the block that promises the fewest hits for its size.",
    source: "Su, 2009",
    ...hitStat,
  }),
  policy({
    name: "hitstat-adj",
    summary: "HitStat that lets small, cold groups go early, for FAST's logs to absorb.",
    source: "Su, 2009, section 4.4.2",
    ...hitStat,
  }),
] as const;
