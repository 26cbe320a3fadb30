import { LinkedLists } from "../collections/linked-lists";
import { CacheSlots } from "./cache-slots";
import { EvictionPolicy } from "./eviction-policy";

/** Evicts the key that came in first. */
@final
export class Fifo extends EvictionPolicy {
  private readonly byAge: LinkedLists;

  constructor(slots: CacheSlots) {
    super();
    this.byAge = slots.createLists(1);
  }

  onInsert(slot: u32, _key: u32, _isDirty: bool): void {
    this.byAge.pushBack(slot);
  }

  onHit(_slot: u32, _key: u32, _isWrite: bool): void {}

  evict(_incomingKey: u32): u32 {
    return this.byAge.popFront();
  }

  remove(slot: u32): void {
    this.byAge.remove(slot);
  }
}
