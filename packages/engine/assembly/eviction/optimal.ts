import { MinHeap } from "../collections/min-heap";
import { Future } from "../future";
import { CacheSlots } from "./cache-slots";
import { EvictionPolicy } from "./eviction-policy";

/** Belady's order of eviction (1966): first the key that will be used last, or never. */
@final
export class Optimal extends EvictionPolicy {
  /** The slots by their inverted times. */
  private readonly furthestFirst: MinHeap<u32>;

  constructor(
    slots: CacheSlots,
    private readonly future: Future,
  ) {
    super();
    this.furthestFirst = new MinHeap<u32>(slots.capacity);
  }

  onInsert(slot: u32, key: u32, _isDirty: bool): void {
    this.future.use(key);
    this.furthestFirst.push(slot, ~this.future.timeOf(key));
  }

  onHit(slot: u32, key: u32, _isWrite: bool): void {
    this.future.use(key);
    this.furthestFirst.update(slot, ~this.future.timeOf(key));
  }

  evict(_incomingKey: u32): u32 {
    return this.furthestFirst.pop();
  }

  remove(slot: u32): void {
    this.furthestFirst.remove(slot);
  }
}
