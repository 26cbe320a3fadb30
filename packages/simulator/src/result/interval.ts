import {
  type Geometry,
  type LayerName,
  type Measured,
  type Resolved,
  ratio,
  type StreamLayout,
} from "@nandlab/config";
import { type CounterCell, pluginCounterPrefix, type Sample } from "@nandlab/engine";
import { measureFlash } from "./flash.js";
import { CAUSES, type LayerResult, type Result } from "./result.js";

/** What happened between two samples of the engine's counters: the whole run, or a window of it. */
export class Interval implements Measured {
  readonly geometry: Geometry;

  constructor(
    private readonly settings: Resolved,
    private readonly cells: ReadonlyMap<string, CounterCell>,
    readonly from: Sample,
    readonly to: Sample,
  ) {
    this.geometry = settings.geometry;
  }

  get streams(): StreamLayout {
    return this.settings.streams;
  }

  get mapsPages(): boolean {
    return this.settings.mapsPages;
  }

  value(key: string): unknown {
    return this.settings.value(key);
  }

  number(key: string): number {
    return this.settings.number(key);
  }

  count(name: string): number {
    const cell = this.cells.get(name);
    if (cell === undefined) return 0;
    return (this.to[cell.index] as number) - (cell.isGauge ? 0 : (this.from[cell.index] as number));
  }

  /** A gauge's value at the interval's start. */
  atStart(name: string): number {
    return this.from[this.cells.get(name)?.index ?? -1] ?? 0;
  }

  get requests(): number {
    return ["reads", "writes", "trims", "flushes"].reduce(
      (sum, kind) => sum + this.count(`trace.${kind}`),
      0,
    );
  }

  /** From the first arrival of the measurement to the last completion so far. */
  get simulatedSeconds(): number {
    return Math.max(0, this.count("time.lastEndNs") - this.count("time.firstArrivalNs")) / 1e9;
  }

  get flash(): Result["flash"] {
    return measureFlash(this);
  }

  /** In mapping units, with filler. */
  get unitsProgrammed(): number {
    return CAUSES.reduce((sum, cause) => sum + this.count(`flash.programsByCause.${cause}`), 0);
  }

  get writeAmplification(): number | null {
    return ratio(this.unitsProgrammed * this.geometry.pageSize, this.count("trace.bytesWritten"));
  }

  /** One of the members that the catalog lists for a layer's policy, or null if it lists no such one. */
  member(layer: LayerName, name: string): number | null {
    const member = this.settings.selection.policies[layer].results?.[name];
    if (member === undefined) return null;
    const value = member.of === undefined ? this.count(`${layer}.${name}`) : member.of(this);
    return Number.isFinite(value) ? value : null;
  }

  layer(layer: LayerName): LayerResult {
    const names = Object.keys(this.settings.selection.policies[layer].results ?? {});
    const prefix = pluginCounterPrefix(layer);
    const ofPlugin = [...this.cells.keys()].filter((name) => name.startsWith(prefix));
    return Object.fromEntries([
      ...names.map((name) => [name, this.member(layer, name)]),
      ...ofPlugin.map((name) => [name.slice(prefix.length), this.count(name)]),
    ]);
  }
}
