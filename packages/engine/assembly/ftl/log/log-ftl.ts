import { Payload } from "../../collections/payload";
import { Ftl } from "../ftl";
import { Collector } from "./collector";
import { PageStore } from "./page-store";

/** What the FTLs that map each page share: flash kept as a log, and its collector. */
export abstract class LogFtl extends Ftl {
  constructor(
    readonly store: PageStore,
    readonly collector: Collector,
  ) {
    super(store.nand);
  }

  /** Points the map at the first `count` of the pages that the store lists as moved, at no cost. */
  abstract adopt(count: u32): void;

  /** How often the data must be overwritten before it is grouped into blocks as it is in the long run. */
  capacitiesToSettle(): f64 {
    const placement = this.store.streams.placement;
    return placement !== null ? placement.capacitiesToSettle : 0;
  }

  writeFua(sector: u64, sectors: u32, from: Payload): void {
    this.write(sector, sectors, from);
    this.persist();
  }

  persist(): void {
    if (!this.nand.hasWriteCache) this.store.seal();
  }

  flush(): void {
    this.persist();
  }

  startMeasuring(): void {
    this.store.streams.startMeasuring();
  }

  finish(): void {
    this.store.seal();
  }
}
