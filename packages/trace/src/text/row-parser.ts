// The plain parser, which has every rule for a row of a delimited file.
import { MAX_HANDLE, Op } from "@nandlab/engine";
import type { ColumnFormat } from "../formats/column-format.js";
import { OTHER_OPERATION } from "../formats/linux/rwbs.js";
import {
  MAX_OFFSET,
  type Omission,
  type Operation,
  type Parsed,
  type WrittenTime,
  wholeTime,
  withinLimits,
} from "../request.js";
import { filledCount, hasNumber, isFiller, isHeading, quote, splitFields } from "./fields.js";
import { type DecimalMark, parseDecimal, parseWhole } from "./numbers.js";
import { parseDateTime, unwrapped } from "./times.js";

/** More lines of words than this are no title. */
const MAX_HEADINGS = 64;

/** A format, as one file writes it. */
export interface Dialect {
  format: ColumnFormat;
  separator: string;
  decimalMark: DecimalMark;
  /** Whether its times are dates or times of day. */
  hasDates?: boolean;
}

function describeColumns({ name, columns, separator }: ColumnFormat): string {
  return name === "columns" ? "Check trace.columns." : `A line of ${name} has ${columns.join(separator)}.`;
}

export function hasColumns(fields: readonly string[], { columns, allowsMoreColumns }: ColumnFormat): boolean {
  return (
    fields.length >= columns.length && (allowsMoreColumns === true || filledCount(fields) <= columns.length)
  );
}

export function opOf(fields: readonly string[], { op }: ColumnFormat): Operation | Omission | undefined {
  const meaning = op.parse((fields[op.column] ?? "").toLowerCase().replace(/^(\d+)[.,]0$/, "$1"));
  return typeof meaning === "number" ? { op: meaning } : meaning;
}

/** A row that is too short to have the column is broken, and is not left out in silence. */
export function meetsCondition(fields: readonly string[], { where }: ColumnFormat): boolean {
  const value = where && fields[where.column];
  return value === undefined || (where?.values.includes(value.toLowerCase()) ?? true);
}

function parseTime(text: string, { decimalMark, hasDates }: Dialect): WrittenTime | string {
  if (hasDates) return parseDateTime(text);
  const time = parseDecimal(text, decimalMark);
  // Many tables, in any format, are made from blkparse's output.
  return typeof time === "string" ? time : unwrapped(time);
}

export function parseRow(row: readonly string[], dialect: Dialect): Parsed {
  const { format, decimalMark } = dialect;
  const fields = format.regroup?.(row) ?? row;
  if (!meetsCondition(fields, format)) return undefined;
  if (!hasColumns(fields, format))
    return `found ${filledCount(fields)} columns, not ${format.columns.length}.`;
  const field = (column: number): string => fields[column] as string;
  const wrong = (column: number, why: string): string =>
    `${format.columns[column]} is ${quote(field(column))}, ${why}`;

  const time = format.time ? parseTime(field(format.time.column), dialect) : wholeTime(0n);
  if (typeof time === "string") return wrong(format.time?.column ?? 0, time);
  const operation = opOf(fields, format);
  const op = operation !== undefined && "op" in operation ? operation.op : undefined;
  // Tools that count from a partition's start, as WiscSee does, log a read of the partition table like this.
  const wasNegative =
    format.name === "columns" && op === Op.read && /^-\d+$/.test(field(format.offset.column));
  const offset = wasNegative ? 0 : parseWhole(field(format.offset.column), decimalMark);
  if (typeof offset === "string") return wrong(format.offset.column, offset);
  const size = parseWhole(field(format.size.column), decimalMark);
  if (typeof size === "string") return wrong(format.size.column, size);
  if (operation === undefined) return wrong(format.op.column, `not ${format.op.expected}.`);
  if ("omitted" in operation) return operation === OTHER_OPERATION && size === 0 ? undefined : operation;
  const handle = format.handle === undefined ? 0 : parseWhole(field(format.handle) || "0", decimalMark);
  if (typeof handle === "string" || handle > MAX_HANDLE)
    return wrong(format.handle as number, `not a placement handle, from 0 to ${MAX_HANDLE}.`);

  const parts: (string | number)[] = format.volume
    ? fields.slice(format.volume.first, format.volume.last + 1)
    : [0];
  if (format.volume?.endsInNumber) {
    const number = parseWhole(field(format.volume.last), decimalMark);
    if (typeof number === "string") return wrong(format.volume.last, number);
    parts[parts.length - 1] = number;
  }
  const [offsetBytes, length] = [offset * format.offset.unitBytes, size * format.size.unitBytes];
  const volume = parts.join("_");
  // Linux logs a flush as an empty write, at the last sector of all.
  if (length === 0 && (operation.flushesFirst || (op === Op.flush && offsetBytes >= MAX_OFFSET)))
    return { op: Op.flush, time, offset: 0, length, volume };
  const { isForced, flushesFirst, caveat } = operation;
  return withinLimits({
    op: operation.op,
    isForced,
    flushesFirst,
    caveat,
    time,
    offset: offsetBytes,
    length,
    volume,
    handle,
    wasNegative,
  });
}

/** Reads the lines of one file in order. Headings may come before the first row, and again where files were joined. */
export class RowParser {
  /** The fields of the last line that was parsed. */
  fields: string[] = [];
  private readonly headings = new Set<string>();
  private isInBody = false;

  constructor(readonly dialect: Dialect) {}

  parse(line: string): Parsed {
    this.fields = [];
    if (isFiller(line)) return undefined;
    const { format, separator } = this.dialect;
    this.fields = splitFields(line, separator);
    const parsed = parseRow(this.fields, this.dialect);
    if (typeof parsed === "string") {
      if (!this.isInBody && this.isHeading()) this.headings.add(line.trim());
      if (this.headings.has(line.trim())) return undefined;
    }
    if (parsed !== undefined) this.isInBody = true;
    return typeof parsed !== "string" ? parsed : `${parsed} ${describeColumns(format)}`;
  }

  private isHeading(): boolean {
    const { format, separator } = this.dialect;
    const hasOp =
      /[g-z]/i.test(this.fields[format.op.column] ?? "") && opOf(this.fields, format) !== undefined;
    // A header may call a column "write".
    return (
      (!hasOp || !hasNumber(this.fields)) &&
      this.headings.size < MAX_HEADINGS &&
      isHeading(this.fields, separator)
    );
  }
}
