// What tells the runs of a comparison apart, and how to split many runs into groups that fit a chart.
import path from "node:path";
import type { Result } from "@nandlab/simulator";
import { settingValue, showSetting } from "../settings.js";

export interface ReportRun {
  trace: string;
  /** This variant's values, by dotted key. Empty for a single run. */
  varied: Record<string, unknown>;
  result: Result;
}

/** The trace, or a varied setting. */
export interface Dimension {
  name: string;
  /** Undefined for a run whose policies do not take the setting. */
  text(run: ReportRun): string | undefined;
  /** The value with as much of the key as a legend needs: "dftl", "mappingCache 64KiB". */
  label(run: ReportRun): string | undefined;
}

export interface Group {
  name: string;
  runs: ReportRun[];
  /** The dimensions that the name leaves open. */
  open: Dimension[];
}

export const TRACE = "trace";

export function distinct<Item>(items: readonly Item[]): Item[] {
  return [...new Set(items)];
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** As few parts of at most `most` items as will do, of about one length. */
export function chunks<Item>(items: readonly Item[], most: number): Item[][] {
  const count = Math.ceil(items.length / most);
  const edge = (part: number): number => Math.ceil((part * items.length) / count);
  return Array.from({ length: count }, (_, part) => items.slice(edge(part), edge(part + 1)));
}

/** Names go without folders, and generators without the settings that all share, unless two would then look alike. */
function traceDimension(runs: readonly ReportRun[]): Dimension {
  const traces = distinct(runs.map(({ trace }) => trace));
  const generators = traces.filter((trace) => trace.startsWith("gen:")).map((trace) => trace.split(","));
  const isOwn = (part: string, index: number): boolean =>
    index === 0 || generators.some((parts) => !parts.includes(part));
  const shorten = (trace: string): string =>
    trace.startsWith("gen:") ? trace.split(",").filter(isOwn).join(",") : path.basename(trace);
  const isClear = distinct(traces.map(shorten)).length === traces.length;
  const text = ({ trace }: ReportRun): string => (isClear ? shorten(trace) : trace);
  return { name: TRACE, text, label: text };
}

function settingDimension(key: string, keys: readonly string[]): Dimension {
  const [section = "", name = section] = key.split(".");
  const isPolicy = name === "type";
  // "static" could be either of two layers' policies, and "size" either of two caches'.
  const isVague = name === "size" || keys.some((other) => other !== key && other.endsWith(`.${name}`));
  const text = ({ varied, result }: ReportRun): string | undefined => {
    if (varied[key] === undefined) return undefined;
    // A preset is spent in making the settings, so they do not hold it.
    const value = key === "preset" ? varied[key] : settingValue(result.config, key);
    if (value === undefined) return varied[key] === null ? "unset" : undefined;
    return showSetting(key, value);
  };
  const label = (run: ReportRun): string | undefined => {
    const value = text(run);
    if (value === undefined) return undefined;
    if (isPolicy && value === "none") return `no ${section}`;
    if (isPolicy) return isVague && section !== "ftl" ? `${section} ${value}` : value;
    return `${isVague ? key : name} ${value}`;
  };
  return { name: key, text, label };
}

/** A run's value of a setting that is a number to draw curves along. Nothing lies between two seeds. */
export function numberAlong({ name, text }: Dimension, run: ReportRun): number | undefined {
  const value =
    text(run) === undefined || name === "seed" ? undefined : settingValue(run.result.config, name);
  return typeof value === "number" ? value : undefined;
}

function varies(dimension: Dimension, runs: readonly ReportRun[]): boolean {
  return distinct(runs.map(dimension.text)).length > 1;
}

export function dimensionsOf(runs: readonly ReportRun[]): Dimension[] {
  const keys = distinct(runs.flatMap(({ varied }) => Object.keys(varied)));
  const all = [traceDimension(runs), ...keys.map((key) => settingDimension(key, keys))];
  return all.filter((dimension) => varies(dimension, runs));
}

export function joinNames(...names: (string | undefined)[]): string {
  return names.filter(Boolean).join(", ");
}

export function labelOf(run: ReportRun, dimensions: readonly Dimension[]): string {
  return joinNames(...dimensions.map(({ label }) => label(run)));
}

/** A name for each run. Runs that nothing tells apart are numbered. */
export function uniqueLabels(runs: readonly ReportRun[], dimensions: readonly Dimension[]): string[] {
  const labels = runs.map((run) => labelOf(run, dimensions));
  return labels.map((label, index) =>
    label !== "" && labels.indexOf(label) === labels.lastIndexOf(label)
      ? label
      : joinNames(label, `run ${index + 1}`),
  );
}

/**
 * One group for each value of the first open dimension. Runs whose policies do not take the setting, such as the
 * page FTL among mapping cache sizes, are what the others compare with, so every group has them.
 */
function splitOnce({ name, runs, open: [first, ...open] }: Group): Group[] {
  const texts = distinct(runs.map((run) => first?.text(run))).filter((text) => text !== undefined);
  if (first === undefined || texts.length === 0) return [{ name, runs, open }];
  return texts.map((text) => ({
    name: joinNames(name, first.label(runs.find((run) => first.text(run) === text) as ReportRun)),
    runs: runs.filter((run) => (first.text(run) ?? text) === text),
    open,
  }));
}

/** Policies are what a reader compares, so groups are split by trace, then by numbers, and by policies last. */
function inSplittingOrder({ open, runs }: Group): Dimension[] {
  const rank = (dimension: Dimension): number => {
    if (dimension.name === TRACE) return 0;
    return dimension.name === "seed" || runs.some((run) => numberAlong(dimension, run) !== undefined) ? 1 : 2;
  };
  return open.toSorted((one, other) => rank(one) - rank(other));
}

/**
 * Splits by one dimension after another until no group has more than `most` series. Runs for which
 * `seriesOf` agrees are one series. Traces are kept apart, unless nothing else varies.
 */
export function split(group: Group, most: number, seriesOf: (run: ReportRun) => unknown): Group[] {
  const series = groupBy(group.runs, seriesOf);
  const [first] = inSplittingOrder(group);
  if (first !== undefined && group.open.length > 1 && (series.length > most || first.name === TRACE)) {
    const open = [first, ...group.open.filter((dimension) => dimension !== first)];
    return splitOnce({ ...group, open }).flatMap((part) => split(part, most, seriesOf));
  }
  const parts = chunks(series, most);
  return parts.map((part, index) => ({
    name: joinNames(group.name, parts.length > 1 ? `part ${index + 1} of ${parts.length}` : undefined),
    runs: part.flat(),
    open: group.open,
  }));
}
