import { MinHeap } from "../collections/min-heap";
import { Nand } from "../nand/nand";
import { BlockAllocator } from "./block-allocator";

/**
 * Dynamic wear levelling: the least-worn free block is opened next. Left at that, worn blocks would gather among the
 * free ones, for the stream that is served last. So a stream that keeps its blocks long takes a worn one first.
 */
export class DynamicLeveling extends BlockAllocator {
  private readonly leastWorn: MinHeap<u32>;
  private readonly mostWorn: MinHeap<u32>;

  constructor(nand: Nand, streams: u32) {
    super(nand, streams);
    this.leastWorn = new MinHeap<u32>(nand.geometry.physicalBlocks);
    this.mostWorn = new MinHeap<u32>(streams > 1 ? nand.geometry.physicalBlocks : 0);
  }

  protected addFree(block: u32): void {
    this.leastWorn.push(block, this.nand.wear.lifetime[block]);
    if (this.uses !== null) this.mostWorn.push(block, ~this.nand.wear.lifetime[block]);
  }

  protected nextFor(stream: u32): u32 {
    const uses = this.uses;
    const takesWorn =
      uses !== null &&
      ~this.mostWorn.topKey > this.nand.wear.mean &&
      uses.restsBlocks(stream, this.shortestRest());
    return takesWorn ? this.mostWorn.top : this.leastWorn.top;
  }

  protected removeFree(block: u32): void {
    this.leastWorn.remove(block);
    if (this.uses !== null) this.mostWorn.remove(block);
  }
}
