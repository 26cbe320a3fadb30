// A request as a file states it, on its way from any format's parser to a batch.
import { formatSize, TIME_UNITS, type TimeUnit } from "@nandlab/config";
import { MAX_REQUEST_BYTES, MAX_TRIM_BYTES, Op, type RequestBatch } from "@nandlab/engine";
import type { Reading, Warning } from "./reading.js";

/** Offsets stay exact in a float below this, with room for the volumes before them. */
export const MAX_OFFSET = 2 ** 52;

/** A time as written: it may pass 2^53, so its whole units stay an integer. */
export interface WrittenTime {
  whole: bigint;
  fractionDigits: string;
}

/** What a format's code for an operation says. */
export interface Operation {
  op: Op;
  /** Force unit access. */
  isForced?: boolean;
  /** Linux can attach a flush to the front of a write. */
  flushesFirst?: boolean;
  /** Why it may be another operation. The warning is given with the place of the first such request. */
  caveat?: Warning;
}

export interface Request extends Operation {
  time: WrittenTime;
  offset: number;
  length: number;
  volume: string;
  handle?: number;
  /** A read from before the start of its volume, which is moved to the start. */
  wasNegative?: boolean;
}

/** Bytes in one unit of a file's addresses, and of its sizes. */
export interface Units {
  offsetUnit: number;
  sizeUnit: number;
}

/** An I/O that the format allows and that cannot be replayed, with the reason. */
export interface Omission {
  omitted: string;
}

/** What a line or a record holds. A string says what is wrong with it, and undefined that it holds no I/O. */
export type Parsed = Request | Omission | string | undefined;

export function isRequest(parsed: Parsed): parsed is Request {
  return typeof parsed === "object" && "op" in parsed;
}

export function wholeTime(whole: bigint): WrittenTime {
  return { whole, fractionDigits: "" };
}

export function fractionNs({ fractionDigits }: WrittenTime, unitNs: number): number {
  if (fractionDigits === "") return 0;
  return Math.floor((Number(fractionDigits) * unitNs) / 10 ** fractionDigits.length + 0.5);
}

/** The request, or the limit that it passes. */
export function withinLimits<Extent extends { op: Op; offset: number; length: number }>(
  request: Extent,
): Extent | string {
  const { op, offset, length } = request;
  if (offset >= MAX_OFFSET) return `the address passes the limit of ${formatSize(MAX_OFFSET)}.`;
  if (length > (op === Op.trim ? MAX_TRIM_BYTES : MAX_REQUEST_BYTES))
    return `the size, ${formatSize(length)}, passes the limit: a request is under 4 GiB, and a trim at most ${formatSize(MAX_TRIM_BYTES)}.`;
  return request;
}

/** Gathers one file's requests into batches, up to the number wanted, with times counted from the first. */
export class Batcher {
  readonly unitNs: number;
  origin: WrittenTime | undefined;
  /** In a binary file, a record's number takes the place of a line's. */
  countsRecords = false;
  /** Most requests are of the same volume as the one before. */
  private last: { name: string; volume: number } | undefined;

  constructor(
    readonly name: string,
    timeUnit: TimeUnit,
    readonly reading: Reading,
    private wanted = reading.options.limit ?? Number.POSITIVE_INFINITY,
  ) {
    this.unitNs = TIME_UNITS[timeUnit];
  }

  get isDone(): boolean {
    return this.wanted === 0;
  }

  get originNs(): bigint {
    const { origin, unitNs } = this;
    return origin === undefined ? 0n : origin.whole * BigInt(unitNs) + BigInt(fractionNs(origin, unitNs));
  }

  /** The count at which a batch is to be handed on. One place stays free, as a line may hold two requests. */
  roomOf(batch: RequestBatch): number {
    return Math.min(batch.capacity - 1, this.wanted);
  }

  /** Returns the number of the request's volume, which is negative if that is not kept or there is no request. */
  add(batch: RequestBatch, parsed: Parsed, line: number): number {
    const { reading } = this;
    if (parsed === undefined) return -1;
    if (!isRequest(parsed)) {
      const place = this.countsRecords ? `${this.name}, record ${line}` : `${this.name}:${line}`;
      if (typeof parsed === "string") reading.reject(place, parsed, !this.countsRecords);
      else reading.omit(place, parsed.omitted);
      return -1;
    }
    const { time, op, offset, length } = parsed;
    if (parsed.volume !== this.last?.name)
      this.last = { name: parsed.volume, volume: reading.volumeId(parsed.volume, this.name) };
    const { volume } = this.last;
    if (volume < 0) return volume;
    if (parsed.wasNegative) {
      reading.warn(
        "negative-address",
        `Reads at negative addresses are replayed at address 0. The first is ${this.name}:${line}.`,
      );
    }
    if (parsed.caveat) reading.warn(parsed.caveat.code, `${this.name}:${line}: ${parsed.caveat.message}`);
    const timeNs = this.sinceOriginNs(time);
    if (parsed.flushesFirst) batch.push(Op.flush, timeNs, 0, 0, volume, line);
    batch.push(op, timeNs, offset, length, volume, line);
    batch.setHints(batch.count - 1, parsed.isForced ?? false, parsed.handle ?? 0);
    return volume;
  }

  /** The first time that is asked for becomes the origin. */
  sinceOriginNs(time: WrittenTime): number {
    const { unitNs } = this;
    this.origin ??= time;
    const wholeNs = Number(time.whole - this.origin.whole) * unitNs;
    return wholeNs + (fractionNs(time, unitNs) - fractionNs(this.origin, unitNs));
  }

  /** Yields the batch, unless it is empty, and then empties it. */
  *handOn(batch: RequestBatch): Generator<RequestBatch> {
    batch.count = Math.min(batch.count, this.wanted);
    this.wanted -= batch.count;
    if (batch.count > 0) yield batch;
    batch.count = 0;
  }
}
