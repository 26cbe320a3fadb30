import { SortedBlocks } from "../collections/sorted-blocks";
import { VictimPolicy } from "./victim-policy";

/** Greedy: the block with the fewest valid pages; on a tie, the one that got there first. */
@final
export class Greedy extends VictimPolicy {
  constructor(private readonly byValidPages: SortedBlocks) {
    super();
  }

  onClose(block: u32, validPages: u32): void {
    this.byValidPages.add(block, validPages);
  }

  @inline onInvalidate(block: u32, validPages: u32): void {
    this.byValidPages.lower(block, validPages);
  }

  remove(block: u32): void {
    this.byValidPages.drop(block);
  }

  choose(): u32 {
    return this.byValidPages.first();
  }
}
