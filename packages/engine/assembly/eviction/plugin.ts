import { NONE } from "../collections/flat-array";
import {
  createEviction,
  evictionEvict,
  evictionOnClean,
  evictionOnDirty,
  evictionOnHit,
  evictionOnInsert,
  evictionOnResize,
  evictionRefuse,
  evictionRemove,
} from "../runtime/plugins";
import { Settings } from "../runtime/settings";
import { CacheSlots } from "./cache-slots";
import { EvictionPolicy } from "./eviction-policy";

/** Leaves the order of a cache's keys to a plugin, which sees keys and no slots. */
@final
export class EvictionPlugin extends EvictionPolicy {
  /** Which of the run's caches this is, to the loader. */
  private cache: u32 = NONE;
  private capacity: u32 = 0;

  constructor(
    private readonly slots: CacheSlots,
    private readonly section: string,
    private readonly mostKeys: u32,
  ) {
    super();
    this.followsDirt = true;
    // A cache is built for all of a partition's DRAM. Of a static split, the plugin is to know only its share.
    if (!Settings.is("partition.type", "static")) this.create(mostKeys);
  }

  onInsert(_slot: u32, key: u32, isDirty: bool): void {
    evictionOnInsert(this.cache, key, isDirty);
  }

  onHit(_slot: u32, key: u32, isWrite: bool): void {
    evictionOnHit(this.cache, key, isWrite);
  }

  evict(incomingKey: u32): u32 {
    const key = evictionEvict(this.cache, incomingKey);
    const slot = this.slots.find(key);
    if (slot === NONE) evictionRefuse(this.cache, incomingKey, key);
    return slot;
  }

  remove(slot: u32): void {
    evictionRemove(this.cache, this.slots.keyOf(slot));
  }

  onDirty(slot: u32): void {
    evictionOnDirty(this.cache, this.slots.keyOf(slot));
  }

  onClean(slot: u32): void {
    evictionOnClean(this.cache, this.slots.keyOf(slot));
  }

  resize(capacity: u32): void {
    const keys = min(capacity, this.mostKeys);
    if (this.cache === NONE) this.create(keys);
    if (keys !== this.capacity) evictionOnResize(this.cache, keys);
    this.capacity = keys;
  }

  private create(capacity: u32): void {
    this.cache = createEviction(this.section, capacity);
    this.capacity = capacity;
  }
}
