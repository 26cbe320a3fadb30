// An option's text, read as one of the types of fio's manual.
import { clip, suggest } from "@nandlab/config";
import { TraceError } from "../errors.js";
import { MAX_OFFSET } from "../request.js";
import { evaluate } from "./arithmetic.js";
import type { JobOption } from "./sections.js";

/** Bytes, or a percentage of something that is known later. */
export type Amount = number | { percent: number };

/** For reads, writes and trims, which are the codes of `Op`. */
export type ByOp<Item> = [Item, Item, Item];

const UNIT_NS = { us: 1e3, usec: 1e3, ms: 1e6, msec: 1e6, s: 1e9, sec: 1e9, m: 60e9, h: 3600e9, d: 86_400e9 };
/** A year. The engine's clock is exact to the nanosecond for about a third of that, and close enough after. */
const MAX_NS = 365 * UNIT_NS.d;
const PAGE_BYTES = "4096";

export class Value {
  /** `kilo` is kb_base. `text` is the option's, or a part of it. */
  constructor(
    readonly option: JobOption,
    private readonly kilo: number,
    readonly text = option.text ?? "",
  ) {}

  fail(problem: string): never {
    const { place, name, text } = this.option;
    throw new TraceError(`${place}: ${clip(text === undefined ? name : `${name}=${text}`)} ${problem}`);
  }

  part(text: string): Value {
    return new Value(this.option, this.kilo, text.trim());
  }

  split(separator: string | RegExp): Value[] {
    return this.text.split(separator).map((text) => this.part(text));
  }

  flag(): boolean {
    if (!["", "0", "1"].includes(this.text)) this.fail("is neither on nor off. Give 1 or 0.");
    return this.text !== "0";
  }

  name(): string {
    return this.text === "" ? this.fail("has no value. Give one, or leave the line out.") : this.text;
  }

  /** Names with colons between them. A backslash keeps a colon in a name. */
  names(): string[] {
    return this.split(/(?<!\\):/).map((part) => part.name().replaceAll("\\:", ":"));
  }

  choice<Word extends string>(words: readonly Word[]): Word {
    const word = words.find((one) => one === this.text);
    return word ?? this.fail(`cannot be simulated. ${suggest(this.name(), words)}`);
  }

  /** As in fio, 4k and 4kb are 4096, and 4kib is 4000, unless kb_base=1000 swaps them. */
  whole(least = 0, most = MAX_OFFSET): number {
    if (/^\d+z$/i.test(this.text)) this.fail("counts zones, which the drive does not have. Give bytes.");
    const value = this.evaluated("a whole number, such as 4096, 4k or 2g", (token) => {
      const [, digits, prefix, binary] = /^(0x[\da-f]+|\d+)(?:([kmgtp])(?:(ib)|i|b)?|b)?$/i.exec(token) ?? [];
      const base = binary === undefined ? this.kilo : 1000 + 1024 - this.kilo;
      return Number(digits) * base ** (prefix === undefined ? 0 : "kmgtp".indexOf(prefix.toLowerCase()) + 1);
    });
    return this.within(value, least, most);
  }

  real(least: number, most: number): number {
    const value = this.text === "" ? Number.NaN : Number(this.text);
    return this.within(
      Number.isNaN(value) ? this.fail("lacks a number. Give one, such as 0.8.") : value,
      least,
      most,
    );
  }

  amount(mostPercent = 100): Amount {
    return this.text.endsWith("%")
      ? { percent: this.part(this.text.slice(0, -1)).whole(0, mostPercent) }
      : this.whole();
  }

  /** A number with no unit is in `unit`, but in microseconds within an expression. */
  timeNs(unit: "s" | "us"): number {
    const plainNs = UNIT_NS[this.text.startsWith("(") ? "us" : unit];
    const value = this.evaluated(
      "a whole time, such as 30s, 500ms or 100us",
      (token) => {
        const [, digits, suffix] = /^(\d+)(usec|us|msec|ms|sec|[smhd])?$/.exec(token.toLowerCase()) ?? [];
        return (
          Number(digits) * (suffix === undefined ? 1 : UNIT_NS[suffix as keyof typeof UNIT_NS] / plainNs)
        );
      },
      plainNs,
    );
    return value <= MAX_NS ? value : this.fail("is over a year. Shorten it.");
  }

  /** One value, or two with a dash or a colon between them, in either order. */
  range(read: (part: Value) => number): [least: number, most: number] {
    const ends = (this.text.startsWith("(") ? [this] : this.split(/[-:]/)).map(read);
    if (ends.length > 2) this.fail("is no range. Give two ends, as in 4k-64k.");
    return [Math.min(...ends), Math.max(...ends)];
  }

  /** Up to three values with commas between them. The last stands for those after it, and an empty one sets nothing. */
  setByOp<Item>(items: ByOp<Item>, read: (part: Value) => Item, separator: string | RegExp = ","): void {
    this.name();
    const parts = this.split(separator);
    if (parts.length > items.length)
      this.fail("has too many values. Give up to three: for reads, writes and trims.");
    for (const op of items.keys()) {
      const part = parts[Math.min(op, parts.length - 1)] as Value;
      if (part.text !== "") items[op] = read(part);
    }
  }

  private evaluated(wanted: string, numberOf: (token: string) => number, scale = 1): number {
    if (/\$(mb_memory|ncpus)/.test(this.text))
      this.fail("depends on the machine that runs it. Give the number itself.");
    const text = this.name().replaceAll("$pagesize", PAGE_BYTES);
    const isExpression = text.startsWith("(") || text !== this.text;
    const value = (isExpression ? evaluate(text, numberOf) : numberOf(text)) * scale;
    if (!(value >= 0 && value < Infinity)) this.fail(`cannot be read. Give ${wanted}.`);
    return scale === 1 ? Math.floor(value) : Math.round(value);
  }

  private within(value: number, least: number, most: number): number {
    if (value < least) this.fail(`is too low. Give at least ${least}.`);
    return value <= most ? value : this.fail(`is too high. Give at most ${most}.`);
  }
}
