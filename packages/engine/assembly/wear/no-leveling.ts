import { FlatArray, NONE } from "../collections/flat-array";
import { LinkedLists } from "../collections/linked-lists";
import { Nand } from "../nand/nand";
import { BlockAllocator } from "./block-allocator";
import { BlockUses } from "./block-uses";

/** After this many short uses in a row, a block is trapped. */
const LONGEST_STREAK: u8 = 4;
const FREE: u32 = 0;
const TRAPPED: u32 = 1;

/** No wear levelling: blocks are reused in the order in which they were erased, but a trapped one waits for a long use. */
export class NoLeveling extends BlockAllocator {
  private readonly lists: LinkedLists;
  private readonly streaks: FlatArray<u8>;

  constructor(nand: Nand, streams: u32) {
    super(nand, streams);
    this.lists = new LinkedLists(nand.geometry.physicalBlocks, 2);
    this.streaks = FlatArray.create<u8>(nand.geometry.physicalBlocks);
  }

  protected addFree(block: u32): void {
    const uses = this.uses;
    let streak: u8 = 0;
    if (uses !== null) {
      if (uses.wasShort(block)) streak = min(this.streaks[block] + 1, LONGEST_STREAK);
      this.streaks[block] = streak;
    }
    this.lists.pushBack(block, streak === LONGEST_STREAK ? TRAPPED : FREE);
  }

  protected nextFor(stream: u32): u32 {
    const free = this.lists.front(FREE);
    const trapped = this.lists.front(TRAPPED);
    return trapped !== NONE &&
      (free === NONE || (this.uses as BlockUses).restsBlocks(stream, this.shortestRest()))
      ? trapped
      : free;
  }

  protected removeFree(block: u32): void {
    this.lists.remove(block);
  }
}
