import { LinkedLists } from "../collections/linked-lists";
import { CacheSlots } from "./cache-slots";
import { EvictionPolicy } from "./eviction-policy";

/** Evicts the key that was used longest ago. */
@final
export class Lru extends EvictionPolicy {
  private readonly byUse: LinkedLists;

  constructor(slots: CacheSlots) {
    super();
    this.byUse = slots.createLists(1);
  }

  onInsert(slot: u32, _key: u32, _isDirty: bool): void {
    this.byUse.pushBack(slot);
  }

  onHit(slot: u32, _key: u32, _isWrite: bool): void {
    this.byUse.moveToBack(slot);
  }

  evict(_incomingKey: u32): u32 {
    return this.byUse.popFront();
  }

  remove(slot: u32): void {
    this.byUse.remove(slot);
  }
}
