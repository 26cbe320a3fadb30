// Several hosts at once, each with a queue and a pace of its own. assembly/replay/jobs.ts merges them.
import type { Exports } from "../wasm/exports.js";
import { RequestBatch } from "./request-batch.js";

/** The most jobs that an engine takes, and the most requests that they may keep in flight together. */
export const MAX_JOBS = 1024;
export const MAX_JOBS_DEPTH = 65_536;

/** One clone of a job. Times are whole nanoseconds. */
export interface JobPace {
  depth: number;
  /** Jobs are listed by phase. A phase begins when every request of the one before it has ended. */
  phase: number;
  /** From its phase's beginning to its own. */
  startNs: number;
  /** It sends nothing from `rampNs` + `runtimeNs` after its beginning on. The runtime may be Infinity. */
  rampNs: number;
  runtimeNs: number;
  /** A place in its queue stays empty for so long after a request has ended. */
  thinkNs: number;
}

/** The parameters with which an engine is built to run these jobs. */
export function jobParameters(jobs: readonly JobPace[]): Record<string, number> {
  const entries = jobs.flatMap((job, number) =>
    Object.entries(job).map(([name, value]) => [`jobs.${number}.${name}`, value]),
  );
  return { "jobs.count": jobs.length, ...Object.fromEntries(entries) };
}

/**
 * Set `engine.requests.count` to the most requests to serve, and call `engine.replay`. It stops sooner when a job is
 * `hungry`: fill `batch`, `feed` it, and go on. If none is, all jobs have ended; so give them no request past the capacity.
 * `engine.observe` sees each request with its job's number as its source, and its latency from when it was sent.
 */
export class Jobs {
  constructor(private readonly wasm: () => Exports) {}

  get hungry(): number | undefined {
    const job = this.wasm().hungryJob();
    return job < 0 ? undefined : job;
  }

  /** An empty batch for the hungry job. A request's time is the earliest at which to send it, from the job's beginning. */
  get batch(): RequestBatch {
    const wasm = this.wasm();
    return new RequestBatch(
      wasm.jobBatchCapacity(),
      wasm.memory.buffer,
      wasm.jobRequestsAddress(wasm.hungryJob()) >>> 0,
    );
  }

  /** A batch with no requests ends the job. */
  feed({ count }: RequestBatch): void {
    this.wasm().feedJob(count);
  }

  /** Infinity until its phase has begun. */
  beganNs(job: number): number {
    return this.wasm().jobBeganNs(job);
  }
}
