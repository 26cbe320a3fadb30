import { type Engine, Op, PARTS } from "@nandlab/engine";
import type { LatencyParts, Result } from "./result.js";

const TAIL_QUANTILE = 0.99;
/** The requests between two neighbours of these are a band of the distribution. */
const BAND_EDGES = [0, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999, 0.9999, 1];

/** The mean parts of the requests between two quantiles. A bucket that a quantile cuts counts for its share. */
function meanBetween(buckets: readonly Float64Array[], from: number, to: number): LatencyParts {
  const countOf = (bucket: Float64Array): number => bucket[PARTS.length] as number;
  const total = buckets.reduce((sum, bucket) => sum + countOf(bucket), 0);
  const sums = PARTS.map(() => 0);
  let before = 0;
  for (const bucket of buckets) {
    const inside = Math.min(before + countOf(bucket), to * total) - Math.max(before, from * total);
    for (let part = 0; inside > 0 && part < sums.length; part++)
      sums[part] = (sums[part] as number) + ((bucket[part] as number) * inside) / countOf(bucket);
    before += countOf(bucket);
  }
  const means = PARTS.map((name, part) => [
    name,
    total === 0 ? null : (sums[part] as number) / ((to - from) * total) / 1000,
  ]);
  return Object.fromEntries(means) as LatencyParts;
}

export function measureParts(
  engine: Engine,
): [Result["latencyParts"], Result["distributions"]["latencyParts"]] {
  const [read, write] = [engine.latencies.partsOf(Op.read), engine.latencies.partsOf(Op.write)];
  const summary = (buckets: Float64Array[]) => ({
    all: meanBetween(buckets, 0, 1),
    tail: meanBetween(buckets, TAIL_QUANTILE, 1),
  });
  const bands = (buckets: Float64Array[]): LatencyParts[] =>
    buckets.length === 0
      ? []
      : BAND_EDGES.slice(1).map((to, at) => meanBetween(buckets, BAND_EDGES[at] as number, to));
  return [
    { read: summary(read), write: summary(write) },
    { quantiles: BAND_EDGES.slice(1), read: bands(read), write: bands(write) },
  ];
}
