import { Cell, NONE } from "../../collections/flat-array";
import { Cause } from "../../nand/cause";
import { counter } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { BlockAllocator } from "../../wear/block-allocator";
import { Folder } from "./folder";
import { Leveler } from "./leveler";
import { PageStore } from "./page-store";
import { Streams } from "./streams";

/** Paced GC passes over at most this many of a victim's pages for each page written, however few are stale. */
const FASTEST_PACE: f64 = 64;

export function worksWhenIdle(): bool {
  return Settings.number("controller.idleUs") > 0;
}

/**
 * Collects a log's garbage, levels its wear and folds its SLC cache. It moves pages in batches, and the FTL corrects its map after each:
 *
 *     for (let more = collector.first(stream); more; more = collector.next(stream)) remap(collector.moved);
 *
 * Afterwards the stream has an open block, the reserve is whole, and a cache that writes wait for has room. In the foreground, a batch is a whole victim,
 * and GC runs when the reserve is broken into. Paced GC starts earlier, and each page written pays for its share
 * of the victim's copies. If that falls behind, the foreground rule takes over. A victim that was begun in idle time is paced.
 */
@final
export class Collector {
  /** The pages that the last batch gave a new address, which are listed in the store. */
  moved: u32 = 0;
  /** The block that is being reclaimed, or NONE; and why. */
  victim: u32 = NONE;
  cause: Cause = Cause.Gc;
  /** For a picture of the device: GC's first victim since this was last set to NONE. */
  firstVictim: u32 = NONE;
  /** Whether the last batch came out of the SLC cache, and not out of the victim. */
  hasFolded: bool = false;
  /** GC runs while fewer blocks than this are free. */
  readonly wantedBlocks: u32;
  /** How many of the victim's pages paced GC passes over in a batch. */
  pacedPages: u32;

  readonly folder: Folder | null;
  private readonly streams: Streams;
  private readonly allocator: BlockAllocator;
  private readonly leveler: Leveler;
  /** The victim's pages that are still to be looked at. */
  private cursor: u32 = 0;
  private end: u32 = 0;
  /** In the victim's pages: what each page written adds, and what is owed. */
  private pace: f64 = 0;
  private debt: f64 = 0;
  private victimValidPages: u32 = 0;
  private mayLevel: bool = false;
  private readonly isPaced: bool = Settings.is("controller.gc", "paced");
  private isVictimOfIdleTime: bool = false;
  /** The blocks that GC frees in idle time, beyond the wanted ones. */
  private readonly idleBlocks: u32 = Settings.count("controller.idleBlocks");
  private readonly collections: Cell = counter("gc.collections");

  /** `reserveBlocks` stay free between writes: as many as reclaiming blocks may need at once. */
  constructor(
    private readonly store: PageStore,
    private readonly reserveBlocks: u32,
  ) {
    this.streams = store.streams;
    this.allocator = store.allocator;
    this.pacedPages = store.geometry.unitsPerProgram;
    this.leveler = new Leveler(store);
    // While a victim is paced, the host and GC may each open a block. With one stream that is the same block.
    const headroom: u32 = store.streams.count === 1 ? 1 : 3;
    const wantedBlocks = reserveBlocks + (this.isPaced || worksWhenIdle() ? headroom : 0);
    const cache = store.streams.cache;
    this.wantedBlocks = wantedBlocks;
    this.folder = cache !== null ? new Folder(store, cache) : null;
    // GC may find no garbage while blocks are lent. Folding may open one for each stream and the map before it frees one.
    if (cache !== null) cache.leftFree = wantedBlocks + store.streams.forData + 3;
  }

  /** Whether the last batch was of data, and not of the FTL's own pages. */
  @inline get hasMovedData(): bool {
    return this.hasFolded || this.streams.holdsData(this.victim);
  }

  @inline get isReserveBroken(): bool {
    return this.allocator.freeBlocks < this.reserveBlocks;
  }

  /** The pages of a batch in idle time: a program for each die. */
  get idlePages(): u32 {
    return max(this.pacedPages, this.store.geometry.dies * this.store.geometry.unitsPerProgram);
  }

  /** Whether the last batch was the victim's last. */
  @inline get isVictimEmpty(): bool {
    return this.cursor === this.end;
  }

  /** How many pages can be appended to the stream before one fills its block or starts GC. Those need no `first`. */
  @inline pagesBeforeGc(stream: u32): u32 {
    const open = this.streams.all[stream];
    return this.allocator.freeBlocks < this.wantedBlocks ? 0 : max<u32>(open.endPage - open.nextPage, 1) - 1;
  }

  /** Whether `first` has anything to do. */
  @inline isDue(stream: u32): bool {
    return this.lacksBlocks(stream) || this.mustFold;
  }

  /** Call it once for each page written. Returns whether it has moved a batch. */
  @inline first(stream: u32): bool {
    if (!this.lacksBlocks(stream)) return this.mustFold && this.next(stream);
    this.mayLevel = true;
    this.debt += this.pace;
    return this.next(stream);
  }

  next(stream: u32): bool {
    if (this.reclaim(stream)) return true;
    if (!this.mustFold) return false;
    const into = (this.folder as Folder).stream;
    if (into === NONE || !this.reclaim(into)) this.fold(this.pacedPages);
    return true;
  }

  /** In idle time: erases the victim if it is empty, and returns whether it was. */
  eraseIdly(): bool {
    if (this.victim === NONE || !this.isVictimEmpty) return false;
    this.mayLevel = true;
    this.eraseVictim();
    return true;
  }

  /** In idle time: folds a batch, or else collects one. Returns whether there was any. */
  moveIdly(): bool {
    const folder = this.folder;
    const freeBlocks = this.allocator.freeBlocks;
    if (freeBlocks >= this.wantedBlocks && folder !== null && folder.hasWork) {
      const into = folder.stream;
      if (into !== NONE && !this.streams.isOpen(into)) this.store.open(into);
      this.fold(this.idlePages);
      return true;
    }
    if (this.victim === NONE && freeBlocks >= this.wantedBlocks + this.idleBlocks) return false;
    this.isVictimOfIdleTime = true;
    this.debt = 0;
    this.moveBatch(this.idlePages);
    return true;
  }

  @inline private lacksBlocks(stream: u32): bool {
    return !this.streams.isOpen(stream) || this.allocator.freeBlocks < this.wantedBlocks;
  }

  @inline private get mustFold(): bool {
    const folder = this.folder;
    return folder !== null ? folder.isDue(this.pacedPages) : false;
  }

  private fold(pages: u32): void {
    this.hasFolded = true;
    this.moved = (this.folder as Folder).step(pages);
  }

  /** Opens a block for the stream, or moves a batch out of the victim. Returns whether it has moved one. */
  private reclaim(stream: u32): bool {
    const allocator = this.allocator;
    if (this.victim !== NONE && this.isVictimEmpty) this.eraseVictim();
    const mayOpen = allocator.freeBlocks >= (this.victim === NONE ? 1 : this.reserveBlocks);
    if (mayOpen && !this.streams.isOpen(stream)) this.store.open(stream);
    const isUrgent = this.isReserveBroken || !(this.isPaced || this.isVictimOfIdleTime);
    if (allocator.freeBlocks >= this.wantedBlocks || (!isUrgent && this.debt < 0)) return false;
    const pages = this.moveBatch(isUrgent ? u32.MAX_VALUE : this.pacedPages);
    this.debt = isUrgent ? 0 : this.debt - pages;
    return true;
  }

  /** Passes over up to so many of the victim's pages, and returns how many. */
  @inline private moveBatch(most: u32): u32 {
    if (this.victim === NONE) this.chooseVictim();
    const pages = min(most, this.end - this.cursor);
    const into = this.cause === Cause.Gc ? NONE : this.leveler.stream;
    this.moved =
      pages === 0 ? 0 : this.store.move(this.cursor, pages, this.streams.of(this.victim), into, this.cause);
    this.cursor += pages;
    this.hasFolded = false;
    return pages;
  }

  @inline private chooseVictim(): void {
    const store = this.store;
    const victim = store.chooseVictim();
    const validPages = store.validPagesOf(victim);
    this.victimValidPages = validPages;
    if (this.firstVictim === NONE) this.firstVictim = victim;
    if (this.wantedBlocks > this.reserveBlocks) this.setPace(validPages);
    this.collections.add(store.geometry.flashBlocksPerBlock);
    this.streams.onVictim(victim, validPages);
    this.beginVictim(victim, store.geometry.firstPageOf(victim + 1), Cause.Gc);
  }

  @inline private beginVictim(victim: u32, end: u32, cause: Cause): void {
    this.victim = victim;
    this.cause = cause;
    this.cursor = this.store.geometry.firstPageOf(victim);
    this.end = end;
    this.store.withdraw(victim);
  }

  /** The victim is empty when as many pages have been written as it has stale ones, or sooner if GC is behind. */
  private setPace(validPages: u32): void {
    const pages = f64(this.store.geometry.pagesPerBlock);
    const behind = max<f64>(0, f64(this.wantedBlocks) - 1 - this.allocator.freeBlocks);
    this.pace = min(pages / (pages - validPages), FASTEST_PACE) * (1 + behind / 2);
  }

  /** Wear levelling gets one turn for each page written, so that it never stalls a request for long. */
  @inline private eraseVictim(): void {
    const erased = this.victim;
    const leveler = this.leveler;
    if (this.cause !== Cause.Gc) leveler.finish();
    this.store.clear(erased);
    this.allocator.recycle(erased, this.cause);
    this.victim = NONE;
    const mayLevel = this.mayLevel && this.cause === Cause.Gc && !this.isReserveBroken;
    if (!mayLevel || !leveler.begin(erased, this.victimValidPages)) {
      this.isVictimOfIdleTime = false;
      return;
    }
    this.mayLevel = false;
    this.pace = FASTEST_PACE;
    this.beginVictim(leveler.block, leveler.end, Cause.WearLeveling);
  }
}
