// The requests, bytes and latency of each volume and of each file.
import { ratio } from "@nandlab/config";
import { type Engine, type LatencyCounts, OP_NAMES, Op, type RequestBatch } from "@nandlab/engine";
import { summarize } from "./latency.js";
import type { Latency, Result, TracePart, Traffic } from "./result.js";

/** A float's first bits are its exponent and then six more, so each doubling has 64 buckets. */
const BUCKET_SHIFT = 14;
const OCTAVES = 64;
const OCTAVE_BITS = 6;
const OCTAVE_BUCKETS = 1 << OCTAVE_BITS;
/** The exponent of 1. Anything under a nanosecond shares its first bucket. */
const FIRST_BUCKET = 1023 << OCTAVE_BITS;

export interface Warmup {
  requests: number;
  timeNs: number;
}

/** `words` are those of the outcomes that an observer is given. */
export function bucketOf(words: Uint32Array, index: number): number {
  return Math.max(0, ((words[4 * index + 3] as number) >>> BUCKET_SHIFT) - FIRST_BUCKET);
}

/** The first request of an observed batch that is past the warm-up. `seen` requests came before the batch. */
export function firstMeasured(
  batch: RequestBatch,
  outcomes: Float64Array,
  warmup: Warmup,
  seen: number,
): number {
  let index = Math.max(0, warmup.requests - seen);
  while (index < batch.count && (outcomes[2 * index] as number) < warmup.timeNs) index++;
  return index;
}

/** The requests of one volume, file or job, by operation. */
export class Tally {
  /** For each operation: its requests, its bytes and its highest latency. */
  private readonly totals = new Float64Array(3 * OP_NAMES.length);
  /**
   * For each operation, a count and a sum for each bucket. There may be thousands of volumes, so an octave is made
   * when it is needed.
   */
  private readonly octaves = new Array<Float64Array | undefined>(OCTAVES * OP_NAMES.length).fill(undefined);

  add(op: Op, bytes: number, latencyNs: number, bucket: number): void {
    const { totals } = this;
    totals[3 * op] = (totals[3 * op] as number) + 1;
    totals[3 * op + 1] = (totals[3 * op + 1] as number) + bytes;
    if (latencyNs > (totals[3 * op + 2] as number)) totals[3 * op + 2] = latencyNs;
    const index = OCTAVES * op + (bucket >> OCTAVE_BITS);
    const octave = this.octaves[index] ?? this.newOctave(index);
    const place = 2 * (bucket & (OCTAVE_BUCKETS - 1));
    octave[place] = (octave[place] as number) + 1;
    octave[place + 1] = (octave[place + 1] as number) + latencyNs;
  }

  requestsOf(op: Op): number {
    return this.totals[3 * op] as number;
  }

  latencyOf(...ops: readonly Op[]): Latency {
    const buckets: LatencyCounts["buckets"][number][] = [];
    for (let index = 0; index < OCTAVES; index++) {
      const octaves = ops.flatMap((op) => this.octaves[OCTAVES * op + index] ?? []);
      const sumAt = (place: number): number =>
        octaves.reduce((sum, octave) => sum + (octave[place] as number), 0);
      for (let place = 0; octaves.length > 0 && place < 2 * OCTAVE_BUCKETS; place += 2) {
        const [count, sumNs] = [sumAt(place), sumAt(place + 1)];
        if (count > 0) buckets.push({ count, sumNs, meanNs: sumNs / count });
      }
    }
    return summarize({ buckets, highestNs: Math.max(...ops.map((op) => this.totals[3 * op + 2] as number)) });
  }

  /** Its rates are over so many seconds. */
  partNamed(name: string, seconds: number): TracePart {
    const ops = Object.values(Op);
    const bytesOf = (op: Op): number => this.totals[3 * op + 1] as number;
    const ratesOf = (requests: number, bytes: number): TracePart["throughput"] => ({
      iops: ratio(requests, seconds),
      bytesPerSecond: ratio(bytes, seconds),
    });
    const trafficOf = (op: Op): Traffic => ({
      requests: this.requestsOf(op),
      ...ratesOf(this.requestsOf(op), bytesOf(op)),
      latencyUs: this.latencyOf(op),
    });
    const requests = ops.reduce<number>((sum, op) => sum + this.requestsOf(op), 0);
    return {
      name,
      requests,
      reads: this.requestsOf(Op.read),
      writes: this.requestsOf(Op.write),
      bytesRead: bytesOf(Op.read),
      bytesWritten: bytesOf(Op.write),
      latencyUs: this.latencyOf(...ops),
      throughput: ratesOf(requests, bytesOf(Op.read) + bytesOf(Op.write)),
      read: trafficOf(Op.read),
      write: trafficOf(Op.write),
    };
  }

  private newOctave(index: number): Float64Array {
    this.octaves[index] = new Float64Array(2 * OCTAVE_BUCKETS);
    return this.octaves[index];
  }
}

function tallyOf(tallies: Tally[], index: number): Tally {
  while (tallies.length <= index) tallies.push(new Tally());
  return tallies[index] as Tally;
}

export class Breakdown {
  private readonly volumes: Tally[] = [];
  private readonly files: Tally[] = [];
  private seen = 0;

  /** It must start before the first request is served. */
  constructor(
    engine: Engine,
    private readonly warmup: Warmup,
    private readonly hasFiles: boolean,
  ) {
    engine.observe((batch, outcomes) => this.add(batch, outcomes));
  }

  /** `volumeOrder` has the volumes' numbers, in the order in which to list them. */
  finish(
    seconds: number,
    volumeNames: readonly string[],
    volumeOrder: readonly number[],
    fileNames: readonly string[],
  ): Pick<Result, "volumes" | "files"> {
    const volumes = volumeOrder.map((id) =>
      tallyOf(this.volumes, id).partNamed(volumeNames[id] as string, seconds),
    );
    const files = fileNames.map((name, id) => tallyOf(this.files, id).partNamed(name, seconds));
    return { ...(volumes.length > 1 && { volumes }), ...(this.hasFiles && { files }) };
  }

  private add(batch: RequestBatch, outcomes: Float64Array): void {
    const words = new Uint32Array(outcomes.buffer, outcomes.byteOffset, 2 * outcomes.length);
    for (let index = firstMeasured(batch, outcomes, this.warmup, this.seen); index < batch.count; index++) {
      const op = batch.op(index);
      const bytes = batch.length(index);
      const latencyNs = outcomes[2 * index + 1] as number;
      const bucket = bucketOf(words, index);
      tallyOf(this.volumes, batch.volume(index)).add(op, bytes, latencyNs, bucket);
      if (this.hasFiles) tallyOf(this.files, batch.source(index)).add(op, bytes, latencyNs, bucket);
    }
    this.seen += batch.count;
  }
}
