import { NONE } from "../collections/flat-array";
import { HashIndex } from "../collections/hash-index";
import { LinkedLists } from "../collections/linked-lists";
import { SlotPool } from "../collections/slot-pool";

/** Keys that a policy has evicted and still remembers, from the oldest. */
@final
export class GhostQueue {
  private readonly index: HashIndex;
  private readonly pool: SlotPool;
  private readonly byAge: LinkedLists;

  constructor(mostKeys: u32) {
    this.index = new HashIndex(mostKeys);
    this.pool = new SlotPool(mostKeys);
    this.byAge = new LinkedLists(mostKeys);
  }

  @inline get size(): u32 {
    return this.pool.used;
  }

  /** Remembers a key. If `limit` keys are here already, it takes the place of the oldest. */
  @inline add(key: u32, limit: u32 = u32.MAX_VALUE): void {
    if (limit === 0) return;
    const isFull = this.size >= limit;
    const slot = isFull ? this.byAge.popFront() : this.pool.take();
    if (isFull) this.index.removeSlot(slot);
    this.index.insert(key, slot);
    this.byAge.pushBack(slot);
  }

  /** Forgets a key, and returns whether it was here. */
  @inline take(key: u32): bool {
    const slot = this.index.find(key);
    if (slot !== NONE) this.forget(slot);
    return slot !== NONE;
  }

  @inline keepNewest(keys: u32): void {
    while (this.size > keys) this.forget(this.byAge.front());
  }

  @inline private forget(slot: u32): void {
    this.index.removeSlot(slot);
    this.byAge.remove(slot);
    this.pool.release(slot);
  }
}
