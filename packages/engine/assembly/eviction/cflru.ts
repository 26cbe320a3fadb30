import { FlatArray } from "../collections/flat-array";
import { LinkedLists } from "../collections/linked-lists";
import { MinHeap } from "../collections/min-heap";
import { CacheSlots } from "./cache-slots";
import { EvictionPolicy } from "./eviction-policy";

const WORKING: u32 = 0;
const CLEAN_FIRST: u32 = 1;

/**
 * CFLRU (Park et al., 2006), with a fixed window. The least recent keys form the clean-first region, whose oldest
 * clean key is the victim. If it has none, the least recent key is.
 */
@final
export class Cflru extends EvictionPolicy {
  private readonly regions: LinkedLists;
  private readonly isDirty: FlatArray<bool>;
  /** When each key entered the clean-first region, counted from 1. Zero in the working region. */
  private readonly enteredAt: FlatArray<u64>;
  /** The clean keys of that region, by that time. It is no list, as a write-back cleans keys in any order. */
  private readonly clean: MinHeap<u64>;
  private entries: u64 = 0;
  private workingSize: u32 = 0;
  private workingLimit: u32 = 0;

  constructor(
    slots: CacheSlots,
    private readonly cleanFirstShare: f64,
  ) {
    super();
    this.regions = slots.createLists(2);
    this.isDirty = FlatArray.create<bool>(slots.capacity);
    this.enteredAt = FlatArray.create<u64>(slots.capacity);
    this.clean = new MinHeap<u64>(slots.capacity);
    this.followsDirt = true;
  }

  onInsert(slot: u32, _key: u32, isDirty: bool): void {
    this.regions.pushBack(slot, WORKING);
    this.isDirty[slot] = isDirty;
    this.enteredAt[slot] = 0;
    this.workingSize++;
    this.limitWorkingRegion();
  }

  onHit(slot: u32, key: u32, isWrite: bool): void {
    this.remove(slot);
    this.onInsert(slot, key, isWrite || this.isDirty[slot]);
  }

  evict(_incomingKey: u32): u32 {
    const coldest = this.regions.isEmpty(CLEAN_FIRST) ? WORKING : CLEAN_FIRST;
    const slot = this.clean.size > 0 ? this.clean.top : this.regions.front(coldest);
    this.remove(slot);
    return slot;
  }

  remove(slot: u32): void {
    this.regions.remove(slot);
    if (this.enteredAt[slot] === 0) this.workingSize--;
    else if (!this.isDirty[slot]) this.clean.remove(slot);
  }

  onDirty(slot: u32): void {
    this.isDirty[slot] = true;
    if (this.enteredAt[slot] !== 0) this.clean.remove(slot);
  }

  onClean(slot: u32): void {
    this.isDirty[slot] = false;
    if (this.enteredAt[slot] !== 0) this.clean.push(slot, this.enteredAt[slot]);
  }

  resize(capacity: u32): void {
    this.workingLimit = capacity - u32(this.cleanFirstShare * capacity);
    this.limitWorkingRegion();
  }

  private limitWorkingRegion(): void {
    for (; this.workingSize > this.workingLimit; this.workingSize--) {
      const slot = this.regions.popFront(WORKING);
      this.regions.pushBack(slot, CLEAN_FIRST);
      this.enteredAt[slot] = ++this.entries;
      if (!this.isDirty[slot]) this.clean.push(slot, this.entries);
    }
  }
}
