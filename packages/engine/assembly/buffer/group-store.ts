import { HashIndex } from "../collections/hash-index";
import { RecordArray } from "../collections/record-array";
import { SlotPool } from "../collections/slot-pool";
import { Geometry } from "../nand/geometry";
import { Settings } from "../runtime/settings";
import { pagesWithin } from "./dram-cache";

@unmanaged
export class Group {
  pages: u32;
  sectors: u32;
  /** The number of the write request that last touched it. */
  lastWrite: u64;
}

/**
 * The groups in a buffer (Su, 2009, section 4.2). A group is the buffered data of one span of the device:
 * a logical block, or for page-level LRU a page. Groups are numbered from 0 to `capacity` - 1.
 */
@final
export class GroupStore {
  readonly capacity: u32;
  readonly sectorsPerSpan: u32;
  /** The write requests so far, which is the clock that ages are read from. */
  requests: u64 = 0;
  private readonly bySpan: HashIndex;
  private readonly free: SlotPool;
  private readonly groups: RecordArray<Group>;

  constructor(
    geometry: Geometry,
    readonly pagesPerSpan: u32,
  ) {
    const capacity = min(
      pagesWithin(Settings.number("buffer.size"), geometry),
      geometry.logicalPages / pagesPerSpan,
    );
    this.capacity = capacity;
    this.sectorsPerSpan = pagesPerSpan * geometry.sectorsPerPage;
    this.bySpan = new HashIndex(capacity);
    this.free = new SlotPool(capacity);
    this.groups = RecordArray.create<Group>(capacity);
  }

  /** The group of a span, or NONE. */
  @inline find(span: u32): u32 {
    return this.bySpan.find(span);
  }

  @inline spanOf(group: u32): u32 {
    return this.bySpan.keyOf(group);
  }

  @inline at(group: u32): Group {
    return this.groups[group];
  }

  @inline isFull(group: u32): bool {
    return this.groups[group].sectors === this.sectorsPerSpan;
  }

  /** The write requests since the group was last written. */
  @inline ageOf(group: u32): u32 {
    return u32(min<u64>(this.requests - this.groups[group].lastWrite, i32.MAX_VALUE));
  }

  /** Starts an empty group for a span that has none. */
  @inline open(span: u32): u32 {
    const group = this.free.take();
    this.bySpan.insert(span, group);
    this.groups[group].pages = 0;
    this.groups[group].sectors = 0;
    return group;
  }

  @inline close(group: u32): void {
    this.bySpan.removeSlot(group);
    this.free.release(group);
  }
}
