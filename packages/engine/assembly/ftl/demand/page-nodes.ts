import { FlatArray, NONE } from "../../collections/flat-array";
import { LinkedLists } from "../../collections/linked-lists";
import { RecordArray } from "../../collections/record-array";
import { Tournament } from "../../collections/tournament";
import { EntrySlots } from "./entry-slots";
import { MappingTable } from "./mapping-table";

@unmanaged
class PageNode {
  /** Of its entries' times of last access. */
  timeSum: f64;
  entries: u16;
  /** Whether it has warmed since it was last ranked. */
  isWarmer: bool;
  /** All entries older than this slot are dirty; with NONE, nothing is known. */
  searchFrom: u32;
}

/**
 * TPFTL's two-level LRU (Zhou et al., section 4.2): a node for each translation page that has cached entries,
 * which lists them by age. A node's hotness is the mean time of its entries' last accesses.
 */
@final
export class PageNodes {
  private readonly nodes: RecordArray<PageNode>;
  private readonly entryLists: LinkedLists;
  private readonly accessTimes: FlatArray<f64>;
  /** An access only ever warms a node, so its rank may lag, and is corrected when it seems the coldest. */
  private readonly byHotness: Tournament;
  private now: f64 = 0;

  constructor(
    private readonly table: MappingTable,
    private readonly slots: EntrySlots,
  ) {
    this.nodes = RecordArray.create<PageNode>(table.pageCount);
    this.entryLists = new LinkedLists(slots.capacity, table.pageCount);
    this.accessTimes = FlatArray.create<f64>(slots.capacity);
    this.byHotness = new Tournament(table.pageCount);
  }

  @inline has(page: u32): bool {
    return this.nodes[page].entries > 0;
  }

  /** Starts the next access. */
  @inline tick(): void {
    this.now++;
  }

  @inline add(page: u32, logicalPage: u32): void {
    this.append(page, this.slots.add(logicalPage));
    this.nodes[page].entries++;
  }

  /** Ranks a node that the current access has just made. */
  @inline rankNew(page: u32): void {
    this.nodes[page].searchFrom = NONE;
    this.nodes[page].isWarmer = false;
    this.byHotness.set(page, this.now);
  }

  @inline touch(page: u32, logicalPage: u32): void {
    const slot = this.slots.slotOf(logicalPage);
    this.unlink(page, slot);
    this.append(page, slot);
  }

  /** Removes an entry and returns its logical page. A node goes with its last entry. */
  @inline remove(page: u32, slot: u32): u32 {
    this.unlink(page, slot);
    this.nodes[page].entries--;
    return this.slots.remove(slot);
  }

  /** The page of the coldest node. The caller removes entries from it, and then calls `rerank`. */
  @inline coldest(): u32 {
    while (this.nodes[this.byHotness.least].isWarmer) this.rerank(this.byHotness.least);
    return this.byHotness.least;
  }

  @inline rerank(page: u32): void {
    const node = this.nodes[page];
    node.isWarmer = false;
    if (node.entries > 0) this.byHotness.set(page, node.timeSum / node.entries);
    else this.byHotness.remove(page);
  }

  @inline oldest(page: u32): u32 {
    return this.entryLists.front(page);
  }

  /** The least recent clean entry, or else the least recent. It passes each dirty entry once, not every time. */
  @inline oldestCleanFirst(page: u32): u32 {
    const node = this.nodes[page];
    if (this.table.pages[page].dirtyEntries === node.entries) return this.oldest(page);
    let slot = node.searchFrom === NONE ? this.oldest(page) : node.searchFrom;
    while (this.table.dirty.has(this.slots.keyOf(slot))) slot = this.entryLists.next(slot);
    node.searchFrom = slot;
    return slot;
  }

  @inline onCleaned(page: u32): void {
    this.nodes[page].searchFrom = NONE;
  }

  @inline private append(page: u32, slot: u32): void {
    this.entryLists.pushBack(slot, page);
    this.accessTimes[slot] = this.now;
    this.nodes[page].timeSum += this.now;
    this.nodes[page].isWarmer = true;
  }

  @inline private unlink(page: u32, slot: u32): void {
    const node = this.nodes[page];
    if (node.searchFrom === slot) node.searchFrom = this.entryLists.previous(slot);
    this.entryLists.remove(slot);
    node.timeSum -= this.accessTimes[slot];
  }
}
