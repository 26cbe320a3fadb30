import { FlatArray, NONE } from "../../collections/flat-array";
import { blocksByValidPages, PREFETCHED_PAGES } from "../../collections/prefetch";
import { GOLDEN_STEP, scaled, scramble } from "../../collections/random";
import { RecordArray } from "../../collections/record-array";
import { touch } from "../../collections/touch";
import { Geometry } from "../../nand/geometry";
import { Placement } from "../../placement/placement";
import { Settings } from "../../runtime/settings";
import { BlockState } from "../log/page-store";
import { Streams } from "../log/streams";
import { UnnamedBlocks } from "./unnamed-blocks";
import { UnnamedPages } from "./unnamed-pages";

/** After so many slots without an unnamed page, the counts are searched instead. */
const TRIES: u32 = 32;
/** The state of fewer blocks stays in the processor's caches. */
const LEAST_PREFETCHED_BLOCKS: u32 = 1 << 15;

/**
 * The unnamed pages of a steady device. After uniform writes, which page lies in which valid slot is uniformly
 * random. So a page's block may be drawn when it is first needed, in proportion to the blocks' counts, with the very
 * distribution that naming every page gives. For reads the draw is a hash of the page, so that each finds it in the same place.
 */
@final
export class ScatteredPages extends UnnamedPages {
  private readonly salt: u64 = scramble(GOLDEN_STEP * Settings.count("seed"));
  /** The sums of the counts, over groups of blocks. */
  private readonly sums: FlatArray<u32>;
  private readonly groupShift: u32;
  private total: u32 = 0;
  private readonly draws: FlatArray<u64> = FlatArray.create<u64>(PREFETCHED_PAGES);
  private readonly blocks: FlatArray<u32> = FlatArray.create<u32>(PREFETCHED_PAGES);
  private drawn: u64 = 0;
  /** Where the placement goes by address, a page lies only in its range's streams: the pages of each range, and of each stream. */
  private readonly ofRange: FlatArray<u32>;
  private readonly ofStream: FlatArray<u32>;

  constructor(
    geometry: Geometry,
    private readonly streams: Streams,
    private readonly states: RecordArray<BlockState>,
    private readonly pool: UnnamedBlocks | null,
  ) {
    super(geometry);
    const placement = streams.placement;
    const ranges = placement !== null ? placement.starts.length : 0;
    const groupShift = (33 - clz<u32>(geometry.physicalBlocks)) / 2;
    this.groupShift = groupShift;
    this.sums = FlatArray.create<u32>((geometry.physicalBlocks >> groupShift) + 1);
    this.ofStream = FlatArray.create<u32>(streams.count);
    this.ofRange = FlatArray.create<u32>(ranges);
    for (let range = ranges, end = geometry.filledPages; range-- > 0; end -= this.ofRange[range])
      this.ofRange[range] = end - min(end, (placement as Placement).starts[range]);
  }

  locate(logicalPage: u32): u32 {
    const page = this.salt + GOLDEN_STEP * logicalPage;
    let bits = scramble(page);
    let block = this.pooledBlock(bits);
    for (let turn: u32 = 1; block === NONE; turn++) {
      bits = scramble(page ^ (u64(turn) << 32));
      block = turn === TRIES ? this.search(bits) : this.holdsOne(bits) ? this.blockOf(bits) : NONE;
    }
    return (
      this.geometry.firstPageOf(block) + scaled(u32((bits * GOLDEN_STEP) >> 32), this.geometry.pagesPerBlock)
    );
  }

  remove(logicalPage: u32): u32 {
    const block = this.take(logicalPage);
    if (this.ofRange.length > 0)
      this.ofRange[(this.streams.placement as Placement).rangeOf(logicalPage)] -= 1;
    return block;
  }

  /** Takes a page out of its block. Returns that, or NONE for one of the pool. */
  @inline take(logicalPage: u32): u32 {
    const pool = this.pool;
    const bits = pool !== null ? this.nextDraw() : 0;
    const rank = pool !== null ? scaled(u32(bits), pool.pages + this.total) : NONE;
    if (pool !== null && rank < pool.pages) {
      pool.remove(rank, u32(bits >> 32));
      return NONE;
    }
    const block = this.drawBlock(logicalPage);
    this.add(block, -1);
    return block;
  }

  move(source: u32, target: u32, pages: u32): void {
    this.add(source, -pages);
    this.add(target, pages);
  }

  @inline add(block: u32, pages: u32): void {
    this.counts[block] += pages;
    this.sums[block >> this.groupShift] += pages;
    this.total += pages;
    if (this.ofRange.length > 0) this.ofStream[this.streams.of(block)] += pages;
  }

  /** Tries random slots until one holds an unnamed page. */
  @inline private drawBlock(logicalPage: u32): u32 {
    const stream = this.ofRange.length > 0 ? this.drawStream(logicalPage) : NONE;
    for (let tries = stream === NONE ? TRIES : TRIES * this.streams.count; tries > 0; tries--) {
      const bits = this.nextDraw();
      if (this.holdsOne(bits) && (stream === NONE || this.streams.of(this.blockOf(bits)) === stream))
        return this.blockOf(bits);
    }
    return this.search(this.nextDraw());
  }

  /** A block of the pool as often as that holds the page, and else NONE. */
  @inline private pooledBlock(bits: u64): u32 {
    const pool = this.pool;
    if (pool === null || scaled(u32(bits), pool.pages + this.total) >= pool.pages) return NONE;
    return pool.firstBlock + scaled(u32(bits >> 32), this.counts.length - pool.firstBlock);
  }

  @inline private blockOf(bits: u64): u32 {
    const pool = this.pool;
    return scaled(u32(bits >> 32), pool !== null ? pool.firstBlock : this.counts.length);
  }

  /** Whether the slot that some random bits name holds an unnamed page. */
  @inline private holdsOne(bits: u64): bool {
    return scaled(u32(bits), this.geometry.pagesPerBlock) < this.counts[this.blockOf(bits)];
  }

  @inline private nextDraw(): u64 {
    if (this.drawn % PREFETCHED_PAGES === 0) this.drawAhead();
    return this.draws[u32(this.drawn++ % PREFETCHED_PAGES)];
  }

  /** Draws are made in batches, so that their blocks' cache misses overlap. */
  private drawAhead(): void {
    let loaded: u32 = 0;
    for (let at: u32 = 0; at < PREFETCHED_PAGES; at++) {
      const bits = scramble(~this.salt + GOLDEN_STEP * (this.drawn + at));
      this.draws[at] = bits;
      this.blocks[at] = this.blockOf(bits);
    }
    if (this.counts.length < LEAST_PREFETCHED_BLOCKS || this.pool !== null) return;
    for (let at: u32 = 0; at < PREFETCHED_PAGES; at++)
      loaded += this.counts[this.blocks[at]] + this.states[this.blocks[at]].validPages;
    touch(loaded);
    const sorted = blocksByValidPages();
    if (sorted !== null) sorted.lists.prefetch(this.blocks, PREFETCHED_PAGES);
  }

  /** Where few slots hold an unnamed page: finds the block of the n-th of them all. */
  private search(bits: u64): u32 {
    let rank = scaled(u32(bits >> 32), this.total);
    let group: u32 = 0;
    for (; rank >= this.sums[group]; group++) rank -= this.sums[group];
    let block = group << this.groupShift;
    for (; rank >= this.counts[block]; block++) rank -= this.counts[block];
    return block;
  }

  /** The stream that the page was written to, or the one that GC moves such pages to. */
  private drawStream(logicalPage: u32): u32 {
    const range = (this.streams.placement as Placement).rangeOf(logicalPage);
    const rank = scaled(u32(this.nextDraw()), this.ofRange[range]);
    return rank < this.ofStream[range] ? range : this.streams.forMove(logicalPage, range);
  }
}
