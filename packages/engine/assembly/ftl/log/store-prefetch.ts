import { BitSet } from "../../collections/bit-set";
import { BucketLists } from "../../collections/bucket-lists";
import { FlatArray, NONE } from "../../collections/flat-array";
import { IdentityMap } from "../../collections/identity-map";
import {
  blocksByValidPages,
  keepPrefetchedByAddress,
  PREFETCHED_PAGES,
  Prefetched,
} from "../../collections/prefetch";
import { touch } from "../../collections/touch";
import { PageStore } from "./page-store";

/** In a larger block, GC's own loads of the owners are a stream that the processor follows. */
const MAX_VICTIM_PAGES: u32 = 1024;
/** About how many of the blocks that wait for GC it reclaims during one run of requests. */
const WAITING_VICTIMS: u32 = 4;

/** `owners` and `stalePages` are null where GC moves a block without looking at its pages. */
export function prefetchStore(store: PageStore, owners: IdentityMap | null, stalePages: BitSet | null): void {
  keepPrefetchedByAddress(new StorePrefetch(store, owners, stalePages));
}

/** Fetches the state of the blocks that the next requests write over, and under greedy GC that of the likely victims. */
@final
class StorePrefetch extends Prefetched {
  private readonly likely: FlatArray<u32> = FlatArray.create<u32>(PREFETCHED_PAGES + WAITING_VICTIMS);
  private readonly sorted: BucketLists | null = blocksByValidPages();

  constructor(
    private readonly store: PageStore,
    private readonly owners: IdentityMap | null,
    private readonly stalePages: BitSet | null,
  ) {
    super();
  }

  prefetch(addresses: FlatArray<u32>, count: u32): void {
    const states = this.store.states;
    const geometry = this.store.geometry;
    const sorted = this.sorted;
    const stalePages = this.stalePages;
    const findsVictims = sorted !== null && stalePages !== null && geometry.pagesPerBlock <= MAX_VICTIM_PAGES;
    const level = findsVictims ? (sorted as BucketLists).lowestBucket() : 0;
    const likely = this.likely;
    let likelyCount: u32 = 0;
    let loaded: u32 = 0;
    for (let at: u32 = 0; at < count; at++) {
      const address = min(addresses[at], geometry.physicalPages - 1);
      const place = geometry.blockOf(address);
      const validPages = states[place].validPages;
      loaded += validPages;
      if (sorted !== null) loaded += sorted.lists.peek(place);
      if (stalePages === null) continue;
      loaded += u32(stalePages.has(address));
      // The place is written over unless the block is a likely victim, which is too random to branch on.
      likely[likelyCount] = place;
      likelyCount += u32(validPages <= level + 1);
    }
    touch(loaded);
    if (!findsVictims) return;
    const lists = (sorted as BucketLists).lists;
    for (let block = lists.front(level), left = WAITING_VICTIMS; block !== NONE && left > 0; left--) {
      likely[likelyCount++] = block;
      block = lists.next(block);
    }
    for (let at: u32 = 0; at < likelyCount; at++) this.fetchVictim(likely[at]);
  }

  @inline private fetchVictim(block: u32): void {
    const store = this.store;
    const first = store.geometry.firstPageOf(block);
    (this.owners as IdentityMap).touchRun(first, store.geometry.pagesPerBlock);
    touch(
      store.nand.wear.lifetime[block] + store.streams.of(block) + u32((this.stalePages as BitSet).has(first)),
    );
  }
}
