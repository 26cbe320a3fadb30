import { SettingsError } from "@nandlab/engine";
import { denseBitsOf } from "./catalog/slc-cache.js";
import { MAX_SAMPLE_PARTS } from "./catalog/trace.js";
import type { Geometry } from "./context.js";
import type { Selection } from "./selection.js";
import { formatCount, formatSize, sizeLiteral } from "./units.js";

/** The engine's limit where every page has a name. At eight bytes of maps a page, it leaves room in Wasm's 4 GiB for the rest. */
const MAX_PHYSICAL_PAGES = 3 * 2 ** 27;
/** Its limits where only the pages that a trace touches have one. Pages are numbered in 32 bits. */
const MAX_SPARSE_PAGES = 2 ** 32 - 2 ** 16;
const MAX_SPARSE_BLOCKS = 5 * 2 ** 22;
/** Up to this size, naming every page starts a steady device within a second, and then replays faster. */
const MOST_NAMED_STEADY_PAGES = 2 ** 24;
const MAX_SUPERBLOCK_PAGES = 2 ** 20;
/** Twice the largest drives that are sold. An address beyond it is far more likely a misread trace. */
const MAX_SAMPLED_BYTES = 2 ** 49;
const SAMPLE_ROOM = 0.8;
export const MAX_MAPPING_UNIT = 32 * 1024;
/** A preset's blocks are shortened until there are this many, so that the few held open do not decide the result. */
export const WANTED_SUPERBLOCKS = 400;

function deviceOf(selection: Selection): (key: string) => number {
  return (key) => selection.value(`device.${key}`) as number;
}

/** The pages that a block has as it was given. A number that the user did not give is made to hold whole programs. */
export function fullBlockPages(selection: Selection): number {
  const device = deviceOf(selection);
  const [pages, step] = [device("pagesPerBlock"), device("pagesPerProgram")];
  return selection.originOf("device.pagesPerBlock") === "given" ? pages : Math.ceil(pages / step) * step;
}

/** The capacity is rounded up to whole superblocks, and the spare space to the nearest. */
export function geometryOf(
  selection: Selection,
  capacity: number,
  pagesPerBlock = fullBlockPages(selection),
): Geometry {
  const device = deviceOf(selection);
  const flashPageSize = device("pageSize");
  const pageSize = (selection.value("device.mappingUnit") as number | undefined) ?? flashPageSize;
  const unitsPerFlashPage = flashPageSize / pageSize;
  const dies = device("channels") * device("diesPerChannel");
  const blocksPerSuperblock = dies * device("planes");
  const pagesPerSuperblock = pagesPerBlock * blocksPerSuperblock * unitsPerFlashPage;
  const superblockBytes = pagesPerSuperblock * pageSize;
  const logicalBlocks = Math.ceil(capacity / superblockBytes);
  const spareBlocks = Math.round(logicalBlocks * device("overProvisioning"));
  const logicalPages = logicalBlocks * pagesPerSuperblock;
  return {
    pageSize,
    flashPageSize,
    unitsPerFlashPage,
    unitsPerProgram: unitsPerFlashPage * device("planes") * device("pagesPerProgram"),
    flashPagesPerBlock: pagesPerBlock,
    dies,
    blocksPerSuperblock,
    pagesPerSuperblock,
    superblockBytes,
    logicalBlocks,
    physicalBlocks: logicalBlocks + spareBlocks,
    spareBlocks,
    logicalPages,
    physicalPages: (logicalBlocks + spareBlocks) * pagesPerSuperblock,
    filledPages: Math.round(logicalPages * device("fill")),
  };
}

/** Whether the length of a block is that of a preset of several dies, and so may follow the capacity. */
export function mayShortenBlocks(selection: Selection): boolean {
  return selection.originOf("device.pagesPerBlock") === "preset" && geometryOf(selection, 1).dies > 1;
}

/** An SLC block must still reach every die. A preset with such a cache keeps its blocks without it, for comparing. */
export function leastBlockPages(selection: Selection): number {
  const isChosen = selection.value("slcCache.type") !== "none" && selection.value("slcCache.size") !== 0;
  const hasSlc = isChosen || selection.preset?.settings.slcCache !== undefined;
  return Math.max(2, deviceOf(selection)("pagesPerProgram") * (hasSlc ? denseBitsOf(selection) : 1));
}

/** The longest block, of a power of two times that, that gives this capacity some hundreds of superblocks. */
export function shortenedBlockPages(selection: Selection, capacity: number): number {
  const full = fullBlockPages(selection);
  const isEnough = (pages: number): boolean =>
    geometryOf(selection, capacity, pages).logicalBlocks >= WANTED_SUPERBLOCKS;
  if (isEnough(full)) return full;
  let pages = Math.min(full, leastBlockPages(selection));
  while (2 * pages < full && isEnough(2 * pages)) pages *= 2;
  return pages;
}

function physicalPageLimit(selection: Selection): number {
  const isAged = selection.value("device.age") !== 0;
  return (isAged ? selection.policies.ftl.mostAgedPages : undefined) ?? MAX_PHYSICAL_PAGES;
}

function capacityOf(selection: Selection, physicalPages: number, mostBlocks = Infinity): number {
  const { pagesPerSuperblock, superblockBytes } = geometryOf(selection, 1);
  const physicalBlocks = Math.min(Math.floor(physicalPages / pagesPerSuperblock), mostBlocks);
  const overProvisioning = selection.value("device.overProvisioning") as number;
  return Math.floor(physicalBlocks / (1 + overProvisioning)) * superblockBytes;
}

/** The largest capacity that the engine takes with these settings, whatever the trace touches. */
export function largestCapacity(selection: Selection): number {
  return capacityOf(selection, physicalPageLimit(selection));
}

function maySpareNames(selection: Selection): boolean {
  const { ftl, placement } = selection.policies;
  const age = selection.value("device.age");
  return ftl.isSparse === true && placement.isSparse === true && (age === 0 || age === "steady");
}

/** The largest capacity that runs whole, if the trace leaves enough of it untouched. */
export function largestWhole(selection: Selection): number {
  const sparse = maySpareNames(selection) ? capacityOf(selection, MAX_SPARSE_PAGES, MAX_SPARSE_BLOCKS) : 0;
  return Math.max(sparse, largestCapacity(selection));
}

/** Whether a whole device of this shape keeps only the pages that the trace touches. */
export function isSparse(selection: Selection, { physicalPages }: Geometry): boolean {
  const mostNamed = selection.value("device.age") === "steady" ? MOST_NAMED_STEADY_PAGES : MAX_PHYSICAL_PAGES;
  return maySpareNames(selection) && physicalPages > mostNamed;
}

function nearestPowerOfTwo(bytes: number): number {
  return 2 ** Math.round(Math.log2(bytes));
}

function shapeRefusal(selection: Selection): string | undefined {
  const { pageSize, flashPageSize, flashPagesPerBlock, pagesPerSuperblock } = geometryOf(selection, 1);
  const step = deviceOf(selection)("pagesPerProgram");
  if (flashPageSize !== nearestPowerOfTwo(flashPageSize)) {
    const nearest = sizeLiteral(nearestPowerOfTwo(flashPageSize));
    return `device.pageSize is ${flashPageSize} bytes, and must be a power of two, such as ${nearest}.`;
  }
  if (flashPageSize % pageSize !== 0) {
    const nearest = sizeLiteral(Math.min(flashPageSize, nearestPowerOfTwo(pageSize)));
    return (
      `device.mappingUnit is ${sizeLiteral(pageSize)}, and must divide device.pageSize, which is ` +
      `${sizeLiteral(flashPageSize)}. Use --set device.mappingUnit=${nearest}.`
    );
  }
  if (flashPagesPerBlock % step !== 0) {
    return (
      `device.pagesPerBlock is ${flashPagesPerBlock}, and must hold whole programs of device.pagesPerProgram = ` +
      `${step} pages. Use --set device.pagesPerBlock=${Math.max(1, Math.floor(flashPagesPerBlock / step)) * step}.`
    );
  }
  if (pagesPerSuperblock > MAX_SUPERBLOCK_PAGES) {
    const longest =
      Math.floor(MAX_SUPERBLOCK_PAGES / (pagesPerSuperblock / flashPagesPerBlock) / step) * step;
    const example = longest < 2 ? "" : `, as with --set device.pagesPerBlock=${longest}`;
    return (
      `One block on each die makes ${formatCount(pagesPerSuperblock)} pages, and the engine's limit is ` +
      `${formatCount(MAX_SUPERBLOCK_PAGES)}. Lower device.pagesPerBlock, channels or diesPerChannel${example}.`
    );
  }
  return undefined;
}

/** Refuses a page or a superblock that the engine cannot hold, whatever the capacity. */
export function checkShape(selection: Selection): void {
  const refusal = shapeRefusal(selection);
  if (refusal !== undefined) throw new SettingsError(refusal);
}

/** The largest capacity that can be simulated with these settings, if need be by a sample. */
export function largestSampled(selection: Selection): number {
  const sample = selection.value("trace.sample");
  const largest = largestCapacity(selection);
  if (sample === 1) return largestWhole(selection);
  return Math.min(MAX_SAMPLED_BYTES, largest * (sample === "auto" ? MAX_SAMPLE_PARTS : (sample as number)));
}

/** The fewest parts of which one fits the engine whatever the trace touches, with some room for the policies' state. */
export function leastSampleParts(selection: Selection, capacity: number): number {
  const largest = largestCapacity(selection);
  return capacity <= largest ? 1 : 2 ** Math.ceil(Math.log2(capacity / (SAMPLE_ROOM * largest)));
}

export function samplePartsOf(selection: Selection, capacity: number): number {
  const sample = selection.value("trace.sample");
  if (typeof sample === "number") return sample;
  return capacity <= largestWhole(selection) ? 1 : leastSampleParts(selection, capacity);
}

export function checkCapacity(selection: Selection, capacity: number): void {
  if (capacity <= largestSampled(selection)) return;
  const device = `A ${formatSize(capacity)} device is past`;
  if (capacity > MAX_SAMPLED_BYTES) {
    throw new SettingsError(
      `${device} the engine's limit of ${formatSize(MAX_SAMPLED_BYTES)}, even for a sample. Lower device.capacity, with ` +
        "trace.addresses set to compact if the trace needs it.",
    );
  }
  const largest = largestWhole(selection);
  const { pageSize, unitsPerFlashPage } = geometryOf(selection, 1);
  const key = unitsPerFlashPage > 1 ? "device.mappingUnit" : "device.pageSize";
  const helps = capacity <= (largest * MAX_MAPPING_UNIT) / pageSize;
  const sample =
    selection.value("trace.sample") === "auto"
      ? ""
      : " To replay a trace on a part of it, use --set trace.sample=auto instead.";
  throw new SettingsError(
    `${device} the engine's limit of ${formatSize(largest)} with these settings. ` +
      `Lower device.capacity, ` +
      `with trace.addresses set to compact if the trace needs it${helps ? `, or raise ${key}` : ""}.${sample}`,
  );
}
