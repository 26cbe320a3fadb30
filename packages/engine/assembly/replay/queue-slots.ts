import { MinHeap } from "../collections/min-heap";
import { SlotPool } from "../collections/slot-pool";

/** The places of a host's queue. Each is free from some time on, or holds a request whose end is not yet known. */
@final
export class QueueSlots {
  private readonly byEnd: MinHeap<f64>;
  private readonly unknown: SlotPool;

  /** `free` of them are free from the start. */
  constructor(depth: u32, free: u32 = depth) {
    this.byEnd = new MinHeap<f64>(depth);
    this.unknown = new SlotPool(depth);
    for (let slot: u32 = 0; slot < free; slot++) this.free(0);
  }

  /** Infinity if no end is known. */
  @inline get nextFreeNs(): f64 {
    return this.byEnd.size === 0 ? Infinity : this.byEnd.topKey;
  }

  /** A request takes the place that is next free. */
  @inline take(): void {
    this.unknown.release(this.byEnd.pop());
  }

  @inline free(timeNs: f64): void {
    this.byEnd.push(this.unknown.take(), timeNs);
  }
}
