import { KIB } from "@nandlab/config";
import { TraceError } from "../errors.js";

/** Small enough that a chunk is still in the processor's cache when it is parsed. */
export const CHUNK_BYTES = 256 * KIB;
/** What a format is told from. A file's first chunk is no longer, as each look at it copies it. */
export const HEAD_BYTES = 64 * KIB;

/** A stream of bytes. A chunk is valid until the next is asked for. */
export type Chunks = AsyncIterable<Uint8Array>;

/** A stream breaks off: nothing past this point can be read, though all before it could. */
export class Damage extends TraceError {
  constructor(readonly problem: string) {
    super(`${problem} Fetch it again, or set trace.onError to skip to read what is there.`);
  }
}

export interface Peeked {
  /** As many bytes as were asked for, if the stream has so many. */
  head: Buffer;
  /** The stream from its start again. */
  whole: AsyncGenerator<Uint8Array>;
  /** What cut the head short, if anything. `whole` throws it in its turn. */
  damage?: Damage;
}

export async function peek(chunks: Chunks, bytes: number): Promise<Peeked> {
  const iterator = chunks[Symbol.asyncIterator]();
  const parts: Buffer[] = [];
  let damage: Damage | undefined;
  try {
    for (let held = 0; held < bytes; ) {
      const { done, value } = await iterator.next();
      if (done) break;
      parts.push(Buffer.from(new Uint8Array(value).buffer));
      held += value.length;
    }
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    damage = error;
  }
  const start = parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts);
  async function* resume(): AsyncGenerator<Uint8Array> {
    try {
      yield new Uint8Array();
      yield start;
      if (damage !== undefined) throw damage;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  // A generator that has not started would skip its `finally` when it is closed.
  const whole = resume();
  await whole.next();
  return { head: start.subarray(0, bytes), whole, damage };
}

/** Takes a stream in pieces of chosen sizes. */
export class Cursor {
  position = 0;
  private readonly iterator: AsyncIterator<Uint8Array>;
  private rest: Uint8Array = new Uint8Array();

  constructor(chunks: Chunks) {
    this.iterator = chunks[Symbol.asyncIterator]();
  }

  /** At most so many bytes, and none only at the end. They are valid until the next call. */
  async some(bytes: number): Promise<Uint8Array> {
    while (this.rest.length === 0) {
      const { done, value } = await this.iterator.next();
      if (done) break;
      this.rest = value;
    }
    const piece = this.rest.subarray(0, Math.min(bytes, this.rest.length));
    this.rest = this.rest.subarray(piece.length);
    this.position += piece.length;
    return piece;
  }

  /** Undoes the taking of the last bytes. */
  putBack(bytes: Uint8Array): void {
    const { rest } = this;
    const isBefore = bytes.buffer === rest.buffer && bytes.byteOffset + bytes.length === rest.byteOffset;
    if (bytes.length === 0) return;
    this.rest = isBefore
      ? new Uint8Array(rest.buffer, bytes.byteOffset, bytes.length + rest.length)
      : Buffer.concat([bytes, rest]);
    this.position -= bytes.length;
  }

  /** Passes over padding. Returns whether anything follows it. */
  async skipZeros(): Promise<boolean> {
    for (let piece = await this.some(CHUNK_BYTES); piece.length > 0; piece = await this.some(CHUNK_BYTES)) {
      const first = piece.findIndex((byte) => byte !== 0);
      if (first < 0) continue;
      this.putBack(piece.subarray(first));
      return true;
    }
    return false;
  }

  /** The bytes before a position, or as many as the stream has. */
  async *upTo(end: number): AsyncGenerator<Uint8Array> {
    while (this.position < end) {
      const piece = await this.some(end - this.position);
      if (piece.length === 0) return;
      yield piece;
    }
  }

  async read(bytes: number): Promise<Buffer> {
    const pieces: Uint8Array[] = [];
    for await (const piece of this.upTo(this.position + bytes)) pieces.push(new Uint8Array(piece));
    return Buffer.concat(pieces);
  }

  async skipTo(end: number): Promise<void> {
    while (this.position < end && (await this.some(end - this.position)).length > 0);
  }

  async close(): Promise<void> {
    await this.iterator.return?.();
  }
}
