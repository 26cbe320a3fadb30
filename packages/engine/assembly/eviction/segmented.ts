import { FlatArray } from "../collections/flat-array";
import { LinkedLists } from "../collections/linked-lists";
import { CacheSlots } from "./cache-slots";
import { EvictionPolicy } from "./eviction-policy";

const PROBATION: u32 = 0;
const PROTECTED: u32 = 1;
/** The most of the cache that keys with a hit may keep to themselves. */
const PROTECTED_SHARE: f64 = 0.8;

/**
 * Segmented LRU (Karedla et al., 1994). A key starts on probation, where victims are taken, and a hit protects it
 * until newer hits push it back.
 */
@final
export class Segmented extends EvictionPolicy {
  private readonly segments: LinkedLists;
  private readonly isProtected: FlatArray<bool>;
  private protectedCount: u32 = 0;
  private protectedLimit: u32 = 0;

  constructor(slots: CacheSlots) {
    super();
    this.segments = slots.createLists(2);
    this.isProtected = FlatArray.create<bool>(slots.capacity);
  }

  onInsert(slot: u32, _key: u32, _isDirty: bool): void {
    this.segments.pushBack(slot, PROBATION);
  }

  onHit(slot: u32, _key: u32, _isWrite: bool): void {
    this.segments.moveToBack(slot, PROTECTED);
    this.protectedCount += u32(!this.isProtected[slot]);
    this.isProtected[slot] = true;
    if (this.protectedCount > this.protectedLimit) this.demote();
  }

  /** The protected segment is smaller than the cache, so a full cache has a key on probation. */
  evict(_incomingKey: u32): u32 {
    return this.segments.popFront(PROBATION);
  }

  remove(slot: u32): void {
    this.segments.remove(slot);
    this.protectedCount -= u32(this.isProtected[slot]);
    this.isProtected[slot] = false;
  }

  resize(capacity: u32): void {
    this.protectedLimit = u32(PROTECTED_SHARE * capacity);
    while (this.protectedCount > this.protectedLimit) this.demote();
  }

  @inline private demote(): void {
    const slot = this.segments.popFront(PROTECTED);
    this.segments.pushBack(slot, PROBATION);
    this.isProtected[slot] = false;
    this.protectedCount--;
  }
}
