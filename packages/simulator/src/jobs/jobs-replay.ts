import { formatCount, type Limit, limitOf } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { type Clone, type CloneRequests, type JobLoad, jobError } from "@nandlab/trace/jobs";
import type { Device } from "../device.js";
import { Pacer } from "../progress.js";
import { longRunRequests, type ReplayOptions, stillApplying, type Watcher } from "../replay.js";
import { Breakdown } from "../result/breakdown.js";
import type { Result } from "../result/result.js";
import type { Survey } from "../survey.js";
import { JobTallies } from "./job-tallies.js";

/** A job that ends only by the clock is given up after so many requests in which that has stood still. */
const MOST_TIMELESS_REQUESTS = 2 ** 22;
/** Progress is looked at after so many requests. */
const PROGRESS_REQUESTS = 1024;

/** Feeds each clone of each job to a device, as the engine asks. */
export class JobsReplay {
  private readonly requests: CloneRequests[];
  private readonly tallies: JobTallies;
  private readonly breakdown: Breakdown | undefined;
  private readonly watcher: Watcher | undefined;
  private readonly pacer: Pacer;
  private readonly limit: Limit;
  private readonly longRun: number;
  /**
   * A limit in time is in each job's runtime, which counts from its phase's beginning. So after the first phase,
   * the clock is looked at for each request.
   */
  private watchesClock = false;
  private served = 0;
  /** When the last request was sent, and how many had been when that time last changed. */
  private nowNs = 0;
  private servedEarlier = 0;

  constructor(
    private readonly load: JobLoad,
    private readonly survey: Survey,
    private readonly device: Device,
    options: ReplayOptions,
  ) {
    const { engine, settings } = device;
    this.requests = load.clones.map((clone) => load.requestsOf(clone));
    this.tallies = new JobTallies(load.clones, engine, settings.warmup);
    this.breakdown = load.volumes.length > 1 ? new Breakdown(engine, settings.warmup, false) : undefined;
    device.origin = { kind: "job", nameOf: (batch, at) => (load.clones[batch.source(at)] as Clone).job.name };
    this.longRun = longRunRequests(options);
    this.watcher = options.watch?.(device);
    this.limit = limitOf(settings);
    this.pacer = new Pacer("replay", { bytes: 1 }, options, 1, this.limit.requests);
  }

  async run(): Promise<Result> {
    const { device, load, pacer, survey } = this;
    const { jobs } = device.engine;
    const shareDone = (): number => this.shareDone;
    const progress = {
      get bytesRead() {
        return shareDone();
      },
    };
    while (this.served < this.limit.requests && this.nowNs < this.limit.timeNs) {
      const isStopped = this.serve();
      const { hungry } = jobs;
      if (hungry !== undefined) {
        const clone = load.clones[hungry] as Clone;
        this.watchesClock = clone.pace.phase > 0 && this.limit.timeNs < Infinity;
        const { batch } = jobs;
        const filling = this.requests[hungry]?.fill(batch, this.nowNs - jobs.beganNs(hungry));
        if (filling !== undefined) await filling;
        if (jobs.beganNs(hungry) >= this.limit.timeNs) batch.count = 0;
        survey.map?.apply(batch);
        jobs.feed(batch);
        if (batch.count === 0) this.tallies.noteEnd(hungry);
        this.checkClock(clone);
      } else if (isStopped) {
        break;
      }
      if (this.served - pacer.requests >= PROGRESS_REQUESTS)
        await pacer.advance(progress, this.served - pacer.requests);
    }
    await pacer.advance(progress, this.served - pacer.requests);
    return this.finish();
  }

  /** A clone is as far along as its time or its requests are. */
  private get shareDone(): number {
    const shares = this.load.clones.map(({ number, pace }) => {
      const runNs = Math.max(0, this.nowNs - this.device.engine.jobs.beganNs(number));
      return Math.min(
        1,
        Math.max(runNs / (pace.rampNs + pace.runtimeNs), this.requests[number]?.shareDone ?? 0),
      );
    });
    return Math.max(
      shares.reduce((sum, share) => sum + share) / shares.length,
      this.nowNs / this.limit.timeNs,
    );
  }

  /** Serves as many requests as the engine takes at once. Returns whether it stopped short of that. */
  private serve(): boolean {
    const { engine } = this.device;
    if (this.served >= this.longRun) engine.specialize();
    const count = Math.min(
      this.watchesClock ? 1 : engine.requests.capacity,
      this.limit.requests - this.served,
      this.watcher?.mostAtOnce ?? Infinity,
    );
    engine.requests.count = count;
    const served = this.device.replay();
    if (served === 0) return true;
    const sentNs = engine.requests.timeNs(served - 1);
    if (sentNs > this.nowNs) [this.nowNs, this.servedEarlier] = [sentNs, this.served];
    this.served += served;
    this.watcher?.onServed(served);
    return served < count;
  }

  private checkClock({ job, log }: Clone): void {
    const isEndless = job.isTimeBased && log === undefined && this.limit.requests === Infinity;
    if (!isEndless || this.served - this.servedEarlier < MOST_TIMELESS_REQUESTS) return;
    const problem = `would never end: its last ${formatCount(MOST_TIMELESS_REQUESTS)} requests took no time on this device.`;
    throw jobError(
      job,
      ["time_based"],
      `${problem} Give it a rate_iops, or choose a preset whose commands take time.`,
    );
  }

  private finish(): Result {
    const { device, load, served } = this;
    const { engine, settings } = device;
    if (engine.isWarmingUp || settings.warmup.requests >= served) {
      throw new SettingsError(
        `The jobs' ${formatCount(served)} requests all fall in ramp_time or replay.warmup (${settings.value("replay.warmup")}), ` +
          "so none is measured. Shorten that, or lengthen the jobs with time_based and runtime.",
      );
    }
    const { skippedLines, warnings } = load.facts;
    const isClocked = load.jobs.some(({ logs, ignoresLogClock }) => logs.length > 0 && !ignoresLogClock);
    const result = device.finish({
      format: "fio-job",
      isClosedLoop: true,
      isJobFile: true,
      skippedLines,
      warnings: [...stillApplying(warnings, isClocked), ...this.survey.warnings],
    });
    this.pacer.end();
    const volumes = this.breakdown?.finish(
      result.simulatedSeconds,
      load.volumes,
      [...load.volumes.keys()],
      [],
    );
    const stopNs = served < this.limit.requests ? this.limit.timeNs : this.nowNs;
    return { ...result, ...volumes, jobs: this.tallies.finish(stopNs) };
  }
}
