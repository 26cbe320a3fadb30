import type { Context } from "../context.js";
import { computed, counted } from "../member.js";
import { policy } from "../policy.js";
import { choice, real, size, whole } from "../setting.js";
import { formatCount, formatSize, ratio, sizeLiteral } from "../units.js";
import { HOUR_US } from "./device.js";

/** One takes the host's writes while the other is folded. */
const LEAST_BLOCKS = 2;

const usualBits = (settings: Pick<Context, "value">): number =>
  settings.value("device.pagesPerProgram") === 4 ? 4 : 3;

/** For where the device is not yet known. */
export function denseBitsOf(settings: Pick<Context, "value">): number {
  return (settings.value("slcCache.denseBits") as number | undefined) ?? usualBits(settings);
}

/** An SLC superblock holds whole programs. */
function blockPagesOf(context: Context): number {
  const { pagesPerSuperblock, unitsPerProgram } = context.geometry;
  const programs = pagesPerSuperblock / unitsPerProgram / context.number("slcCache.denseBits");
  return Math.max(1, Math.floor(programs)) * unitsPerProgram;
}

const blockBytesOf = (context: Context): number => blockPagesOf(context) * context.geometry.pageSize;

/** The superblocks that the cache has at all times, and at most. Its oldest and newest may each be partly used. */
export function slcBlocksOf(context: Context): { least: number; most: number } {
  const bytes = Number(context.value("slcCache.size") ?? 0);
  if (bytes === 0) return { least: 0, most: 0 };
  const most = Math.ceil(bytes / blockBytesOf(context)) + 1;
  if (context.value("slcCache.type") === "static") return { least: most, most };
  const least = context.value("slcCache.whenFull") === "wait" ? LEAST_BLOCKS : 0;
  return { least, most: Math.min(most, context.geometry.physicalBlocks) };
}

/** For a cache that needs more than the `room` superblocks that the FTL can spare. */
export function smallerSlcCache(context: Context, room: number): string {
  const takes =
    `The ${context.value("slcCache.type")} SLC cache of ${formatSize(context.number("slcCache.size"))} takes ` +
    `${formatCount(slcBlocksOf(context).least)} more.`;
  if (room < LEAST_BLOCKS) return takes;
  return `${takes} Use --set slcCache.size=${sizeLiteral((room - 1) * blockBytesOf(context))} or less.`;
}

function parameters(context: Context): Record<string, number> {
  const { least, most } = slcBlocksOf(context);
  return {
    "slcCache.leastBlocks": least,
    "slcCache.mostBlocks": most,
    "slcCache.blockPages": blockPagesOf(context),
    "slcCache.mostPages": Math.ceil(context.number("slcCache.size") / context.geometry.pageSize),
  };
}

const shared = {
  readUs: real("The time to read an SLC page into its die's register.", {
    default: { rule: "half of device.readUs", of: (context) => context.number("device.readUs") / 2 },
    max: HOUR_US,
  }),
  programUs: real("The time to program as many SLC pages as device.programUs is for.", {
    default: {
      rule: "a quarter of device.programUs",
      of: (context) => context.number("device.programUs") / 4,
    },
    max: HOUR_US,
  }),
  denseBits: whole("The bits in a cell of the other blocks. An SLC block holds that many times less.", {
    scale: "none",
    default: {
      rule: "4 if device.pagesPerProgram is 4, and otherwise 3",
      of: usualBits,
    },
    min: 2,
    max: 5,
  }),
  whenFull: choice(
    "bypass sends writes straight to the dense blocks. With wait they wait for folding, as QLC needs.",
    ["bypass", "wait"],
    { default: "bypass" },
  ),
  endurance: whole("The erases that a block lasts as SLC. It counts where device.endurance is set.", {
    scale: "none",
    default: 30_000,
    min: 1,
  }),
};

const results = {
  cachedPages: counted("writes", "Mapping units that were written into the cache."),
  bypassedPages: counted("writes", "Mapping units that went straight to the dense blocks, as it was full."),
  foldedPages: counted("writes", "Valid mapping units that were moved out of it."),
  cachedShare: computed("none", "The share of the written mapping units that went into it.", (run) =>
    ratio(
      run.count("slcCache.cachedPages"),
      run.count("slcCache.cachedPages") + run.count("slcCache.bypassedPages"),
    ),
  ),
  heldBytes: computed(
    "device",
    "Its fill at the end: what it has taken and not folded, stale data included.",
    (run) => run.count("slcCache.heldPages") * run.geometry.pageSize,
  ),
};

function refuse(context: Context): string | undefined {
  if (context.mapsPages || context.number("slcCache.size") === 0) return undefined;
  return (
    `An SLC cache needs an FTL that can map a page anywhere, and ftl.type = ${context.value("ftl.type")} maps blocks. ` +
    "Use --set ftl.type=page, or --set slcCache.type=none."
  );
}

function cache<const Name extends string>(name: Name, summary: string, bytes: string, share: number) {
  const rule = `${100 * share}% of the capacity`;
  const of = (context: Context): number => Math.ceil(share * context.number("device.capacity"));
  const settings = { size: size(bytes, { scale: "device", default: { rule, of } }), ...shared };
  return policy({ name, summary, settings, results, parameters, refuse });
}

export const slcCaches = [
  policy({
    name: "none",
    summary: "Every block holds as much as it can.",
    settings: {},
    parameters: () => ({ "slcCache.mostBlocks": 0 }),
  }),
  cache(
    "static",
    "Some of the spare blocks are always SLC, and take the host's writes first.",
    "The data that it holds. 0 is no cache.",
    0.01,
  ),
  cache(
    "dynamic",
    "Free blocks serve as SLC, so the cache shrinks as the drive fills.",
    "The most data that it holds. 0 is no cache.",
    0.1,
  ),
] as const;
