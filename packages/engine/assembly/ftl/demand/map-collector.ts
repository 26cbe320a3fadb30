import { Cell, FlatArray } from "../../collections/flat-array";
import { Cause } from "../../nand/cause";
import { counter } from "../../runtime/counters";
import { Collector } from "../log/collector";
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

  /** Counts the collector's last batch, unless that was wear levelling. */
  @inline count(collector: Collector, flashBlocksPerBlock: u32): void {
    if (collector.cause !== Cause.Gc) return;
    if (collector.isVictimEmpty) this.blocks.add(flashBlocksPerBlock);
    this.pages.add(collector.moved);
  }
}

/**
 * GC under a map that lies on flash. The moved pages' cached entries change in the cache. The others cost one
 * update for each translation page among them, when the victim is empty.
 */
@final
export class MapCollector {
  readonly collector: Collector;
  private readonly flash: PageStore;
  private readonly uncached: FlatArray<u32>;
  /** The translation pages that the victim's uncached entries lie in. */
  private readonly groups: FlatArray<u32>;
  private groupCount: u32 = 0;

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
    this.groups = FlatArray.create<u32>(flash.geometry.pagesPerBlock + 1);
  }

  /** Restores the reserve of free blocks, and leaves a data block open. */
  @inline collect(cache: CachedEntries): void {
    const stream = this.flash.streams.ofFill;
    for (let more = this.collector.first(stream); more; more = this.collector.next(stream)) this.remap(cache);
  }

  private remap(cache: CachedEntries): void {
    const collector = this.collector;
    const isData = this.flash.streams.holdsData(collector.victim);
    if (isData) this.remapData(cache, collector.moved);
    else this.store.adopt(collector.moved);
    if (isData && collector.isVictimEmpty) this.updateGroups(cache);
    const counters = isData ? this.dataVictims : this.translationVictims;
    counters.count(collector, this.flash.geometry.flashBlocksPerBlock);
  }

  @inline private remapData(cache: CachedEntries, moved: u32): void {
    const table = this.table;
    const groups = this.groups;
    const uncached = this.uncached;
    table.setListed(this.flash.movedOwners, this.flash.movedTargets, moved);
    const misses = cache.takeMoved(this.flash.movedOwners, moved, uncached);
    let groupCount = this.groupCount;
    for (let index: u32 = 0; index < misses; index++) {
      // Whether a page is new to the list is too random to branch on.
      const page = table.pageOf(uncached[index]);
      groups[groupCount] = page;
      groupCount += 1 - table.pages[page].isGrouped;
      table.pages[page].isGrouped = 1;
      table.writeThrough(uncached[index]);
    }
    this.groupCount = groupCount;
    this.gcLookups.add(moved);
    this.gcHits.add(moved - misses);
  }

  @inline private updateGroups(cache: CachedEntries): void {
    const groups = this.groups;
    const count = this.groupCount;
    const dirtyGroups = this.uncached;
    let dirtyCount: u32 = 0;
    for (let index: u32 = 0; index < count; index++) {
      const page = this.table.pages[groups[index]];
      page.isGrouped = 0;
      if (!cache.cleansDuringGc) continue;
      dirtyGroups[dirtyCount] = groups[index];
      dirtyCount += u32(page.dirtyEntries > 0);
    }
    for (let index: u32 = 0; index < dirtyCount; index++) cache.clean(dirtyGroups[index]);
    this.store.updateAll(groups, count, this.collecting);
    this.groupCount = 0;
  }
}
