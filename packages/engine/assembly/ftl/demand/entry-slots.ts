import { BitSet } from "../../collections/bit-set";
import { FlatArray, NONE } from "../../collections/flat-array";
import { HashIndex } from "../../collections/hash-index";
import { LinkedLists } from "../../collections/linked-lists";
import { keepPrefetched, Prefetched } from "../../collections/prefetch";
import { SlotPool } from "../../collections/slot-pool";
import { touch } from "../../collections/touch";
import { CacheSlots } from "../../eviction/cache-slots";
import { Geometry } from "../../nand/geometry";
import { Settings } from "../../runtime/settings";

/** An entry that is cached on its own: a logical and a physical page number. */
export const ENTRY_BYTES: u32 = 8;

/** From this share of the map on, a slot for every entry takes no more memory than an index would. */
const DIRECT_SHARE: f64 = 0.25;

/** Gives each entry that is cached on its own a slot, by which a policy keeps it in lists. */
@final
export class EntrySlots extends Prefetched implements CacheSlots {
  readonly capacity: u32;
  /** A bit a logical page, small enough to stay in the processor's cache: GC asks for every page. */
  readonly cached: BitSet;
  /** Whether each entry's slot is its logical page, which spares a large cache the misses of an index. */
  private readonly isDirect: bool;
  private readonly logicalPages: u32;
  count: u32 = 0;
  private readonly index: HashIndex;
  private directLists: LinkedLists | null = null;
  private readonly pool: SlotPool;

  /** Makes at least as many slots as the budget pays for. */
  constructor(geometry: Geometry, entryBytes: u32) {
    super();
    const affordable = Settings.number("ftl.mappingCache") / entryBytes;
    const isDirect = affordable >= DIRECT_SHARE * geometry.logicalPages;
    const indexed = isDirect ? 0 : u32(affordable);
    this.isDirect = isDirect;
    this.logicalPages = geometry.logicalPages;
    this.capacity = isDirect ? geometry.logicalPages : indexed;
    this.cached = BitSet.create(geometry.logicalPages);
    this.index = new HashIndex(indexed);
    this.pool = new SlotPool(indexed);
    keepPrefetched(this);
  }

  /** Lists of the slots, for a policy that moves an entry at each hit. */
  createLists(lists: u32): LinkedLists {
    const created = new LinkedLists(this.capacity, lists);
    if (this.isDirect) this.directLists = created;
    return created;
  }

  prefetch(logicalPages: FlatArray<u32>, count: u32): void {
    let loaded: u32 = 0;
    for (let at: u32 = 0; at < count; at++) {
      loaded += u32(this.cached.has(logicalPages[at])) + this.index.firstInChain(logicalPages[at]);
    }
    touch(loaded);
    const lists = this.directLists;
    if (lists !== null) lists.prefetch(logicalPages, count);
  }

  @inline has(logicalPage: u32): bool {
    return this.cached.has(logicalPage);
  }

  @inline slotOf(logicalPage: u32): u32 {
    return this.isDirect ? logicalPage : this.index.find(logicalPage);
  }

  find(logicalPage: u32): u32 {
    return logicalPage < this.logicalPages && this.has(logicalPage) ? this.slotOf(logicalPage) : NONE;
  }

  @inline keyOf(slot: u32): u32 {
    return this.isDirect ? slot : this.index.keyOf(slot);
  }

  @inline add(logicalPage: u32): u32 {
    this.count++;
    this.cached.add(logicalPage);
    if (this.isDirect) return logicalPage;
    const slot = this.pool.take();
    this.index.insert(logicalPage, slot);
    return slot;
  }

  /** Frees a slot, and returns the logical page that had it. */
  @inline remove(slot: u32): u32 {
    const logicalPage = this.keyOf(slot);
    if (!this.isDirect) {
      this.index.removeSlot(slot);
      this.pool.release(slot);
    }
    this.count--;
    this.cached.remove(logicalPage);
    return logicalPage;
  }
}
