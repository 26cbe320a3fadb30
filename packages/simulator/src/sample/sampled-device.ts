import { formatCount, formatSize, LAYER_NAMES, type Resolved, type Sampling } from "@nandlab/config";
import { AFTER_PREVIOUS_NS, type Engine, Op, RequestBatch, SettingsError } from "@nandlab/engine";
import { Device, type HostOptions, startEngine } from "../device.js";
import type { Interval } from "../result/interval.js";
import { yearsOf } from "../result/lifetime.js";
import { measureCounts, type Provenance } from "../result/measure.js";
import type { Latency, Result, Warning } from "../result/result.js";
import { measureWear } from "../result/wear.js";
import { AddressSample } from "./addresses.js";
import { thinSample } from "./doubts.js";
import { Scaling } from "./scale.js";
import { Tally } from "./tally.js";

const NO_LATENCY: Latency = { mean: null, p50: null, p99: null, p999: null, p9999: null, max: null };
/** A device that is busier than this may fall behind its trace. */
const MOST_BUSY_SHARE = 0.9;

/** A smaller device that takes one part of the addresses, and gives the whole device's figures. */
export class SampledDevice extends Device {
  private readonly addresses: AddressSample;
  private readonly tallies: Record<"reads" | "writes", Tally>;
  private readonly traced: RequestBatch;
  /** Whether some request waits for the one before it to end. */
  private isPaced: boolean;

  private constructor(
    engine: Engine,
    settings: Resolved,
    private readonly sampling: Sampling,
    host: HostOptions,
  ) {
    super(engine, settings, host.layout?.warnings, sampling.simulated);
    const tally = (): Tally => new Tally(sampling, settings.geometry.pageSize);
    this.addresses = new AddressSample(sampling, settings);
    this.tallies = { reads: tally(), writes: tally() };
    this.traced = new RequestBatch(engine.requests.capacity);
    this.isPaced = settings.value("replay.queueDepth") !== undefined;
  }

  static async of(
    settings: Resolved,
    sampling: Sampling,
    build: WebAssembly.Module | undefined,
    host: HostOptions,
  ): Promise<Device> {
    const parameters = { "sample.mapSpread": sampling.mapSpread };
    const engine = await startEngine(sampling.simulated, build, {
      ...host,
      parameters,
      namesEveryPage: true,
    });
    return new SampledDevice(engine, settings, sampling, host);
  }

  override replay(): number {
    const { engine, traced } = this;
    const { count } = engine.requests;
    const wasWarmingUp = engine.isWarmingUp;
    traced.copyFrom(engine.requests, 0, count);
    this.addresses.apply(engine.requests);
    const served = super.replay();
    const kept = engine.requests;
    const first = engine.isWarmingUp ? served : wasWarmingUp ? served - this.run.requests : 0;
    for (let index = first; index < served; index++) {
      const [op, length] = [traced.op(index), traced.length(index)];
      this.isPaced ||= traced.timeNs(index) === AFTER_PREVIOUS_NS;
      if (length === 0 || (op !== Op.read && op !== Op.write)) continue;
      this.tallies[op === Op.read ? "reads" : "writes"].add(
        traced.offset(index),
        length,
        kept.length(index) > 0,
      );
    }
    return served;
  }

  /** The thinned load says nothing of time. */
  override result(provenance: Provenance): Result {
    const { engine, settings, sampling, tallies, run } = this;
    this.checkKept();
    const sampled = super.result({ ...provenance, sampleParts: sampling.parts });
    const scaling = new Scaling(settings, engine.cells, run, tallies);
    const scaled = (count: number): number => scaling.scaled(count, "writes");
    const [wear, bars] = measureWear(engine, run, {
      parts: sampling.parts,
      ofWrites: scaling.factors.writes,
    });
    const counts = measureCounts(scaling.whole, provenance);
    const busySeconds =
      counts.flash.busyUs / 1e6 / run.geometry.dies +
      (scaling.layer("link", sampled.link).transmissionUs ?? 0) / 1e6;
    const keepsTime = !this.isPaced && busySeconds <= MOST_BUSY_SHARE * counts.trace.durationSeconds;
    const simulatedSeconds = keepsTime ? sampled.simulatedSeconds : null;
    const { lifetimeBytesWritten } = sampled.wear;
    const years = lifetimeBytesWritten !== undefined && {
      lifetimeYears: yearsOf(lifetimeBytesWritten, counts.trace.bytesWritten, simulatedSeconds),
    };
    return {
      ...sampled,
      config: settings.config,
      ...counts,
      ...(tallies.writes.keptRequests === 0 && { writeAmplification: null, pageWriteAmplification: null }),
      simulatedSeconds,
      throughput: { iops: null, bytesPerSecond: null },
      latencyUs: { all: { ...NO_LATENCY }, read: { ...NO_LATENCY }, write: { ...NO_LATENCY } },
      wear: { ...sampled.wear, ...wear, ...years },
      ...Object.fromEntries(LAYER_NAMES.map((layer) => [layer, scaling.layer(layer, sampled[layer] ?? {})])),
      streams: sampled.streams.map((stream) => ({
        ...stream,
        pagesWritten: scaled(stream.pagesWritten),
        pagesMoved: scaled(stream.pagesMoved),
        victims: scaled(stream.victims),
      })),
      distributions: { latencyUs: { ...sampled.distributions.latencyUs, read: [], write: [] }, wear: bars },
      timeline: sampled.timeline.map((window) => ({
        ...window,
        seconds: keepsTime ? window.seconds : null,
        throughputBytesPerSecond: null,
        meanLatencyUs: null,
        readP99Us: null,
        writeP99Us: null,
        busyShare: null,
        ...(window.slcCacheBytes && { slcCacheBytes: window.slcCacheBytes * sampling.parts }),
      })),
      warnings: [this.notice(run), ...thinSample(run, sampling, tallies, scaling), ...sampled.warnings],
    };
  }

  private checkKept(): void {
    const { reads, writes } = this.tallies;
    if (reads.requests + writes.requests === 0 || reads.keptRequests + writes.keptRequests > 0) return;
    throw new SettingsError(
      `trace.sample keeps one part in ${this.sampling.parts} of the addresses, and none of the ` +
        `${formatCount(reads.requests + writes.requests)} reads and writes falls there. Lower it or, if the device is ` +
        "past the engine's limit, shrink that with trace.addresses set to compact.",
    );
  }

  private notice(run: Interval): Warning {
    const message =
      `One part in ${formatCount(this.sampling.parts)} of the addresses was simulated, on a ${formatSize(run.number("device.capacity"))} device with caches to match, and ` +
      "counts and wear are scaled back. The thinned load gives no latency or throughput: for those, run a smaller device whole.";
    return { code: "sampled", message };
  }
}
