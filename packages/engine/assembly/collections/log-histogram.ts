import { FlatArray, NONE } from "./flat-array";
import { RecordArray } from "./record-array";

/** 128 buckets to each doubling, so a bucket is under 0.8% wide. */
const FRACTION_BITS: u64 = 7;
const EXPONENT_OF_ONE: u32 = 1023;
export const BUCKETS: u32 = 64 << u32(FRACTION_BITS);

@unmanaged
export class Bucket {
  count: f64;
  /** With the sum, a bucket's mean stands for it, which is exact where its values are all the same. */
  sum: f64;
}

/** The top bits of a float are its logarithm. One is added to give zero a bucket. */
export function indexOf(value: f64): u32 {
  const logarithm = u32(reinterpret<u64>(value + 1) >> (52 - FRACTION_BITS));
  return min(logarithm - (EXPONENT_OF_ONE << u32(FRACTION_BITS)), BUCKETS - 1);
}

/** Counts values from 0 up, in buckets of equal relative width, for several series side by side. */
@final
export class LogHistogram {
  private readonly buckets: RecordArray<Bucket>;
  /** Each series' highest value, as its bits, which order as the values do and compare with no branch. */
  private readonly highestBits: FlatArray<u64>;
  /** Each series' first bucket in use. */
  private readonly firstInUse: FlatArray<u32>;

  constructor(series: u32) {
    this.firstInUse = FlatArray.create<u32>(series);
    this.buckets = RecordArray.create<Bucket>(series * BUCKETS);
    this.highestBits = FlatArray.create<u64>(series);
    this.firstInUse.fill(BUCKETS);
  }

  @inline bucket(series: u32, index: u32): Bucket {
    return this.buckets[series * BUCKETS + index];
  }

  /** Returns the bucket's index among those of all series. */
  @inline add(series: u32, value: f64): u32 {
    const highestBits = this.highestBits;
    const index = series * BUCKETS + indexOf(value);
    const bucket = this.buckets[index];
    highestBits[series] = max(highestBits[series], reinterpret<u64>(value));
    if (bucket.count === 0) this.firstInUse[series] = min(this.firstInUse[series], index % BUCKETS);
    bucket.count += 1;
    bucket.sum += value;
    return index;
  }

  /** The first bucket from this one on that holds a value, or NONE. */
  nextInUse(series: u32, from: u32): u32 {
    for (
      let index = max(from, this.firstInUse[series]), last = this.lastInUse(series);
      index <= last;
      index++
    ) {
      if (this.bucket(series, index).count > 0) return index;
    }
    return NONE;
  }

  lastInUse(series: u32): u32 {
    return indexOf(this.highest(series));
  }

  highest(series: u32): f64 {
    return reinterpret<f64>(this.highestBits[series]);
  }

  clear(): void {
    for (let series: u32 = 0; series < this.firstInUse.length; series++) {
      for (let index = this.firstInUse[series]; index <= this.lastInUse(series); index++)
        memory.fill(changetype<usize>(this.bucket(series, index)), 0, offsetof<Bucket>());
    }
    this.firstInUse.fill(BUCKETS);
    this.highestBits.fill(0);
  }
}
