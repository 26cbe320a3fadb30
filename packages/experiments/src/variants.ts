import { Catalog, flatten, formatCount, isTree, Selection, type Sources, type Tree } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { describeVaried, type Varied } from "@nandlab/report";
import { readOptionsOf } from "@nandlab/simulator";
import { checkOptions } from "@nandlab/trace";

/** A dotted key, or a whole section, with the values to try. */
export type Axis = readonly [key: string, values: readonly unknown[]];

/** One combination of the axes' values. */
export interface Variant {
  /** By dotted name, and only those that its policies take. */
  settings: Tree;
  selection: Selection;
  varied: Varied;
  /** The varied values, but for the seed, of the variant that it is held against. */
  baseline?: Varied;
}

export interface Variants {
  /** The varied settings, in the order of their axes. */
  keys: string[];
  /** The last axis changes fastest. */
  variants: Variant[];
  /** For each combination, the index of its variant. Several may have the same. */
  combinations: number[];
  /** Says which combinations were the same run, and so appear once. */
  notes: string[];
}

const MAX_COMBINATIONS = 100_000;

/** The axes of a `vary` table. TOML reads `ftl.type = [...]` as a table within a table, so those are walked down. */
export function axesOf(vary: Tree, name: string, prefix = ""): Axis[] {
  return Object.entries(vary).flatMap(([part, values]): Axis[] => {
    const key = prefix + part;
    if (values === undefined) return [];
    if (Array.isArray(values)) return [[key, values]];
    if (isTree(values)) return axesOf(values, name, `${key}.`);
    throw new SettingsError(`${name}: vary.${key} must be a list of values. A single value belongs in base.`);
  });
}

/** The settings that an axis sets: its own key or, for a section, the keys in its values. */
function keysOf([key, values]: Axis, catalog: Catalog): string[] {
  if (values.length === 0) throw new SettingsError(`${key} is varied over no values. Give it at least one.`);
  const keys = new Set(values.flatMap((value) => [...flatten(catalog, { [key]: value }).keys()]));
  return keys.size > 0 || !key.includes(".") ? [...keys] : [key];
}

function combinations(axes: readonly Axis[]): Tree[][] {
  const count = axes.reduce((product, [, values]) => product * values.length, 1);
  if (count > MAX_COMBINATIONS) {
    throw new SettingsError(
      `That makes ${formatCount(count)} combinations, and the limit is ${formatCount(MAX_COMBINATIONS)}. Vary less at once.`,
    );
  }
  return axes.reduce<Tree[][]>(
    (earlier, [key, values]) =>
      earlier.flatMap((chosen) => values.map((value) => [...chosen, { [key]: value }])),
    [[]],
  );
}

/** The values in effect. Two variants with the same are the same run, however they were spelt. */
export function effectiveSettings(selection: Selection): string {
  return JSON.stringify([...selection.settings.keys()].sort().map((key) => [key, selection.value(key)]));
}

/** Crosses the axes over the base settings. A key goes to the variants whose policies take it. */
export function expandVariants(base: Sources, axes: readonly Axis[]): Variants {
  const catalog = Catalog.among(base);
  const keys = axes.flatMap((axis) => keysOf(axis, catalog));
  const repeated = keys.find((key, index) => keys.indexOf(key) !== index);
  if (repeated !== undefined) throw new SettingsError(`${repeated} is varied twice. Give it one list.`);

  const distinct = new Map<string, Variant>();
  const taken = new Set<string>();
  const strays = new Map<string, string>();
  const all = combinations(axes);
  const identities: string[] = [];
  for (const chosen of all) {
    const given = flatten(...base, ...chosen);
    const offered = new Selection(catalog, Object.fromEntries(given));
    for (const [key, value] of given) {
      const assignment = JSON.stringify([key, value]);
      const reason = offered.strays.get(key);
      if (reason === undefined) taken.add(assignment);
      else if (!strays.has(assignment)) strays.set(assignment, reason);
    }
    const settings = Object.fromEntries([...given].filter(([key]) => !offered.strays.has(key)));
    const selection = Selection.strict(catalog, settings);
    checkOptions(readOptionsOf(selection));
    const identity = effectiveSettings(selection);
    const variant = distinct.get(identity) ?? {
      settings,
      selection,
      varied: Object.fromEntries(keys.map((key) => [key, selection.value(key) ?? null])),
    };
    distinct.set(identity, variant);
    identities.push(identity);
    for (const key of keys) {
      if (offered.strays.has(key) || !selection.settings.has(key)) delete variant.varied[key];
    }
  }
  for (const [assignment, reason] of strays) {
    if (!taken.has(assignment)) throw new SettingsError(`No variant takes this setting: ${reason}`);
  }
  const variants = [...distinct.values()];
  const indices = new Map([...distinct.keys()].map((identity, index) => [identity, index]));
  return {
    keys,
    variants,
    combinations: identities.map((identity) => indices.get(identity) as number),
    notes: variants.length < all.length ? [mergeNote(keys, variants, all.length)] : [],
  };
}

function mergeNote(keys: readonly string[], variants: readonly Variant[], combinations: number): string {
  const partial = keys.filter((key) => variants.some(({ varied }) => !(key in varied)));
  const cause =
    partial.length > 0 ? `some policies do not take ${partial.join(" or ")}` : "a value is repeated";
  return `Of the ${combinations} combinations, ${variants.length} ${variants.length === 1 ? "is" : "are"} distinct, since ${cause}. Each is run once.`;
}

/** Puts the variant's name before a message about it. */
export function aboutVariant({ varied }: Pick<Variant, "varied">, message: string): string {
  return Object.keys(varied).length === 0 ? message : `${describeVaried(varied)}: ${message}`;
}
