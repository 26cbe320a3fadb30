// From what a sample measured to the whole device's figures.
import { LAYER_NAMES, type LayerName, type Resolved, ratio, type Scale } from "@nandlab/config";
import type { CounterCell } from "@nandlab/engine";
import { Interval } from "../result/interval.js";
import { CAUSES, type LayerResult } from "../result/result.js";
import type { Tally } from "./tally.js";

/** The counters that belong to no policy. The engine sees every request, and keeps the clock as it is. */
const CORE_COUNTERS: Record<string, Scale> = {
  ...Object.fromEntries(
    ["reads", "programs", "erases"].flatMap((kind) =>
      CAUSES.map((cause) => [`flash.${kind}ByCause.${cause}`, "writes"]),
    ),
  ),
  "flash.readsByCause.host": "reads",
  "flash.busyNs": "writes",
  "flash.programsNs": "writes",
  "trace.reads": "none",
  "trace.writes": "none",
  "trace.trims": "none",
  "trace.flushes": "none",
  "time.earliestNs": "none",
  "time.latestNs": "none",
  "link.readCommands": "readRequests",
  "link.writeCommands": "writeRequests",
  "link.bytesRead": "reads",
  "link.bytesWritten": "writes",
};

/** How much larger the trace is than what was kept of it. */
export class Scaling {
  /** By bytes, they stray from the device's factor as far as the kept extents are hotter or colder than the rest. */
  readonly factors: Record<Scale, number>;
  /** The run's counters, as the whole device would have had them. One whose scale is not declared is NaN. */
  readonly whole: Interval;

  constructor(
    private readonly settings: Resolved,
    cells: ReadonlyMap<string, CounterCell>,
    run: Interval,
    { reads, writes }: Record<"reads" | "writes", Tally>,
  ) {
    const ofReads = ratio(reads.bytes, run.count("trace.bytesRead"));
    const ofWrites = ratio(writes.bytes, run.count("trace.bytesWritten")) ?? ofReads ?? settings.sampleParts;
    this.factors = {
      writes: ofWrites,
      reads: ofReads ?? ofWrites,
      accesses:
        ratio(reads.pages + writes.pages, run.count("host.pageReads") + run.count("host.pageWrites")) ?? 1,
      writeRequests: ratio(writes.requests, writes.keptRequests) ?? 1,
      readRequests: ratio(reads.requests, reads.keptRequests) ?? 1,
      device: settings.sampleParts,
      none: 1,
    };
    const known = new Map([
      ["trace.bytesRead", reads.bytes],
      ["trace.bytesWritten", writes.bytes],
      ["host.pageReads", reads.pages],
      ["host.pageWrites", writes.pages],
    ]);
    for (const [name, scale] of Object.entries(CORE_COUNTERS))
      known.set(name, this.scaled(run.count(name), scale));
    for (const layer of LAYER_NAMES) {
      for (const [name, { of, scale }] of Object.entries(settings.selection.policies[layer].results ?? {}))
        if (of === undefined)
          known.set(`${layer}.${name}`, this.scaled(run.count(`${layer}.${name}`), scale as Scale));
    }
    const counts = Float64Array.from(cells.keys(), (name) => known.get(name) ?? Number.NaN);
    this.whole = new Interval(settings, cells, new Float64Array(cells.size), counts);
  }

  scaled(value: number, scale: Scale): number {
    return this.factors[scale] === 1 ? value : Math.round(value * this.factors[scale]);
  }

  /** A plugin's counters are taken to follow the writes. */
  layer(layer: LayerName, sampled: LayerResult): LayerResult {
    const { results } = this.settings.selection.policies[layer];
    const members = Object.entries(sampled).map(([name, value]) => {
      const scale = results?.[name]?.scale ?? "writes";
      return [name, scale === "whole" ? this.whole.member(layer, name) : value && this.scaled(value, scale)];
    });
    return Object.fromEntries(members);
  }
}
