import { NONE } from "../../collections/flat-array";
import { PageStore } from "./page-store";

/**
 * A log's part in static wear levelling. When GC has just erased a block that is far more worn than the coldest
 * one, the cold block's data moves into it, to rest there, and the cold block takes its place among the free ones.
 */
@final
export class Leveler {
  /** After `begin`: the cold block, the end of its programmed pages, and the stream that is to take them. */
  block: u32 = NONE;
  end: u32 = 0;
  stream: u32 = 0;

  constructor(private readonly store: PageStore) {}

  /** Opens the worn block for a cold block's data, if that is called for. GC found `wornValidPages` in it. */
  begin(worn: u32, wornValidPages: u32): bool {
    const store = this.store;
    const streams = store.streams;
    if (!store.allocator.movesColdData) return false;
    this.stream = this.idleStream(worn);
    if (this.stream !== NONE) {
      store.sealStream(this.stream);
      // The filler may have closed the block, which is then cold like any other.
      if (!streams.isOpen(this.stream)) return false;
      this.block = streams.all[this.stream].block;
      this.end =
        store.geometry.firstPageOf(this.block) + store.geometry.offsetOf(streams.all[this.stream].nextPage);
    } else {
      this.block = store.allocator.coldBlock(worn);
      if (this.block === NONE) return false;
      // Data that GC is about to take would only bring the worn block its next erase sooner.
      const validPages = f64(store.validPagesOf(this.block));
      const lost = store.geometry.pagesPerBlock - validPages;
      if (lost > 0 && !store.allocator.wouldRest(this.block, worn, (validPages - wornValidPages) / lost))
        return false;
      this.stream = streams.forLeveling;
      this.end = store.geometry.firstPageOf(this.block + 1);
    }
    store.allocator.takeForColdData(worn, streams.of(this.block));
    store.openBlock(this.stream, worn, streams.of(this.block));
    return true;
  }

  /** The data has moved. A closed block's data gets the whole of its new block, so no hot data joins it. */
  finish(): void {
    if (this.stream === this.store.streams.forLeveling) this.store.closeEarly(this.stream);
  }

  /** A stream that has left its block open for so long that it lags behind every closed one; or NONE. */
  private idleStream(worn: u32): u32 {
    const streams = this.store.streams;
    for (let stream: u32 = 0; stream < streams.count; stream++) {
      if (streams.isOpen(stream) && this.store.allocator.lagsAll(streams.all[stream].block, worn))
        return stream;
    }
    return NONE;
  }
}
