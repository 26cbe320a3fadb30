import { Cell, FlatArray, NONE } from "../collections/flat-array";
import { MinHeap } from "../collections/min-heap";
import { Nand } from "../nand/nand";
import { counter } from "../runtime/counters";
import { Settings } from "../runtime/settings";
import { DynamicLeveling } from "./dynamic-leveling";

/**
 * Static wear levelling: dynamic, and when the free block at hand is more than `threshold` erases ahead of the
 * least-worn block that holds data, that data moves into it. There it rests until the others have caught up, so
 * a cold block moves about once for each `threshold` erases.
 */
@final
export class StaticLeveling extends DynamicLeveling {
  private readonly threshold: u32 = Settings.count("wearLeveling.threshold");
  private readonly movedBlocks: Cell = counter("wearLeveling.movedBlocks");
  private readonly settled: MinHeap<u32>;
  /** The blocks settled so far, and that count when each block last settled. */
  private settlings: f64 = 0;
  private readonly settledAt: FlatArray<f64>;

  constructor(nand: Nand, streams: u32) {
    super(nand, streams);
    this.settled = new MinHeap<u32>(nand.geometry.physicalBlocks);
    this.settledAt = FlatArray.create<f64>(nand.geometry.physicalBlocks);
    this.movesColdData = true;
  }

  onSettle(block: u32): void {
    this.settled.push(block, this.nand.wear.lifetime[block]);
    this.settledAt[block] = this.settlings++;
  }

  coldBlock(target: u32): u32 {
    const worn = target === NONE ? this.nextFor(0) : target;
    if (this.settled.size === 0 || !this.isFarAhead(worn, this.settled.top)) return NONE;
    // Little wear is no proof of cold data. Hot data would bring the worn block its next erase all the sooner.
    if (this.ageOf(this.settled.top) < 2 * this.ageOf(worn)) return NONE;
    if (target === NONE) this.countMove();
    return this.settled.top;
  }

  wouldRest(block: u32, worn: u32, ages: f64): bool {
    // Data that GC has passed over for two rounds is cold, however much of it is stale.
    const round = f64(this.settled.size);
    return this.ageOf(block) >= 2 * round || this.ageOf(block) * ages >= min(round, this.ageOf(worn));
  }

  lagsAll(block: u32, target: u32): bool {
    const isLeastWorn = this.settled.size === 0 || this.nand.wear.lifetime[block] < this.settled.topKey;
    return isLeastWorn && this.isFarAhead(target, block);
  }

  takeForColdData(block: u32, stream: u32): void {
    this.handOut(block, stream);
    this.countMove();
  }

  protected addFree(block: u32): void {
    if (this.settled.has(block)) this.settled.remove(block);
    super.addFree(block);
  }

  protected shortestRest(): u32 {
    return max(super.shortestRest(), this.settled.size / 2);
  }

  private isFarAhead(worn: u32, other: u32): bool {
    return f64(this.nand.wear.lifetime[worn]) - this.nand.wear.lifetime[other] > this.threshold;
  }

  private ageOf(block: u32): f64 {
    return this.settlings - this.settledAt[block];
  }

  private countMove(): void {
    this.movedBlocks.add(this.nand.geometry.flashBlocksPerBlock);
  }
}
