import { BitSet } from "../../collections/bit-set";
import { FlatArray, NONE } from "../../collections/flat-array";
import { IdentityMap } from "../../collections/identity-map";
import { createPageMap } from "../../collections/prefetch";
import { RecordArray } from "../../collections/record-array";
import { Geometry } from "../../nand/geometry";
import { Settings } from "../../runtime/settings";

/** A physical page number, which is all that a translation page stores of an entry. */
export const ADDRESS_BYTES: u32 = 4;

@unmanaged
export class TranslationPage {
  dirtyEntries: u16;
  /** Runs of consecutive physical pages, or of unmapped entries. Kept only if the table counts runs. */
  runs: u16;
  /** Whether the cache holds the whole page. */
  isCached: bool;
  /** Whether it is in the stack of pages that a flush must look at. */
  isStacked: bool;
  /** A bit for GC's victim and one for the block that is being folded: whether it has asked for this page's update. */
  askedBy: u8;
  /** Rounds the record up to eight bytes. */
  unused: u8;
}

/**
 * The logical-to-physical map, cut into translation pages. A dirty entry has an address of its own, apart
 * from the one on flash; a clean one is by definition the one on flash, so loading copies nothing. The
 * checked build keeps both, and a lost dirty bit brings back the stale one. The fast build keeps the newer.
 */
@final
export class MappingTable {
  readonly entriesPerPage: u32;
  readonly pageCount: u32;
  readonly pages: RecordArray<TranslationPage>;
  readonly dirty: BitSet;

  private readonly pageShift: u32;
  private readonly newest: IdentityMap;
  private readonly onFlash: IdentityMap;
  private readonly listed: FlatArray<u32>;
  private readonly dirtied: FlatArray<u32>;
  private dirtiedCount: u32 = 0;

  constructor(
    geometry: Geometry,
    private readonly countsRuns: bool = false,
  ) {
    const entriesPerPage = geometry.pageBytes / ADDRESS_BYTES / Settings.count("sample.mapSpread");
    const pageCount = (geometry.logicalPages + entriesPerPage - 1) / entriesPerPage;
    const entries = pageCount * entriesPerPage;
    this.entriesPerPage = entriesPerPage;
    this.pageCount = pageCount;
    this.pageShift = ctz<u32>(entriesPerPage);
    this.pages = RecordArray.create<TranslationPage>(pageCount);
    this.dirty = BitSet.create(entries);
    this.newest = createPageMap(entries, geometry.filledPages);
    this.onFlash = new IdentityMap(CHECKED ? entries : 0, geometry.filledPages);
    this.listed = FlatArray.create<u32>(entriesPerPage);
    this.dirtied = FlatArray.create<u32>(pageCount);
    if (countsRuns) this.countFilledRuns(geometry.filledPages);
  }

  @inline pageOf(logicalPage: u32): u32 {
    return logicalPage >> this.pageShift;
  }

  @inline firstEntryOf(page: u32): u32 {
    return page << this.pageShift;
  }

  /** The physical page, or NONE. */
  @inline get(logicalPage: u32): u32 {
    if (CHECKED && !this.dirty.has(logicalPage)) return this.onFlash.get(logicalPage);
    return this.newest.get(logicalPage);
  }

  /** Gives an entry a new address. `markDirty` or `writeThrough` must follow. */
  @inline set(logicalPage: u32, address: u32): void {
    if (this.countsRuns) this.recountRuns(logicalPage, address);
    this.newest.set(logicalPage, address);
  }

  /** `set` for each of the first `count` of `logicalPages`. */
  setListed(logicalPages: FlatArray<u32>, addresses: FlatArray<u32>, count: u32): void {
    if (this.countsRuns) {
      this.newest.touchListed(logicalPages, count);
      for (let index: u32 = 0; index < count; index++) this.set(logicalPages[index], addresses[index]);
    } else {
      this.newest.setListed(logicalPages, addresses, count);
    }
  }

  /** For a changed entry that is in the cache. */
  @inline markDirty(logicalPage: u32): void {
    if (this.dirty.has(logicalPage)) return;
    this.dirty.add(logicalPage);
    const page = this.pages[this.pageOf(logicalPage)];
    page.dirtyEntries++;
    if (page.isStacked) return;
    page.isStacked = true;
    this.dirtied[this.dirtiedCount++] = this.pageOf(logicalPage);
  }

  /** For a changed entry that is not in the cache. The caller rewrites its translation page. */
  @inline writeThrough(logicalPage: u32): void {
    if (CHECKED) {
      assert(!this.dirty.has(logicalPage), "a dirty entry is not in the cache");
      this.onFlash.set(logicalPage, this.newest.get(logicalPage));
    }
  }

  /** Puts a dirty entry on flash. The caller rewrites its translation page. */
  @inline cleanEntry(logicalPage: u32): void {
    if (CHECKED) this.onFlash.set(logicalPage, this.newest.get(logicalPage));
    this.dirty.remove(logicalPage);
    this.pages[this.pageOf(logicalPage)].dirtyEntries--;
  }

  /** The same for all dirty entries of a translation page. */
  cleanPage(page: u32): void {
    const first = this.firstEntryOf(page);
    if (CHECKED) {
      const count = this.dirty.listRange(first, this.entriesPerPage, true, this.listed);
      for (let index: u32 = 0; index < count; index++) this.cleanEntry(this.listed[index]);
    } else {
      this.dirty.clearAligned(first, this.entriesPerPage);
      this.pages[page].dirtyEntries = 0;
    }
  }

  countDirtyPages(): u32 {
    let count: u32 = 0;
    for (let index: u32 = 0; index < this.dirtiedCount; index++)
      count += u32(this.pages[this.dirtied[index]].dirtyEntries > 0);
    return count;
  }

  /** Names a page with dirty entries, which the caller must clean; or NONE. */
  takeDirtyPage(): u32 {
    while (this.dirtiedCount > 0) {
      const page = this.dirtied[--this.dirtiedCount];
      this.pages[page].isStacked = false;
      if (this.pages[page].dirtyEntries > 0) return page;
    }
    return NONE;
  }

  /** A new address can only start or end a run at its own entry and at the next. */
  @inline private recountRuns(logicalPage: u32, address: u32): void {
    const lastOffset = this.entriesPerPage - 1;
    const old = this.newest.get(logicalPage);
    let change = 0;
    if ((logicalPage & lastOffset) !== 0) {
      const expected = successorOf(this.newest.get(logicalPage - 1));
      change += i32(old === expected) - i32(address === expected);
    }
    if ((logicalPage & lastOffset) !== lastOffset) {
      const next = this.newest.get(logicalPage + 1);
      change += i32(next === successorOf(old)) - i32(next === successorOf(address));
    }
    this.pages[this.pageOf(logicalPage)].runs += u16(change);
  }

  private countFilledRuns(filledPages: u32): void {
    for (let page: u32 = 0; page < this.pageCount; page++) this.pages[page].runs = 1;
    if (filledPages % this.entriesPerPage !== 0) this.pages[this.pageOf(filledPages)].runs = 2;
  }
}

/** The address that continues a run. */
function successorOf(address: u32): u32 {
  return address + u32(address !== NONE);
}
