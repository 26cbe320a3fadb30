import { FlatArray, NONE } from "../../collections/flat-array";
import { Random } from "../../collections/random";
import { Geometry } from "../../nand/geometry";
import { Settings } from "../../runtime/settings";

/** A block is like one of the model's that is about as old, of so many neighbours in all of the model's blocks. */
const NEIGHBOURHOODS: u32 = 256;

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
 * The valid pages of each block, oldest first, as uniform random writes leave them. A block loses its valid pages at a
 * rate in proportion to their number, so the valid shares fall exponentially with age, down to the share at which GC
 * takes them (Desnoyers, SYSTOR 2012). A large device instead takes the shares and streams of a small model that has aged.
 */
@final
export class SteadyProfile {
  /** The host's writes in which GC would reclaim every block once. */
  readonly turnoverWrites: f64;
  readonly modelBlocks: u32 = Settings.count("steady.modelBlocks");
  taken: u32 = 0;
  /** The stream of the block that was taken last. */
  stream: u32;

  /** Whether the curve is exact, so that a model gives only the streams. */
  private readonly isSmooth: bool = Settings.flag("steady.isSmooth");
  private readonly decay: f64;
  private takenPages: u32 = 0;
  private readonly modelPages: FlatArray<f64>;
  private readonly modelStreams: FlatArray<u32>;
  /** What the model gives the blocks that are left. */
  private modelPagesLeft: f64 = 0;
  /** The model's block that is as old as the next one, and when that changes. */
  private rank: u32 = NONE;
  private nextRankAt: u32 = 0;
  private readonly random: Random = new Random(Settings.count("seed"), "profile");

  constructor(
    private readonly geometry: Geometry,
    readonly blocks: u32,
    stream: u32,
  ) {
    const pages = f64(blocks) * geometry.pagesPerBlock;
    const decay = decayOf(geometry.filledPages / (pages + f64(blocks) / 2));
    const modelBlocks = Settings.count("steady.modelBlocks");
    this.stream = stream;
    this.decay = decay;
    this.turnoverWrites = -Math.expm1(-decay) * pages;
    this.modelPages = FlatArray.create<f64>(modelBlocks);
    this.modelStreams = FlatArray.create<u32>(modelBlocks);
    for (let rank: u32 = 0; rank < modelBlocks; rank++) {
      this.modelPages[rank] = Settings.item("steady.validShares", rank) * geometry.pagesPerBlock;
      this.modelStreams[rank] = u32(Settings.item("steady.streams", rank));
      this.modelPagesLeft += this.modelPages[rank] * (this.firstOfRank(rank + 1) - this.firstOfRank(rank));
    }
  }

  /** The next block's valid pages. What rounding and chance have lost so far is spread over the blocks that are left. */
  take(): u32 {
    const pages = f64(this.geometry.pagesPerBlock);
    const blocksLeft = f64(this.blocks - this.taken);
    const pagesLeft = f64(this.geometry.filledPages - this.takenPages);
    const modelled = this.modelBlocks > 0 ? this.fromModel(pagesLeft, blocksLeft) : 0;
    const wanted = this.modelBlocks === 0 || this.isSmooth ? this.fromCurve(blocksLeft) : modelled;
    const least = max<f64>(0, pagesLeft - pages * (blocksLeft - 1));
    const count = u32(max(least, min(nearest<f64>(wanted), min(pages, pagesLeft))));
    this.taken++;
    this.takenPages += count;
    return count;
  }

  /** With a model: counts all blocks by their valid pages, and returns the sum of those. */
  takeAll(byValidPages: FlatArray<u32>): i64 {
    let pages: i64 = 0;
    for (let rank: u32 = 0; rank < this.modelBlocks; rank++) {
      const blocks = u32(this.firstOfRank(rank + 1) - this.firstOfRank(rank));
      const validPages = u32(nearest<f64>(this.modelPages[rank]));
      byValidPages[validPages] += blocks;
      pages += i64(blocks) * validPages;
    }
    this.taken = this.blocks;
    return pages;
  }

  /** The curve starts half a page above a full block, so that rounding gives full blocks their whole share. */
  private fromCurve(blocksLeft: f64): f64 {
    const before = this.pagesInOldest(this.taken);
    return this.pagesInOldest(this.taken + 1) - before + (before - this.takenPages) / blocksLeft;
  }

  private pagesInOldest(blocks: u32): f64 {
    const newerShare = Math.expm1(this.decay * (f64(blocks) / this.blocks - 1)) / Math.expm1(-this.decay);
    return (1 - newerShare) * this.geometry.filledPages;
  }

  @inline private fromModel(pagesLeft: f64, blocksLeft: f64): f64 {
    while (this.taken >= this.nextRankAt) this.nextRankAt = u32(this.firstOfRank(++this.rank + 1));
    const rank = this.rank;
    const width = u32(1) << (31 - clz<u32>((this.modelBlocks / NEIGHBOURHOODS) | 1));
    const first = rank & -width;
    const like = first + this.random.below(min(width, this.modelBlocks - first));
    const shortfall = (pagesLeft - this.modelPagesLeft) / blocksLeft;
    this.modelPagesLeft -= this.modelPages[rank];
    this.stream = this.modelStreams[like];
    return this.modelPages[like] + shortfall;
  }

  private firstOfRank(rank: u32): f64 {
    return ceil<f64>((f64(rank) * this.blocks) / this.modelBlocks);
  }
}
