import { isSparse, type Resolved, steadyModelOf } from "@nandlab/config";
import {
  type CommandObserver,
  Engine,
  engineBuild,
  type RequestBatch,
  type Sample,
  SettingsError,
  type Tapes,
} from "@nandlab/engine";
import { Interval } from "./result/interval.js";
import { measure, type Provenance } from "./result/measure.js";
import type { Result, Warning } from "./result/result.js";

/** A few milliseconds of work. */
const AGEING_STEP_WRITES = 16_384;

/** The cluster areas that the host cache may pad in, in bytes and in order of address. */
export interface HostLayout {
  areas: readonly { start: number; end: number; clusterSize: number }[];
  warnings: readonly Warning[];
}

/** What the host's layers take beside their settings. */
export interface HostOptions {
  /** What `hostCache.image` holds. */
  layout?: HostLayout;
  onCommand?: CommandObserver;
  /** Numbers for the engine that are no settings. */
  parameters?: Record<string, number>;
  /** Names every page, even on a device that is large enough to spare most of them. */
  namesEveryPage?: boolean;
  /** The future, for a policy that needs it: see foresee.ts. */
  tapes?: Tapes;
  /** Called between the steps of a long ageing, with the share that is done. */
  onAgeing?(fraction: number): Promise<void>;
}

/** Names the job or the volume that an observed request came from. */
export interface Origin {
  kind: "job" | "volume";
  nameOf(batch: RequestBatch, index: number): string;
}

export function layoutByHand(settings: Resolved): HostLayout {
  if (settings.value("hostCache.image") !== undefined) {
    throw new SettingsError(
      "nandlab/core reads no files, so it cannot take hostCache.image. Set hostCache.clusterSize and " +
        'hostCache.clusterStart instead, or import createSimulator from "nandlab".',
    );
  }
  const clusterSize = settings.value("hostCache.clusterSize") as number | undefined;
  const start = Number(settings.value("hostCache.clusterStart") ?? 0);
  const areas =
    clusterSize === undefined ? [] : [{ start, end: settings.number("device.capacity"), clusterSize }];
  return { areas, warnings: [] };
}

function hostParameters({ areas }: HostLayout, isLogged: boolean): Map<string, unknown> {
  const parameters = new Map<string, unknown>([
    ["link.isLogged", isLogged],
    ["sample.mapSpread", 1],
    ["jobs.count", 0],
    ["clusterAreas.length", areas.length],
  ]);
  for (const [index, area] of areas.entries()) {
    for (const [member, value] of Object.entries(area))
      parameters.set(`clusterAreas.${index}.${member}`, value);
  }
  return parameters;
}

/** How the engine is to store its pages, and to reach its steady state. A model ages itself. */
async function startParameters(
  settings: Resolved,
  namesEveryPage: boolean,
  isModel: boolean,
): Promise<Record<string, unknown>> {
  const sparse = !namesEveryPage && isSparse(settings.selection, settings.geometry);
  const model = isModel ? undefined : steadyModelOf(settings, sparse);
  const parameters = {
    "store.isSparse": sparse,
    "steady.isModel": isModel,
    "steady.isDirect": model !== undefined,
    "steady.isSmooth": model?.isSmooth === true,
    "steady.cacheWrites": model?.cacheWrites ?? 0,
    "steady.modelBlocks": 0,
  };
  if (model?.settings === undefined) return parameters;
  const { physicalBlocks, pagesPerSuperblock } = model.settings.geometry;
  const engine = await startEngine(model.settings, undefined, { namesEveryPage: true }, true);
  const { validPages, streams } = engine.blocks.statesOf(engine.blocks.closed(physicalBlocks));
  const shares = Array.from(validPages, (pages) => pages / pagesPerSuperblock);
  return {
    ...parameters,
    "steady.modelBlocks": shares.length,
    "steady.validShares": shares,
    "steady.streams": streams,
  };
}

/** Builds an engine, and ages it. `build` is for one compiled with layers of its own. */
export async function startEngine(
  settings: Resolved,
  build: WebAssembly.Module | undefined,
  {
    layout = layoutByHand(settings),
    onCommand,
    onAgeing,
    tapes,
    parameters,
    namesEveryPage = false,
  }: HostOptions,
  isModel = false,
): Promise<Engine> {
  const [foresight] = settings.selection.foresights;
  if (foresight !== undefined && tapes === undefined) {
    throw new SettingsError(
      `${foresight.setting} must know the future, which requests that come one by one do not tell. ` +
        `Save them to a trace file and replay that, or choose ${foresight.instead} instead.`,
    );
  }
  const module = build ?? (await engineBuild(settings.value("verify") ? "checked" : "fast"));
  const [host, others] = [hostParameters(layout, onCommand !== undefined), settings.parameters()];
  const start = await startParameters(settings, namesEveryPage, isModel);
  const plugins = Object.fromEntries(
    Object.entries(settings.selection.policies).flatMap(([section, { plugin }]) =>
      plugin === undefined ? [] : [[section, plugin.readyFor(settings, section)]],
    ),
  );
  const engine = Engine.start(
    module,
    (key) => parameters?.[key] ?? start[key] ?? host.get(key) ?? others(key),
    onCommand,
    plugins,
  );
  if (tapes !== undefined) engine.tapes = tapes;
  if (onAgeing !== undefined && settings.value("device.age") !== 0) {
    for (let done = 0; done < 1; done = engine.age(AGEING_STEP_WRITES)) await onAgeing(done);
    await onAgeing(1);
  }
  engine.complete();
  return engine;
}

/** An engine with the settings that it was built from. */
export class Device {
  /** Set before the first request is served, if there are jobs or may be several volumes. */
  origin: Origin | undefined;

  protected constructor(
    readonly engine: Engine,
    readonly settings: Resolved,
    private readonly warnings: readonly Warning[] = [],
    /** What the engine holds, which for a sample is a smaller device. */
    readonly simulated = settings,
  ) {}

  static async create(
    settings: Resolved,
    build?: WebAssembly.Module,
    host: HostOptions = {},
  ): Promise<Device> {
    return new Device(await startEngine(settings, build, host), settings, host.layout?.warnings);
  }

  /** Replays `engine.requests`, and returns how many were served: it stops at one that is past the capacity. */
  replay(): number {
    return this.engine.replay();
  }

  /** What has been measured so far. */
  protected get run(): Interval {
    const samples = this.engine.samples();
    return new Interval(this.simulated, this.engine.cells, samples[0] as Sample, samples.at(-1) as Sample);
  }

  result(provenance: Provenance): Result {
    const warnings = [...provenance.warnings, ...this.warnings];
    return measure(this.engine, this.simulated, { ...provenance, warnings }, this.settings);
  }

  /** Drains every cache and, in the checked build, checks every written sector. */
  finish(provenance: Provenance): Result {
    this.engine.drain();
    const result = this.result(provenance);
    this.engine.audit();
    return result;
  }
}
