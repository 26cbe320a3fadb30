import type { Context } from "../context.js";
import { counted, type Member, quotient } from "../member.js";
import { type Policy, policy } from "../policy.js";
import { flag, type Setting, whole } from "../setting.js";
import { formatCount, sizeLiteral } from "../units.js";

const NO_VICTIMS = "it reclaims blocks by merging them";

const NO_STREAMS = "a page's place follows from its address";

/** Says what in these settings only an FTL that maps each page can do. */
function needsPageMap(context: Context): string | undefined {
  const { unitsPerProgram, flashPageSize } = context.geometry;
  const ftl = `ftl.type = ${context.value("ftl.type")}`;
  if (unitsPerProgram > 1) {
    return (
      `${ftl} keeps each page at its own offset, so it cannot pack ${unitsPerProgram} mapping units into a program. ` +
      `Choose a page-mapped FTL, or use --set device.mappingUnit=${sizeLiteral(flashPageSize)} ` +
      "--set device.planes=1 --set device.pagesPerProgram=1" +
      (context.value("controller.gc") === "paced" ? " --set controller.gc=foreground." : ".")
    );
  }
  if (context.value("controller.gc") !== "paced") return undefined;
  return `${ftl} has no garbage collection to pace: a merge is part of a write. Use --set controller.gc=foreground.`;
}

const rewriteResults: Record<string, Member> = {
  switchMerges: counted("writes", "Physical blocks replaced by a complete or padded group."),
  partialMerges: counted("writes", "Always 0, as there are no logs."),
  fullMerges: counted(
    "writes",
    "Physical blocks rewritten for a smaller write, with their other pages copied.",
  ),
};

const logResults: Record<string, Member> = {
  switchMerges: counted(
    "writes",
    "Physical blocks replaced by a log that was filled in order, or by a complete or padded group.",
  ),
  partialMerges: counted(
    "writes",
    "Physical log blocks that held a block's first pages in order, and were completed by copying.",
  ),
  fullMerges: counted(
    "writes",
    "Logs, or chains of them, that were emptied into new data blocks. Each counts once for each die.",
  ),
  logUtilization: quotient(
    "The share of a log block's pages that were programmed when it was merged or erased, from 0 to 1.",
    "ftl.usedLogPages",
    "ftl.retiredLogPages",
  ),
  logWriteHitRatio: quotient(
    "The share of the pages written to the FTL that replaced a valid page of a log.",
    "ftl.logWriteHits",
    "flash.programsByCause.host",
  ),
  dataBlocksPerMerge: quotient(
    "Data blocks rewritten by a mean full merge.",
    "ftl.mergedDataBlocks",
    "ftl.fullMerges",
  ),
  logBlocksPerMerge: quotient(
    "Log blocks emptied by a mean full merge.",
    "ftl.mergedLogBlocks",
    "ftl.fullMerges",
  ),
  paddingBreakEven: counted(
    "none",
    "The share of a block above which the padding model would pad a group, at the end.",
  ),
};

function logBlocks(least: number, rule: string): Setting<number> {
  return whole("The log blocks. With several dies, each is one physical block on every die.", {
    scale: "whenGiven",
    default: {
      rule: "every spare block but one",
      of: ({ geometry }) => Math.max(least, geometry.spareBlocks - 1),
    },
    minimum: { rule, of: () => least },
  });
}

function tooManyLogs(context: Context, least: number): string | undefined {
  const { spareBlocks, logicalBlocks } = context.geometry;
  const logs = context.number("ftl.logBlocks");
  // Where even the fewest logs do not fit, the spare space is at fault, and its own check says so.
  if (logs < spareBlocks || spareBlocks <= least) return undefined;
  const needed = Number((((logs + 1) / logicalBlocks) * 1.005).toPrecision(3));
  return (
    `ftl.logBlocks is ${formatCount(logs)}, and the limit on this device is ${formatCount(spareBlocks - 1)}: ` +
    `it has ${formatCount(spareBlocks)} spare blocks, and a merge needs one to copy into. Lower it, or set ` +
    `device.overProvisioning to at least ${needed}.`
  );
}

/** What BAST and FAST have in common. They need at least `least` log blocks. */
function withLogs(least: number): Pick<Policy, "results" | "spareBlocks" | "excludes" | "refuse"> {
  return {
    results: logResults,
    spareBlocks: {
      rule: "its log blocks, and one to merge into",
      of: (context) => context.number("ftl.logBlocks") + 1,
    },
    excludes: { gc: NO_VICTIMS, placement: NO_STREAMS },
    refuse: (context) => needsPageMap(context) ?? tooManyLogs(context, least),
  };
}

export const hybridFtls = [
  policy({
    name: "block",
    summary: "Maps whole blocks: an update rewrites its block into a free one.",
    settings: {},
    results: rewriteResults,
    spareBlocks: { rule: "one to rewrite a block into", of: () => 1 },
    excludes: { gc: NO_VICTIMS, placement: NO_STREAMS },
    refuse: needsPageMap,
  }),
  policy({
    name: "bast",
    summary: "Maps blocks, and gives each block that is updated a log block of its own.",
    source: "Kim et al., 2002, as in Su, 2009",
    settings: {
      logBlocks: logBlocks(1, "one log"),
      chains: flag(
        "Give a block up to 4 logs, and merge the longest of the next 50 chains, as Su does, not the oldest.",
        { default: false },
      ),
    },
    ...withLogs(1),
  }),
  policy({
    name: "fast",
    summary: "Maps blocks, with one sequential log and random logs that all blocks share.",
    source: "Lee et al., 2007, as in Su, 2009",
    settings: {
      logBlocks: logBlocks(2, "a sequential log and a random one"),
      sequentialLog: flag(
        "A write at a block's first page starts a sequential log. Without, only a whole block avoids the " +
          "random logs, as in Su's measurements.",
        { default: true },
      ),
    },
    leastMappingBytes: {
      rule: "the block map, and the page maps of two logs",
      of: ({ geometry }) => 4 * (geometry.logicalBlocks + 2 * geometry.pagesPerSuperblock),
    },
    ...withLogs(2),
    results: {
      ...logResults,
      overheadPageShare: quotient(
        "The share of pages written to the random logs that were then merged with no other write to their block.",
        "ftl.overheadLogPages",
        "ftl.randomLogPages",
      ),
    },
  }),
  policy({
    name: "direct",
    summary: "No map: an update erases its block in place and rewrites it.",
    source: "Boukhobza et al., 2011",
    settings: {},
    results: rewriteResults,
    refuse: needsPageMap,
    excludes: {
      placement: NO_STREAMS,
      gc: "it erases a block whenever it updates it",
      wearLeveling: "every block stays at its own address",
    },
  }),
] as const;
