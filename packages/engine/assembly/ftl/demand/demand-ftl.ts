import { FlatArray, NONE } from "../../collections/flat-array";
import { Payload, SectorMask } from "../../collections/payload";
import { LogFtl } from "../log/log-ftl";
import { Access, MappingCache } from "./mapping-cache";
import { MappingTable } from "./mapping-table";
import { Phase } from "./translation-store";

/**
 * A page-mapped FTL whose map lies on flash, behind a cache (Gupta et al., 2009). It collects garbage after
 * each page that it programs, not before, so an address that it has translated stays good for the write.
 */
@final
export class DemandFtl extends LogFtl {
  private readonly table: MappingTable;
  private readonly trimmed: FlatArray<u32> = FlatArray.create<u32>(1);
  private readonly flushing: Phase = new Phase("flush");
  private readonly trimming: Phase = new Phase("trim");
  private dirtyPagesAtStart: u32 = 0;

  constructor(readonly cache: MappingCache) {
    super(cache.store.flash, cache.gc.collector);
    this.table = cache.table;
    cache.collect();
  }

  protected locate(logicalPage: u32, following: u32): u32 {
    return this.translate(logicalPage, following, Access.Read);
  }

  writePage(logicalPage: u32, following: u32, sectors: SectorMask, from: Payload): void {
    const cache = this.cache;
    const store = cache.store.flash;
    const access = sectors === this.geometry.wholePage ? Access.Overwrite : Access.Update;
    const previous = this.translate(logicalPage, following, access);
    if (sectors === 0 && previous === NONE) return;
    const target = store.append(store.streams.forWrite(logicalPage, previous, sectors === 0), logicalPage);
    this.programUpdate(target, previous, sectors, from);
    if (previous !== NONE) store.invalidate(previous);
    this.table.set(logicalPage, target);
    cache.markChanged(logicalPage);
    cache.collect();
    cache.shrink();
  }

  trimPage(logicalPage: u32): void {
    this.trimEntries(logicalPage, logicalPage + 1);
  }

  trim(sector: u64, sectors: u32): void {
    const end = this.geometry.pageOf(sector + sectors);
    for (let first = this.geometry.pageOf(sector); first < end; ) {
      const next = this.table.firstEntryOf(this.table.pageOf(first) + 1);
      this.trimEntries(first, min(next, end));
      first = next;
    }
  }

  adopt(count: u32): void {
    const logicalPages = this.store.movedOwners;
    this.table.setListed(logicalPages, this.store.movedTargets, count);
    for (let index: u32 = 0; index < count; index++) this.table.writeThrough(logicalPages[index]);
  }

  persist(): void {
    super.persist();
    this.cache.collect();
  }

  flush(): void {
    this.writeBack(u32.MAX_VALUE);
    this.persist();
  }

  startMeasuring(): void {
    super.startMeasuring();
    this.dirtyPagesAtStart = this.table.countDirtyPages();
  }

  finish(): void {
    const kept = this.dirtyPagesAtStart;
    this.writeBack(kept === 0 ? u32.MAX_VALUE : max(this.table.countDirtyPages(), kept) - kept);
    super.finish();
  }

  protected workIdly(): bool {
    return this.cache.gc.updateDue(this.cache, this.collector.idlePages) || super.workIdly();
  }

  protected remapIdly(): void {
    this.cache.gc.remap(this.cache);
    this.cache.shrink();
  }

  @inline private translate(logicalPage: u32, following: u32, access: Access): u32 {
    const address = this.cache.translate(logicalPage, following, access);
    this.lookup = this.cache.store.lastReadOf(this.table.pageOf(logicalPage));
    return address;
  }

  /** Writes back the dirty entries of this many translation pages, or of all. The entries stay cached. */
  private writeBack(pages: u32): void {
    for (let written: u32 = 0; written < pages; written++) {
      const page = this.table.takeDirtyPage();
      if (page === NONE) break;
      this.cache.writeBack(page, this.flushing);
      this.cache.collect();
    }
    this.cache.shrink();
  }

  /** Unmaps entries of one translation page. Like GC it loads nothing, so a vast trim leaves the cache be. */
  private trimEntries(first: u32, end: u32): void {
    let changesFlash = false;
    for (let logicalPage = first; logicalPage < end; logicalPage++) {
      const previous = this.table.get(logicalPage);
      if (previous === NONE) continue;
      this.store.trim(logicalPage, previous);
      this.table.set(logicalPage, NONE);
      if (this.cache.holds(logicalPage)) {
        this.cache.markChanged(logicalPage);
      } else {
        this.table.writeThrough(logicalPage);
        changesFlash = true;
      }
    }
    if (changesFlash) {
      this.trimmed[0] = this.table.pageOf(first);
      this.cache.store.updateAll(this.trimmed, 1, this.trimming);
      this.cache.collect();
    }
    this.cache.shrink();
  }
}
