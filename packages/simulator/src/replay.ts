import { formatCount, limitOf } from "@nandlab/config";
import { Op, type RequestBatch, SettingsError, VerificationError } from "@nandlab/engine";
import type { Pass } from "@nandlab/trace";
import { formatOf, inNameOrder, takesRequests } from "@nandlab/trace";
import { Deadline } from "./deadline.js";
import type { Device } from "./device.js";
import { overrun, placeOf } from "./overrun.js";
import { Pacer, type SimulateOptions } from "./progress.js";
import { Breakdown } from "./result/breakdown.js";
import type { Result, Warning } from "./result/result.js";
import type { Survey } from "./survey.js";

/** Looks at the device between requests, at moments of its own choosing. */
export interface Watcher {
  /** The most requests to serve before `onServed` is next called. */
  readonly mostAtOnce: number;
  onServed(requests: number): void;
}

export interface ReplayOptions extends SimulateOptions {
  /** Called as the replay starts, and again if it has to start over. */
  watch?(device: Device): Watcher;
  /** Off where every core already has a run of its own. */
  readAhead?: boolean;
}

/**
 * From about this many requests, a run gains more from code of its own than that takes to compile. With a core to
 * spare, the compiling (about 0.2 s) goes on beside the run.
 */
const LONG_RUN = 1 << 19;
const LONG_RUN_ON_BUSY_CORES = 1 << 22;
/** For guessing a run's length from its files. */
const BYTES_A_REQUEST = 40;

export function longRunRequests({ readAhead }: ReplayOptions): number {
  return readAhead === false ? LONG_RUN_ON_BUSY_CORES : LONG_RUN;
}

/** Without those about a trace's clock, if the run does not use that. */
export function stillApplying(warnings: readonly Warning[], isClocked: boolean): readonly Warning[] {
  return warnings.filter(
    ({ code }) => isClocked || !["no-times", "coarse-times", "stray-time"].includes(code),
  );
}

function turnReadsIntoWrites(requests: RequestBatch): void {
  for (let index = 0; index < requests.count; index++) {
    if (requests.op(index) === Op.read) requests.setOp(index, Op.write);
  }
}

/** Feeds a trace to a device, as often and as far as the settings say. */
export class Replay {
  private readonly repeats: number;
  private readonly speed: number;
  private readonly limit: number;
  private readonly deadline: Deadline | undefined;
  private isTimeUp = false;
  private readonly longRun: number;
  private readonly pacer: Pacer;
  private readonly watcher: Watcher | undefined;
  /** What this repeat adds to the trace's times, and the latest of those times. */
  private shiftNs = 0;
  private latestNs = 0;
  private breakdown: Breakdown | undefined;
  private turnsReadsIntoWrites: boolean;

  constructor(
    private readonly survey: Survey,
    private readonly device: Device,
    options: ReplayOptions,
  ) {
    this.watcher = options.watch?.(device);
    this.longRun = longRunRequests(options);
    this.repeats = device.settings.number("replay.repeat");
    this.speed = device.settings.number("replay.speed");
    const { requests, timeNs } = limitOf(device.settings);
    this.limit = requests;
    this.deadline = timeNs < Infinity ? new Deadline(device) : undefined;
    this.turnsReadsIntoWrites = device.settings.value("replay.firstPassWrites") === true;
    this.pacer = new Pacer("replay", survey.source, options, this.repeats, this.limit);
  }

  /** Undefined if the run has to start over. */
  async run(): Promise<Result | undefined> {
    const { pacer } = this;
    const { facts } = await this.runPass();
    const aPass = pacer.requests;
    this.turnsReadsIntoWrites = false;
    // A repeat starts one mean gap after the one before it ends.
    const periodNs = Math.round((this.latestNs * pacer.requests) / Math.max(1, pacer.requests - 1));
    for (let repeat = 1; repeat < this.repeats && !this.isAtLimit && !this.isInVain; repeat++) {
      this.shiftNs += periodNs;
      await this.runPass();
    }
    if (this.isInVain) return undefined;
    this.checkWarmup();
    const isClocked = this.device.settings.value("replay.queueDepth") === undefined;
    const result = this.device.finish({
      format: formatOf(facts),
      canLengthen: facts.files.length > 0 && facts.files.every(({ name }) => takesRequests(name)),
      requests: { aPass, inAll: pacer.requests },
      skippedLines: facts.skippedLines,
      warnings: [...stillApplying(facts.warnings, isClocked), ...this.survey.warnings],
    });
    pacer.end();
    const fileNames = facts.files.map(({ name }) => name);
    return {
      ...result,
      ...this.breakdown?.finish(
        result.simulatedSeconds,
        facts.volumes,
        inNameOrder(facts.volumes),
        fileNames,
      ),
    };
  }

  private get isAtLimit(): boolean {
    return this.isTimeUp || this.pacer.requests >= this.limit;
  }

  private get isInVain(): boolean {
    return this.survey.revise !== undefined || this.device.engine.tapes.isFull;
  }

  /** Merged volumes are not scanned for, so a second may turn up at any time. */
  private startBreakdown({ facts }: Pass): Breakdown | undefined {
    const { engine, settings } = this.device;
    if (settings.sampleParts > 1) return undefined;
    const { starts, places = [] } = this.survey.map?.table ?? {};
    const hasVolumes =
      starts !== undefined || places.length > 1 || settings.value("trace.volumes") === "merge";
    if (hasVolumes)
      this.device.origin = {
        kind: "volume",
        nameOf: (batch, at) => facts.volumes[batch.volume(at)] as string,
      };
    const hasFiles = facts.files.length > 1;
    return hasVolumes || hasFiles ? new Breakdown(engine, settings.warmup, hasFiles) : undefined;
  }

  private checkWarmup(): void {
    const { settings, engine } = this.device;
    const { requests } = settings.warmup;
    if (!engine.isWarmingUp && requests < this.pacer.requests) return;
    const lengths =
      settings.warmup.timeNs > 0
        ? `${settings.value("replay.warmup")}, which is longer than the run: all of its ${formatCount(this.pacer.requests)} requests arrive before then`
        : `${formatCount(requests)} requests and the run has ${formatCount(this.pacer.requests)}`;
    throw new SettingsError(
      `replay.warmup is ${lengths}, so none is measured. Lower it, or raise replay.repeat or replay.limit.`,
    );
  }

  private async runPass(): Promise<Pass> {
    const { pacer, device } = this;
    const { source } = this.survey;
    const expected = Math.min(((source.bytes ?? 0) / BYTES_A_REQUEST) * this.repeats, this.limit);
    const pass = await source.read();
    for await (const batch of pass.batches) {
      if (pacer.requests === 0) this.breakdown = this.startBreakdown(pass);
      if (Math.max(expected, pacer.requests) >= this.longRun) device.engine.specialize();
      const count = Math.min(batch.count, this.limit - pacer.requests);
      let served = 0;
      while (served < count && !this.isTimeUp) served += this.serve(pass, batch, served, count);
      await pacer.advance(pass, served);
      if (served < batch.count || this.isInVain) break;
    }
    if (pass.facts.isCut) this.isTimeUp = true;
    pacer.endPass();
    return pass;
  }

  /** Serves as many requests from `start` on as the engine takes at once, and returns how many. */
  private serve(pass: Pass, batch: RequestBatch, start: number, end: number): number {
    const { engine } = this.device;
    const most = Math.min(end - start, engine.requests.capacity, this.watcher?.mostAtOnce ?? end);
    const count = this.deadline?.admit(batch, start, most, this.shiftNs) ?? most;
    this.isTimeUp = count === 0;
    if (this.isTimeUp) return 0;
    engine.requests.copyFrom(batch, start, count);
    this.survey.map?.apply(engine.requests);
    if (this.repeats > 1 || this.speed !== 1) this.setRunTimes(engine.requests);
    if (this.turnsReadsIntoWrites) turnReadsIntoWrites(engine.requests);
    let served: number;
    try {
      served = this.device.replay();
    } catch (error) {
      if (error instanceof VerificationError)
        throw new VerificationError(`${placeOf(pass, batch, start + engine.position)}: ${error.message}`);
      throw error;
    }
    if (served < count)
      throw overrun(this.survey, pass, batch, start + served, engine.requests.offset(served));
    this.watcher?.onServed(count);
    return count;
  }

  /** From the trace's clock to the run's. */
  private setRunTimes(requests: RequestBatch): void {
    for (let index = 0; index < requests.count; index++) {
      const timeNs = requests.timeNs(index);
      if (this.shiftNs === 0) this.latestNs = Math.max(this.latestNs, timeNs);
      requests.setTimeNs(index, Math.round((timeNs + this.shiftNs) / this.speed));
    }
  }
}
