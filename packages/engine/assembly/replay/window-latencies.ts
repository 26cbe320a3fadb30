import { FlatArray } from "../collections/flat-array";
import { BUCKETS, LogHistogram } from "../collections/log-histogram";
import { Op } from "../op";

const OPS: u32 = 4;
/** A window's buckets are so much coarser: sixteen to each doubling. */
const COARSER_BITS: u32 = 3;
const STEPS: u32 = 16;

/** A fine histogram of each `Op`'s latencies, and a coarse one for each window of the timeline. */
@final
export class WindowLatencies {
  readonly whole: LogHistogram = new LogHistogram(OPS);
  /** A bucket's windows lie side by side, so that only the buckets in use take memory. */
  private readonly counts: FlatArray<u32>;

  constructor(private readonly windows: u32) {
    this.counts = FlatArray.create<u32>(((OPS * BUCKETS) >> COARSER_BITS) * (windows + 1));
  }

  @inline add(window: u32, op: Op, latencyNs: f64): void {
    const row = this.rowOf(this.whole.add(op, latencyNs));
    this.counts[row + window] += 1;
  }

  /** Each two windows become one. */
  halve(): void {
    const counts = this.counts;
    for (let op = Op.Read; op <= Op.Write; op++) {
      for (let row = this.firstRowOf(op); row <= this.lastRowOf(op); row += this.windows + 1) {
        for (let window: u32 = 1; window < this.windows; window++) {
          counts[row + (window >> 1)] += counts[row + window];
          counts[row + window] = 0;
        }
      }
    }
  }

  /** The middle of the bucket that holds a quantile of some windows' latencies. NaN if there are none. */
  quantileNs(op: Op, first: u32, end: u32, quantile: f64): f64 {
    const step = this.windows + 1;
    let row = this.firstRowOf(op);
    let total: f64 = 0;
    for (let at = row, last = this.lastRowOf(op); at <= last; at += step) total += this.sumOf(at, first, end);
    if (total === 0) return NaN;
    for (let left = ceil<f64>(quantile * total); left > this.sumOf(row, first, end); row += step)
      left -= this.sumOf(row, first, end);
    const bucket = (row - this.rowOf(op * BUCKETS)) / step;
    return bucket === 0 ? 0 : f64(u64(1) << (bucket / STEPS)) * (1 + (f64(bucket % STEPS) + 0.5) / STEPS);
  }

  /** Where the counts begin for a bucket of `whole`, by its index among those of all series. */
  @inline private rowOf(index: u32): u32 {
    return (index >> COARSER_BITS) * (this.windows + 1);
  }

  /** Past the last if there is none. */
  private firstRowOf(op: Op): u32 {
    return this.rowOf(op * BUCKETS + min(this.whole.nextInUse(op, 0), BUCKETS));
  }

  private lastRowOf(op: Op): u32 {
    return this.rowOf(op * BUCKETS + this.whole.lastInUse(op));
  }

  @inline private sumOf(row: u32, first: u32, end: u32): u32 {
    let sum: u32 = 0;
    for (let window = first; window < end; window++) sum += this.counts[row + window];
    return sum;
  }
}
