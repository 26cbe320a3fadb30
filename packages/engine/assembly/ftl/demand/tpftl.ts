import { Cell, FlatArray } from "../../collections/flat-array";
import { Nand } from "../../nand/nand";
import { counter } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { EntrySlots } from "./entry-slots";
import { Access, MappingCache } from "./mapping-cache";
import { MappingTable } from "./mapping-table";
import { PageNodes } from "./page-nodes";

/** An offset in the translation page takes the place of the logical page number (section 4.1). */
const COMPRESSED_ENTRY_BYTES: u32 = 6;
const NODE_BYTES: u32 = 8;

/**
 * TPFTL (Zhou et al., 2015, section 4): entries clustered by translation page, so that one read can load many
 * of them, and one write can clean many.
 */
@final
export class Tpftl extends MappingCache {
  private readonly requestPrefetch: bool = Settings.flag("ftl.requestPrefetch");
  private readonly selectivePrefetch: bool = Settings.flag("ftl.selectivePrefetch");
  private readonly batchUpdate: bool = Settings.flag("ftl.batchUpdate");
  private readonly cleanFirst: bool = Settings.flag("ftl.cleanFirst");
  private readonly prefetchThreshold: i32 = Settings.count("ftl.prefetchThreshold");
  private readonly prefetchedEntries: Cell = counter("ftl.prefetchedEntries");
  private readonly logicalPages: u32;
  private readonly entries: EntrySlots;
  private readonly nodes: PageNodes;
  /** The entries that the current miss would load. */
  private readonly wanted: FlatArray<u32>;
  /** The change in the number of nodes. They grow fewer while accesses are sequential (section 4.3). */
  private nodeTrend: i32 = 0;
  private seemsSequential: bool = false;

  constructor(nand: Nand) {
    const table = new MappingTable(nand.geometry);
    const entries = new EntrySlots(nand.geometry, COMPRESSED_ENTRY_BYTES);
    super(nand, table, entries.cached);
    this.logicalPages = nand.geometry.logicalPages;
    this.entries = entries;
    this.nodes = new PageNodes(table, entries);
    this.wanted = FlatArray.create<u32>(table.entriesPerPage);
    this.cleansDuringGc = this.batchUpdate;
  }

  protected touch(logicalPage: u32, _access: Access): bool {
    this.nodes.tick();
    if (!this.entries.has(logicalPage)) return false;
    this.nodes.touch(this.table.pageOf(logicalPage), logicalPage);
    return true;
  }

  protected load(logicalPage: u32, following: u32, _access: Access): void {
    const page = this.table.pageOf(logicalPage);
    let count = this.listWanted(page, logicalPage, following);
    if (!this.fits(page, count)) {
      // Section 4.5: only one node gives up entries, and the prefetch is cut to the room that this makes.
      if (this.entries.count > 0) this.evictFromColdest(page, count);
      while (!this.fits(page, count)) count--;
    }
    this.readToLoad(page);
    const isNew = !this.nodes.has(page);
    for (let index: u32 = 0; index < count; index++) this.nodes.add(page, this.wanted[index]);
    if (isNew) {
      this.nodes.rankNew(page);
      this.countNodes(1);
    }
    this.account(count, count * COMPRESSED_ENTRY_BYTES);
    this.prefetchedEntries.add(count - 1);
  }

  shrink(): void {
    while (!this.fits(0, 0)) this.evictFromColdest(0, 0);
  }

  clean(page: u32): void {
    this.table.cleanPage(page);
    this.nodes.onCleaned(page);
  }

  /** Lists the missed entry and the uncached ones to prefetch, within its translation page (section 4.5). */
  @inline private listWanted(page: u32, logicalPage: u32, following: u32): u32 {
    const first = this.table.firstEntryOf(page);
    const cached = this.entries.cached;
    let ahead = this.requestPrefetch ? following : 0;
    if (this.seemsSequential) ahead = max(ahead, cached.countTrailing(first, logicalPage - first));
    const end = min(min(logicalPage + 1 + ahead, first + this.table.entriesPerPage), this.logicalPages);
    return cached.listRange(logicalPage, end - logicalPage, false, this.wanted);
  }

  /** Whether the budget has room for this many more entries of a translation page. */
  @inline private fits(page: u32, count: u32): bool {
    const nodeBytes = count > 0 && !this.nodes.has(page) ? NODE_BYTES : 0;
    return this.heldBytes + (count * COMPRESSED_ENTRY_BYTES + nodeBytes) <= this.budgetBytes;
  }

  /** Evicts from one node until it is gone or the entries fit. Its dirty victims share one update. */
  private evictFromColdest(forPage: u32, forCount: u32): void {
    const nodes = this.nodes;
    const page = nodes.coldest();
    let needsUpdate = false;
    do {
      const victim = nodes.remove(page, this.cleanFirst ? nodes.oldestCleanFirst(page) : nodes.oldest(page));
      this.account(-1, -i32(COMPRESSED_ENTRY_BYTES));
      const isDirty = this.table.dirty.has(victim);
      if (isDirty) {
        needsUpdate = true;
        if (this.batchUpdate) this.clean(page);
        else this.table.cleanEntry(victim);
      }
      this.evicted(victim, 1, isDirty);
    } while (nodes.has(page) && !this.fits(forPage, forCount));
    nodes.rerank(page);
    if (!nodes.has(page)) this.countNodes(-1);
    if (needsUpdate) {
      this.rewriteToEvict(page);
      this.collect();
    }
  }

  @inline private countNodes(change: i32): void {
    this.account(0, change * i32(NODE_BYTES));
    this.nodeTrend += change;
    if (abs(this.nodeTrend) < this.prefetchThreshold) return;
    this.seemsSequential = this.selectivePrefetch && this.nodeTrend < 0;
    this.nodeTrend = 0;
  }
}
