import { BitSet } from "../../collections/bit-set";
import { Cell, FlatArray } from "../../collections/flat-array";
import { Ghost } from "../../ghost/ghost";
import { Nand } from "../../nand/nand";
import { Resizable } from "../../resizable";
import { counter, gauge } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { CachedEntries, MapCollector } from "./map-collector";
import { MappingTable } from "./mapping-table";
import { Phase, TranslationStore } from "./translation-store";

export const enum Access {
  Read,
  /** A write of part of a page, which needs the old address to complete it. */
  Update,
  /** A write of a whole page. */
  Overwrite,
}

/**
 * What every mapping cache shares: the budget, the counters and the ways to flash. A policy decides what
 * is held, as single entries or as whole translation pages; the table knows their addresses and dirt.
 *
 * After each translation page that it writes, a policy must call `collect`, at a point where its lists
 * are in order: GC may then call `onChange` and `clean`, but it never loads or evicts.
 */
export abstract class MappingCache extends CachedEntries implements Resizable {
  readonly store: TranslationStore;
  readonly gc: MapCollector;

  protected budgetBytes: i64 = i64(Settings.number("ftl.mappingCache"));
  protected heldBytes: i64 = 0;
  /** Whether the policy wants `onChange`. */
  protected followsChanges: bool = true;
  protected readonly evicting: Phase = new Phase("eviction");
  private readonly loading: Phase = new Phase("load");
  private readonly leastBytes: f64 = Settings.number("ftl.leastMappingCache");
  private readonly cachedBytes: Cell = gauge("ftl.cachedBytes");
  private readonly cachedEntries: Cell = gauge("ftl.cachedEntries");
  private readonly lookups: Cell = counter("ftl.lookups");
  private readonly writeLookups: Cell = counter("ftl.writeLookups");
  private readonly writeMisses: Cell = counter("ftl.writeMisses");
  private readonly ghostGcHits: Cell = counter("partition.ghostMapGcHits");
  private readonly ghostFalseGcHits: Cell = counter("partition.ghostMapFalseGcHits");
  private readonly hits: Cell = counter("ftl.hits");
  private readonly evictions: Cell = counter("ftl.evictions");
  private readonly dirtyEvictions: Cell = counter("ftl.dirtyEvictions");

  /** What was evicted last, under an adaptive partition. */
  private ghost: Ghost | null = null;
  private ghostHasPages: bool = false;
  private hasReadToLoad: bool = false;
  /** What the cache last gave up, which at an eviction is the victim's size. */
  private freedBytes: i32 = 0;

  /** `singleEntries` has a bit for each entry that is cached outside a whole page. */
  constructor(
    nand: Nand,
    readonly table: MappingTable,
    readonly singleEntries: BitSet,
  ) {
    super();
    const store = new TranslationStore(nand, table.entriesPerPage);
    this.store = store;
    this.gc = new MapCollector(table, store);
  }

  /** Notes a use of the entry and returns true, if it is cached. */
  protected abstract touch(logicalPage: u32, access: Access): bool;

  /** Makes room for an entry that is not cached, and brings it in. */
  protected abstract load(logicalPage: u32, following: u32, access: Access): void;

  /** Evicts until the cache is within `budgetBytes`. */
  abstract shrink(): void;

  /** `budgetBytes` has changed, and `shrink` follows. */
  protected onResize(): void {}

  /** A cached entry has a new address, from a write, a trim or GC. */
  protected onChange(_logicalPage: u32): void {}

  clean(page: u32): void {
    this.table.cleanPage(page);
  }

  /** Returns a page's physical address, or NONE, and leaves its entry cached. Every miss passes here. */
  @inline translate(logicalPage: u32, following: u32, access: Access): u32 {
    this.lookups.increment();
    if (access !== Access.Read) this.writeLookups.increment();
    if (this.touch(logicalPage, access)) {
      this.hits.increment();
    } else {
      if (access !== Access.Read) this.writeMisses.increment();
      if (this.ghost === null) this.load(logicalPage, following, access);
      else this.loadPastGhost(logicalPage, following, access, this.ghost as Ghost);
    }
    if (CHECKED) assert(this.holds(logicalPage), "a translated entry is not in the cache");
    return this.table.get(logicalPage);
  }

  @inline holds(logicalPage: u32): bool {
    const isInPage = this.table.pages[this.table.pageOf(logicalPage)].isCached;
    // GC asks for each page that it moves, and `||` would add a branch to each.
    return (u32(this.singleEntries.has(logicalPage)) | u32(isInPage)) !== 0;
  }

  /** The table has a new address for a cached entry. */
  @inline markChanged(logicalPage: u32): void {
    this.table.markDirty(logicalPage);
    if (this.followsChanges) this.onChange(logicalPage);
  }

  takeMoved(logicalPages: FlatArray<u32>, count: u32, uncached: FlatArray<u32>): u32 {
    let misses: u32 = 0;
    for (let index: u32 = 0; index < count; index++) {
      const logicalPage = logicalPages[index];
      if (this.holds(logicalPage)) this.markChanged(logicalPage);
      else uncached[misses++] = logicalPage;
    }
    if (this.ghost !== null && misses > 0) this.countGhostGcHits(uncached, misses, this.ghost as Ghost);
    return misses;
  }

  @inline collect(): void {
    this.gc.collect(this);
  }

  /** Writes all dirty entries of a translation page, which is read first unless it is cached whole. */
  writeBack(page: u32, phase: Phase): void {
    if (!this.table.pages[page].isCached) this.store.read(page, phase);
    this.store.write(page, phase);
    this.clean(page);
  }

  minimumBytes(): f64 {
    return this.leastBytes;
  }

  maximumBytes(): f64 {
    return Infinity;
  }

  isFilling(): bool {
    return false;
  }

  reportTo(ghost: Ghost): void {
    this.ghost = ghost;
  }

  usedBytes(): f64 {
    return f64(this.heldBytes);
  }

  resize(budgetBytes: f64): void {
    this.budgetBytes = i64(budgetBytes);
    this.onResize();
    this.shrink();
  }

  @inline protected readToLoad(page: u32): void {
    if (this.store.read(page, this.loading)) this.hasReadToLoad = true;
  }

  /** Rewrites a translation page for evicted entries alone, which the caller has cleaned. */
  @inline protected rewriteToEvict(page: u32): void {
    this.store.read(page, this.evicting);
    this.store.write(page, this.evicting);
  }

  /** Records what the cache has gained, or with negative amounts lost. */
  @inline protected account(entries: i32, bytes: i32): void {
    this.cachedEntries.add(entries);
    this.heldBytes += bytes;
    if (bytes < 0) this.freedBytes = -bytes;
    this.cachedBytes.value = f64(this.heldBytes);
  }

  /** Every eviction passes here: of one entry, or of what the cache held of a translation page's entries. */
  @inline protected evicted(firstLogicalPage: u32, entries: u32, wasDirty: bool): void {
    this.evictions.increment();
    this.dirtyEvictions.add(f64(u32(wasDirty)));
    if (this.ghost !== null) this.remember(firstLogicalPage, entries, this.ghost as Ghost);
    if (CHECKED) this.checkNoneLost(firstLogicalPage, entries);
  }

  private remember(firstLogicalPage: u32, entries: u32, ghost: Ghost): void {
    if (entries > 1) this.ghostHasPages = true;
    ghost.add(entries > 1 ? this.keyOfPage(firstLogicalPage) : firstLogicalPage, this.freedBytes);
  }

  /** Of the uncached pages that GC moved, notes those whose entries a larger cache would have held. */
  private countGhostGcHits(logicalPages: FlatArray<u32>, count: u32, ghost: Ghost): void {
    let hits: u32 = 0;
    for (let index: u32 = 0; index < count; index++) {
      const logicalPage = logicalPages[index];
      hits += u32(ghost.has(logicalPage) || (this.ghostHasPages && ghost.has(this.keyOfPage(logicalPage))));
    }
    this.ghostGcHits.add(hits);
    this.ghostFalseGcHits.add(ghost.falseHitRatio() * count);
  }

  /** A write that has to read its translation page counts as a read hit too. */
  private loadPastGhost(logicalPage: u32, following: u32, access: Access, ghost: Ghost): void {
    const hadPage = this.ghostHasPages && ghost.take(this.keyOfPage(logicalPage));
    const isHit = ghost.take(logicalPage) || hadPage;
    this.hasReadToLoad = false;
    this.load(logicalPage, following, access);
    if (!isHit) return;
    if (access !== Access.Read) ghost.writeHits.increment();
    if (this.hasReadToLoad) ghost.readHits.increment();
  }

  /** In the ghost, translation pages are numbered after the last entry. */
  @inline private keyOfPage(logicalPage: u32): u32 {
    return this.table.firstEntryOf(this.table.pageCount) + this.table.pageOf(logicalPage);
  }

  private checkNoneLost(first: u32, entries: u32): void {
    if (this.table.dirty.countRange(first, entries) === 0) return;
    for (let logicalPage = first; logicalPage < first + entries; logicalPage++) {
      assert(!this.table.dirty.has(logicalPage) || this.holds(logicalPage), "a dirty entry was dropped");
    }
  }
}
