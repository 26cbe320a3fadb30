// The format that trace.columns describes.
import { splitCondition, type TimeUnit } from "@nandlab/config";
import { OP_NAMES, Op, type OpName, SettingsError } from "@nandlab/engine";
import type { ReadOptions } from "../reading.js";
import type { Units } from "../request.js";
import { plainName, suggestsSectors } from "../text/header.js";
import type { Sample } from "../text/sample.js";
import { epochUnitOf, YEAR_NS } from "../text/units.js";
import type { ColumnFormat } from "./column-format.js";
import { parseRwbs } from "./linux/rwbs.js";

export type Columns = NonNullable<ReadOptions["columns"]>;

const ROLES = ["time", "op", "offset", "size", "volume", "handle"] as const;
const USUAL_CODES = {
  read: ["r", "read", "rs"],
  write: ["w", "write", "ws"],
  trim: ["t", "trim", "d", "discard"],
  flush: ["f", "flush", "sync"],
};

export function namedColumns(columns: Columns): string[] {
  return [...ROLES.map((role) => columns[role]), splitCondition(columns.where ?? "")?.column].filter(
    (column) => typeof column === "string",
  );
}

/** Unix time shows its unit by its size. Of other times, those with a fraction are mostly seconds. */
function guessUnit(times: readonly string[]): TimeUnit {
  const first = Number.parseFloat(times[0] ?? "0");
  const wholeUnit = first * 1000 > YEAR_NS ? "ns" : "us";
  return epochUnitOf(first) ?? (times.some((time) => /[.,]|e-/i.test(time)) ? "s" : wholeUnit);
}

function codeTable(lists: Partial<Record<OpName, readonly string[]>>): Map<string, Op> {
  return new Map(
    OP_NAMES.flatMap((name) => lists[name]?.map((code): [string, Op] => [code, Op[name]]) ?? []),
  );
}

const USUAL_OPS = codeTable(USUAL_CODES);

/** What a word in lower case means with no list: it is a usual one, or one of Linux's RWBS codes. */
export function usualOp(word: string): ReturnType<ColumnFormat["op"]["parse"]> {
  return USUAL_OPS.get(word) ?? parseRwbs(word);
}

/** The codes given win over the usual ones, and a code itself over odd and even. */
function opColumn(column: number, columns: Columns): ColumnFormat["op"] {
  const ops = codeTable(columns);
  return {
    column,
    expected:
      "a known code: list each operation's codes, as in --set trace.columns.read=0 --set trace.columns.write=1",
    parse: (word) =>
      ops.get(word) ?? (/^\d+$/.test(word) ? ops.get(/[13579]$/.test(word) ? "odd" : "even") : usualOp(word)),
  };
}

/** Undefined if the sample has no header with the columns' names. */
export function customFormat(
  columns: Columns,
  sample: Sample,
  units: Partial<Units>,
): ColumnFormat | undefined {
  const wanted = namedColumns(columns).map(plainName);
  const hasNames = (heading: string[]): boolean =>
    wanted.every((name) => heading.map(plainName).includes(name));
  const header = wanted.length === 0 ? (sample.header ?? []) : sample.headings.findLast(hasNames);
  if (header === undefined) return undefined;

  const names: string[] = [];
  const columnOf = (given: string | number): number =>
    typeof given === "number" ? given - 1 : header.map(plainName).indexOf(plainName(given));
  const place = (role: (typeof ROLES)[number], given: string | number): number => {
    const column = columnOf(given);
    if (names[column] !== undefined) {
      throw new SettingsError(
        `trace.columns.${role} is column ${column + 1}, which has another use already. Positions count from 1.`,
      );
    }
    names[column] = `${role} (column ${column + 1})`;
    return column;
  };
  const measure = (role: "offset" | "size"): ColumnFormat["size"] => {
    const column = place(role, columns[role]);
    const unitBytes = columns[`${role}Unit`] ?? units[`${role}Unit`];
    if (unitBytes === undefined && suggestsSectors(header[column] ?? "")) {
      throw new SettingsError(
        `The column ${header[column]} may not be in bytes. Give trace.columns.offsetUnit and trace.columns.sizeUnit, each as byte, sector or a size such as 4KiB, as in --set trace.columns.${role}Unit=sector`,
      );
    }
    return { column, unitBytes: unitBytes ?? 1 };
  };
  const volume = columns.volume === undefined ? undefined : place("volume", columns.volume);
  /** A column that may have another use too. */
  const share = (role: string, given: string | number): number => {
    const column = columnOf(given);
    names[column] ??= `${role} (column ${column + 1})`;
    return column;
  };
  const condition = splitCondition(columns.where ?? "");
  return {
    name: "columns",
    summary: "",
    separator: sample.separator,
    allowsMoreColumns: true,
    time: columns.time === undefined ? undefined : { column: place("time", columns.time), unit: guessUnit },
    op: opColumn(place("op", columns.op), columns),
    offset: measure("offset"),
    size: measure("size"),
    volume: volume === undefined ? undefined : { first: volume, last: volume },
    handle: columns.handle === undefined ? undefined : share("handle", columns.handle),
    where: condition && { column: share("where", condition.column), values: condition.values },
    columns: Array.from(names, (name) => name ?? "-"),
  };
}
