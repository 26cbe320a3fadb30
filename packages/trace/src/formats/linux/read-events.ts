import type { RequestBatch } from "@nandlab/engine";
import type { Chunks } from "../../input/chunks.js";
import type { Units } from "../../request.js";
import { type LineReader, lineAt, NUL_PROBLEM, readLines, withoutColors } from "../../text/read-lines.js";
import { codeOf, Scanner } from "../../text/scanner.js";
import type { EventLog } from "../logs/log-format.js";
import { type EventBatcher, remark } from "./event.js";
import { FLUSHES_FIRST, Kind } from "./event-kinds.js";
import { type EventLine, type EventParser, Words } from "./event-line.js";
import { parseRwbs } from "./rwbs.js";

const ESCAPE = 0x1b;
const NEEDED_SHIFT = 16;

/** Reads clean lines with the scanner, and each of the others with the plain parser, which teaches it their words. */
class EventReader implements LineReader {
  readonly text: Buffer;
  readonly batch: RequestBatch;
  /** The devices that the scanner knows, each with its table, and how many choices it has been told of. */
  private readonly taught = new Map<string, number>();
  private choices = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly parse: EventParser,
    private readonly batcher: EventBatcher,
  ) {
    this.text = scanner.text;
    this.batch = scanner.batch;
  }

  get lines(): number {
    return this.scanner.lines;
  }

  *read(end: number, postscript: string): Generator<RequestBatch> {
    const { scanner, batcher, batch } = this;
    if (this.choices !== batcher.devices.choices) {
      this.choices = batcher.devices.choices;
      for (const [device, table] of this.taught) this.teachDevice(device, table);
    }
    const block = this.text.subarray(0, end);
    const isPlain = !block.includes(0) && !block.includes(ESCAPE);
    for (let at = 0; at < end; ) {
      // Until there is an origin, the scanner's times would count from another.
      if (isPlain && batcher.origin !== undefined)
        at = scanner.scan(scanner.wasm.scanEvents, at, end, batch.capacity);
      if (at < end && !batch.isFull) at = this.readPlainly(at, postscript);
      // A run with a limit must not meet damage that lies past it.
      if (batch.isFull || at === end) yield* batcher.handOn(batch);
    }
  }

  private readPlainly(start: number, postscript: string): number {
    const { scanner, batcher } = this;
    const lineNumber = ++scanner.lines;
    const [text, next] = lineAt(this.text, start, batcher.name, lineNumber);
    const line = withoutColors(text);
    const hasNul = line.includes("\0");
    let event = this.parse(hasNul ? line.replaceAll("\0", "") : line);
    if (hasNul && event?.content !== undefined) event = remark(NUL_PROBLEM);
    if (event === undefined) return next;
    if (typeof event.content === "string") event.content += postscript;
    batcher.addEvent(this.batch, event, lineNumber);
    scanner.adoptOrigin();
    if (typeof event.content !== "string") this.teach(event);
    return next;
  }

  private teachDevice(name: string, table: number): void {
    const { devices } = this.batcher;
    const id = devices.idOf(name);
    this.taught.set(name, table);
    this.scanner.teachWord(table, name, id | (devices.neededOf(id) << NEEDED_SHIFT));
  }

  private teach({ kind, action, device, isTracepoint, rwbs, upper }: EventLine): void {
    const { scanner } = this;
    const { devices } = this.batcher;
    if (action === undefined) return;
    scanner.teachWord(isTracepoint ? Words.tracepoint : Words.action, action, kind);
    if (kind === Kind.ignored || rwbs === undefined) return;
    if (upper !== undefined) scanner.teachWord(Words.upper, `(${upper})`, devices.idOf(upper));
    // A partition has only remaps.
    if (kind <= Kind.complete || upper !== undefined)
      this.teachDevice(device, isTracepoint ? Words.tracepointDevice : Words.device);
    const operation = parseRwbs(rwbs, true);
    if (operation !== undefined && "op" in operation)
      scanner.teachWord(
        Words.operation,
        rwbs,
        codeOf(operation) | (operation.flushesFirst ? FLUSHES_FIRST : 0),
      );
  }
}

export function readEventLog(
  chunks: Chunks,
  batcher: EventBatcher,
  format: EventLog,
  units: Units,
): AsyncIterable<RequestBatch> {
  const scanner = new Scanner(batcher, units, ".");
  scanner.wasm.setEventFormat(Number(format.name === "ftrace"));
  return readLines(chunks, batcher, new EventReader(scanner, format.startEvents(units), batcher));
}
