import { Cell, NONE } from "../../collections/flat-array";
import { BLANK, Payload, SectorMask } from "../../collections/payload";
import { Cause } from "../../nand/cause";
import { Nand } from "../../nand/nand";
import { NOTHING } from "../../nand/ticket";
import { counter } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { TranslationStore } from "../demand/translation-store";
import { reserveBlocksOf } from "../demand/two-pool-victims";
import { Collector } from "../log/collector";
import { LogFtl } from "../log/log-ftl";
import { SortBuffer } from "../sort-buffer";
import { LearnedMap } from "./learned-map";
import { Predictor } from "./predictor";

/**
 * LeaFTL (Sun et al., 2023): writes are buffered and programmed in the order of their logical pages, so that short
 * line segments can map them. The segments lie on flash in groups, behind a cache.
 */
@final
export class LeaFtl extends LogFtl {
  private readonly translation: TranslationStore;
  private readonly map: LearnedMap;
  private readonly predictor: Predictor;
  private readonly buffer: SortBuffer;
  private readonly pagesForARound: f64 =
    Settings.number("ftl.compactEvery") / Settings.number("geometry.pageSize");
  private pagesInRound: f64 = 0;
  private heldAtStart: u32 = 0;
  private dirtyAtStart: u32 = 0;

  private readonly lookups: Cell = counter("ftl.lookups");
  private readonly hits: Cell = counter("ftl.hits");
  private readonly readLookups: Cell = counter("ftl.readLookups");
  private readonly readHits: Cell = counter("ftl.readHits");
  private readonly bufferWriteHits: Cell = counter("ftl.bufferWriteHits");
  private readonly warmupPages: Cell = counter("ftl.warmupPages");

  constructor(nand: Nand) {
    const geometry = nand.geometry;
    const translation = new TranslationStore(nand, Settings.count("ftl.groupPages"));
    const collector = new Collector(translation.flash, reserveBlocksOf(translation.flash.streams));
    const map = new LearnedMap(translation, collector);
    const bufferPages = u32(
      min<f64>(Settings.number("ftl.sortBuffer") / geometry.pageBytes, geometry.logicalPages),
    );
    super(translation.flash, collector);
    this.translation = translation;
    this.map = map;
    this.predictor = new Predictor(translation.flash, map);
    this.buffer = new SortBuffer(geometry, bufferPages);
    this.heldBack = this.buffer;
    // Paced GC sorts as many pages at a time as the host's writes do.
    collector.pacedPages = max(collector.pacedPages, bufferPages);
    map.collect();
  }

  protected locate(logicalPage: u32, _following: u32): u32 {
    const map = this.map;
    const index = map.table.indexOf(logicalPage);
    const group = map.table.groups[index];
    const wasCached = map.cache.use(index);
    const mustLoad = group.isFresh && group.find(map.table.offsetOf(logicalPage)) === null;
    const isHit = wasCached && !mustLoad;
    this.countLookup(isHit);
    this.readLookups.increment();
    this.readHits.add(u32(isHit));
    if (mustLoad) map.cache.load(index);
    if (!isHit) map.shrink();
    this.predictor.ready = this.translation.lastReadOf(index);
    const page = this.predictor.locate(logicalPage);
    this.lookup = this.predictor.ready;
    return page;
  }

  readForBuffer(logicalPage: u32, following: u32, cause: Cause, into: Payload): bool {
    const slot = this.buffer.find(logicalPage);
    if (slot === NONE) return super.readForBuffer(logicalPage, following, cause, into);
    const held = this.buffer.sectorsIn(slot);
    if (held !== this.geometry.wholePage && !super.readForBuffer(logicalPage, following, cause, into)) {
      into.fill(BLANK, this.geometry.sectorsPerPage);
    }
    into.overlay(this.buffer.dataIn(slot), held);
    return true;
  }

  writePage(logicalPage: u32, _following: u32, sectors: SectorMask, from: Payload): void {
    if (sectors === 0 && this.map.addresses.get(logicalPage) === NONE) return;
    this.bufferWriteHits.add(u32(this.buffer.put(logicalPage, sectors, from)));
    if (this.buffer.count === this.buffer.capacity) this.drain();
  }

  /** The copies are only buffered so far, and later writes may replace them. So they count as the host's. */
  countAsPadding(_pages: u32): void {}

  trimPage(logicalPage: u32): void {
    this.trimInGroup(logicalPage, logicalPage + 1);
  }

  trim(sector: u64, sectors: u32): void {
    const end = this.geometry.pageOf(sector + sectors);
    for (let first = this.geometry.pageOf(sector); first < end; ) {
      const next = (this.map.table.indexOf(first) + 1) * this.map.table.groupPages;
      this.trimInGroup(first, min(next, end));
      first = next;
    }
  }

  adopt(count: u32): void {
    this.map.adopt(count);
  }

  /** Only the host's writes bring a group's pages together in a block. This many leave 5% of the pages as they were. */
  capacitiesToSettle(): f64 {
    return max<f64>(super.capacitiesToSettle(), 3);
  }

  drain(): void {
    this.drainTo(0);
  }

  private drainTo(kept: u32): void {
    const map = this.map;
    const buffer = this.buffer;
    const count = buffer.count - kept;
    const slots = buffer.takeSorted(count);
    const pages = buffer.sorted;
    for (let at: u32 = 0; at < count; at++) {
      this.program(pages[at], buffer.sectorsIn(slots[at]), buffer.dataIn(slots[at]));
      if (at + 1 < count && map.table.indexOf(pages[at + 1]) === map.table.indexOf(pages[at])) continue;
      map.learnWritten();
      map.shrink();
    }
    this.pagesInRound += count;
    if (this.pagesInRound < this.pagesForARound) return;
    this.pagesInRound %= this.pagesForARound;
    map.cache.compactAll();
    // A stripped segment's list of members may be the longer for its gaps.
    map.shrink();
  }

  persist(): void {
    this.drain();
    super.persist();
    this.map.collect();
    this.map.shrink();
  }

  flush(): void {
    this.drain();
    this.writeBackTo(0);
    this.persist();
  }

  startMeasuring(): void {
    super.startMeasuring();
    this.heldAtStart = this.buffer.count;
    this.dirtyAtStart = this.map.cache.dirtyGroups;
  }

  /** The buffer is programmed all at once, so it may end emptier than it began. */
  finish(): void {
    const buffer = this.buffer;
    const kept = min(buffer.count, this.heldAtStart);
    this.warmupPages.add(this.heldAtStart - kept);
    this.drainTo(kept);
    this.writeBackTo(this.dirtyAtStart);
    super.finish();
  }

  protected remapIdly(): void {
    this.map.remap();
    this.map.shrink();
  }

  /** A write of a whole page needs only a group to put its segment in. A write of a part needs the old address. */
  @inline private program(logicalPage: u32, sectors: SectorMask, from: Payload): void {
    const map = this.map;
    const store = this.translation.flash;
    let previous: u32;
    if (sectors === this.geometry.wholePage) {
      this.countLookup(map.cache.use(map.table.indexOf(logicalPage)));
      this.lookup = NOTHING;
      previous = map.addresses.get(logicalPage);
    } else {
      previous = this.locate(logicalPage, 0);
    }
    const target = store.append(store.streams.forWrite(logicalPage, previous, sectors === 0), logicalPage);
    this.programUpdate(target, previous, sectors, from);
    if (previous !== NONE) store.invalidate(previous);
    map.noteWritten(logicalPage, target);
    map.collect();
  }

  @inline private countLookup(isHit: bool): void {
    this.lookups.increment();
    this.hits.add(u32(isHit));
  }

  private writeBackTo(dirtyGroups: u32): void {
    while (this.map.cache.dirtyGroups > dirtyGroups) {
      this.map.cache.flushOne();
      this.map.collect();
      this.map.shrink();
    }
  }

  private trimInGroup(first: u32, end: u32): void {
    const addresses = this.map.addresses;
    let heldData = false;
    for (let logicalPage = first; logicalPage < end; logicalPage++) {
      const slot = this.buffer.find(logicalPage);
      if (slot !== NONE) this.buffer.remove(slot);
      const previous = addresses.get(logicalPage);
      if (previous === NONE) continue;
      this.store.invalidate(previous);
      this.store.streams.onTrim(logicalPage);
      addresses.set(logicalPage, NONE);
      heldData = true;
    }
    if (!heldData) return;
    this.map.unmap(first, end - 1);
    this.map.shrink();
  }
}
