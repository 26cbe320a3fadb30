// The requests, bytes and latency of each volume and of each file.
import { type Engine, type LatencyCounts, OP_NAMES, Op, type RequestBatch } from "@nandlab/engine";
import { summarize } from "./latency.js";
import type { Result, TracePart } from "./result.js";

/** A float's first bits are its exponent and then six more, so each doubling has 64 buckets. */
const BUCKET_SHIFT = 14;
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

export class Tally {
  /** For each operation: its requests, its bytes and its highest latency. */
  private readonly totals = new Float64Array(3 * OP_NAMES.length);
  /** A count and a sum for each bucket. There may be thousands of volumes, so an octave is made when it is needed. */
  private readonly octaves = new Array<Float64Array | undefined>(64).fill(undefined);

  add(op: Op, bytes: number, latencyNs: number, bucket: number): void {
    const { totals } = this;
    totals[3 * op] = (totals[3 * op] as number) + 1;
    totals[3 * op + 1] = (totals[3 * op + 1] as number) + bytes;
    if (latencyNs > (totals[3 * op + 2] as number)) totals[3 * op + 2] = latencyNs;
    const octave = this.octaves[bucket >> OCTAVE_BITS] ?? this.newOctave(bucket >> OCTAVE_BITS);
    const place = 2 * (bucket & (OCTAVE_BUCKETS - 1));
    octave[place] = (octave[place] as number) + 1;
    octave[place + 1] = (octave[place + 1] as number) + latencyNs;
  }

  partNamed(name: string): TracePart {
    const buckets: LatencyCounts["buckets"][number][] = [];
    for (const octave of this.octaves) {
      for (let place = 0; octave !== undefined && place < octave.length; place += 2) {
        const [count, sumNs] = [octave[place] as number, octave[place + 1] as number];
        if (count > 0) buckets.push({ count, sumNs, meanNs: sumNs / count });
      }
    }
    const [counts = [], bytes = [], highestNs = []] = [0, 1, 2].map((total) =>
      OP_NAMES.map((_, op) => this.totals[3 * op + total] as number),
    );
    return {
      name,
      requests: counts.reduce((sum, count) => sum + count),
      reads: counts[Op.read] as number,
      writes: counts[Op.write] as number,
      bytesRead: bytes[Op.read] as number,
      bytesWritten: bytes[Op.write] as number,
      latencyUs: summarize({ buckets, highestNs: Math.max(...highestNs) }),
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
    volumeNames: readonly string[],
    volumeOrder: readonly number[],
    fileNames: readonly string[],
  ): Pick<Result, "volumes" | "files"> {
    const volumes = volumeOrder.map((id) => tallyOf(this.volumes, id).partNamed(volumeNames[id] as string));
    const files = fileNames.map((name, id) => tallyOf(this.files, id).partNamed(name));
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
