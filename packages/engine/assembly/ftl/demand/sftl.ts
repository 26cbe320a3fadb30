import { BucketLists } from "../../collections/bucket-lists";
import { Cell, FlatArray } from "../../collections/flat-array";
import { LinkedLists } from "../../collections/linked-lists";
import { Nand } from "../../nand/nand";
import { counter } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { ENTRY_BYTES } from "./entry-slots";
import { Access, MappingCache } from "./mapping-cache";
import { ADDRESS_BYTES, MappingTable } from "./mapping-table";

/**
 * S-FTL (Jiang et al., 2011): whole translation pages in LRU order, each compressed to a bitmap and the first
 * address of each run. A victim with few dirty entries leaves them in a dirty buffer, which saves a write.
 * So the buffer's entries are just the dirty ones whose page is not cached.
 */
@final
export class Sftl extends MappingCache {
  private readonly dirtyBufferShare: f64 = Settings.number("ftl.dirtyBufferShare");
  private readonly bufferedEvictions: Cell = counter("ftl.bufferedEvictions");
  private readonly pageBytes: u32;
  private readonly compressBelowBytes: f64;
  private readonly expandAboveBytes: f64;
  private readonly sparseBelowEntries: f64;

  private readonly cachedPages: LinkedLists;
  /** For each cached page; a whole page's size if it is not compressed. */
  private readonly bytesOf: FlatArray<u32>;
  private pageSpaceUsed: i64 = 0;
  private pageSpace: i64 = 0;

  /** The pages that have entries in the dirty buffer, by their number. */
  private readonly bufferedPages: BucketLists;
  private readonly bufferedOf: FlatArray<u32>;
  private bufferedEntries: i64 = 0;
  private bufferLimit: i64 = 0;

  constructor(nand: Nand) {
    const table = new MappingTable(nand.geometry, true);
    super(nand, table, table.dirty);
    const pageBytes = nand.geometry.pageBytes;
    this.pageBytes = pageBytes;
    this.compressBelowBytes = Settings.number("ftl.compressBelow") * pageBytes;
    this.expandAboveBytes = Settings.number("ftl.expandAbove") * pageBytes;
    this.sparseBelowEntries = Settings.number("ftl.sparseBelow") * table.entriesPerPage;
    this.cachedPages = new LinkedLists(table.pageCount);
    this.bytesOf = FlatArray.create<u32>(table.pageCount);
    this.bufferedPages = new BucketLists(table.pageCount, table.entriesPerPage + 1);
    this.bufferedOf = FlatArray.create<u32>(table.pageCount);
    this.onResize();
  }

  protected touch(logicalPage: u32, _access: Access): bool {
    const page = this.table.pageOf(logicalPage);
    if (!this.table.pages[page].isCached) return this.table.dirty.has(logicalPage);
    this.cachedPages.moveToBack(page);
    return true;
  }

  protected load(logicalPage: u32, _following: u32, _access: Access): void {
    const page = this.table.pageOf(logicalPage);
    // An eviction can start GC, which changes the sizes of pages, this one's too.
    while (this.pageSpaceUsed + this.sizeOf(page, false) > this.pageSpace) this.evictPage();
    this.readToLoad(page);
    this.unbuffer(page);
    this.table.pages[page].isCached = true;
    this.cachedPages.pushBack(page);
    this.account(this.table.entriesPerPage, 0);
    this.setSize(page, this.sizeOf(page, false));
  }

  shrink(): void {
    while (this.bufferedEntries > this.bufferLimit) this.evictFromBuffer();
    while (this.pageSpaceUsed > this.pageSpace) this.evictPage();
  }

  protected onResize(): void {
    const bufferBytes = min(
      i64(f64(this.budgetBytes) * this.dirtyBufferShare),
      this.budgetBytes - this.pageBytes,
    );
    this.bufferLimit = bufferBytes / ENTRY_BYTES;
    this.pageSpace = this.budgetBytes - this.bufferLimit * ENTRY_BYTES;
  }

  protected onChange(logicalPage: u32): void {
    const page = this.table.pageOf(logicalPage);
    if (!this.table.pages[page].isCached) return;
    this.setSize(page, this.sizeOf(page, this.bytesOf[page] < this.pageBytes));
  }

  clean(page: u32): void {
    this.unbuffer(page);
    this.table.cleanPage(page);
  }

  /** Two thresholds keep a page near one of them from changing form at every write. */
  @inline private sizeOf(page: u32, isCompressed: bool): u32 {
    const bytes = this.table.entriesPerPage / 8 + ADDRESS_BYTES * u32(this.table.pages[page].runs);
    const compresses = isCompressed ? bytes <= this.expandAboveBytes : bytes < this.compressBelowBytes;
    return compresses ? bytes : this.pageBytes;
  }

  @inline private setSize(page: u32, bytes: u32): void {
    const growth = i32(bytes - this.bytesOf[page]);
    this.bytesOf[page] = bytes;
    this.pageSpaceUsed += growth;
    this.account(0, growth);
  }

  /** Evicts the least recent page, or takes a step toward the room that it needs in the dirty buffer. */
  private evictPage(): void {
    const table = this.table;
    const page = this.cachedPages.front();
    const dirtyEntries = u32(table.pages[page].dirtyEntries);
    const isSparse = dirtyEntries < this.sparseBelowEntries && i64(dirtyEntries) <= this.bufferLimit;
    if (isSparse && this.bufferedEntries + dirtyEntries > this.bufferLimit) {
      this.evictFromBuffer();
      return;
    }
    const isWritten = dirtyEntries > 0 && !isSparse;
    if (isWritten) this.writeBack(page, this.evicting);
    else if (dirtyEntries > 0) this.buffer(page, dirtyEntries);
    table.pages[page].isCached = false;
    this.cachedPages.remove(page);
    this.setSize(page, 0);
    this.account(-i32(table.entriesPerPage), 0);
    this.evicted(table.firstEntryOf(page), table.entriesPerPage, isWritten);
    if (isWritten) this.collect();
  }

  private evictFromBuffer(): void {
    const page = this.bufferedPages.front(this.bufferedPages.highestBucket());
    this.writeBack(page, this.evicting);
    this.evicted(this.table.firstEntryOf(page), this.table.entriesPerPage, true);
    this.collect();
  }

  private buffer(page: u32, entries: u32): void {
    this.bufferedEvictions.increment();
    this.bufferedPages.pushBack(page, entries);
    this.bufferedOf[page] = entries;
    this.bufferedEntries += entries;
    this.account(entries, entries * ENTRY_BYTES);
  }

  @inline private unbuffer(page: u32): void {
    const entries = this.bufferedOf[page];
    if (entries === 0) return;
    this.bufferedPages.remove(page);
    this.bufferedOf[page] = 0;
    this.bufferedEntries -= entries;
    this.account(-i32(entries), -i32(entries * ENTRY_BYTES));
  }
}
