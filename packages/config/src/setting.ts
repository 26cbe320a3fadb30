import * as z from "zod/mini";
import type { Context } from "./context.js";
import { DURATION_PATTERN, DURATION_UNITS, parseDuration } from "./duration.js";
import { parseSize, sizeLiteral } from "./units.js";

/** Bytes, or a string such as "64KiB". */
export type Size = number | string;

/** A default or a limit that follows from the device or from other settings. */
export interface Derived<Value> {
  /** How, in words, for the reference and for messages. */
  rule: string;
  of(context: Context): Value;
}

interface Options<Input> {
  /** Without one, the setting may stay unset. */
  default?: Input | Derived<Input>;
  /** The least that works. The conformance suite runs the policy at this value. */
  minimum?: Derived<number>;
  /**
   * What becomes of it on a sample's smaller device. A test holds every size and count of a policy to say so. It
   * shrinks with the "device", or does so in whole "sectors", or only "whenGiven", as its default follows by itself.
   */
  scale?: "none" | "device" | "sectors" | "whenGiven" | ((value: unknown, parts: number) => unknown);
}

/** One setting. `Input` is what a user may give for it. */
export interface Setting<Input = unknown> extends Options<Input> {
  description: string;
  /** What it takes, in words: "a whole number from 1 to 64". */
  expected: string;
  /** The words that it takes, if any. */
  choices: readonly (string | boolean)[];
  /** Whether a plugin may add to those words. */
  takesPlugins?: boolean;
  /** The ends of its range, where the conformance suite is to try them. */
  limits?: readonly number[];
  /** The value in the form that results hold, or undefined if it is not valid. */
  parse(input: unknown): unknown;
  /** A parsed value as a user would type it. */
  show(value: unknown): string;
  /** Its zod schema. The type is left open, so that users' type checks do not need zod. */
  schema(): unknown;
}

interface Range {
  min?: number;
  max?: number;
}

const PERCENT_PATTERN = /^\s*(\d+(\.\d*)?|\.\d+)\s*%\s*$/;
const SIZE_PATTERN = /^\s*\d+(\.\d+)?\s*([KMGTPkmgtp][Ii]?)?[Bb]?\s*$/;

/** A setting from a zod schema, which is built on first use: most runs read few settings. */
export function custom<Input>(
  description: string,
  expected: string,
  build: () => unknown,
  options: Options<Input> = {},
): Setting<Input> {
  let built: z.ZodMiniType | undefined;
  const schema = (): z.ZodMiniType => {
    built ??= build() as z.ZodMiniType;
    return built;
  };
  const parse = (input: unknown): unknown => z.safeParse(schema(), input).data;
  return { description, expected, choices: [], parse, show: String, schema, ...options };
}

function bounded(kind: string, { min = 0, max }: Range, show: (bound: number) => string = String): string {
  return max === undefined ? `${kind} of at least ${show(min)}` : `${kind} from ${show(min)} to ${show(max)}`;
}

function within({ min = 0, max = Number.MAX_SAFE_INTEGER }: Range): z.core.$ZodCheck<number>[] {
  return [z.gte(min), z.lte(max)];
}

export function real(description: string, options: Options<number> & Range): Setting<number> {
  return custom(
    description,
    bounded("a number", options),
    () => z.number().check(...within(options)),
    options,
  );
}

/** The engine holds these in 32 bits, so that is the limit unless `max` says otherwise. */
export function whole(description: string, options: Options<number> & Range): Setting<number> {
  const expected = bounded("a whole number", { max: 2 ** 32 - 1, ...options });
  const build = (): unknown => z.int().check(...within({ max: 2 ** 32 - 1, ...options }));
  return custom(description, expected, build, options);
}

export function size(description: string, options: Options<Size> & Range): Setting<Size> {
  const bytes = (): z.ZodMiniType => z.int().check(...within(options));
  const hasRange = options.max !== undefined || (options.min ?? 0) > 1;
  const expected = hasRange ? bounded("a size", options, sizeLiteral) : "a size, such as 65536 or 64KiB";
  const inBytes = custom(description, expected, bytes, options);
  return {
    ...inBytes,
    parse: (input) => inBytes.parse(typeof input === "string" ? parseSize(input) : input),
    show: (value) => sizeLiteral(value as number),
    schema: () => z.union([bytes(), z.string().check(z.regex(SIZE_PATTERN))]),
  };
}

export function flag(description: string, options: Options<boolean>): Setting<boolean> {
  return { ...custom(description, "true or false", z.boolean, options), choices: [true, false] };
}

export function choice<const Name extends string>(
  description: string,
  choices: readonly Name[],
  options: Options<NoInfer<Name>>,
): Setting<Name> {
  return { ...custom(description, `one of ${choices.join(", ")}`, () => z.enum(choices), options), choices };
}

/** A name or a path. One that looks like a number may be given as a number. */
export function text(description: string, options: Options<string> = {}): Setting<string | number> {
  const setting = custom(description, "text", () => z.union([z.string(), z.number()]), options);
  return { ...setting, parse: (input) => setting.parse(input)?.toString() };
}

/** A setting that also takes some words, such as "auto". */
export function orWords<Input, const Word extends string>(
  setting: Setting<Input>,
  words: readonly Word[],
  fallback: NoInfer<Input | Word | Derived<Input | Word>>,
): Setting<Input | Word> {
  const isWord = (input: unknown): boolean => words.includes(input as Word);
  return {
    ...setting,
    default: fallback,
    expected: `${words.join(", ")} or ${setting.expected}`,
    choices: words,
    parse: (input) => (isWord(input) ? input : setting.parse(input)),
    show: (value) => (isWord(value) ? String(value) : setting.show(value)),
    schema: () => z.union([z.enum(words), setting.schema() as z.ZodMiniType]),
  };
}

/** A setting that also takes a time, such as "30min", which results keep as it was written. */
export function orDuration<Input>(setting: Setting<Input>): Setting<Input | string> {
  const isDuration = (input: unknown): boolean =>
    typeof input === "string" && parseDuration(input) !== undefined;
  return {
    ...setting,
    expected: `${setting.expected}, or a time in ${DURATION_UNITS.join(", ")}`,
    parse: (input) => (isDuration(input) ? (input as string).replaceAll(" ", "") : setting.parse(input)),
    schema: () => z.union([setting.schema() as z.ZodMiniType, z.string().check(z.regex(DURATION_PATTERN))]),
  };
}

/** A share that also takes a percentage, such as "15%". Results hold the share. */
export function orPercent(setting: Setting<number>): Setting<number | `${number}%`> {
  // Dividing by 100 would not always give the number that the decimal does.
  const shareOf = (text: string): number => Number(`${PERCENT_PATTERN.exec(text)?.[1]}e-2`);
  return {
    ...setting,
    expected: `a percentage such as 15%, or a share such as 0.15: ${setting.expected}`,
    parse: (input) => setting.parse(typeof input === "string" ? shareOf(input) : input),
    schema: () => z.union([setting.schema() as z.ZodMiniType, z.string().check(z.regex(PERCENT_PATTERN))]),
  };
}

export function isDerived<Value>(value: Value | Derived<Value>): value is Derived<Value> {
  return typeof value === "object" && value !== null && "rule" in value;
}
