import { BucketLists } from "./bucket-lists";
import { FlatArray, NONE } from "./flat-array";

/** The low bits of a key, which count the changes so far. The valid pages take the others. */
const CLOCK_BITS: u64 = 43;

/**
 * Blocks in the order of their valid pages, and on a tie of when they got there. Where a block has more pages than the
 * device has blocks, a list for each count would not fit the processor's caches. One pass over all blocks then
 * costs less than moving a victim does, so each block has only a key.
 */
@final
export class SortedBlocks extends BucketLists {
  readonly hasLists: bool;
  /** Inverted, so that zero is no key. */
  private readonly keys: FlatArray<u64>;
  private clock: u64 = 0;

  constructor(blocks: u32, pagesPerBlock: u32) {
    const hasLists = blocks >= pagesPerBlock;
    super(hasLists ? blocks : 0, hasLists ? pagesPerBlock + 1 : 1);
    this.hasLists = hasLists;
    this.keys = FlatArray.create<u64>(hasLists ? 0 : blocks);
  }

  @inline add(block: u32, validPages: u32): void {
    if (this.hasLists) this.pushBack(block, validPages);
    else this.setKey(block, validPages);
  }

  @inline lower(block: u32, validPages: u32): void {
    if (this.hasLists) this.moveToBack(block, validPages);
    else this.setKey(block, validPages);
  }

  @inline drop(block: u32): void {
    if (this.hasLists) this.remove(block);
    else this.keys[block] = 0;
  }

  /** NONE if there is none. */
  first(): u32 {
    if (this.hasLists) return this.front(this.lowestBucket());
    let first = NONE;
    let best: u64 = 0;
    for (let block: u32 = 0; block < this.keys.length; block++) {
      if (this.keys[block] <= best) continue;
      first = block;
      best = this.keys[block];
    }
    return first;
  }

  @inline private setKey(block: u32, validPages: u32): void {
    this.keys[block] = ~((u64(validPages) << CLOCK_BITS) | this.clock++);
  }
}
