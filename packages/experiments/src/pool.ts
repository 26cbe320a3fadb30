import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { GIB } from "@nandlab/config";
import { NandlabError, reportError } from "@nandlab/engine";
import { type Progress, untilAborted } from "@nandlab/simulator";
import workerpool from "workerpool";
import type { Span } from "./common-device.js";
import type { Figures, Probe } from "./fit/probe.js";
import { inParallel } from "./in-parallel.js";
import type { Job, Outcome, Parsed, ReadingJob, Run, scanTrace } from "./job.js";
import { memoryBytes } from "./memory.js";
import { ParsedTraces } from "./parsed-traces.js";

export interface BatchProgress {
  done: number;
  total: number;
  /** Of all the work, counting the runs under way. */
  fraction: number;
  /** Replayed so far, over all runs. */
  requests?: number;
}

export interface PoolOptions {
  /** How many runs go at once. */
  jobs?: number;
  signal?: AbortSignal;
  onProgress?(progress: BatchProgress): void;
}

/** Threads that start when there is work for them. */
export class Pool {
  private readonly threads;
  private readonly parsed: ParsedTraces;
  private hasEnded = false;

  /** By default a thread a core, unless that leaves a thread less than 1 GiB. */
  private constructor(
    readonly size = Math.max(1, Math.min(availableParallelism(), Math.floor(memoryBytes() / GIB))),
  ) {
    this.parsed = new ParsedTraces(size);
    this.threads = workerpool.pool(fileURLToPath(new URL("./pool-worker.js", import.meta.url)), {
      maxWorkers: size,
      workerType: "thread",
      // The host program's flags, such as --input-type, may not suit a worker.
      workerThreadOpts: { execArgv: [] },
      // A thread in the middle of a replay has nothing to save.
      workerTerminateTimeout: 1,
    });
  }

  /** The threads end with `work` or the signal, and runs under way end with them. */
  static async using<Value>(
    jobs: number | undefined,
    work: (pool: Pool) => Promise<Value>,
    signal?: AbortSignal,
  ): Promise<Value> {
    signal?.throwIfAborted();
    const pool = new Pool(jobs);
    try {
      return await untilAborted(work(pool), signal);
    } finally {
      pool.hasEnded = true;
      await pool.threads.terminate(true);
    }
  }

  /** `traces` is how many are to be scanned. What a scan parses is kept for the runs, while memory allows. */
  async scan(run: Run, traces = 1): Promise<Outcome<Span>> {
    let outcome!: Outcome<Awaited<ReturnType<typeof scanTrace>>>;
    await this.parsed.keep(run, traces, async (keepBytes) => {
      outcome = await this.call("scan", { ...run, keepBytes });
      return outcome.error ? undefined : outcome.value.parsed;
    });
    return outcome.error ? outcome : { value: outcome.value.span };
  }

  /** One short run of a fit. It waits for a free thread. */
  probe(probe: Probe): Promise<Outcome<Figures>> {
    return this.call("probe", probe);
  }

  /** Starts the jobs in order, and hands over each outcome as it comes. If `onOutcome` throws, no more start. */
  async run(
    jobs: readonly Job[],
    onOutcome: (outcome: Outcome, index: number) => void,
    onProgress?: PoolOptions["onProgress"],
  ): Promise<void> {
    const underWay = new Map<number, number>();
    const replayed = jobs.map(() => 0);
    let [done, requests] = [0, 0];
    const report = (): void => {
      const work = [...underWay.values()].reduce((sum, fraction) => sum + fraction, done);
      onProgress?.({ done, total: jobs.length, fraction: work / jobs.length, requests });
    };
    this.parsed.expect(jobs);
    await inParallel(jobs, this.size, async (job, index) => {
      const outcome = await new Promise<Outcome>((resolve, reject) => {
        const follow = (progress: Progress): void => {
          underWay.set(index, progress.fraction ?? 0);
          requests += progress.requests - (replayed[index] as number);
          replayed[index] = progress.requests;
          // This runs in a thread's event, where what the caller's onProgress throws would end the process.
          try {
            if (!this.hasEnded) report();
          } catch (error) {
            reject(error);
          }
        };
        this.runOne(job, follow).then(resolve, reject);
      });
      if (this.hasEnded) return;
      underWay.delete(index);
      done++;
      onOutcome(outcome, index);
      report();
    });
  }

  private runOne(job: Job, onProgress: (progress: Progress) => void): Promise<Outcome> {
    // A trace that cannot be parsed is left to each run, which then says why.
    const parse = async (keepBytes: number): Promise<Parsed | undefined> => {
      const outcome = await this.call<Parsed | undefined>("parse", { ...job, keepBytes });
      return outcome.error ? undefined : outcome.value;
    };
    return this.parsed.lend(job, parse, (parsed) => this.call("run", { ...job, parsed }, onProgress));
  }

  private async call<Value>(
    method: string,
    job: Job | ReadingJob | Probe,
    on?: (progress: Progress) => void,
  ): Promise<Outcome<Value>> {
    // A job for an ended pool would start a thread that nobody ends.
    if (this.hasEnded) return new Promise(() => {});
    try {
      return await this.threads.exec(method, [job], { on });
    } catch (error) {
      const [reason] = (error as Error).message.split("\n");
      const advice = "If memory ran out, lower --jobs.";
      return { error: reportError(new NandlabError(`The run's thread ended early (${reason}). ${advice}`)) };
    }
  }
}
