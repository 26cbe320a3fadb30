export const OP_NAMES = ["read", "write", "trim", "flush"] as const;
export type OpName = (typeof OP_NAMES)[number];

/** The codes of `Op` in assembly/op.ts. */
export const Op = { read: 0, write: 1, trim: 2, flush: 3 } as const;
export type Op = (typeof Op)[OpName];

export const REQUEST_BYTES = 32;
export const SECTOR_BYTES = 512;
export const MAX_REQUEST_BYTES = 2 ** 32 - 1;
/** A trim may be of a whole drive. */
export const MAX_TRIM_BYTES = 2 ** 44;
export const MAX_HANDLE = 127;
/** In place of a time: the request arrives when the one before it ends. */
export const AFTER_PREVIOUS_NS = Number.NEGATIVE_INFINITY;
const FORCED = MAX_HANDLE + 1;

/** Requests as the engine and the scanner hold them: the records of assembly/replay/request.ts. */
export class RequestBatch {
  count = 0;
  readonly bytes: Uint8Array;
  private readonly floats: Float64Array;
  private readonly words: Uint32Array;
  private readonly halves: Uint16Array;

  constructor(
    readonly capacity: number,
    buffer: ArrayBufferLike = new ArrayBuffer(capacity * REQUEST_BYTES),
    byteOffset = 0,
  ) {
    this.bytes = new Uint8Array(buffer, byteOffset, capacity * REQUEST_BYTES);
    this.floats = new Float64Array(buffer, byteOffset, capacity * 4);
    this.words = new Uint32Array(buffer, byteOffset, capacity * 8);
    this.halves = new Uint16Array(buffer, byteOffset, capacity * 16);
  }

  get isFull(): boolean {
    return this.count === this.capacity;
  }

  timeNs(index: number): number {
    return this.floats[index * 4] as number;
  }

  offset(index: number): number {
    return this.floats[index * 4 + 1] as number;
  }

  length(index: number): number {
    const low = this.words[index * 8 + 4] as number;
    const high = this.halves[index * 16 + 13] as number;
    return high === 0 ? low : low + high * 2 ** 32;
  }

  /** The line or record of its file, from 1. */
  line(index: number): number {
    return this.words[index * 8 + 5] as number;
  }

  volume(index: number): number {
    return this.halves[index * 16 + 12] as number;
  }

  /** Which of a trace's files it came from. */
  source(index: number): number {
    return this.halves[index * 16 + 14] as number;
  }

  setOp(index: number, op: Op): void {
    this.bytes[index * 32 + 30] = op;
  }

  op(index: number): Op {
    return this.bytes[index * 32 + 30] as Op;
  }

  /** Force unit access: a write that must pass through every volatile cache. */
  isForced(index: number): boolean {
    return (this.bytes[index * 32 + 31] as number) >= FORCED;
  }

  /** The placement handle that a write names, from 0 to `MAX_HANDLE`. */
  handle(index: number): number {
    return (this.bytes[index * 32 + 31] as number) & MAX_HANDLE;
  }

  setHints(index: number, isForced: boolean, handle: number): void {
    this.bytes[index * 32 + 31] = (isForced ? FORCED : 0) | handle;
  }

  /** The index of the first request of this time or later, or else `count`. */
  firstFrom(timeNs: number): number {
    let index = timeNs === Infinity ? this.count : 0;
    while (index < this.count && this.timeNs(index) < timeNs) index++;
    return index;
  }

  setTimeNs(index: number, timeNs: number): void {
    this.floats[index * 4] = timeNs;
  }

  setRange(index: number, offset: number, length: number): void {
    this.floats[index * 4 + 1] = offset;
    this.words[index * 8 + 4] = length;
    this.halves[index * 16 + 13] = length > MAX_REQUEST_BYTES ? length / 2 ** 32 : 0;
  }

  setLine(index: number, line: number): void {
    this.words[index * 8 + 5] = line;
  }

  setVolume(index: number, volume: number): void {
    this.halves[index * 16 + 12] = volume;
  }

  setSource(index: number, source: number): void {
    this.halves[index * 16 + 14] = source;
  }

  push(op: Op, timeNs: number, offset: number, length: number, volume = 0, line = 0): void {
    const index = this.count++;
    this.setTimeNs(index, timeNs);
    this.setRange(index, offset, length);
    this.words[index * 8 + 5] = line;
    this.setVolume(index, volume);
    this.setSource(index, 0);
    this.bytes[index * 32 + 30] = op;
    this.setHints(index, false, 0);
  }

  /** Appends a request of another batch, or an earlier place's of this one. */
  pushFrom(other: RequestBatch, index: number): void {
    const to = this.count++ * 8;
    for (let word = 0; word < 8; word++) this.words[to + word] = other.words[index * 8 + word] as number;
  }

  /** Becomes a copy of `count` requests of another batch. */
  copyFrom(other: RequestBatch, start: number, count: number): void {
    this.bytes.set(other.bytes.subarray(start * REQUEST_BYTES, (start + count) * REQUEST_BYTES));
    this.count = count;
  }
}
