import { HashIndex } from "../collections/hash-index";
import { LinkedLists } from "../collections/linked-lists";
import { SlotPool } from "../collections/slot-pool";
import { CacheSlots } from "../eviction/cache-slots";

/** Gives each page of a cache a slot. Its size follows the cache, not the device. */
@final
export class PageSlots implements CacheSlots {
  private readonly index: HashIndex;
  private readonly pool: SlotPool;

  constructor(readonly capacity: u32) {
    this.index = new HashIndex(capacity);
    this.pool = new SlotPool(capacity);
  }

  @inline get count(): u32 {
    return this.pool.used;
  }

  @inline find(page: u32): u32 {
    return this.index.find(page);
  }

  @inline keyOf(slot: u32): u32 {
    return this.index.keyOf(slot);
  }

  createLists(lists: u32): LinkedLists {
    return new LinkedLists(this.capacity, lists);
  }

  @inline add(page: u32): u32 {
    const slot = this.pool.take();
    this.index.insert(page, slot);
    return slot;
  }

  @inline remove(slot: u32): void {
    this.index.removeSlot(slot);
    this.pool.release(slot);
  }
}
