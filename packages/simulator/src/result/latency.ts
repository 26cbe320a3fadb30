import { type Engine, type LatencyCounts, Op } from "@nandlab/engine";
import type { Latency, Result } from "./result.js";

/** Close steps through the body, then on into the tail, where garbage collection shows. */
const QUANTILES = [
  ...Array.from({ length: 19 }, (_, step) => (step + 1) / 20),
  ...[0.97, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9995, 0.9998, 0.9999, 0.99995, 0.99999, 1],
];

/** The latencies of one or more kinds of request. */
class Histogram {
  /** For each bucket in use, in order: the requests up to its end, and its mean. */
  private readonly steps: { reached: number; meanNs: number }[] = [];
  private readonly count: number = 0;
  private readonly sumNs: number = 0;
  private readonly highestNs: number;

  constructor(kinds: readonly LatencyCounts[]) {
    this.highestNs = Math.max(...kinds.map((kind) => kind.highestNs));
    const buckets = kinds.flatMap((kind) => kind.buckets).sort((one, other) => one.meanNs - other.meanNs);
    for (const { count, sumNs, meanNs } of buckets) {
      this.count += count;
      this.sumNs += sumNs;
      this.steps.push({ reached: this.count, meanNs });
    }
  }

  /** By nearest rank. Its bucket's mean stands for the request, and is within 0.8% of it. */
  quantileUs(quantile: number): number {
    const rank = Math.ceil(quantile * this.count - 1e-9);
    const step = this.steps.find(({ reached }) => reached >= rank);
    return (
      Math.min(rank === this.count || step === undefined ? Infinity : step.meanNs, this.highestNs) / 1000
    );
  }

  get summary(): Latency {
    if (this.count === 0) return { mean: null, p50: null, p99: null, p999: null, p9999: null, max: null };
    const mean = this.sumNs / this.count / 1000;
    const [p50, p99, p999] = [this.quantileUs(0.5), this.quantileUs(0.99), this.quantileUs(0.999)];
    return { mean, p50, p99, p999, p9999: this.quantileUs(0.9999), max: this.highestNs / 1000 };
  }

  get curve(): number[] {
    return this.count === 0 ? [] : QUANTILES.map((quantile) => this.quantileUs(quantile));
  }
}

export function summarize(counts: LatencyCounts): Latency {
  return new Histogram([counts]).summary;
}

export function measureLatency(engine: Engine): [Result["latencyUs"], Result["distributions"]["latencyUs"]] {
  const [reads, writes] = [engine.latencies.of(Op.read), engine.latencies.of(Op.write)];
  const [read, write] = [new Histogram([reads]), new Histogram([writes])];
  const all = new Histogram([reads, writes, engine.latencies.of(Op.trim), engine.latencies.of(Op.flush)]);
  return [
    { all: all.summary, read: read.summary, write: write.summary },
    { quantiles: [...QUANTILES], read: read.curve, write: write.curve },
  ];
}
