// What a first run tells of when to look: how long it lasts, and which request is the slowest.
import { OP_NAMES, type OpName, type RequestBatch } from "@nandlab/engine";
import { firstMeasured, type Warmup } from "../result/breakdown.js";
import type { Result } from "../result/result.js";

/** On the run's clock, which is that of a request's arrival. */
export interface TimeWindow {
  fromNs: number;
  toNs: number;
}

/** A window has half of the request's latency on each side of it, and at least this. */
const LEAST_MARGIN_NS = 1e6;
/** A window is no longer than busy dies need for this many of the run's mean operations. */
const MOST_OPERATIONS = 100_000;

export class Outline {
  /** From the first arrival to the last end, with the warm-up. */
  readonly span: TimeWindow = { fromNs: Infinity, toNs: 0 };
  /** The first of the slowest measured requests. Requests are numbered from 0. */
  slowest = { number: -1, op: "read" as OpName, arrivalNs: 0, latencyNs: -1 };
  private seen = 0;

  constructor(private readonly warmup: Warmup) {}

  add(batch: RequestBatch, outcomes: Float64Array): void {
    const { span } = this;
    const first = firstMeasured(batch, outcomes, this.warmup, this.seen);
    for (let index = 0; index < batch.count; index++) {
      const arrivalNs = outcomes[2 * index] as number;
      const latencyNs = outcomes[2 * index + 1] as number;
      span.fromNs = Math.min(span.fromNs, arrivalNs);
      span.toNs = Math.max(span.toNs, arrivalNs + latencyNs);
      if (index >= first && latencyNs > this.slowest.latencyNs)
        this.slowest = { number: this.seen + index, op: OP_NAMES[batch.op(index)], arrivalNs, latencyNs };
    }
    this.seen += batch.count;
  }

  /** Of a request that is too long to show whole, the window has the end, where its own work is done. */
  aroundSlowest({ flash, config: { device } }: Result): TimeWindow {
    const { arrivalNs, latencyNs } = this.slowest;
    const meanNs = (1000 * flash.busyUs) / (flash.pageReads + flash.pagePrograms + flash.blockErases);
    const longestNs = (MOST_OPERATIONS * meanNs) / (device.channels * device.diesPerChannel) || Infinity;
    const roomNs = Math.max(longestNs - latencyNs, longestNs / 10);
    const marginNs = Math.min(Math.max(latencyNs / 2, LEAST_MARGIN_NS), roomNs / 2);
    const toNs = arrivalNs + latencyNs + marginNs;
    // Whole microseconds are easier to type again.
    return {
      fromNs: 1000 * Math.floor(Math.max(0, arrivalNs - marginNs, toNs - longestNs) / 1000),
      toNs: 1000 * Math.ceil(toNs / 1000),
    };
  }
}
