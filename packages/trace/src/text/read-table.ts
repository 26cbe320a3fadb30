import type { RequestBatch } from "@nandlab/engine";
import type { Chunks } from "../input/chunks.js";
import { type Batcher, isRequest, type Operation, type Parsed } from "../request.js";
import { isFiller, splitFields } from "./fields.js";
import { endsInQuotes } from "./quotes.js";
import { type LineReader, lineAt, MAX_LINE_BYTES, NEWLINE, readLines, withRemark } from "./read-lines.js";
import { type Dialect, meetsCondition, opOf, parseRow, RowParser } from "./row-parser.js";
import { codeOf, Scanner } from "./scanner.js";

const QUOTE = 0x22;

/** Reads clean lines with the scanner, and each of the others with the plain parser. */
class TableReader implements LineReader {
  readonly text: Buffer;
  readonly batch: RequestBatch;
  /** The start of a row whose quoted field goes on in the next line. */
  private open: { row: string; line: number } | undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly parser: RowParser,
    private readonly batcher: Batcher,
  ) {
    this.text = scanner.text;
    this.batch = scanner.batch;
  }

  get lines(): number {
    return this.scanner.lines;
  }

  *read(end: number, remark: string): Generator<RequestBatch> {
    const { scanner, batcher, batch } = this;
    let unquotedEnd = -1;
    for (let at = 0; at < end && !batcher.isDone; ) {
      if (unquotedEnd < at) unquotedEnd = this.nextQuotedLine(at, end);
      const room = batcher.roomOf(batch);
      if (this.open === undefined && at < unquotedEnd)
        at = scanner.scan(scanner.wasm.scanRows, at, unquotedEnd, room);
      if (at < end && batch.count < room) at = this.readPlainly(at, remark);
      if (batch.count >= room) yield* batcher.handOn(batch);
    }
  }

  finish(): void {
    if (this.open !== undefined)
      this.batcher.add(this.batch, "a quote is opened here, and not closed.", this.open.line);
    this.open = undefined;
  }

  /** The scanner does not know that quotes may hide a separator, so it is stopped before them. */
  private nextQuotedLine(start: number, end: number): number {
    if (this.text[start] === QUOTE) return start;
    const quote = this.text.subarray(0, end).indexOf(QUOTE, start);
    return quote < 0 ? end : this.text.lastIndexOf(NEWLINE, quote) + 1;
  }

  /** Reads the line at `start`, and returns where the next starts. */
  private readPlainly(start: number, remark: string): number {
    const { scanner, parser, batcher } = this;
    const { dialect } = parser;
    const [text, next] = lineAt(this.text, start, batcher.name, ++scanner.lines);
    // A stray quote must not swallow the rows after it.
    if (
      this.open !== undefined &&
      (this.open.row.length > MAX_LINE_BYTES ||
        (!text.includes('"') && isRequest(parseRow(splitFields(text, dialect.separator), dialect))))
    )
      this.finish();
    const row = this.open === undefined ? text : `${this.open.row}\n${text}`;
    const line = this.open?.line ?? scanner.lines;
    this.open = endsInQuotes(row, dialect.separator) && !isFiller(row) ? { row, line } : undefined;
    if (this.open !== undefined) return next;
    const parsed = parser.parse(row);
    const volume = batcher.add(this.batch, withRemark(parsed, remark), line);
    scanner.adoptOrigin();
    if (!row.includes('"')) this.teach(start, parsed, volume);
    return next;
  }

  private teach(start: number, parsed: Parsed, volume: number): void {
    const { wasm } = this.scanner;
    const { fields, dialect } = this.parser;
    const { format } = dialect;
    const line = this.text.byteOffset + start;
    if (dialect.hasDates || fields.length === 0 || (format.regroup?.(fields) ?? fields) !== fields) return;
    // The scanner gives no warnings, so it learns a doubtful code only from a request that has had one.
    if (isRequest(parsed) && parsed.caveat && volume < 0) return;
    if (!meetsCondition(fields, format)) wasm.teachDropped(line, fields.length);
    // What a code with a flush in front means depends on the row's size, so the plain parser keeps those.
    else if (isRequest(parsed) && !(opOf(fields, format) as Operation).flushesFirst)
      wasm.teachRow(line, fields.length, codeOf(parsed), volume);
  }
}

export async function* readTable(
  chunks: Chunks,
  batcher: Batcher,
  dialect: Dialect,
): AsyncGenerator<RequestBatch> {
  const { format, separator, decimalMark } = dialect;
  const { time, offset, size, op, volume = { first: -1, last: -1 }, handle = -1, where } = format;
  const scanner = new Scanner(
    batcher,
    { offsetUnit: offset.unitBytes, sizeUnit: size.unitBytes },
    decimalMark,
  );
  scanner.wasm.setDialect(separator.charCodeAt(0), format.allowsMoreColumns ? -1 : format.columns.length);
  const optional = [volume.first, volume.last, handle, where?.column ?? -1];
  scanner.wasm.setColumns(time?.column ?? -1, offset.column, size.column, op.column, ...optional);
  yield* readLines(chunks, batcher, new TableReader(scanner, new RowParser(dialect), batcher));
}
