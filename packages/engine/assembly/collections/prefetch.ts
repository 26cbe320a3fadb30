import { BucketLists } from "./bucket-lists";
import { FlatArray } from "./flat-array";
import { IdentityMap } from "./identity-map";
import { SortedBlocks } from "./sorted-blocks";

/** The most pages that are prefetched together. */
export const PREFETCHED_PAGES: u32 = 64;

/** State that is found by page, and is too large for the processor's nearest caches. */
export abstract class Prefetched {
  /** Loads what serving the first `count` of these pages will need. It changes nothing. */
  abstract prefetch(logicalPages: FlatArray<u32>, count: u32): void;
}

@final
class PrefetchedMap extends Prefetched {
  private readonly addresses: FlatArray<u32> = FlatArray.create<u32>(PREFETCHED_PAGES);

  constructor(
    private readonly map: IdentityMap,
    private readonly holdsAddresses: bool,
  ) {
    super();
  }

  prefetch(logicalPages: FlatArray<u32>, count: u32): void {
    const addresses = this.addresses;
    this.map.getListed(logicalPages, addresses, count);
    if (this.holdsAddresses) prefetchAddresses(addresses, count);
  }
}

const registered: Prefetched[] = [];
let byAddress: Prefetched | null = null;
let sortedBlocks: BucketLists | null = null;

export function keepPrefetched(state: Prefetched): void {
  registered.push(state);
}

/** For the state that is found by the addresses in the page map. Some of those may be NONE. */
export function keepPrefetchedByAddress(state: Prefetched): void {
  byAddress = state;
}

export function prefetchAddresses(addresses: FlatArray<u32>, count: u32): void {
  if (byAddress !== null) (byAddress as Prefetched).prefetch(addresses, count);
}

/** A map from logical pages, which `prefetch` covers. */
export function createPageMap(logicalPages: u32, filledPages: u32, holdsAddresses: bool = true): IdentityMap {
  const map = new IdentityMap(logicalPages, filledPages);
  keepPrefetched(new PrefetchedMap(map, holdsAddresses));
  return map;
}

/** Lists of blocks by their valid pages, which a store's prefetching covers. */
export function createSortedBlocks(blocks: u32, pagesPerBlock: u32): SortedBlocks {
  const sorted = new SortedBlocks(blocks, pagesPerBlock);
  sortedBlocks = sorted.hasLists ? sorted : null;
  return sorted;
}

export function blocksByValidPages(): BucketLists | null {
  return sortedBlocks;
}

/** The replayer names the first pages of the next few requests, so that their cache misses overlap. */
export function prefetch(logicalPages: FlatArray<u32>, count: u32): void {
  for (let index = 0; index < registered.length; index++) registered[index].prefetch(logicalPages, count);
}
