import { BucketLists } from "../collections/bucket-lists";
import { FlatArray, NONE } from "../collections/flat-array";
import { Geometry } from "../nand/geometry";
import { VictimPolicy } from "./victim-policy";

/**
 * Cost-benefit (Rosenblum and Ousterhout, 1992): the greatest age x (1 - u) / (1 + u), with u the valid
 * share. A block's age runs from its last change, by closing or by losing a page, and time counts such
 * changes. So the oldest block of each valid count is the front of its bucket, and only the fronts compete.
 */
@final
export class CostBenefit extends VictimPolicy {
  private readonly byValidPages: BucketLists;
  private readonly changedAt: FlatArray<f64>;
  private readonly pagesPerBlock: u32;
  private now: f64 = 0;

  constructor(geometry: Geometry) {
    super();
    this.byValidPages = new BucketLists(geometry.physicalBlocks, geometry.pagesPerBlock + 1);
    this.changedAt = FlatArray.create<f64>(geometry.physicalBlocks);
    this.pagesPerBlock = geometry.pagesPerBlock;
  }

  onClose(block: u32, validPages: u32): void {
    this.byValidPages.pushBack(block, validPages);
    this.changedAt[block] = this.now++;
  }

  onInvalidate(block: u32, validPages: u32): void {
    this.byValidPages.moveToBack(block, validPages);
    this.changedAt[block] = this.now++;
  }

  remove(block: u32): void {
    this.byValidPages.remove(block);
  }

  choose(): u32 {
    let victim = NONE;
    let bestScore: f64 = -1;
    for (let valid = this.byValidPages.lowestBucket(); valid <= this.pagesPerBlock; valid++) {
      const block = this.byValidPages.front(valid);
      if (block === NONE) continue;
      const age = this.now - this.changedAt[block];
      const score = (age * f64(this.pagesPerBlock - valid)) / f64(this.pagesPerBlock + valid);
      if (score > bestScore) {
        bestScore = score;
        victim = block;
      }
    }
    return victim;
  }
}
