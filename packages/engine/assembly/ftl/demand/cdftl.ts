import { FlatArray } from "../../collections/flat-array";
import { LinkedLists } from "../../collections/linked-lists";
import { Nand } from "../../nand/nand";
import { Settings } from "../../runtime/settings";
import { ENTRY_BYTES, EntrySlots } from "./entry-slots";
import { Access, MappingCache } from "./mapping-cache";
import { MappingTable } from "./mapping-table";

/** The entries in LRU order. List 1 + p holds the stranded entries of translation page p. */
const RECENT: u32 = 0;

/**
 * CDFTL (Qin et al., 2011): an LRU table of entries over an LRU cache of whole translation pages. A dirty
 * entry leaves only by folding into its cached page, and only a page's eviction writes to flash. So a dirty
 * entry that grows cold without its page is stranded: it stays, set aside, until the page is loaded.
 */
@final
export class Cdftl extends MappingCache {
  private readonly pageShare: f64 = Settings.number("ftl.pageShare");
  private readonly pageBytes: i32;
  private readonly entries: EntrySlots;
  private readonly entryLists: LinkedLists;
  private readonly cachedPages: LinkedLists;
  /** The pages that have had stranded entries since they were last cached or cleaned, the oldest first. */
  private readonly awaitedPages: LinkedLists;
  private readonly isAwaited: FlatArray<bool>;
  /** Whether a cached page itself differs from flash, whatever the table of entries holds. */
  private readonly isPageDirty: FlatArray<bool>;
  private pageCount: i64 = 0;
  private pageLimit: i64 = 0;
  private entryLimit: i64 = 0;

  constructor(nand: Nand) {
    const table = new MappingTable(nand.geometry);
    const entries = new EntrySlots(nand.geometry, ENTRY_BYTES);
    super(nand, table, entries.cached);
    const pages = table.pageCount;
    this.pageBytes = nand.geometry.pageBytes;
    this.entries = entries;
    this.entryLists = new LinkedLists(entries.capacity, 1 + pages);
    this.cachedPages = new LinkedLists(pages);
    this.awaitedPages = new LinkedLists(pages);
    this.isAwaited = FlatArray.create<bool>(pages);
    this.isPageDirty = FlatArray.create<bool>(pages);
    this.onResize();
  }

  protected touch(logicalPage: u32, _access: Access): bool {
    if (this.entries.has(logicalPage)) {
      this.entryLists.moveToBack(this.entries.slotOf(logicalPage), RECENT);
      return true;
    }
    const page = this.table.pageOf(logicalPage);
    if (!this.table.pages[page].isCached) return false;
    this.cachedPages.moveToBack(page);
    // A hit never goes to flash: if all entries are stranded, the page serves it alone.
    if (!this.isTableFull || this.findVictim()) this.addEntry(logicalPage);
    return true;
  }

  protected load(logicalPage: u32, _following: u32, _access: Access): void {
    this.loadPage(this.table.pageOf(logicalPage));
    this.addEntry(logicalPage);
  }

  shrink(): void {
    while (i64(this.entries.count) > this.entryLimit) this.evictEntry();
    while (this.pageCount > this.pageLimit) this.evictPage();
  }

  protected onResize(): void {
    const pageSpace = min(i64(f64(this.budgetBytes) * this.pageShare), this.budgetBytes - ENTRY_BYTES);
    this.pageLimit = max<i64>(1, pageSpace / this.pageBytes);
    this.entryLimit = (this.budgetBytes - this.pageLimit * this.pageBytes) / ENTRY_BYTES;
  }

  protected onChange(logicalPage: u32): void {
    if (!this.entries.has(logicalPage)) this.isPageDirty[this.table.pageOf(logicalPage)] = true;
  }

  clean(page: u32): void {
    this.table.cleanPage(page);
    this.isPageDirty[page] = false;
    this.releaseStranded(page);
  }

  @inline private get isTableFull(): bool {
    return i64(this.entries.count) >= this.entryLimit;
  }

  private addEntry(logicalPage: u32): void {
    if (this.isTableFull) this.evictEntry();
    this.entryLists.pushBack(this.entries.add(logicalPage), RECENT);
    this.account(1, ENTRY_BYTES);
  }

  /** Strands the least recent entries until one can leave, and returns whether one can. */
  @inline private findVictim(): bool {
    while (!this.entryLists.isEmpty(RECENT)) {
      const slot = this.entryLists.front(RECENT);
      const logicalPage = this.entries.keyOf(slot);
      const page = this.table.pageOf(logicalPage);
      if (!this.table.dirty.has(logicalPage) || this.table.pages[page].isCached) return true;
      this.strand(slot, page);
    }
    return false;
  }

  private evictEntry(): void {
    // With every entry stranded, a page has to be fetched to fold into.
    if (!this.findVictim()) this.loadPage(this.awaitedPages.front());
    const victim = this.entries.remove(this.entryLists.popFront(RECENT));
    const page = this.table.pageOf(victim);
    this.account(-1, -i32(ENTRY_BYTES));
    if (this.table.dirty.has(victim)) this.isPageDirty[page] = true;
    if (!this.table.pages[page].isCached) this.evicted(victim, 1, false);
  }

  private strand(slot: u32, page: u32): void {
    this.entryLists.moveToBack(slot, 1 + page);
    if (!this.isAwaited[page]) this.awaitedPages.pushBack(page);
    this.isAwaited[page] = true;
  }

  /** Makes a page's stranded entries the next victims, as they are older than all others. */
  @inline private releaseStranded(page: u32): void {
    if (!this.isAwaited[page]) return;
    this.isAwaited[page] = false;
    this.awaitedPages.remove(page);
    const lists = this.entryLists;
    while (!lists.isEmpty(1 + page)) {
      const slot = lists.back(1 + page);
      lists.remove(slot);
      lists.pushFront(slot, RECENT);
    }
  }

  private loadPage(page: u32): void {
    if (this.pageCount >= this.pageLimit) this.evictPage();
    this.readToLoad(page);
    this.table.pages[page].isCached = true;
    this.cachedPages.pushBack(page);
    this.pageCount++;
    this.account(this.table.entriesPerPage, this.pageBytes);
    // Stranded entries fold at once, so none is stranded twice for one change.
    this.isPageDirty[page] = !this.entryLists.isEmpty(1 + page);
    this.releaseStranded(page);
  }

  private evictPage(): void {
    const table = this.table;
    const page = this.cachedPages.popFront();
    const isDirty = this.isPageDirty[page];
    if (isDirty) this.writeBack(page, this.evicting);
    table.pages[page].isCached = false;
    this.pageCount--;
    this.account(-i32(table.entriesPerPage), -this.pageBytes);
    this.evicted(table.firstEntryOf(page), table.entriesPerPage, isDirty);
    if (isDirty) this.collect();
  }
}
