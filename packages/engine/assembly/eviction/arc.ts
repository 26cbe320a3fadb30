import { FlatArray, NONE } from "../collections/flat-array";
import { LinkedLists } from "../collections/linked-lists";
import { CacheSlots } from "./cache-slots";
import { EvictionPolicy } from "./eviction-policy";
import { GhostQueue } from "./ghost-queue";

const T1: u32 = 0;
const T2: u32 = 1;

/**
 * ARC (Megiddo and Modha, 2003, Figure 4). T1 holds the keys that were used once, and T2 the others, both in LRU
 * order. Their victims are remembered in B1 and B2, and a miss that is found there gives that side more room.
 */
@final
export class Arc extends EvictionPolicy {
  private readonly lists: LinkedLists;
  private readonly isInT1: FlatArray<bool>;
  private readonly b1: GhostQueue;
  private readonly b2: GhostQueue;
  private t1Size: u32 = 0;
  /** The paper's p: the size that T1 should have. */
  private target: f64 = 0;
  private capacity: u32 = 0;
  /** The missed key that `adapt` has seen and that is not in yet, and where it was remembered. */
  private missed: u32 = NONE;
  private wasInB1: bool = false;
  private wasInB2: bool = false;

  constructor(
    private readonly slots: CacheSlots,
    mostKeys: u32,
  ) {
    super();
    this.lists = slots.createLists(2);
    this.isInT1 = FlatArray.create<bool>(slots.capacity);
    this.b1 = new GhostQueue(mostKeys + 1);
    this.b2 = new GhostQueue(mostKeys + 1);
  }

  onInsert(slot: u32, key: u32, _isDirty: bool): void {
    if (key !== this.missed) this.adapt(key);
    this.missed = NONE;
    const isNew = !this.wasInB1 && !this.wasInB2;
    this.lists.pushBack(slot, isNew ? T1 : T2);
    this.isInT1[slot] = isNew;
    this.t1Size += u32(isNew);
    this.trimGhosts();
  }

  onHit(slot: u32, _key: u32, _isWrite: bool): void {
    this.remove(slot);
    this.lists.pushBack(slot, T2);
    this.isInT1[slot] = false;
  }

  /** The paper's REPLACE. */
  evict(incomingKey: u32): u32 {
    this.adapt(incomingKey);
    const t1Size = f64(this.t1Size);
    const isT1Over = t1Size > this.target || (this.wasInB2 && t1Size === this.target);
    const isFromT1 = this.lists.isEmpty(T2) || (t1Size > 0 && isT1Over);
    const slot = this.lists.front(isFromT1 ? T1 : T2);
    this.remove(slot);
    (isFromT1 ? this.b1 : this.b2).add(this.slots.keyOf(slot));
    if (incomingKey === NONE) this.trimGhosts();
    return slot;
  }

  remove(slot: u32): void {
    this.lists.remove(slot);
    this.t1Size -= u32(this.isInT1[slot]);
  }

  resize(capacity: u32): void {
    this.capacity = capacity;
    this.target = min<f64>(this.target, capacity);
    this.trimGhosts();
  }

  /** Cases II and III. */
  private adapt(key: u32): void {
    const b1Size = f64(this.b1.size);
    const b2Size = f64(this.b2.size);
    this.missed = key;
    this.wasInB1 = this.b1.take(key);
    this.wasInB2 = this.b2.take(key);
    if (this.wasInB1) this.target = min<f64>(this.target + max<f64>(b2Size / b1Size, 1), this.capacity);
    if (this.wasInB2) this.target = max<f64>(this.target - max<f64>(b1Size / b2Size, 1), 0);
  }

  /** Case IV: T1 and B1 together hold no more keys than the cache does, and nor do B1 and B2. */
  private trimGhosts(): void {
    this.b1.keepNewest(this.capacity - min(this.t1Size, this.capacity));
    this.b2.keepNewest(this.capacity - this.b1.size);
  }
}
