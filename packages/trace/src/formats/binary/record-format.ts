import { RequestBatch } from "@nandlab/engine";
import { CHUNK_BYTES, type Chunks, Damage } from "../../input/chunks.js";
import { BATCH_REQUESTS, excuseDamage } from "../../reading.js";
import type { Batcher } from "../../request.js";

/** How a binary format, in one of its versions or byte orders, divides into records. */
export interface Framing {
  name: string;
  /** The fixed part of a record. */
  headerBytes: number;
  /** The size of the record that starts here, or zero if none does. */
  sizeAt(view: DataView, at: number): number;
}

export interface RecordTaker {
  /** Adds at most two requests for a record, whose number takes the place of a line's. */
  take(view: DataView, at: number, batch: RequestBatch, record: number): void;
}

const SAMPLE_RECORDS = 64;

/** Where a file's first records start, if all have this size. */
export function recordStarts(view: DataView, recordBytes: number): number[] {
  const records = Math.min(SAMPLE_RECORDS, Math.floor(view.byteLength / recordBytes));
  return Array.from({ length: records }, (_, record) => record * recordBytes);
}

/** The first bytes, for a message. */
export function showBytes(bytes: Uint8Array): string {
  return Array.from(bytes.subarray(0, 8), (byte) => byte.toString(16).padStart(2, "0")).join(" ");
}

/** No record is longer than a chunk. */
export async function* readRecords(
  chunks: Chunks,
  batcher: Batcher,
  format: Framing,
  taker: RecordTaker,
): AsyncGenerator<RequestBatch> {
  const { name, reading } = batcher;
  const batch = new RequestBatch(BATCH_REQUESTS);
  const bytes = new Uint8Array(2 * CHUNK_BYTES);
  const view = new DataView(bytes.buffer);
  let held = 0;
  let records = 0;
  /** How much of the file comes before `bytes`. */
  let passed = 0;
  const damage = (at: number, state: string, cause: string): Damage =>
    new Damage(`${name} is ${state}: record ${records + 1}, at byte ${passed + at}, ${cause}.`);
  batcher.countsRecords = true;
  /** Reads whole records until the batch is full, and returns where it stopped. */
  const readFrom = (start: number): number => {
    let at = start;
    for (const room = batcher.roomOf(batch); at + format.headerBytes <= held && batch.count < room; ) {
      const size = format.sizeAt(view, at);
      if (size === 0)
        throw damage(
          at,
          "damaged",
          `is not one of ${format.name}: it starts with ${showBytes(bytes.subarray(at))}`,
        );
      if (at + size > held) break;
      taker.take(view, at, batch, ++records);
      at += size;
    }
    return at;
  };
  try {
    for await (const chunk of chunks) {
      for (let taken = 0; taken < chunk.length; taken += CHUNK_BYTES) {
        const piece = chunk.subarray(taken, taken + CHUNK_BYTES);
        bytes.set(piece, held);
        held += piece.length;
        let at = readFrom(0);
        for (; batch.count >= batcher.roomOf(batch); at = readFrom(at)) {
          yield* batcher.handOn(batch);
          if (batcher.isDone) return;
        }
        bytes.copyWithin(0, at, held);
        held -= at;
        passed += at;
      }
    }
    if (held > 0) throw damage(0, "truncated", `is cut short by the file's end at byte ${passed + held}`);
  } catch (error) {
    // A run with a limit may need no more than what came before the damage.
    yield* batcher.handOn(batch);
    const { code, message } = excuseDamage(error, reading.options);
    reading.warn(code, message);
    if (held > 0) reading.facts.skippedLines++;
  }
  yield* batcher.handOn(batch);
}
