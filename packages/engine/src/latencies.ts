import type { Exports } from "../wasm/exports.js";
import type { Op } from "./request-batch.js";
import { PARTS_STRIDE } from "./watch.js";

/** The latencies of one kind of request: the histogram's buckets that are in use, in order. */
export interface LatencyCounts {
  buckets: { count: number; sumNs: number; meanNs: number }[];
  highestNs: number;
}

/** Reads the latencies that an engine has measured. */
export class Latencies {
  constructor(private readonly wasm: () => Exports) {}

  of(op: Op): LatencyCounts {
    const wasm = this.wasm();
    const buckets = this.bucketsInUse(op).map((bucket) => {
      const [count, sumNs] = [wasm.latencyCount(op, bucket), wasm.latencySumNs(op, bucket)];
      return { count, sumNs, meanNs: sumNs / count };
    });
    return { buckets, highestNs: wasm.highestLatencyNs(op) };
  }

  /** With `explain`, for each of those buckets: the sum of each of `PARTS`, and then the number of requests. */
  partsOf(op: Op): Float64Array[] {
    const { memory, partSumsAddress } = this.wasm();
    return this.bucketsInUse(op).map(
      (bucket) => new Float64Array(memory.buffer, partSumsAddress(op, bucket) >>> 0, PARTS_STRIDE),
    );
  }

  /** Within 3%, of the latencies between two of the engine's samples. NaN if there are none. */
  windowQuantileNs(op: Op, from: number, to: number, quantile: number): number {
    return this.wasm().windowQuantileNs(op, from, to, quantile);
  }

  private bucketsInUse(op: Op): number[] {
    const { nextLatencyBucket: next } = this.wasm();
    const buckets: number[] = [];
    for (let bucket = next(op, 0); bucket >= 0; bucket = next(op, bucket + 1)) buckets.push(bucket);
    return buckets;
  }
}
