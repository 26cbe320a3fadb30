import { FlatArray, NONE } from "../collections/flat-array";
import { LinkedLists } from "../collections/linked-lists";
import { CacheSlots } from "./cache-slots";
import { EvictionPolicy } from "./eviction-policy";

/**
 * SIEVE (Zhang et al., 2024, Algorithm 1). A hand moves from the oldest key to the newest, and evicts the first that
 * has had no hit since it last passed. Unlike in CLOCK, the keys that it passes keep their places.
 */
@final
export class Sieve extends EvictionPolicy {
  private readonly byAge: LinkedLists;
  private readonly isVisited: FlatArray<bool>;
  /** NONE once it has passed the newest key. */
  private hand: u32 = NONE;

  constructor(slots: CacheSlots) {
    super();
    this.byAge = slots.createLists(1);
    this.isVisited = FlatArray.create<bool>(slots.capacity);
  }

  onInsert(slot: u32, _key: u32, _isDirty: bool): void {
    this.byAge.pushBack(slot);
    this.isVisited[slot] = false;
  }

  onHit(slot: u32, _key: u32, _isWrite: bool): void {
    this.isVisited[slot] = true;
  }

  evict(_incomingKey: u32): u32 {
    let slot = this.orOldest(this.hand);
    for (; this.isVisited[slot]; slot = this.orOldest(this.byAge.next(slot))) this.isVisited[slot] = false;
    this.hand = this.byAge.next(slot);
    this.byAge.remove(slot);
    return slot;
  }

  remove(slot: u32): void {
    if (slot === this.hand) this.hand = this.byAge.next(slot);
    this.byAge.remove(slot);
  }

  @inline private orOldest(slot: u32): u32 {
    return slot === NONE ? this.byAge.front() : slot;
  }
}
