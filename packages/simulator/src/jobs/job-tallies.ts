// Each job's own figures, which leave out its ramp and the run's warm-up.
import { type Engine, Op, type RequestBatch } from "@nandlab/engine";
import type { Clone, Job } from "@nandlab/trace/jobs";
import { bucketOf, firstMeasured, Tally, type Warmup } from "../result/breakdown.js";
import type { JobResult, Traffic } from "../result/result.js";

class CloneTally {
  /** By the codes of `Op`. */
  readonly requests = new Float64Array(2);
  readonly bytes = new Float64Array(2);
  /** When its ramp ends. It is asked of the engine at the clone's first request. */
  fromNs = Number.NaN;
  lastEndNs = 0;
  hasRunOut = false;

  /** The clones of a job share `latencies`. */
  constructor(
    readonly clone: Clone,
    readonly latencies: Tally,
  ) {}
}

export class JobTallies {
  private readonly byJob = new Map<Job, CloneTally[]>();
  private readonly clones: CloneTally[];
  private seen = 0;
  /** When the run's warm-up ended. */
  private warmNs: number | undefined;

  /** It must start before the first request is served. */
  constructor(
    clones: readonly Clone[],
    private readonly engine: Engine,
    private readonly warmup: Warmup,
  ) {
    this.clones = clones.map((clone) => {
      const siblings = this.byJob.get(clone.job) ?? [];
      const tally = new CloneTally(clone, siblings[0]?.latencies ?? new Tally());
      this.byJob.set(clone.job, [...siblings, tally]);
      return tally;
    });
    if (warmup.requests === 0) this.warmNs = warmup.timeNs;
    engine.observe((batch, outcomes) => this.add(batch, outcomes));
  }

  /** The clone has no more requests, so it ends before its runtime does. */
  noteEnd(clone: number): void {
    (this.clones[clone] as CloneTally).hasRunOut = true;
  }

  /** `stopNs` is when the run was cut short, if it was. */
  finish(stopNs: number): JobResult[] {
    return [...this.byJob].map(([{ name }, clones]) => ({
      name,
      read: this.trafficOf(clones, Op.read, stopNs),
      write: this.trafficOf(clones, Op.write, stopNs),
    }));
  }

  /** Each clone's rate is over its own time. */
  private trafficOf(clones: readonly CloneTally[], op: Op, stopNs: number): Traffic {
    const { latencies } = clones[0] as CloneTally;
    const rateOf = (member: "requests" | "bytes"): number | null => {
      let sum = 0;
      for (const { clone, fromNs, lastEndNs, hasRunOut, [member]: counts } of clones) {
        const endNs = hasRunOut
          ? lastEndNs
          : Math.max(lastEndNs, Math.min(stopNs, fromNs + clone.pace.runtimeNs));
        const count = counts[op] as number;
        if (count > 0) sum += (count * 1e9) / (endNs - Math.max(fromNs, this.warmNs ?? 0));
      }
      return Number.isFinite(sum) ? sum : null;
    };
    return {
      requests: latencies.requestsOf(op),
      iops: rateOf("requests"),
      bytesPerSecond: rateOf("bytes"),
      latencyUs: latencies.latencyOf(op),
    };
  }

  private add(batch: RequestBatch, outcomes: Float64Array): void {
    const words = new Uint32Array(outcomes.buffer, outcomes.byteOffset, 2 * outcomes.length);
    for (let index = firstMeasured(batch, outcomes, this.warmup, this.seen); index < batch.count; index++) {
      const tally = this.clones[batch.source(index)] as CloneTally;
      const sentNs = outcomes[2 * index] as number;
      const latencyNs = outcomes[2 * index + 1] as number;
      const op = batch.op(index);
      this.warmNs ??= sentNs;
      if (Number.isNaN(tally.fromNs))
        tally.fromNs = this.engine.jobs.beganNs(tally.clone.number) + tally.clone.pace.rampNs;
      if (sentNs < tally.fromNs) continue;
      if (sentNs + latencyNs > tally.lastEndNs) tally.lastEndNs = sentNs + latencyNs;
      if (op > Op.write) continue;
      const bytes = batch.length(index);
      tally.requests[op] = (tally.requests[op] as number) + 1;
      tally.bytes[op] = (tally.bytes[op] as number) + bytes;
      tally.latencies.add(op, bytes, latencyNs, bucketOf(words, index));
    }
    this.seen += batch.count;
  }
}
