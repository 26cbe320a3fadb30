import { FlatArray } from "../../collections/flat-array";
import { scaled } from "../../collections/random";
import { Geometry } from "../../nand/geometry";
import { hasPlugin } from "../../runtime/plugins";
import { Settings } from "../../runtime/settings";
import { worksWhenIdle } from "../log/collector";
import { SteadyProfile } from "../log/steady-profile";
import { Streams } from "../log/streams";

/** With longer blocks there are few enough to keep each. */
const LONGEST_BLOCK: u32 = 256;

/**
 * A drive of short blocks has millions, and a write to a random one waits for memory. But greedy GC cannot tell the steady
 * start's blocks apart, except by their valid pages. So those are only counted, and one gets its number when it is the victim.
 */
@final
export class UnnamedBlocks {
  pages: u32 = 0;
  /** They will have the numbers from this one on. */
  firstBlock: u32;
  /** By their valid pages. None has fewer than `fewest`. */
  private readonly blocks: FlatArray<u32>;
  private fewest: u32 = 0;
  /** The blocks of no level hold more pages than this. */
  private mostPages: u32 = 0;

  static suit(geometry: Geometry, streams: Streams): bool {
    const isGreedy =
      Settings.is("gc.type", "greedy") && !hasPlugin("gc") && !Settings.is("wearLeveling.type", "static");
    return (
      isGreedy &&
      streams.count === 1 &&
      !geometry.hasSlcCache &&
      !worksWhenIdle() &&
      geometry.pagesPerBlock <= LONGEST_BLOCK &&
      Settings.count("steady.modelBlocks") > 0
    );
  }

  constructor(private readonly geometry: Geometry) {
    this.firstBlock = geometry.physicalBlocks;
    this.blocks = FlatArray.create<u32>(geometry.pagesPerBlock + 1);
  }

  /** Takes all of a profile's blocks. The fullest make up for what the model's share of valid pages is off by. */
  lay(profile: SteadyProfile): void {
    const blocks = this.blocks;
    let missing = i64(this.geometry.filledPages) - profile.takeAll(blocks);
    for (let level = blocks.length - 1; missing !== 0; level = level > 1 ? level - 1 : blocks.length - 1) {
      const from = missing > 0 ? level - 1 : level;
      const moved = u32(min<i64>(abs(missing), blocks[from]));
      blocks[from] -= moved;
      blocks[2 * level - 1 - from] += moved;
      missing += missing > 0 ? -i64(moved) : i64(moved);
    }
    for (let level: u32 = 0; level < blocks.length; level++)
      this.mostPages = max(this.mostPages, level * blocks[level]);
    this.pages = this.geometry.filledPages;
    this.firstBlock -= profile.blocks;
  }

  /** More than a block holds, if none is left. */
  fewestPages(): u32 {
    while (this.fewest < this.blocks.length && this.blocks[this.fewest] === 0) this.fewest++;
    return this.fewest;
  }

  /** Gives the emptiest block its number. */
  takeEmptiest(): u32 {
    const pages = this.fewestPages();
    this.blocks[pages] -= 1;
    this.pages -= pages;
    return this.firstBlock++;
  }

  /** A random one of all their pages leaves its block. `rank` is a random one's, and `bits` are random too. */
  @inline remove(rank: u32, bits: u32): void {
    const blocks = this.blocks;
    // In steady state the levels hold about as many pages each, so a random one is nearly always accepted.
    const proposal = u64(bits) * (blocks.length - this.fewest);
    let level = this.fewest + u32(proposal >> 32);
    if (scaled(u32(proposal), this.mostPages) >= level * blocks[level]) {
      level = this.fewest;
      for (let rest = rank; rest >= level * blocks[level]; level++) rest -= level * blocks[level];
    }
    blocks[level] -= 1;
    blocks[level - 1] += 1;
    this.mostPages = max(this.mostPages, (level - 1) * blocks[level - 1]);
    this.fewest = min(this.fewest, level - 1);
    this.pages--;
  }

  /** For a picture: the valid pages of a block, if the numbers go to the emptiest first. */
  pagesOf(block: u32): u32 {
    let level = this.fewest;
    for (let rest = block - this.firstBlock; rest >= this.blocks[level]; level++) rest -= this.blocks[level];
    return level;
  }
}
