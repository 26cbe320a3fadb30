import { Cell } from "../../collections/flat-array";
import { Payload } from "../../collections/payload";
import { counter } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { Ftl } from "../ftl";
import { Collector, worksWhenIdle } from "./collector";
import { PageStore } from "./page-store";

/** What the FTLs that map each page share: flash kept as a log, and its collector. */
export abstract class LogFtl extends Ftl {
  private readonly idleAfterNs: f64 = worksWhenIdle() ? Settings.nanoseconds("controller.idleUs") : Infinity;
  private readonly idleSteps: Cell = counter("ftl.idleSteps");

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

  idle(forNs: f64): f64 {
    if (forNs < this.idleAfterNs) return this.idleAfterNs;
    if (!this.workIdly()) return Infinity;
    this.idleSteps.increment();
    while (this.collector.isReserveBroken) this.workIdly();
    return 0;
  }

  finish(): void {
    this.store.seal();
  }

  /** Corrects the map after the collector has moved a batch in idle time. */
  protected remapIdly(): void {
    this.adopt(this.collector.moved);
  }

  /** Takes one step, and returns whether there was any. */
  protected workIdly(): bool {
    if (this.collector.eraseIdly()) return true;
    if (!this.collector.moveIdly()) return false;
    this.remapIdly();
    return true;
  }
}
