import { Cell, FlatArray, NONE } from "../collections/flat-array";
import { LinkedLists } from "../collections/linked-lists";
import { Payload, SectorMask } from "../collections/payload";
import { EvictionPolicy } from "../eviction/eviction-policy";
import { createEvictionPolicy } from "../eviction/factory";
import { Ftl } from "../ftl/ftl";
import { Ghost } from "../ghost/ghost";
import { Resizable } from "../resizable";
import { counter } from "../runtime/counters";
import { Settings } from "../runtime/settings";
import { DramCache, pagesWithin } from "./dram-cache";
import { PageSlots } from "./page-slots";

/** A write-back cache of single pages, for reads and writes, in the order of an eviction policy. */
@final
export class PageCache extends DramCache implements Resizable {
  private readonly cachesReads: bool = Settings.flag("buffer.cacheReads");
  private capacityPages: u32;
  private readonly slots: PageSlots;
  private readonly policy: EvictionPolicy;
  private readonly heldSectors: FlatArray<SectorMask>;
  private readonly data: Payload;
  private readonly isDirty: FlatArray<bool>;
  /** The dirty slots, in the order in which they became so. */
  private readonly dirty: LinkedLists;
  private dirtyPages: u32 = 0;

  private readonly evictions: Cell = counter("buffer.evictions");
  private readonly dirtyEvictions: Cell = counter("buffer.dirtyEvictions");
  private readonly flushedPages: Cell = counter("buffer.flushedPages");

  constructor(ftl: Ftl) {
    super(ftl);
    const geometry = ftl.geometry;
    const pages = pagesWithin(Settings.number("buffer.size"), geometry);
    const slots = new PageSlots(pages);
    this.capacityPages = pages;
    this.slots = slots;
    this.policy = createEvictionPolicy("buffer", slots, pages);
    this.heldSectors = FlatArray.create<SectorMask>(pages);
    this.data = Payload.create(geometry.firstSectorOf(pages));
    this.isDirty = FlatArray.create<bool>(pages);
    this.dirty = new LinkedLists(pages);
  }

  read(sector: u64, sectors: u32, into: Payload): void {
    const geometry = this.geometry;
    const lastPage = geometry.pageOf(sector + sectors - 1);
    let pageData = into.rewind(geometry.sectorInPage(sector));
    for (let page = geometry.pageOf(sector); page <= lastPage; page++) {
      this.readPage(page, lastPage - page, geometry.sectorsCovered(page, sector, sectors), pageData);
      pageData = pageData.skip(geometry.sectorsPerPage);
    }
  }

  write(sector: u64, sectors: u32, from: Payload): void {
    const geometry = this.geometry;
    const lastPage = geometry.pageOf(sector + sectors - 1);
    let pageData = from.rewind(geometry.sectorInPage(sector));
    for (let page = geometry.pageOf(sector); page <= lastPage; page++) {
      this.writePage(page, geometry.sectorsCovered(page, sector, sectors), pageData);
      pageData = pageData.skip(geometry.sectorsPerPage);
    }
  }

  minimumBytes(): f64 {
    return this.geometry.pageBytes;
  }

  maximumBytes(): f64 {
    return f64(this.geometry.logicalPages) * this.geometry.pageBytes;
  }

  isFilling(): bool {
    return false;
  }

  reportTo(ghost: Ghost): void {
    this.ghost = ghost;
  }

  usedBytes(): f64 {
    return f64(this.slots.count) * this.geometry.pageBytes;
  }

  resize(budgetBytes: f64): void {
    this.capacityPages = pagesWithin(budgetBytes, this.geometry);
    this.policy.resize(this.capacityPages);
    while (this.slots.count > this.capacityPages) this.evict(NONE);
  }

  protected heldPages(): u32 {
    return this.dirtyPages;
  }

  protected drainTo(pages: u32): void {
    while (this.dirtyPages > pages) {
      const slot = this.dirty.front();
      this.writeBack(slot);
      this.policy.onClean(slot);
    }
  }

  protected has(page: u32): bool {
    return this.slots.find(page) !== NONE;
  }

  protected discard(page: u32): void {
    const slot = this.slots.find(page);
    this.policy.remove(slot);
    if (this.isDirty[slot]) this.markClean(slot);
    this.slots.remove(slot);
  }

  /** The page stays, as a clean one. */
  protected force(page: u32, sectors: SectorMask, from: Payload): void {
    const slot = this.writePage(page, sectors, from);
    this.group.add(this.geometry.offsetOf(page), this.heldSectors[slot], this.dataIn(slot));
    this.markClean(slot);
    this.policy.onClean(slot);
    this.flushedPages.increment();
  }

  /** A page that is cached for a read is completed from flash, however little of it is wanted. */
  @inline private readPage(page: u32, following: u32, wanted: SectorMask, into: Payload): void {
    let slot = this.slots.find(page);
    const held: SectorMask = slot === NONE ? 0 : this.heldSectors[slot];
    const ghost = this.ghost;
    if (ghost !== null && slot === NONE)
      ghost.readHits.add(u32(this.cachesReads ? ghost.take(page) : ghost.has(page)));
    if (this.cachesReads) slot = this.use(page, slot, false);
    if (slot !== NONE) into.overlay(this.dataIn(slot), wanted & held);
    if ((wanted & ~held) === 0) {
      this.readHits.increment();
      return;
    }
    this.readMisses.increment();
    const missing = (this.cachesReads ? this.geometry.wholePage : wanted) & ~held;
    this.ftl.readPage(page, following, missing, this.flashPage);
    into.overlay(this.flashPage, wanted & missing);
    if (this.cachesReads) this.store(slot, missing, this.flashPage);
  }

  /** Returns the page's slot. */
  @inline private writePage(page: u32, sectors: SectorMask, from: Payload): u32 {
    const found = this.slots.find(page);
    const ghost = this.ghost;
    if (found !== NONE) this.writeHits.increment();
    else this.writeMisses.increment();
    if (ghost !== null && found === NONE) ghost.countWrite(page);
    const slot = this.use(page, found, true);
    this.store(slot, sectors, from);
    if (!this.isDirty[slot]) this.markDirty(slot);
    return slot;
  }

  /** Tells the policy of a use, and returns the page's slot, which is a new and empty one if `found` is NONE. */
  @inline private use(page: u32, found: u32, isWrite: bool): u32 {
    if (found !== NONE) {
      this.policy.onHit(found, page, isWrite);
      return found;
    }
    if (this.slots.count === this.capacityPages) this.evict(page);
    const slot = this.slots.add(page);
    this.heldSectors[slot] = 0;
    this.policy.onInsert(slot, page, isWrite);
    return slot;
  }

  @inline private evict(incomingPage: u32): void {
    const slot = this.policy.evict(incomingPage);
    const ghost = this.ghost;
    if (ghost !== null) ghost.add(this.slots.keyOf(slot), this.geometry.pageBytes);
    this.evictions.increment();
    if (this.isDirty[slot]) {
      this.dirtyEvictions.increment();
      this.writeBack(slot);
    }
    this.slots.remove(slot);
  }

  @inline private writeBack(slot: u32): void {
    this.markClean(slot);
    this.flushedPages.increment();
    this.ftl.writePage(this.slots.keyOf(slot), 0, this.heldSectors[slot], this.dataIn(slot));
  }

  @inline private store(slot: u32, sectors: SectorMask, from: Payload): void {
    this.heldSectors[slot] |= sectors;
    this.dataIn(slot).overlay(from, sectors);
  }

  @inline private markDirty(slot: u32): void {
    this.isDirty[slot] = true;
    this.dirty.pushBack(slot);
    this.dirtyPages++;
  }

  @inline private markClean(slot: u32): void {
    this.isDirty[slot] = false;
    this.dirty.remove(slot);
    this.dirtyPages--;
  }

  @inline private dataIn(slot: u32): Payload {
    return this.data.skip(slot * this.geometry.sectorsPerPage);
  }
}
