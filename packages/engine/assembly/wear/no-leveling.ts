import { FlatArray, NONE } from "../collections/flat-array";
import { RingQueue } from "../collections/ring-queue";
import { Nand } from "../nand/nand";
import { BlockAllocator } from "./block-allocator";
import { BlockUses } from "./block-uses";

/** After this many short uses in a row, a block is trapped. */
const LONGEST_STREAK: u8 = 4;

/** No wear levelling: blocks are reused in the order in which they were erased, but a trapped one waits for a long use. */
export class NoLeveling extends BlockAllocator {
  private readonly free: RingQueue;
  private readonly trapped: RingQueue;
  private readonly streaks: FlatArray<u8>;

  constructor(nand: Nand, streams: u32) {
    super(nand, streams);
    this.free = new RingQueue(nand.geometry.physicalBlocks);
    this.trapped = new RingQueue(streams > 1 ? nand.geometry.physicalBlocks : 0);
    this.streaks = FlatArray.create<u8>(nand.geometry.physicalBlocks);
  }

  protected addFree(block: u32): void {
    const uses = this.uses;
    let streak: u8 = 0;
    if (uses !== null) {
      streak = min(this.streaks[block] + 1, LONGEST_STREAK) * u8(uses.wasShort(block));
      this.streaks[block] = streak;
    }
    if (streak === LONGEST_STREAK) this.trapped.push(block);
    else this.free.push(block);
  }

  protected nextFor(stream: u32): u32 {
    const free = this.free.front;
    const trapped = this.trapped.front;
    return trapped !== NONE &&
      (free === NONE || (this.uses as BlockUses).restsBlocks(stream, this.shortestRest()))
      ? trapped
      : free;
  }

  protected removeFree(block: u32): void {
    if (block === this.free.front) this.free.pop();
    else this.trapped.pop();
  }
}
