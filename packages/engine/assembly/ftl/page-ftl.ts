import { NONE } from "../collections/flat-array";
import { IdentityMap } from "../collections/identity-map";
import { Payload, SectorMask } from "../collections/payload";
import { createPageMap } from "../collections/prefetch";
import { createVictimPolicy } from "../gc/factory";
import { Nand } from "../nand/nand";
import { CohortStore } from "./log/cohort-store";
import { Collector } from "./log/collector";
import { LogFtl } from "./log/log-ftl";
import { OwnerStore } from "./log/owner-store";
import { PageStore } from "./log/page-store";
import { Streams } from "./log/streams";

/**
 * GC starts when a write opens a block of the reserve. With one stream, any victim's pages fit into that block. With
 * more, each stream that they go to may need a block of its own.
 */
export function collectorOfPageFtl(store: PageStore): Collector {
  return new Collector(store, min(store.streams.forData, store.streams.fanOut + 1));
}

/**
 * The page FTL: the whole map is in DRAM. With no placement, the host's writes and GC's copies share one open
 * block, as in the analytical models of GC.
 */
export class PageFtl extends LogFtl {
  protected readonly map: IdentityMap;

  constructor(nand: Nand) {
    const streams = new Streams(nand.geometry, 0);
    const victims = createVictimPolicy(nand.geometry);
    const store = CohortStore.suits(nand, streams)
      ? new CohortStore(nand, streams, victims)
      : (new OwnerStore(nand, streams, victims) as PageStore);
    super(store, collectorOfPageFtl(store));
    this.map = createPageMap(nand.geometry.logicalPages, nand.geometry.filledPages);
  }

  protected locate(logicalPage: u32, _following: u32): u32 {
    return this.map.get(logicalPage);
  }

  writePage(logicalPage: u32, _following: u32, sectors: SectorMask, from: Payload): void {
    const map = this.map;
    const store = this.store;
    const collector = this.collector;
    if (sectors === 0 && map.get(logicalPage) === NONE) return;
    const stream = store.streams.forWrite(logicalPage, map.get(logicalPage), sectors === 0);
    for (let more = collector.first(stream); more; more = collector.next(stream)) this.adopt(collector.moved);
    // GC may have moved the page.
    const previous = map.get(logicalPage);
    // Naming the usual store lets the compiler inline the call.
    const target =
      store instanceof OwnerStore
        ? changetype<OwnerStore>(store).append(stream, logicalPage)
        : store.append(stream, logicalPage);
    this.programUpdate(target, previous, sectors, from);
    map.set(logicalPage, target);
    if (previous !== NONE) store.invalidate(previous);
  }

  trimPage(logicalPage: u32): void {
    const previous = this.map.get(logicalPage);
    if (previous === NONE) return;
    this.store.trim(logicalPage, previous);
    this.map.set(logicalPage, NONE);
  }

  adopt(count: u32): void {
    this.map.setListed(this.store.movedOwners, this.store.movedTargets, count);
  }
}
