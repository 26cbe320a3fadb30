import { abortHandler, compileBase64, instantiate, REQUEST_BYTES, RequestBatch } from "@nandlab/engine";
import { base64 } from "../../wasm/fast.js";
import { BATCH_REQUESTS } from "../reading.js";
import { type Batcher, fractionNs, type Operation, type Units } from "../request.js";
import type { DecimalMark } from "./numbers.js";
import { MAX_LINE_BYTES, TEXT_BYTES } from "./read-lines.js";

type Scan = (start: number, end: number, batch: number, capacity: number) => number;

/** What assembly/index.ts provides. */
interface Exports {
  memory: WebAssembly.Memory;
  requestCount: WebAssembly.Global;
  lineCount: WebAssembly.Global;
  start(): void;
  allocate(bytes: number): number;
  setLineLimit(bytes: number): void;
  setClock(unitNs: number, decimalMark: number): void;
  setOrigin(whole: bigint, fractionNs: number): void;
  setUnits(offsetBytes: number, sizeBytes: number): void;
  setDialect(separator: number, maxFilledFields: number): void;
  setColumns(...columns: number[]): void;
  teachRow(line: number, fields: number, op: number, volume: number): void;
  teachDropped(line: number, fields: number): void;
  scanRows: Scan;
  setEventFormat(isFtrace: number): void;
  teachWord(table: number, start: number, end: number, meaning: number): void;
  scanEvents: Scan;
}

const MAX_WORD_BYTES = 32;
/** About what the tables and buffers take. The allocator would get there in five steps, and each is dear. */
const MEMORY_PAGES = 27;

/** A request's bytes for its operation and its hints, as one number. */
export function codeOf({ op, isForced }: Operation): number {
  return isForced ? op | 0x8000 : op;
}

let compiled: WebAssembly.Module | undefined;

/** The Wasm SIMD scanner, set up for one file. Positions are indices of `text`. */
export class Scanner {
  readonly wasm: Exports;
  readonly text: Buffer;
  readonly batch: RequestBatch;
  private readonly word: Buffer;
  private hasOrigin = false;

  constructor(
    private readonly batcher: Batcher,
    { offsetUnit, sizeUnit }: Units,
    decimalMark: DecimalMark,
  ) {
    compiled ??= compileBase64(base64);
    const env = { abort: abortHandler(() => wasm.memory) };
    const wasm: Exports = instantiate(compiled, { env });
    wasm.memory.grow(MEMORY_PAGES);
    wasm.start();
    wasm.setLineLimit(MAX_LINE_BYTES);
    wasm.setClock(batcher.unitNs, decimalMark.charCodeAt(0));
    wasm.setUnits(offsetUnit, sizeUnit);
    const textAddress = wasm.allocate(TEXT_BYTES);
    const wordAddress = wasm.allocate(MAX_WORD_BYTES);
    const batchAddress = wasm.allocate(BATCH_REQUESTS * REQUEST_BYTES);
    this.wasm = wasm;
    this.text = Buffer.from(wasm.memory.buffer, textAddress, TEXT_BYTES);
    this.word = Buffer.from(wasm.memory.buffer, wordAddress, MAX_WORD_BYTES);
    this.batch = new RequestBatch(BATCH_REQUESTS, wasm.memory.buffer, batchAddress);
  }

  /** The lines read so far, by the scanner or by its caller. */
  get lines(): number {
    return this.wasm.lineCount.value >>> 0;
  }

  set lines(count: number) {
    this.wasm.lineCount.value = count;
  }

  /** Passes on the batcher's origin, once it has one. One of 2^63 or more makes the scanner pass every line on. */
  adoptOrigin(): void {
    const { origin, unitNs } = this.batcher;
    if (this.hasOrigin || origin === undefined) return;
    this.hasOrigin = true;
    const whole = origin.whole < 0n ? 0n : origin.whole;
    const restNs = Number(origin.whole - whole) * unitNs + fractionNs(origin, unitNs);
    this.wasm.setOrigin(whole < 2n ** 63n ? whole : -1n, restNs);
  }

  teachWord(table: number, word: string, meaning: number): void {
    if (Buffer.byteLength(word) > MAX_WORD_BYTES) return;
    const start = this.word.byteOffset;
    this.wasm.teachWord(table, start, start + this.word.write(word), meaning);
  }

  /** Adds requests until the batch holds `capacity`, the lines end or one is not clean. Returns where it stopped. */
  scan(scan: Scan, start: number, end: number, capacity: number): number {
    const { wasm, batch } = this;
    const base = this.text.byteOffset;
    wasm.requestCount.value = batch.count;
    const stop = scan(base + start, base + end, batch.bytes.byteOffset, capacity);
    batch.count = wasm.requestCount.value;
    return stop - base;
  }
}
