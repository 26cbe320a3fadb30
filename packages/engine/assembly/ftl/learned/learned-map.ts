import { Cell, FlatArray } from "../../collections/flat-array";
import { IdentityMap } from "../../collections/identity-map";
import { PairSorter } from "../../collections/pair-sorter";
import { createPageMap } from "../../collections/prefetch";
import { counter } from "../../runtime/counters";
import { VictimCounters } from "../demand/map-collector";
import { Phase, TranslationStore } from "../demand/translation-store";
import { Collector } from "../log/collector";
import { OwnerStore } from "../log/owner-store";
import { GroupCache } from "./group-cache";
import { SegmentTable } from "./segment-table";

/**
 * Keeps the segments up with the host's writes, with trims and with GC. As under the other maps that lie on flash,
 * GC loads and evicts nothing, and rewrites the translation page of each group that is not cached.
 */
@final
export class LearnedMap {
  /** Where each page truly is. A write finds the copy that it outdates here, at no cost. */
  readonly addresses: IdentityMap;
  readonly table: SegmentTable;
  readonly cache: GroupCache;

  private readonly flash: OwnerStore;
  /** The pages of one cached group that the host has written, and that no segment maps yet. */
  private readonly writtenPages: FlatArray<u32>;
  private readonly writtenTargets: FlatArray<u32>;
  private writtenCount: u32 = 0;
  private readonly uncached: FlatArray<u32>;

  private readonly collecting: Phase = new Phase("gc");
  private readonly dataVictims: VictimCounters = new VictimCounters("data");
  private readonly translationVictims: VictimCounters = new VictimCounters("translation");
  private readonly gcLookups: Cell = counter("ftl.gcLookups");
  private readonly gcHits: Cell = counter("ftl.gcHits");
  private readonly segments: Cell = counter("ftl.segments");
  private readonly gcSegments: Cell = counter("ftl.gcSegments");

  constructor(
    private readonly store: TranslationStore,
    private readonly collector: Collector,
  ) {
    const geometry = store.flash.geometry;
    const table = new SegmentTable(geometry);
    store.flash.sorter = new PairSorter(geometry.pagesPerBlock);
    this.addresses = createPageMap(geometry.logicalPages, geometry.filledPages);
    this.table = table;
    this.cache = new GroupCache(table, store);
    this.flash = store.flash;
    this.writtenPages = FlatArray.create<u32>(table.groupPages);
    this.writtenTargets = FlatArray.create<u32>(table.groupPages);
    this.uncached = FlatArray.create<u32>(geometry.pagesPerBlock);
  }

  /** The host has written a page. Those between two calls of `learnWritten` ascend, and are of one cached group. */
  @inline noteWritten(logicalPage: u32, target: u32): void {
    this.addresses.set(logicalPage, target);
    this.writtenPages[this.writtenCount] = logicalPage;
    this.writtenTargets[this.writtenCount++] = target;
  }

  learnWritten(): void {
    if (this.writtenCount === 0) return;
    const index = this.table.indexOf(this.writtenPages[0]);
    const group = this.table.groups[index];
    const bytesBefore = group.cachedBytes;
    if (CHECKED) assert(group.isCached, "a group left the cache while it was written");
    this.segments.add(this.table.learn(group, this.writtenPages, this.writtenTargets, 0, this.writtenCount));
    this.writtenCount = 0;
    this.cache.onChange(index, bytesBefore);
  }

  /** These pages of one group are trimmed. */
  unmap(firstPage: u32, lastPage: u32): void {
    const table = this.table;
    const index = table.indexOf(firstPage);
    this.cache.use(index);
    const bytesBefore = table.groups[index].cachedBytes;
    table.unmap(table.groups[index], table.offsetOf(firstPage), table.offsetOf(lastPage));
    this.cache.onChange(index, bytesBefore);
  }

  /** As `LogFtl.adopt`. The pages are in no order, so each gets a segment of its own. */
  adopt(count: u32): void {
    const pages = this.flash.movedOwners;
    this.addresses.setListed(pages, this.flash.movedTargets, count);
    for (let at: u32 = 0; at < count; at++) {
      this.table.learn(
        this.table.open(this.table.indexOf(pages[at])),
        pages,
        this.flash.movedTargets,
        at,
        at + 1,
      );
    }
  }

  /** Restores the reserve of free blocks. The cached groups may grow by it. */
  @inline collect(): void {
    const stream = this.flash.streams.ofFill;
    for (let more = this.collector.first(stream); more; more = this.collector.next(stream)) this.remap();
  }

  /** Evicts until the cache is within its budget. The most recent group stays, as it takes a page at most. */
  shrink(): void {
    while (this.cache.isOverBudget) {
      this.cache.evict();
      this.collect();
    }
  }

  /** After the collector has moved a batch. */
  remap(): void {
    const collector = this.collector;
    const isData = collector.hasMovedData;
    if (isData) this.refit(collector.moved);
    else this.store.adopt(collector.moved);
    const counters = isData ? this.dataVictims : this.translationVictims;
    counters.count(collector, this.flash.geometry.flashBlocksPerBlock);
  }

  private refit(moved: u32): void {
    // GC may have moved a page that has only just been written.
    this.learnWritten();
    const table = this.table;
    const pages = this.flash.movedOwners;
    const targets = this.flash.movedTargets;
    let uncachedGroups: u32 = 0;
    let hits: u32 = 0;
    let made: u32 = 0;
    this.addresses.setListed(pages, targets, moved);
    for (let start: u32 = 0, end: u32 = 0; start < moved; start = end) {
      const index = table.indexOf(pages[start]);
      for (end = start + 1; end < moved && table.indexOf(pages[end]) === index; ) end++;
      const group = table.open(index);
      const bytesBefore = group.cachedBytes;
      made += table.learn(group, pages, targets, start, end);
      if (group.isCached) {
        hits += end - start;
        this.cache.onChange(index, bytesBefore);
      } else {
        this.cache.tidy(group);
        this.uncached[uncachedGroups++] = index;
      }
    }
    this.store.updateAll(this.uncached, uncachedGroups, this.collecting);
    this.gcLookups.add(moved);
    this.gcHits.add(hits);
    this.gcSegments.add(made);
  }
}
