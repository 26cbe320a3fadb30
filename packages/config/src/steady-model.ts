// A large device takes its steady state from a small one with the same GC and placement, which ages in a moment.
import { SettingsError } from "@nandlab/engine";
import { Resolved } from "./resolved.js";
import { Selection } from "./selection.js";

/** A device of up to this many pages is aged itself. */
const MOST_AGED_PAGES = 2 ** 22;
const MODEL_PAGES = 2 ** 20;
const LEAST_MODEL_BLOCKS = 2048;
const LEAST_BLOCK_PAGES = 64;
/** The blocks that the FTL holds back are at most one part in so many of the model's spare space. */
const RESERVE_PARTS = 20;
/** In longer blocks, chance hardly moves the count of valid pages, and greedy GC is FIFO under uniform writes. */
const SMOOTH_BLOCK_PAGES = 1024;
/** A cached entry takes at least 6 bytes, and a translation page has at most one for each 4. */
const BYTES_FOR_A_CACHE_WRITE = 3;
const TRANSLATION_TURNOVERS = 4;

export interface SteadyModel {
  /** Undefined where a formula gives the state. */
  settings?: Resolved;
  /** Whether the formula gives the valid pages, whatever the streams. */
  isSmooth: boolean;
  /** The writes after which a mapping cache and its pages on flash have settled. */
  cacheWrites: number;
}

function modelOf(device: Resolved): Resolved | undefined {
  const { selection, geometry, neededSpareBlocks, streams } = device;
  const spare = geometry.spareBlocks / geometry.logicalBlocks;
  const wanted = Math.max(
    MODEL_PAGES / geometry.pagesPerSuperblock,
    LEAST_MODEL_BLOCKS,
    (RESERVE_PARTS * neededSpareBlocks) / spare,
  );
  const blocks = Math.ceil(wanted);
  const pages = Math.min(
    geometry.pagesPerSuperblock,
    Math.max(LEAST_BLOCK_PAGES, Math.floor(MODEL_PAGES / blocks)),
  );
  // What the FTL holds back is no part of the spare space, and is less of it in a large device.
  const heldBack = streams.count + Math.min(streams.count, streams.fanOut + 1);
  const usableSpare = device.usableSpareBlocks / geometry.logicalBlocks + heldBack / blocks;
  const capacity = blocks * pages * geometry.pageSize;
  const settings: Record<string, unknown> = {
    seed: device.value("seed"),
    device: {
      capacity,
      pageSize: geometry.pageSize,
      pagesPerBlock: pages,
      overProvisioning: usableSpare,
      fill: device.value("device.fill"),
      age: "steady",
    },
  };
  const isCopied = (key: string): boolean =>
    /^(gc|placement)\./.test(key) || (key.startsWith("ftl.") && selection.policies.ftl.streams !== undefined);
  for (const [key, { scale }] of selection.settings) {
    const value = isCopied(key) ? device.value(key) : undefined;
    if (value !== undefined)
      settings[key] =
        typeof scale === "function" ? scale(value, device.number("device.capacity") / capacity) : value;
  }
  try {
    return Resolved.of(Selection.strict(selection.catalog, settings));
  } catch (error) {
    // Ranges of addresses may be too narrow to shrink.
    if (error instanceof SettingsError) return undefined;
    throw error;
  }
}

/** Undefined for a device that is aged itself. */
export function steadyModelOf(device: Resolved, isSparse: boolean): SteadyModel | undefined {
  const { selection, geometry, streams } = device;
  const { ftl, placement, gc } = selection.policies;
  // Where a page lies must not depend on which page it is, unless the store draws that later.
  const goesByPage =
    placement.plugin !== undefined || (device.value("placement.handleBy") === "address" && !isSparse);
  const agesItself = ftl.agesSlowly || goesByPage || selection.foresights.length > 0;
  if (
    device.value("device.age") !== "steady" ||
    geometry.physicalPages <= MOST_AGED_PAGES ||
    !device.mapsPages ||
    agesItself
  )
    return undefined;
  const cacheBytes = Number(device.value("ftl.mappingCache") ?? device.value("partition.dram") ?? 0);
  const translationPages = cacheBytes > 0 ? (4 * geometry.logicalPages) / geometry.pageSize : 0;
  const cacheWrites = cacheBytes / BYTES_FOR_A_CACHE_WRITE + TRANSLATION_TURNOVERS * translationPages;
  const isSmooth = geometry.pagesPerSuperblock > SMOOTH_BLOCK_PAGES && ["greedy", "fifo"].includes(gc.name);
  return { settings: isSmooth && streams.count === 1 ? undefined : modelOf(device), isSmooth, cacheWrites };
}
