import { FlatArray } from "../collections/flat-array";
import { indexOf } from "../collections/log-histogram";

/** Sixteen buckets to each doubling, up to 2^44 ns, which is five hours. Longer times share the last. */
const COARSER_BITS: u32 = 3;
const STEPS: u32 = 16;
const BUCKETS: u32 = 44 * STEPS;
const ROW: u32 = 2 * BUCKETS;

/** A coarse histogram of the reads and one of the writes, for each window of the timeline. */
@final
export class WindowLatencies {
  private readonly counts: FlatArray<u32>;

  constructor(private readonly windows: u32) {
    this.counts = FlatArray.create<u32>((windows + 1) * ROW);
  }

  /** Other operations are counted as nothing, to spare a branch. */
  @inline add(window: u32, op: u32, latencyNs: f64): void {
    this.counts[window * ROW + (op & 1) * BUCKETS + min(indexOf(latencyNs) >> COARSER_BITS, BUCKETS - 1)] +=
      u32(op < 2);
  }

  /** Each two windows become one. */
  halve(): void {
    const counts = this.counts;
    for (let window: u32 = 1; window < this.windows; window++) {
      for (let from = window * ROW, to = (window >> 1) * ROW, end = from + ROW; from < end; from++, to++) {
        if (counts[from] === 0) continue;
        counts[to] += counts[from];
        counts[from] = 0;
      }
    }
  }

  /** The middle of the bucket that holds a quantile of some windows' latencies. NaN if there are none. */
  quantileNs(op: u32, first: u32, end: u32, quantile: f64): f64 {
    let total: f64 = 0;
    for (let bucket: u32 = 0; bucket < BUCKETS; bucket++) total += this.sumOf(op, first, end, bucket);
    let left = ceil<f64>(quantile * total);
    for (let bucket: u32 = 0; bucket < BUCKETS && total > 0; bucket++) {
      left -= this.sumOf(op, first, end, bucket);
      if (left > 0) continue;
      if (bucket === BUCKETS - 1) break;
      return bucket === 0 ? 0 : f64(u64(1) << (bucket / STEPS)) * (1 + (f64(bucket % STEPS) + 0.5) / STEPS);
    }
    return NaN;
  }

  @inline private sumOf(op: u32, first: u32, end: u32, bucket: u32): u32 {
    let sum: u32 = 0;
    for (let window = first; window < end; window++) sum += this.counts[window * ROW + op * BUCKETS + bucket];
    return sum;
  }
}
