import { ByteSet } from "../../collections/byte-set";
import { Cell, FlatArray, NONE } from "../../collections/flat-array";
import { nextOverlap } from "../../collections/next-overlap";
import { RecordArray } from "../../collections/record-array";
import { RecordPool } from "../../collections/record-pool";
import { Skyline } from "../../collections/skyline";
import { Geometry } from "../../nand/geometry";
import { counter, gauge } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { Fitter } from "./fitter";
import { GROUP_BYTES, Group } from "./group";
import { evenSegmentBytes, Line, Segment } from "./segment";

const FIRST_CAPACITY: u32 = 4;
const GROWTH: u32 = 4;

/** LeaFTL's map: the segments of every group, wherever they are kept. It knows nothing of the cache or the flash. */
@final
export class SegmentTable {
  readonly groupPages: u32 = Settings.count("ftl.groupPages");
  readonly errorBound: u32 = Settings.count("ftl.errorBound");
  readonly groups: RecordArray<Group>;

  private readonly groupShift: u32 = ctz<u32>(Settings.count("ftl.groupPages"));
  /** The pages that lie where the fill put them. A device in steady state has its data laid afterwards. */
  private readonly filledPages: u32;
  private readonly arrays: RecordPool<Segment> = new RecordPool<Segment>();
  private readonly lines: RecordPool<Line>;
  private readonly fitter: Fitter;
  private readonly shadowed: ByteSet = ByteSet.create();
  private readonly skyline: Skyline = Skyline.create();
  private readonly setAside: RecordArray<Segment>;

  private readonly tableBytes: Cell = gauge("ftl.tableBytes");
  private readonly levels: Cell = gauge("ftl.levels");
  private readonly usedGroups: Cell = gauge("ftl.usedGroups");
  private readonly compactions: Cell = counter("ftl.compactions");

  constructor(private readonly geometry: Geometry) {
    const groupPages = Settings.count("ftl.groupPages");
    const lines = new RecordPool<Line>();
    this.groups = RecordArray.create<Group>((geometry.logicalPages + groupPages - 1) / groupPages);
    this.setAside = RecordArray.create<Segment>(groupPages);
    this.filledPages = Settings.is("device.age", "steady") ? 0 : geometry.filledPages;
    this.lines = lines;
    this.fitter = new Fitter(groupPages, Settings.count("ftl.errorBound"), lines);
    this.countFill();
  }

  @inline indexOf(logicalPage: u32): u32 {
    return logicalPage >> this.groupShift;
  }

  @inline offsetOf(logicalPage: u32): u32 {
    return logicalPage & (this.groupPages - 1);
  }

  /** The group, ready for use. */
  @inline open(index: u32): Group {
    if (!this.groups[index].isLaid) this.layFill(index);
    return this.groups[index];
  }

  /**
   * Learns where the ascending pages from `start` to `end`, all of this group, now lie, and returns how many
   * segments that makes. The pages of each block are fitted alone. It overwrites that part of both lists.
   */
  @inline learn(group: Group, pages: FlatArray<u32>, targets: FlatArray<u32>, start: u32, end: u32): u32 {
    const offsets = this.fitter.offsets;
    let made: u32 = 0;
    while (start < end) {
      const firstPage = targets[start];
      const room = this.geometry.pagesPerBlock - this.geometry.offsetOf(firstPage);
      let taken: u32 = 0;
      let left = start;
      for (let at = start; at < end; at++) {
        if (targets[at] === firstPage + taken && taken < room) {
          offsets[taken++] = this.offsetOf(pages[at]);
        } else {
          pages[left] = pages[at];
          targets[left++] = targets[at];
        }
      }
      end = left;
      const count = this.fitter.fit(taken, firstPage);
      this.insert(group, count);
      made += count;
    }
    return made;
  }

  /** Shadows a range of offsets with a segment that maps them to nothing. */
  unmap(group: Group, first: u32, last: u32): void {
    this.fitter.segments[0].setEven(first, last, 1, NONE);
    this.insert(group, 1);
  }

  /** Of the part in DRAM: strips each segment of what is shadowed, and lifts it as far as nothing overlaps it. */
  compact(group: Group): void {
    const segments = group.segments;
    const top = this.setAside;
    const bottom: u32 = group.flashCount;
    const end: u32 = group.count;
    let lowerStart = end;
    let topCount: u32 = 0;
    let levels: u32 = 0;
    let bytes = group.flashBytes;
    this.shadowed.clear();
    this.skyline.clear();
    for (let at = end; at > bottom; ) {
      const segment = segments[--at];
      if (!this.strip(segment)) continue;
      segment.addMembersTo(this.shadowed);
      bytes += segment.bytes;
      const level = this.skyline.drop(segment.first, segment.last);
      levels = max(levels, level);
      (level === 1 ? top[topCount++] : segments[--lowerStart]).copyFrom(segment);
    }
    let count = bottom;
    for (let at = lowerStart; at < end; at++) segments[count++].copyFrom(segments[at]);
    group.topStart = u16(count);
    for (let at: u32 = 0; at < topCount; at++) segments[count++].copyFrom(top[at]);
    this.resize(group, count, bytes, group.flashLevels + levels);
    this.compactions.increment();
  }

  /** The fitter's segments enter the top level. Those that still overlap them once stripped form a level below. */
  @inline private insert(group: Group, added: u32): void {
    const incoming = this.fitter.segments;
    const hadTop = group.topStart < group.count;
    const oldTopStart = group.topStart;
    if (hadTop) this.makeWay(group, added);
    let count: u32 = group.count;
    let bytes = group.bytes;
    while (count + added > group.capacity) this.grow(group);
    for (let at: u32 = 0; at < added; at++) {
      group.segments[count++].copyFrom(incoming[at]);
      bytes += incoming[at].bytes;
    }
    this.resize(group, count, bytes, group.levels + u32(!hadTop || group.topStart !== oldTopStart));
  }

  @inline private makeWay(group: Group, added: u32): void {
    const segments = group.segments;
    const incoming = this.fitter.segments;
    const first: u32 = incoming[0].first;
    const last: u32 = incoming[added - 1].last;
    let count: u32 = group.count;
    let at = nextOverlap(segments, group.topStart, count, first, last);
    if (at >= count) return;
    const spare = this.setAside[0];
    let bytes = group.bytes;
    this.shadowed.clear();
    for (let index: u32 = 0; index < added; index++) incoming[index].addMembersTo(this.shadowed);
    for (; at < count; at = nextOverlap(segments, at + 1, count, first, last)) {
      const old = segments[at];
      if (added > 1 && !overlapsAny(old, incoming, added)) continue;
      bytes -= old.bytes;
      if (!this.strip(old)) {
        segments[at--].copyFrom(segments[--count]);
        continue;
      }
      bytes += old.bytes;
      if (!overlapsAny(old, incoming, added)) continue;
      spare.copyFrom(old);
      old.copyFrom(segments[group.topStart]);
      segments[group.topStart++].copyFrom(spare);
    }
    this.resize(group, count, bytes, group.levels);
  }

  /** Returns whether any of the segment is left. */
  @inline private strip(segment: Segment): bool {
    if (segment.strip(this.shadowed)) return true;
    if (segment.hasLine) this.lines.releaseOne(segment.line);
    return false;
  }

  @inline private resize(group: Group, count: u32, bytes: u32, levels: u32): void {
    if (group.levels === 0 && levels > 0) this.countGroups(1);
    this.tableBytes.add(i32(bytes - group.bytes));
    this.levels.add(i32(levels - group.levels));
    group.count = u16(count);
    group.bytes = bytes;
    group.levels = u16(levels);
  }

  private grow(group: Group): void {
    group.capacity *= GROWTH;
    group.segments = this.arrays.grow(group.segments, group.capacity);
  }

  private countGroups(groups: u32): void {
    this.usedGroups.add(groups);
    this.tableBytes.add(groups * GROUP_BYTES);
  }

  /** The fill's segments end with a block, a group or the fill. */
  @inline private endOfFillSegment(first: u32): u32 {
    const blockEnd = this.geometry.firstPageOf(this.geometry.blockOf(first) + 1);
    return min(min(blockEnd, (first | (this.groupPages - 1)) + 1), this.filledPages);
  }

  private countFill(): void {
    const groups = (this.filledPages + this.groupPages - 1) / this.groupPages;
    this.countGroups(groups);
    this.levels.add(groups);
    for (let first: u32 = 0, end: u32 = 0; first < this.filledPages; first = end) {
      end = this.endOfFillSegment(first);
      this.tableBytes.add(evenSegmentBytes(end - first === 1));
    }
  }

  /** A group takes memory only from its first use, so that a large device starts at once. */
  private layFill(index: u32): void {
    const group = this.groups[index];
    const groupEnd = min((index + 1) * this.groupPages, this.filledPages);
    group.capacity = FIRST_CAPACITY;
    group.segments = this.arrays.take(FIRST_CAPACITY);
    for (let first = index * this.groupPages, end = first; first < groupEnd; first = end) {
      end = this.endOfFillSegment(first);
      if (group.count === group.capacity) this.grow(group);
      const segment = group.segments[group.count++];
      segment.setEven(this.offsetOf(first), this.offsetOf(end - 1), 1, first);
      group.bytes += segment.bytes;
      group.levels = 1;
    }
  }
}

function overlapsAny(segment: Segment, others: RecordArray<Segment>, count: u32): bool {
  for (let at: u32 = 0; at < count; at++) if (segment.overlaps(others[at])) return true;
  return false;
}
