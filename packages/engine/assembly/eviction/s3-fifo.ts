import { FlatArray } from "../collections/flat-array";
import { LinkedLists } from "../collections/linked-lists";
import { CacheSlots } from "./cache-slots";
import { EvictionPolicy } from "./eviction-policy";
import { GhostQueue } from "./ghost-queue";

const SMALL: u32 = 0;
const MAIN: u32 = 1;
/** The small queue's share is one part in so many. */
const PARTS: u32 = 10;
const MOST_HITS: u8 = 3;

/**
 * S3-FIFO (Yang et al., 2023, Algorithm 1). A new key passes through a small queue, and moves on to the main one only
 * if it has had two hits there, or returns while it is a ghost. In the main queue, each hit buys another round.
 */
@final
export class S3Fifo extends EvictionPolicy {
  private readonly queues: LinkedLists;
  private readonly hits: FlatArray<u8>;
  private readonly isInSmall: FlatArray<bool>;
  private readonly ghosts: GhostQueue;
  private smallSize: u32 = 0;
  private smallShare: u32 = 0;
  private mainShare: u32 = 0;

  constructor(
    private readonly slots: CacheSlots,
    mostKeys: u32,
  ) {
    super();
    this.queues = slots.createLists(2);
    this.hits = FlatArray.create<u8>(slots.capacity);
    this.isInSmall = FlatArray.create<bool>(slots.capacity);
    this.ghosts = new GhostQueue(mostKeys);
  }

  onInsert(slot: u32, key: u32, _isDirty: bool): void {
    this.enter(slot, this.ghosts.take(key) ? MAIN : SMALL, 0);
  }

  onHit(slot: u32, _key: u32, _isWrite: bool): void {
    this.hits[slot] = min<u8>(this.hits[slot] + 1, MOST_HITS);
  }

  evict(_incomingKey: u32): u32 {
    while (this.smallSize >= this.smallShare || this.queues.isEmpty(MAIN)) {
      const slot = this.queues.popFront(SMALL);
      this.smallSize--;
      if (this.hits[slot] <= 1) {
        this.ghosts.add(this.slots.keyOf(slot), this.mainShare);
        return slot;
      }
      this.enter(slot, MAIN, 0);
    }
    let slot = this.queues.popFront(MAIN);
    for (; this.hits[slot] > 0; slot = this.queues.popFront(MAIN))
      this.enter(slot, MAIN, this.hits[slot] - 1);
    return slot;
  }

  remove(slot: u32): void {
    this.queues.remove(slot);
    this.smallSize -= u32(this.isInSmall[slot]);
  }

  resize(capacity: u32): void {
    this.smallShare = (capacity - 1) / PARTS + 1;
    this.mainShare = capacity - this.smallShare;
    this.ghosts.keepNewest(this.mainShare);
  }

  @inline private enter(slot: u32, queue: u32, hits: u8): void {
    this.queues.pushBack(slot, queue);
    this.hits[slot] = hits;
    this.isInSmall[slot] = queue === SMALL;
    this.smallSize += u32(queue === SMALL);
  }
}
