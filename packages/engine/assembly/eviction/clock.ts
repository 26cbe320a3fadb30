import { FlatArray } from "../collections/flat-array";
import { LinkedLists } from "../collections/linked-lists";
import { CacheSlots } from "./cache-slots";
import { EvictionPolicy } from "./eviction-policy";

/** CLOCK (Corbato, 1968): FIFO in which a key that has had a hit since its last turn goes round again. */
@final
export class Clock extends EvictionPolicy {
  /** The hand is at the front. */
  private readonly ring: LinkedLists;
  private readonly isReferenced: FlatArray<bool>;

  constructor(slots: CacheSlots) {
    super();
    this.ring = slots.createLists(1);
    this.isReferenced = FlatArray.create<bool>(slots.capacity);
  }

  onInsert(slot: u32, _key: u32, _isDirty: bool): void {
    this.ring.pushBack(slot);
    this.isReferenced[slot] = false;
  }

  onHit(slot: u32, _key: u32, _isWrite: bool): void {
    this.isReferenced[slot] = true;
  }

  evict(_incomingKey: u32): u32 {
    let slot = this.ring.popFront();
    for (; this.isReferenced[slot]; slot = this.ring.popFront()) {
      this.isReferenced[slot] = false;
      this.ring.pushBack(slot);
    }
    return slot;
  }

  remove(slot: u32): void {
    this.ring.remove(slot);
  }
}
