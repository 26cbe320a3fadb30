import { Op } from "@nandlab/engine";
import type { Random } from "../generators/random.js";
import { type Job, sizesOf } from "./job.js";

/** When a clone's rates let it send next. Reads, writes and trims each have their own, and catch up when they fall behind. */
export class Rates {
  /** By the codes of `Op`. They stay zero where there is no rate. */
  private readonly dueNs = new Float64Array(3);
  private readonly sentBytes = new Float64Array(3);
  private readonly bytesPerSecond: Float64Array;
  private readonly leastBytes: Float64Array;

  constructor(
    private readonly job: Job,
    private readonly random: Random,
  ) {
    this.leastBytes = Float64Array.from(job.iops, (_, op) => sizesOf(job, op as Op).least);
    this.bytesPerSecond = this.leastBytes.map(
      (least, op) => job.bytesPerSecond[op] || (job.iops[op] as number) * least,
    );
  }

  limits(op: Op): boolean {
    return (this.bytesPerSecond[op] as number) > 0;
  }

  /** A mix that is ahead of one rate turns to the other operation, if that is due sooner. */
  readOrWrite(drawn: Op, nowNs: number): Op {
    const other = drawn === Op.read ? Op.write : Op.read;
    const dueNs = this.dueNs[drawn] as number;
    return dueNs > nowNs && (this.dueNs[other] as number) < dueNs ? other : drawn;
  }

  /** Returns the earliest time for a request, and counts it. */
  send(op: Op, bytes: number): number {
    const rate = this.bytesPerSecond[op] as number;
    if (rate === 0) return 0;
    const dueNs = this.dueNs[op] as number;
    this.sentBytes[op] = (this.sentBytes[op] as number) + bytes;
    this.dueNs[op] = this.job.isPoisson
      ? dueNs + this.random.exponential(((this.leastBytes[op] as number) * 1e9) / rate)
      : ((this.sentBytes[op] as number) * 1e9) / rate;
    return Math.round(dueNs);
  }
}
