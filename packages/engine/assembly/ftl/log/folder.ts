import { Cell, FlatArray, NONE } from "../../collections/flat-array";
import { Cause } from "../../nand/cause";
import { counter } from "../../runtime/counters";
import { PageStore } from "./page-store";
import { SlcBlock, SlcCache } from "./slc-cache";

/** Moves the valid pages of the SLC cache into dense blocks, oldest first, each into the stream that it was written for. */
@final
export class Folder {
  private readonly sources: FlatArray<u32>;
  private readonly foldedPages: Cell = counter("slcCache.foldedPages");

  constructor(
    private readonly store: PageStore,
    private readonly cache: SlcCache,
  ) {
    this.sources = FlatArray.create<u32>(cache.pagesPerBlock);
  }

  /** Whether the host's next write calls for a step of so many pages. */
  @inline isDue(pages: u32): bool {
    const cache = this.cache;
    if (cache.owedPages >= pages && !cache.isEmpty) return true;
    return !cache.hasRoom && (cache.mustRepay || cache.isWaitedFor || this.isOldestSpent);
  }

  /** The open block stays when its pages are folded: erasing it after each short burst would wear it out. */
  get hasWork(): bool {
    return !this.cache.isEmpty || this.isOldestSpent;
  }

  /** Whether the last step left nothing to fold in its block. */
  get hasEndedBlock(): bool {
    const oldest = this.cache.oldest;
    return oldest === null || oldest.passed === 0 || oldest.passed === oldest.written;
  }

  /** The stream that must have an open block before the next step, or NONE. */
  get stream(): u32 {
    const oldest = this.cache.oldest as SlcBlock;
    return oldest.passed === oldest.written || this.isOldestSpent ? NONE : oldest.streams[oldest.passed];
  }

  /** Folds up to so many pages, or erases a block. Returns how many pages the store lists as moved. */
  step(pages: u32): u32 {
    const store = this.store;
    const oldest = this.cache.oldest as SlcBlock;
    const stream = this.stream;
    if (stream === NONE) {
      if (oldest.written < this.cache.pagesPerBlock) store.closeEarly(store.streams.forCache);
      store.clear(oldest.block);
      this.cache.eraseOldest();
      return 0;
    }
    const open = store.streams.all[stream];
    const count = this.list(oldest, stream, min(pages, open.endPage - open.nextPage));
    if (count === 0) return 0;
    store.sortMoved(this.sources, count);
    store.appendAll(stream, store.movedOwners, count);
    for (let index: u32 = 0; index < count; index++) store.invalidate(this.sources[index]);
    store.nand.copy(this.sources, store.movedTargets, count, Cause.Fold);
    this.foldedPages.add(count);
    return count;
  }

  /** Passes over the block's next pages, until so many are valid or one is for another stream. Lists the valid ones. */
  private list(oldest: SlcBlock, stream: u32, most: u32): u32 {
    const store = this.store;
    const first = store.geometry.firstPageOf(oldest.block);
    let count: u32 = 0;
    let offset = oldest.passed;
    for (; offset < oldest.written && count < most; offset++) {
      if (!store.holds(first + offset, oldest.owners[offset])) continue;
      if (oldest.streams[offset] !== stream) break;
      this.sources[count] = first + offset;
      store.movedOwners[count++] = oldest.owners[offset];
    }
    this.cache.pass(offset - oldest.passed);
    return count;
  }

  @inline private get isOldestSpent(): bool {
    const oldest = this.cache.oldest;
    if (oldest === null || oldest.written < this.cache.pagesPerBlock) return false;
    return this.store.states[oldest.block].validPages === 0;
  }
}
