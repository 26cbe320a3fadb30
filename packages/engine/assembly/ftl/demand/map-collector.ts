import { Cell, FlatArray } from "../../collections/flat-array";
import { Cause } from "../../nand/cause";
import { counter } from "../../runtime/counters";
import { Collector } from "../log/collector";
import { Folder } from "../log/folder";
import { PageStore } from "../log/page-store";
import { MappingTable } from "./mapping-table";
import { Phase, TranslationStore } from "./translation-store";
import { reserveBlocksOf } from "./two-pool-victims";

/** What GC needs of a mapping cache. It never loads or evicts. */
export abstract class CachedEntries {
  /** Whether a translation page that GC rewrites takes its dirty cached entries along. */
  cleansDuringGc: bool = false;

  /** The table has new addresses for these pages. Lists those that are not cached, and returns their number. */
  abstract takeMoved(logicalPages: FlatArray<u32>, count: u32, uncached: FlatArray<u32>): u32;

  /** All dirty entries of a translation page go to flash, and the caller rewrites it. */
  abstract clean(page: u32): void;
}

/** The blocks of one kind that GC reclaimed, and the valid pages in them. */
@final
export class VictimCounters {
  readonly blocks: Cell;
  readonly pages: Cell;

  constructor(kind: string) {
    this.blocks = counter(`ftl.${kind}Victims`);
    this.pages = counter(`ftl.${kind}PagesMoved`);
  }

  /** Counts the collector's last batch, unless that was wear levelling or folding. */
  @inline count(collector: Collector, flashBlocksPerBlock: u32): void {
    if (collector.cause !== Cause.Gc || collector.hasFolded) return;
    if (collector.isVictimEmpty) this.blocks.add(flashBlocksPerBlock);
    this.pages.add(collector.moved);
  }
}

/** The translation pages that the uncached entries of one block's moved pages lie in. */
@final
class Updates {
  count: u32 = 0;

  /** `bit` is its own in `TranslationPage.askedBy`. */
  constructor(
    readonly pages: FlatArray<u32>,
    readonly bit: u8,
  ) {}
}

/**
 * GC under a map that lies on flash. The moved pages' cached entries change in the cache. The others cost one
 * update for each translation page among them, when the victim is empty. Folding does the same for each of its blocks.
 */
@final
export class MapCollector {
  readonly collector: Collector;
  private readonly flash: PageStore;
  private readonly uncached: FlatArray<u32>;
  private readonly ofVictim: Updates;
  private readonly ofFolded: Updates;
  /** Those whose block is empty. Only in idle time, where they are made a few at a time, do they outlast a call. */
  private due: Updates | null = null;

  private readonly collecting: Phase = new Phase("gc");
  private readonly dataVictims: VictimCounters = new VictimCounters("data");
  private readonly translationVictims: VictimCounters = new VictimCounters("translation");
  private readonly gcLookups: Cell = counter("ftl.gcLookups");
  private readonly gcHits: Cell = counter("ftl.gcHits");

  constructor(
    private readonly table: MappingTable,
    private readonly store: TranslationStore,
  ) {
    const flash = store.flash;
    this.flash = flash;
    this.collector = new Collector(flash, reserveBlocksOf(flash.streams));
    this.uncached = FlatArray.create<u32>(flash.geometry.pagesPerBlock);
    this.ofVictim = new Updates(FlatArray.create<u32>(flash.geometry.pagesPerBlock + 1), 1);
    this.ofFolded = new Updates(FlatArray.create<u32>(flash.geometry.pagesPerBlock + 1), 2);
  }

  /** Restores the reserve of free blocks, and leaves a data block open. */
  @inline collect(cache: CachedEntries): void {
    if (this.collector.isDue(this.flash.streams.ofFill)) this.collectDue(cache);
  }

  /** After the collector has moved a batch. `updateDue` must follow before the next. */
  remap(cache: CachedEntries): void {
    const collector = this.collector;
    const isData = collector.hasMovedData;
    const updates = collector.hasFolded ? this.ofFolded : this.ofVictim;
    const isLast = collector.hasFolded ? (collector.folder as Folder).hasEndedBlock : collector.isVictimEmpty;
    if (isData) this.remapData(cache, collector.moved, updates);
    else this.store.adopt(collector.moved);
    if (isData && isLast) this.due = updates;
    const counters = isData ? this.dataVictims : this.translationVictims;
    counters.count(collector, this.flash.geometry.flashBlocksPerBlock);
  }

  /** Makes up to so many of the updates that are due, and returns whether any were. */
  @inline updateDue(cache: CachedEntries, most: u32): bool {
    const due = this.due;
    if (due === null) return false;
    const count = min(most, due.count);
    const refilled = min(count, due.count - count);
    this.update(cache, due, count);
    due.pages.copyFrom(0, due.pages, due.count - refilled, refilled);
    due.count -= count;
    if (due.count === 0) this.due = null;
    return true;
  }

  private collectDue(cache: CachedEntries): void {
    const stream = this.flash.streams.ofFill;
    this.updateDue(cache, u32.MAX_VALUE);
    for (let more = this.collector.first(stream); more; more = this.collector.next(stream)) {
      this.remap(cache);
      this.updateDue(cache, u32.MAX_VALUE);
    }
  }

  @inline private remapData(cache: CachedEntries, moved: u32, updates: Updates): void {
    const table = this.table;
    const pages = updates.pages;
    const bit = updates.bit;
    const uncached = this.uncached;
    table.setListed(this.flash.movedOwners, this.flash.movedTargets, moved);
    const misses = cache.takeMoved(this.flash.movedOwners, moved, uncached);
    let count = updates.count;
    for (let index: u32 = 0; index < misses; index++) {
      // Whether a page is new to the list is too random to branch on.
      const page = table.pageOf(uncached[index]);
      pages[count] = page;
      count += u32((table.pages[page].askedBy & bit) === 0);
      table.pages[page].askedBy |= bit;
      table.writeThrough(uncached[index]);
    }
    updates.count = count;
    this.gcLookups.add(moved);
    this.gcHits.add(moved - misses);
  }

  private update(cache: CachedEntries, updates: Updates, count: u32): void {
    const groups = updates.pages;
    const dirtyGroups = this.uncached;
    let dirtyCount: u32 = 0;
    for (let index: u32 = 0; index < count; index++) {
      const page = this.table.pages[groups[index]];
      page.askedBy ^= updates.bit;
      if (!cache.cleansDuringGc) continue;
      dirtyGroups[dirtyCount] = groups[index];
      dirtyCount += u32(page.dirtyEntries > 0);
    }
    for (let index: u32 = 0; index < dirtyCount; index++) cache.clean(dirtyGroups[index]);
    this.store.updateAll(groups, count, this.collecting);
  }
}
