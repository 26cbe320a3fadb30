import { formatSize, KIB } from "@nandlab/config";
import { RequestBatch } from "@nandlab/engine";
import { TraceError } from "../errors.js";
import { CHUNK_BYTES, type Chunks } from "../input/chunks.js";
import { BATCH_REQUESTS, excuseDamage } from "../reading.js";
import type { Batcher, Parsed } from "../request.js";

export const MAX_LINE_BYTES = 64 * KIB;
/** Room for a chunk after the start of a line, and for a last newline. */
export const TEXT_BYTES = MAX_LINE_BYTES + CHUNK_BYTES + 1;
export const NEWLINE = 0x0a;

export function longLine(name: string, lineNumber: number): TraceError {
  return new TraceError(
    `${name}:${lineNumber}: the line passes the limit of ${formatSize(MAX_LINE_BYTES)}. Is this a text trace?`,
  );
}

export const NUL_PROBLEM = "the line holds a NUL byte, so the file may be damaged.";

/** The line that starts at a place, and where the next one starts. */
export function lineAt(text: Buffer, start: number, name: string, lineNumber: number): [string, number] {
  const end = text.indexOf(NEWLINE, start);
  if (end - start > MAX_LINE_BYTES) throw longLine(name, lineNumber);
  return [text.toString("utf8", start, end), end + 1];
}

/** Parses text that is brought to it a buffer at a time. */
export interface LineReader {
  readonly text: Buffer;
  readonly batch: RequestBatch;
  /** How many have been read. */
  readonly lines: number;
  /** Reads the whole lines before `end`, and hands the batch on each time that it is full. `remark` goes with any error. */
  read(end: number, remark: string): Generator<RequestBatch>;
  /** Is called after the last line. */
  finish?(): void;
}

export function withRemark(parsed: Parsed, remark: string): Parsed {
  return typeof parsed === "string" ? parsed + remark : parsed;
}

export async function* readLines(
  chunks: Chunks,
  batcher: Batcher,
  reader: LineReader,
): AsyncGenerator<RequestBatch> {
  const { text } = reader;
  const { reading } = batcher;
  let held = 0;
  try {
    for await (const chunk of chunks) {
      for (let taken = 0; taken < chunk.length; taken += CHUNK_BYTES) {
        const piece = chunk.subarray(taken, taken + CHUNK_BYTES);
        text.set(piece, held);
        held += piece.length;
        const end = text.lastIndexOf(NEWLINE, held - 1) + 1;
        yield* reader.read(end, "");
        if (batcher.isDone) return;
        text.copyWithin(0, end, held);
        held -= end;
        if (held > MAX_LINE_BYTES) throw longLine(batcher.name, reader.lines + 1);
      }
    }
    text[held] = NEWLINE;
    yield* reader.read(held + 1, " The file ends inside this line, so it may be truncated.");
    if (!batcher.isDone) reader.finish?.();
  } catch (error) {
    const { code, message } = excuseDamage(error, reading.options);
    reading.warn(code, message);
    // Half a line may well parse, with half a number in it.
    if (held > 0) reading.facts.skippedLines++;
  }
  yield* batcher.handOn(reader.batch);
}

/** A log is often saved from a terminal, or through grep. */
export function withoutColors(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code starts with an escape.
  return text.includes("\x1b") ? text.replace(/\x1b\[[\d;]*[mK]/g, "") : text;
}

/** A NUL could hide an event's name, and the line would pass for one of another kind. */
function parseWithNuls(line: string, parse: (line: string) => Parsed): Parsed {
  if (!line.includes("\0")) return parse(line);
  return parse(line.replaceAll("\0", "")) && NUL_PROBLEM;
}

/** Reads a log: a text whose lines are of many kinds, so that the scanner is of no use. */
export function readLog(
  chunks: Chunks,
  batcher: Batcher,
  parse: (line: string) => Parsed,
): AsyncIterable<RequestBatch> {
  const text = Buffer.alloc(TEXT_BYTES);
  const batch = new RequestBatch(BATCH_REQUESTS);
  const reader = {
    text,
    batch,
    lines: 0,
    *read(end: number, remark: string): Generator<RequestBatch> {
      const block = withoutColors(text.toString("utf8", 0, end));
      const parseLine = block.includes("\0") ? (line: string) => parseWithNuls(line, parse) : parse;
      for (let start = 0; start < block.length && !batcher.isDone; ) {
        const stop = block.indexOf("\n", start);
        if (stop - start > MAX_LINE_BYTES) throw longLine(batcher.name, this.lines + 1);
        batcher.add(batch, withRemark(parseLine(block.slice(start, stop)), remark), ++this.lines);
        if (batch.count >= batcher.roomOf(batch)) yield* batcher.handOn(batch);
        start = stop + 1;
      }
    },
  };
  return readLines(chunks, batcher, reader);
}
