import type { Exports } from "../wasm/exports.js";
import { Blocks } from "./blocks.js";
import { readBuild } from "./build-sources.js";
import { EngineFull, NandlabError, SettingsError, VerificationError } from "./errors.js";
import { Jobs } from "./jobs.js";
import { Latencies } from "./latencies.js";
import type { PluginHost, ReadyPlugins } from "./plugins/caller.js";
import { pluginImports } from "./plugins/calls.js";
import { PluginCounter, pluginCounterPrefix } from "./plugins/counter.js";
import { type Op, RequestBatch } from "./request-batch.js";
import { type Specialized, specialize } from "./specialize.js";
import { Tapes } from "./tapes.js";
import { abortHandler, compile, instantiate, readString } from "./wasm.js";
import { type DieObserver, PARTS_STRIDE } from "./watch.js";

/** Answers the engine's questions for settings, by dotted name. */
export type Parameters = (key: string) => unknown;

/** Sees each command as it is sent to the device. Offset and length are in bytes. */
export type CommandObserver = (op: Op, timeNs: number, offset: number, length: number) => void;

/** Sees requests that have ended, in the order of their arrival, with an arrival and a latency in nanoseconds for each. With `explain`, each also has `PARTS_STRIDE` numbers in `parts`. */
export type RequestObserver = (served: RequestBatch, outcomes: Float64Array, parts?: Float64Array) => void;

/** Hears of a request's end as soon as that is known. Requests are numbered from 0. */
export type EndObserver = (request: number, endNs: number, latencyNs: number) => void;

/** Every counter and gauge at one moment, in the order of `Engine.cells`. */
export type Sample = Float64Array;

export interface CounterCell {
  index: number;
  isGauge: boolean;
}

const builds: { fast?: Promise<WebAssembly.Module>; checked?: Promise<WebAssembly.Module> } = {};

export function engineBuild(build: "fast" | "checked"): Promise<WebAssembly.Module> {
  builds[build] ??= readBuild(build).then(compile);
  return builds[build];
}

/** One simulated device: a Wasm instance with a memory of its own. */
export class Engine {
  /** For a policy that knows the future. Set them before the device ages. */
  tapes = new Tapes(0);
  /** The counters after the last request, before `drain`. */
  undrained: Sample | undefined;
  /** For an engine that was built with `jobParameters`. */
  readonly jobs = new Jobs(() => this.wasm);
  readonly blocks = new Blocks(() => this.wasm);
  readonly latencies = new Latencies(() => this.wasm);
  private readonly observers: RequestObserver[] = [];
  private onStep: DieObserver | undefined;
  private onEnd: EndObserver | undefined;
  private specialized: Specialized | undefined;
  private staging: RequestBatch | undefined;

  private constructor(
    private wasm: Exports,
    readonly cells: ReadonlyMap<string, CounterCell>,
    private onCommand: CommandObserver | undefined,
    /** What the instance was made from, until it is specialized. */
    private general: { module: WebAssembly.Module; imports: WebAssembly.Imports } | undefined,
  ) {}

  /** Builds the flash and its FTL. `age` may follow in steps, and then `complete`. */
  static start(
    module: WebAssembly.Module,
    parameters: Parameters,
    commandSent?: CommandObserver,
    plugins: ReadyPlugins = {},
  ): Engine {
    const cells = new Map<string, CounterCell>();
    const text = (pointer: number): string => readString(wasm.memory, pointer);
    const cellOf = (name: string, isGauge: boolean): number => {
      const cell = cells.get(name) ?? { index: cells.size, isGauge };
      cells.set(name, cell);
      return cell.index;
    };
    const host: PluginHost = {
      number: (key) => parameters(key) as number,
      memory: () => wasm.memory.buffer,
      counter(section, name) {
        const index = cellOf(pluginCounterPrefix(section) + name, false);
        if (index >= wasm.counterCapacity())
          throw new NandlabError("the engine has no room for more counters.");
        return new PluginCounter(() => engine.floats(wasm.countersAddress() + 8 * index, 1));
      },
      fail: (error) => engine.halt(error),
    };
    const loader = {
      numberSetting(key: number): number {
        const value = parameters(text(key));
        if (typeof value === "number" || typeof value === "boolean") return Number(value);
        throw new Error(`The engine asked for ${text(key)} as a number, and the catalog gives ${value}.`);
      },
      listSetting: (key: number, index: number): number =>
        (parameters(text(key)) as number[])[index] as number,
      settingIs: (key: number, value: number): boolean => parameters(text(key)) === text(value),
      counterCell: (name: number, isGauge: number): number => cellOf(text(name), isGauge !== 0),
      commandSent: (op: Op, timeNs: number, offset: number, length: number): void =>
        engine.onCommand?.(op, timeNs, offset, length),
      requestsMeasured(requests: number, outcomes: number, parts: number, count: number): void {
        const batch = new RequestBatch(count, wasm.memory.buffer, requests >>> 0);
        batch.count = count;
        const partsOfAll = parts === 0 ? undefined : engine.floats(parts, PARTS_STRIDE * count);
        for (const observer of engine.observers)
          observer(batch, engine.floats(outcomes, 2 * count), partsOfAll);
      },
      dieWorked: ((die, step, cause, startNs, endNs) =>
        engine.onStep?.(die, step, cause, startNs, endNs)) satisfies DieObserver,
      requestEnded: (request: number, endNs: number, latencyNs: number): void =>
        engine.onEnd?.(request, endNs, latencyNs),
      isRecording: (): boolean => engine.tapes.isRecording,
      tapeChunks: (tape: number): number => engine.tapes.chunksOf(tape).length,
      readTape(tape: number, index: number, into: number): number {
        const chunk = engine.tapes.chunksOf(tape)[index] as Uint32Array;
        new Uint32Array(wasm.memory.buffer, into >>> 0, chunk.length).set(chunk);
        return chunk.length;
      },
      writeTape: (tape: number, index: number, from: number, length: number): void =>
        engine.tapes.write(tape, index, new Uint32Array(wasm.memory.buffer, from >>> 0, length)),
      failVerification(message: number): never {
        throw new VerificationError(`Verification failed: ${text(message)}.`);
      },
      failSettings(message: number, isFull: number): never {
        throw new (isFull ? EngineFull : SettingsError)(text(message));
      },
    };
    const env = { abort: abortHandler(() => wasm.memory) };
    const imports = { loader, env, plugins: pluginImports(plugins, host, text) };
    const wasm: Exports = instantiate(module, imports);
    wasm.start();
    const engine: Engine = new Engine(wasm, cells, commandSent, { module, imports });
    return engine;
  }

  /** Ages the device by about this many writes, and returns the share that is done. */
  age(writes: number): number {
    return this.wasm.age(writes);
  }

  /** Ends the ageing, and builds the layers above the FTL. */
  complete(): void {
    this.wasm.create();
  }

  /**
   * After `complete`, and between calls: goes on with code that is compiled for this device alone. That is about a
   * quarter faster, and takes about a fifth of a second to compile, mostly in the background.
   */
  specialize(): void {
    if (this.general === undefined) return;
    if (globalThis.process?.env.NANDLAB_SPECIALIZE !== "0")
      this.specialized = specialize(this.wasm, this.general.module, this.general.imports);
    this.wasm = this.specialized?.wasm ?? this.wasm;
    this.general = undefined;
  }

  /** The batch that `replay` reads. Ask for it each time: a view goes stale when the memory grows. */
  get requests(): RequestBatch {
    if (this.staging === undefined || this.staging.bytes.byteLength === 0) {
      const { wasm } = this;
      this.staging = new RequestBatch(wasm.batchCapacity(), wasm.memory.buffer, wasm.requestsAddress() >>> 0);
    }
    return this.staging;
  }

  /** Replays `requests`, and returns how many were served: it stops at one that is past the capacity. */
  replay(): number {
    return this.wasm.replay(this.requests.count);
  }

  /** In the checked build: the index of the request at which verification failed. */
  get position(): number {
    return this.wasm.position();
  }

  /** The batch and the outcomes are good only during the call. */
  observe(observer: RequestObserver): void {
    this.observers.push(observer);
    this.wasm.observe();
  }

  /** For an engine that was built with `explain`. Without an observer it stops. */
  watchDies(observer: DieObserver | undefined): void {
    this.onStep = observer;
    this.wasm.logDies(observer !== undefined);
  }

  /** The free superblocks, or -1 under an FTL that maps blocks; and the data in the controller's write cache. */
  get levels(): { freeBlocks: number; cachedBytes: number } {
    return { freeBlocks: this.wasm.freeBlocks(), cachedBytes: this.wasm.cachedBytes() };
  }

  reportEnds(observer: EndObserver): void {
    this.onEnd = observer;
    this.wasm.reportEnds();
  }

  /** Lets all happen that is due by this time, with no new request. */
  advance(timeNs: number): void {
    this.wasm.advance(timeNs);
  }

  /** Lets time pass until the end of the last request is known. */
  awaitLast(): void {
    this.wasm.awaitLast();
  }

  /** The same for every request. */
  awaitAll(): void {
    this.wasm.awaitAll();
  }

  /** When something next happens on a die, or Infinity. */
  get nextEventNs(): number {
    return this.wasm.nextEventNs();
  }

  get isWarmingUp(): boolean {
    return this.wasm.isWarmingUp() !== 0;
  }

  /** Ends every request, and writes back the caches. */
  drain(): void {
    this.awaitAll();
    this.undrained = this.samples().at(-1);
    this.wasm.drain();
    this.specialized?.check();
  }

  /** In the checked build, checks every written sector. It reads flash, so take the result first. */
  audit(): void {
    // It flushes what the last drain kept, which is no part of the run.
    this.onCommand = undefined;
    this.onStep = undefined;
    this.wasm.audit();
  }

  /** The counters at the start of the measurement, at the end of each window of the timeline, and now. */
  samples(): Sample[] {
    const { wasm } = this;
    wasm.noteHeldBytes();
    const [size, taken] = [wasm.counterCapacity(), wasm.sampleCount()];
    // They share one buffer: with one each, a program that makes many devices spends twice as long collecting garbage.
    const table = new Float64Array((taken + 1) * size);
    table.set(this.floats(wasm.samplesAddress(), taken * size));
    table.set(this.floats(wasm.countersAddress(), size), taken * size);
    return Array.from({ length: taken + 1 }, (_, row) =>
      table.subarray(row * size, row * size + this.cells.size),
    );
  }

  /** Under a demand-paged FTL: how many entries of a translation page are cached singly, or are dirty. */
  cachedEntriesOf(translationPage: number, dirtyOnly = false): number {
    return this.wasm.cachedEntriesOf(translationPage, dirtyOnly);
  }

  /** The bytes reserved for flat arrays, whether touched or not. */
  get stateBytes(): number {
    return this.wasm.reservedBytes();
  }

  /** For a live drive: where the host cache may pad from now on. Call it once before the first request too. */
  setClusterAreas(areas: readonly { start: number; end: number; clusterSize: number }[]): void {
    this.wasm.replaceClusterAreas(areas.length);
    for (const { start, end, clusterSize } of areas) this.wasm.addClusterArea(start, end, clusterSize);
  }

  /** An engine that was stopped in the middle of its work gives no figures: every later call throws this too. */
  private halt(error: Error): never {
    const rethrow = (): never => {
      throw error;
    };
    this.wasm = new Proxy(this.wasm, { get: rethrow });
    return rethrow();
  }

  private floats(address: number, length: number): Float64Array {
    return new Float64Array(this.wasm.memory.buffer, address >>> 0, length);
  }
}
