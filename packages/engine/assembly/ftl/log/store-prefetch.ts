import { FlatArray, NONE } from "../../collections/flat-array";
import { IdentityMap } from "../../collections/identity-map";
import { PREFETCHED_PAGES, Prefetched } from "../../collections/prefetch";
import { touch } from "../../collections/touch";
import { Greedy } from "../../gc/greedy";
import { FlashArray } from "../../nand/flash-array";
import { PageValidity } from "./page-validity";
import { Streams } from "./streams";

/** In a larger block, GC's own loads of the owners are a stream that the processor follows. */
const MAX_VICTIM_PAGES: u32 = 1024;
/** About how many of the blocks that wait for GC it reclaims during one run of requests. */
const WAITING_VICTIMS: u32 = 4;

/** Fetches the state of the blocks that the next requests write over, and under greedy GC that of the likely victims. */
@final
export class StorePrefetch extends Prefetched {
  private readonly likely: FlatArray<u32> = FlatArray.create<u32>(PREFETCHED_PAGES + WAITING_VICTIMS);

  /** `listsPages` is false where GC moves a block without looking at its pages. */
  constructor(
    private readonly flash: FlashArray,
    private readonly streams: Streams,
    private readonly validity: PageValidity,
    private readonly owners: IdentityMap,
    private readonly listsPages: bool,
  ) {
    super();
  }

  prefetch(addresses: FlatArray<u32>, count: u32): void {
    const validity = this.validity;
    const geometry = this.flash.geometry;
    const greedy = validity.greedy;
    const findsVictims = greedy !== null && this.listsPages && geometry.pagesPerBlock <= MAX_VICTIM_PAGES;
    const level = findsVictims ? (greedy as Greedy).byValidPages.lowestBucket() : 0;
    const likely = this.likely;
    let likelyCount: u32 = 0;
    let loaded: u32 = 0;
    for (let at: u32 = 0; at < count; at++) {
      const address = min(addresses[at], geometry.physicalPages - 1);
      const place = geometry.blockOf(address);
      const validPages = validity.validPagesAt(place);
      loaded += validPages;
      if (greedy !== null) loaded += greedy.byValidPages.lists.peek(place);
      if (!this.listsPages) continue;
      loaded += u32(validity.stalePages.has(address));
      // The place is written over unless the block is a likely victim, which is too random to branch on.
      likely[likelyCount] = place;
      likelyCount += u32(validPages <= level + 1);
    }
    touch(loaded);
    if (!findsVictims) return;
    const lists = (greedy as Greedy).byValidPages.lists;
    for (let block = lists.front(level), left = WAITING_VICTIMS; block !== NONE && left > 0; left--) {
      likely[likelyCount++] = block;
      block = lists.next(block);
    }
    for (let at: u32 = 0; at < likelyCount; at++) this.fetchVictim(likely[at]);
  }

  @inline private fetchVictim(block: u32): void {
    const geometry = this.flash.geometry;
    const first = geometry.firstPageOf(block);
    this.owners.touchRun(first, geometry.pagesPerBlock);
    touch(
      this.flash.wear.lifetime[block] + this.streams.of(block) + u32(this.validity.stalePages.has(first)),
    );
  }
}
