// A device past the engine's memory is simulated as one part in N of its addresses, on a device 1/N the size.
import { SECTOR_BYTES, SettingsError } from "@nandlab/engine";
import type { Context, Geometry } from "./context.js";
import { largestCapacity, samplePartsOf } from "./geometry.js";
import { Resolved } from "./resolved.js";
import { formatSize, MIB } from "./units.js";

/** What an FTL or a cache sees of a request's neighbours is kept within one such piece. */
const USUAL_EXTENT_BYTES = MIB;
/** Small pieces take their share of a hot spot, which a large one takes whole or misses. */
const FINE_EXTENT_PAGES = 4;
/** GC's work on a map that lies on flash is within 3% of a large map's from this size on. */
const LEAST_MAP_BLOCKS = 32;
const MAP_ENTRY_BYTES = 4;
const LEAST_PAGE_ENTRIES = 64;

export interface Sampling {
  /** One extent is kept of every so many neighbours. */
  parts: number;
  extentBytes: number;
  /** The fewest parts with which the device fits the engine. */
  leastParts: number;
  /** A translation page holds this many times fewer entries than fit. */
  mapSpread: number;
  /** Even so, a map on flash would fill too few blocks to behave as the whole device's. */
  hasSmallMap: boolean;
  /** The smaller device that is simulated. */
  simulated: Resolved;
  /** The settings that could not shrink as much as the device. */
  unscaled: string[];
}

/** Policies that work on whole blocks must see whole blocks. Otherwise an extent need only hold a run of writes. */
function extentOf(whole: Resolved, isScattered: boolean): number {
  const { superblockBytes, pageSize } = whole.geometry;
  if (!whole.mapsPages || whole.value("buffer.type") !== "none")
    return Math.ceil(USUAL_EXTENT_BYTES / superblockBytes) * superblockBytes;
  return isScattered && whole.value("hostCache.type") === "none"
    ? FINE_EXTENT_PAGES * pageSize
    : USUAL_EXTENT_BYTES;
}

/** The blocks that a map on flash fills. */
function mapBlocksOf({ logicalPages, superblockBytes }: Geometry): number {
  return (logicalPages * MAP_ENTRY_BYTES) / superblockBytes;
}

/**
 * A map of a few blocks is cheaper to update and to collect than a large one. So a small sample's map is spread
 * over more translation pages, up to as many as the whole device has. That suits only a cache of single entries.
 */
function mapSpreadOf(whole: Resolved): number {
  const cachesSingly = whole.value("ftl.type") === "dftl" && !whole.value("ftl.batchUpdate");
  if (!cachesSingly) return 1;
  const wanted =
    2 ** Math.ceil(Math.log2((LEAST_MAP_BLOCKS * whole.sampleParts) / mapBlocksOf(whole.geometry)));
  const most = Math.min(whole.sampleParts, whole.geometry.pageSize / MAP_ENTRY_BYTES / LEAST_PAGE_ENTRIES);
  return Math.max(1, Math.min(wanted, 2 ** Math.floor(Math.log2(most))));
}

/** Adds the settings that the catalog has shrink with the device to `shrunk`. Returns those that cannot shrink so far. */
function shrinkSettings(whole: Resolved, shrunk: Record<string, unknown>): string[] {
  const { selection, geometry, streams, mapsPages, sampleParts: parts } = whole;
  const value = (key: string): unknown => shrunk[key] ?? whole.value(key);
  const soFar: Context = { geometry, streams, mapsPages, value, number: (key) => value(key) as number };
  // A minimum may follow from a setting that has none.
  const settings = [...selection.settings].sort(
    ([, one], [, other]) => Number(!!one.minimum) - Number(!!other.minimum),
  );
  const unscaled: string[] = [];
  for (const [key, { scale = "none", minimum }] of settings) {
    const given = scale === "whenGiven" ? selection.value(key) : whole.value(key);
    if (scale === "none" || given === undefined) continue;
    if (typeof scale === "function") {
      shrunk[key] = scale(given, parts);
      continue;
    }
    const [size, step] = [given as number, scale === "sectors" ? SECTOR_BYTES : 1];
    const least = Math.min(minimum?.of(soFar) ?? step, size);
    shrunk[key] = Math.max(Math.round(size / parts / step) * step, least);
    if (size / parts < least) unscaled.push(key);
  }
  return unscaled;
}

/** `isScattered` says that the writes are small, and not in sequence. */
export function samplingOf(whole: Resolved, isScattered: boolean): Sampling {
  const { selection, sampleParts: parts } = whole;
  const extentBytes = extentOf(whole, isScattered);
  const capacity = Math.ceil(whole.number("device.capacity") / parts / extentBytes) * extentBytes;
  const mapSpread = mapSpreadOf(whole);
  const spare = whole.number("device.overProvisioning");
  // The added translation pages get blocks of their own, with their share of the spare space.
  const mapRoom = (((mapSpread - 1) * MAP_ENTRY_BYTES) / whole.geometry.pageSize) * (1 + spare);
  const settings: Record<string, unknown> = {
    "trace.sample": 1,
    "device.overProvisioning": spare + mapRoom,
    "device.capacity": Math.min(capacity, largestCapacity(selection)),
    "device.pagesPerBlock": whole.number("device.pagesPerBlock"),
    "device.eraseUs": whole.number("device.eraseUs"),
  };
  const leastParts = samplePartsOf(
    selection.with({ "trace.sample": "auto" }),
    whole.number("device.capacity"),
  );
  const unscaled = shrinkSettings(whole, settings);
  try {
    const spreadBlocks = (mapBlocksOf(whole.geometry) / parts) * mapSpread;
    const hasSmallMap = mapSpread < parts && spreadBlocks < LEAST_MAP_BLOCKS;
    return {
      parts,
      leastParts,
      extentBytes,
      mapSpread,
      hasSmallMap,
      simulated: Resolved.of(selection.with(settings)),
      unscaled,
    };
  } catch (error) {
    if (!(error instanceof SettingsError)) throw error;
    throw new SettingsError(
      `One part in ${parts} is a ${formatSize(capacity)} device, which cannot run. Lower trace.sample, or mend this: ${error.message}`,
    );
  }
}
