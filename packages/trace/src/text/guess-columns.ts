// Works out trace.columns for a table of no known format, from its header and its values.
import { OP_NAMES, Op, type OpName, SECTOR_BYTES } from "@nandlab/engine";
import type { ColumnFormat } from "../formats/column-format.js";
import { type Columns, usualOp } from "../formats/custom.js";
import type { Units } from "../request.js";
import { meaningOfOne, plainName, type Role, rolesIn, suggestsSectors } from "./header.js";
import { actionColumnOf, type Sample } from "./sample.js";
import { looksLikeDateTime } from "./times.js";
import { suspectUnits, unitFlags } from "./units.js";

export interface Guess {
  columns: Columns;
  /** Whether the header leaves no doubt. */
  isPlain: boolean;
  /** The codes of operations that nothing explains. */
  openCodes: string[];
}

/** Names that may be a role's, the likeliest first. */
const HINTS: Record<Role, readonly RegExp[]> = {
  op: [/^op|type|^rw|dir|cmd|command|kind|action|event|write|read/],
  time: [/(start|arriv|issue|submit).*(time|ts|s$)/, /^(?!.*(latency|dur|resp|elapsed)).*(time|date|when)/],
  size: [/(req|io).*(size|len|bytes)/, /size|len|count|sectors|blocks/, /^(?!.*(offset|addr)).*bytes/],
  offset: [/offset|lba|lbn|lpn|addr/, /sector|block|pos|page/],
};
const VOLUME = /^(vol|volume|dev|device|disk|drive|lun|asu|file)(id|no|num|number|name)?$/;
const CODE_HINTS: readonly [OpName, RegExp][] = [
  ["trim", /trim|discard|del|unmap|erase/],
  ["flush", /flush|sync/],
  ["read", /read|get|^rd?$|^false$/],
  ["write", /wr|put|set|^true$/],
];
/** As fio and MiDAS number them. Other numbers may mean anything. */
const NUMBERED_OPS: readonly OpName[] = ["read", "write", "trim", "trim"];
/** What a name such as op_time or read_count holds, whatever else it says. */
const MEASURE = /time|count|size|len$|length|bytes|offset|latency|duration/;
const MAX_CODES = 16;

const isWhole = (field: string): boolean => /^(-?\d+|0x[\da-f]+)$/i.test(field);
const shareOf = <Value>(values: readonly Value[], test: (value: Value) => boolean): number =>
  values.filter(test).length / values.length;
const largest = (values: readonly string[]): number => Math.max(...values.map(Number));

/** Whether a column whose name hints at a role could have it. */
function couldBe(role: Role, name: string, values: readonly string[]): boolean {
  if (role !== "op") return shareOf(values, (value) => /^-?\.?\d/.test(value)) > 0.5;
  const isCode = (value: string): boolean => !/^\d+[.,]\d*[1-9]|^\d{9}/.test(value);
  return !MEASURE.test(name) && new Set(values).size <= MAX_CODES && values.every(isCode);
}

class Guesser {
  private readonly taken = new Set<number>();
  private readonly header: readonly string[];
  private readonly plain: Map<Role, number>;
  private readonly rows: readonly string[][];
  private readonly action: number | undefined;
  private isPlain = true;
  private readonly openCodes: string[] = [];

  constructor(
    sample: Sample,
    /** A known format that the rows fit, whose codes and units are a good guess. */
    private readonly lookalike: ColumnFormat | undefined,
  ) {
    this.header = sample.header ?? [];
    this.plain = new Map(rolesIn(this.header));
    const action = actionColumnOf(sample);
    this.action = action;
    const rows = sample.rows.filter((row) => action === undefined || row[action]?.toUpperCase() === "D");
    // pandas writes whole numbers as 8.0.
    const isPointed = rows[0]?.map((_, column) => rows.every((row) => /^\d+\.0$/.test(row[column] ?? "")));
    this.rows = rows.map((row) =>
      row.map((value, column) => (isPointed?.[column] ? value.slice(0, -2) : value)),
    );
    if (action !== undefined) this.taken.add(action);
  }

  guess(): Guess | undefined {
    const areOps = (values: string[]): boolean =>
      values.every((value) => usualOp(value.toLowerCase()) !== undefined);
    const op = this.find(
      "op",
      // A column of blkparse's action D would pass for discards.
      (values) => areOps(values) && values.some((value) => /[rw]/i.test(value)),
      areOps,
      (values) => values.every((value) => /^[0-3]$/.test(value)) && new Set(values).size > 1,
    );
    const time = this.find(
      "time",
      (values) =>
        // A short number after a comma is a device's, as in 8,16.
        values.some((value) => /^\d+(\.\d+|,\d{4,})$/.test(value)) ||
        values.every((value) => /:/.test(value) && looksLikeDateTime(value)),
      (values) =>
        this.header.length === 0 &&
        this.free().length > 2 &&
        values.every((value, row) => Number(value) >= Number(values[row - 1] ?? 0)) &&
        new Set(values).size > 1,
    );
    const likeliestSize = this.likeliestSize();
    const size = this.find("size", (_, column) => column === likeliestSize);
    const offset = this.find("offset", (values) => values.every(isWhole) && this.isMostVaried(values));
    if (op === undefined || size === undefined || offset === undefined) return undefined;
    const volume = this.free().find((column) =>
      this.header.length > 0
        ? VOLUME.test(plainName(this.header[column] ?? ""))
        : this.valuesOf(column).every((value) => /^\d+,\d+$/.test(value)),
    );
    const columns: Columns = {
      time: time === undefined ? undefined : this.nameOf(time),
      op: this.nameOf(op),
      offset: this.nameOf(offset),
      size: this.nameOf(size),
      volume: volume === undefined ? undefined : this.nameOf(volume),
      where: this.action === undefined ? undefined : `${this.nameOf(this.action)}=D`,
      ...this.codesOf(op),
      ...this.unitsOf(offset, size),
    };
    return { columns, isPlain: this.isPlain, openCodes: this.openCodes };
  }

  private valuesOf(column: number): string[] {
    return this.rows.map((row) => row[column] ?? "");
  }

  private free(): number[] {
    const named = [...this.plain.values()];
    return [...(this.rows[0] ?? []).keys()].filter(
      (column) => !this.taken.has(column) && !named.includes(column),
    );
  }

  /** The column that the header names plainly; else by a hint in its name; else the first to pass a test. */
  private find(role: Role, ...tests: ((values: string[], column: number) => boolean)[]): number | undefined {
    const plain = this.plain.get(role);
    const hinted = HINTS[role].flatMap((hint) =>
      this.free().filter((column) => {
        const name = plainName(this.header[column] ?? "");
        return hint.test(name) && couldBe(role, name, this.valuesOf(column));
      }),
    );
    const passing = tests.flatMap((test) =>
      this.free().filter((column) => test(this.valuesOf(column), column)),
    );
    const column =
      plain !== undefined && plain !== this.action
        ? plain
        : (hinted.find((other) => role === "op" && passing.includes(other)) ?? hinted[0] ?? passing[0]);
    if (column !== undefined) this.taken.add(column);
    this.isPlain &&= column === plain;
    return column;
  }

  /**
   * Sizes are mostly whole pages, and a flush has none. They vary more than a device's number, are smaller than
   * addresses, and mostly come after them.
   */
  private likeliestSize(): number | undefined {
    const columns = this.free().filter((column) => this.valuesOf(column).every(isWhole));
    const greatest = Math.max(...columns.map((column) => largest(this.valuesOf(column))));
    const candidates = columns.reverse().flatMap((column) => {
      const values = this.valuesOf(column);
      const sizes = values.map(Number).filter((size) => size !== 0);
      const inPages = shareOf(sizes, (size) => size % 8 === 0);
      const leastSizes = inPages > 0.5 ? values.length / 8 : values.length;
      if (sizes.length < leastSizes || sizes.some((size) => size < 0)) return [];
      const isMostVaried = this.isMostVaried(values);
      const faults = [
        isMostVaried && largest(values) === greatest,
        inPages <= 0.5,
        inPages < 0.9,
        inPages <= 0.5 || isMostVaried || new Set(values).size === 1,
      ];
      return [
        { column, rank: faults.reduce((rank, fault) => 2 * rank + Number(fault), 0), most: largest(values) },
      ];
    });
    return candidates.sort((one, other) => one.rank - other.rank || one.most - other.most)[0]?.column;
  }

  private isMostVaried(values: string[]): boolean {
    const merit = (column: string[]): number => new Set(column).size + Math.log1p(largest(column)) / 64;
    const rivals = this.free().map((column) => this.valuesOf(column));
    return rivals.every((rival) => !rival.every(isWhole) || merit(rival) <= merit(values));
  }

  /** The header's own name, in a form that a shell leaves alone; or else the position. */
  private nameOf(column: number): string | number {
    const name = (this.header[column] ?? "").replace(/[^\p{L}\p{N}_]+/gu, "_").replace(/^_+|_+$/g, "");
    const isUnique = this.header.map(plainName).indexOf(plainName(name)) === column;
    return isUnique && /^\p{L}/u.test(name) && !/^(true|false|null)$/.test(name) ? name : column + 1;
  }

  private codesOf(column: number): Partial<Record<OpName, string[]>> {
    const unknown = [...new Set(this.valuesOf(column).map((value) => value.toLowerCase()))].filter(
      (code) => usualOp(code) === undefined && /^[\w.-]+$/.test(code),
    );
    if (unknown.length === 0) return {};
    const one = meaningOfOne(this.header[column] ?? "");
    const flags = unknown.every((code) => /^[01]$/.test(code)) ? ["0", "1"] : ["false", "true"];
    const isFlag = unknown.every((code) => flags.includes(code));
    if (isFlag && one !== undefined) {
      const [no = "", yes = ""] = flags;
      return one === Op.write ? { read: [no], write: [yes] } : { read: [yes], write: [no] };
    }
    this.isPlain = false;
    const codes: Partial<Record<OpName, string[]>> = {};
    const numbers = unknown.filter(isWhole).map(Number);
    const isUsualNumbering = isFlag || (numbers.includes(0) && Math.max(...numbers) < NUMBERED_OPS.length);
    for (const code of isFlag ? flags : unknown) {
      const known = this.lookalike?.op.column === column ? this.lookalike.op.parse(code) : undefined;
      const op =
        typeof known === "number"
          ? OP_NAMES[known]
          : ((isUsualNumbering ? NUMBERED_OPS[Number(code)] : undefined) ??
            CODE_HINTS.find(([, hint]) => hint.test(code))?.[0]);
      if (op === undefined) this.openCodes.push(code);
      else codes[op] = [...(codes[op] ?? []), code];
    }
    return codes;
  }

  /** Linux's tracepoints give a size twice, in bytes and in sectors. */
  private hasTwinInBytes(size: number): boolean {
    return this.free().some((column) =>
      this.rows.every((row) => Number(row[column]) === SECTOR_BYTES * Number(row[size])),
    );
  }

  private unitsOf(offset: number, size: number): Units {
    const statedIn = (column: number): number | undefined => {
      const name = this.header[column] ?? "";
      if (/byte/i.test(name)) return 1;
      if (/block|page|lpn|[kmg]i?b\W*$/i.test(name)) this.isPlain = false;
      const power = "kmg".indexOf(/[^a-z]([km])i?b\W*$/i.exec(name)?.[1]?.toLowerCase() ?? "-") + 1;
      return power > 0 ? 1024 ** power : suggestsSectors(name) ? SECTOR_BYTES : undefined;
    };
    // blkparse prints addresses only in sectors.
    const stated = {
      offsetUnit: statedIn(offset) ?? (this.action === undefined ? undefined : SECTOR_BYTES),
      sizeUnit: statedIn(size) ?? (this.hasTwinInBytes(size) ? SECTOR_BYTES : undefined),
    };
    const units = { offsetUnit: stated.offsetUnit ?? 1, sizeUnit: stated.sizeUnit ?? 1 };
    const extents = this.rows.map((row) => ({
      op: Op.read,
      offset: Number(row[offset]),
      length: Number(row[size]),
    }));
    const suspicion = suspectUnits(extents, units, stated);
    const { sizeUnit, offsetUnit } = suspicion?.units ?? units;
    this.isPlain &&= suspicion === undefined;
    // A table that counts its sizes in sectors seldom has addresses in bytes.
    const follows = stated.offsetUnit === undefined && offsetUnit === 1 && sizeUnit === SECTOR_BYTES;
    if (!follows) return { offsetUnit, sizeUnit };
    this.isPlain = false;
    const inSectors = { offsetUnit: SECTOR_BYTES, sizeUnit };
    return suspectUnits(extents, inSectors, { sizeUnit })?.units ?? inSectors;
  }
}

export function guessColumns(sample: Sample, lookalike?: ColumnFormat): Guess | undefined {
  return new Guesser(sample, lookalike).guess();
}

/** The settings as flags, ready to paste. */
export function columnFlags({ offsetUnit = 1, sizeUnit = 1, ...columns }: Columns): string {
  const flags = Object.entries(columns).flatMap(([key, value]) =>
    value === undefined ? [] : [`--set trace.columns.${key}=${value}`],
  );
  return [...flags, unitFlags({ offsetUnit, sizeUnit }, "trace.columns")].join(" ");
}
