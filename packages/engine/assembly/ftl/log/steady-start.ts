import { FlatArray } from "../../collections/flat-array";
import { Payload } from "../../collections/payload";
import { Random } from "../../collections/random";
import { Shuffle } from "../../collections/shuffle";
import { Settings } from "../../runtime/settings";
import { fillAsAtFirst } from "../../verify/tokens";
import { PageStore } from "./page-store";

/** The c at which blocks that decay from 1 to exp(-c) have this mean share of valid pages. */
function decayOf(meanShare: f64): f64 {
  let low: f64 = 0;
  let high: f64 = 1 / meanShare;
  for (let step = 0; step < 64; step++) {
    const middle = (low + high) / 2;
    if (-Math.expm1(-middle) / middle > meanShare) low = middle;
    else high = middle;
  }
  return high;
}

/**
 * Lays the filled pages on an empty log as uniform random writes would leave them. A block loses its valid pages
 * at a rate in proportion to their number, so the blocks' valid shares fall exponentially with their age, down to
 * the share at which GC takes them (Desnoyers, SYSTOR 2012). Which pages they hold, and where, is random.
 */
@final
export class SteadyStart {
  readonly blocks: u32;
  /** The host's writes in which GC would reclaim every block once. */
  readonly turnoverWrites: f64;
  laidBlocks: u32 = 0;

  private readonly decay: f64;
  private laidPages: u32 = 0;
  private readonly random: Random = new Random(Settings.count("seed"), "steady");
  private readonly order: Shuffle;
  private readonly owners: FlatArray<u32>;
  private readonly offsets: FlatArray<u32>;
  private readonly data: Payload;

  constructor(
    private readonly store: PageStore,
    freeBlocks: u32,
  ) {
    const geometry = store.geometry;
    const streams = store.streams;
    const blocks =
      store.allocator.freeBlocks + u32(streams.isOpen(streams.ofFill)) - freeBlocks - (streams.forData - 1);
    const pages = f64(blocks) * geometry.pagesPerBlock;
    const decay = decayOf(geometry.filledPages / (pages + f64(blocks) / 2));
    this.blocks = blocks;
    this.decay = decay;
    this.turnoverWrites = -Math.expm1(-decay) * pages;
    this.order = new Shuffle(geometry.filledPages, new Random(Settings.count("seed"), "order"));
    this.owners = FlatArray.create<u32>(geometry.pagesPerBlock);
    this.offsets = FlatArray.create<u32>(geometry.pagesPerBlock);
    this.data = Payload.create(geometry.sectorsPerPage);
  }

  /** Lays the next block, oldest first. Lists its valid pages as `PageStore.move` does, and returns their number. */
  layBlock(): u32 {
    const store = this.store;
    const geometry = store.geometry;
    const pages = geometry.pagesPerBlock;
    const count = this.nextCount();
    this.laidBlocks++;
    this.laidPages += count;
    // The first `count` of `offsets` become the valid ones, in order, and the stale ones fill it from its end.
    const offsets = this.offsets;
    for (let offset: u32 = 0, valid: u32 = 0; offset < pages; offset++) {
      const isValid = this.random.below(pages - offset) < count - valid;
      offsets[select<u32>(valid, pages - 1 - (offset - valid), isValid)] = offset;
      valid += u32(isValid);
    }
    this.order.take(store.movedOwners, count);
    for (let index: u32 = 0; index < count; index++) this.owners[offsets[index]] = store.movedOwners[index];
    store.appendAll(store.streams.ofFill, this.owners, pages);
    const first = store.movedTargets[0];
    for (let index = count; index < pages; index++) store.invalidate(first + offsets[index]);
    for (let index: u32 = 0; index < count; index++) store.movedTargets[index] = first + offsets[index];
    for (let index: u32 = 0; CHECKED && index < count; index++) {
      fillAsAtFirst(this.data, geometry.firstSectorOf(store.movedOwners[index]), geometry.sectorsPerPage);
      store.nand.preload(store.movedTargets[index], this.data);
    }
    return count;
  }

  /**
   * The curve starts half a page above a full block, so that rounding gives full blocks their whole share. What
   * rounding has lost so far is spread over the blocks that are left.
   */
  private nextCount(): u32 {
    const pages = f64(this.store.geometry.pagesPerBlock);
    const blocksLeft = f64(this.blocks - this.laidBlocks);
    const pagesLeft = f64(this.store.geometry.filledPages - this.laidPages);
    const before = this.pagesInOldest(this.laidBlocks);
    const wanted = this.pagesInOldest(this.laidBlocks + 1) - before + (before - this.laidPages) / blocksLeft;
    const least = max<f64>(0, pagesLeft - pages * (blocksLeft - 1));
    return u32(max(least, min(nearest<f64>(wanted), min(pages, pagesLeft))));
  }

  private pagesInOldest(blocks: u32): f64 {
    const newerShare = Math.expm1(this.decay * (f64(blocks) / this.blocks - 1)) / Math.expm1(-this.decay);
    return (1 - newerShare) * this.store.geometry.filledPages;
  }
}
