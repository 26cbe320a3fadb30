// What tells the runs of a comparison apart, and how to split many runs into groups that fit a chart.
import path from "node:path";
import { distinct, groupBy } from "../groups.js";
import type { Point } from "../points.js";
import { settingValue, showSetting } from "../settings.js";
import type { ComparedRun } from "../varied.js";

/** A run, or a point over several seeds. */
type Variant = Omit<ComparedRun, "baseline">;

/** The trace, or a varied setting. */
export interface Dimension {
  name: string;
  /** Undefined for a run whose policies do not take the setting. */
  text(run: Variant): string | undefined;
  /** The value with as much of the key as a legend needs: "dftl", "mappingCache 64KiB". */
  label(run: Variant): string | undefined;
}

export interface Group {
  name: string;
  points: Point[];
  /** The dimensions that the name leaves open. */
  open: Dimension[];
}

export const TRACE = "trace";

export function varying(dimensions: readonly Dimension[], runs: readonly Variant[]): Dimension[] {
  return dimensions.filter(({ text }) => distinct(runs.map(text)).length > 1);
}

/** As few parts of at most `most` items as will do, of about one length. */
export function chunks<Item>(items: readonly Item[], most: number): Item[][] {
  const count = Math.ceil(items.length / most);
  const edge = (part: number): number => Math.ceil((part * items.length) / count);
  return Array.from({ length: count }, (_, part) => items.slice(edge(part), edge(part + 1)));
}

/** Names go without folders, and generators without the settings that all share, unless two would then look alike. */
export function traceDimension(runs: readonly Variant[]): Dimension {
  const traces = distinct(runs.map(({ trace }) => trace));
  const generators = traces.filter((trace) => trace.startsWith("gen:")).map((trace) => trace.split(","));
  const isOwn = (part: string, index: number): boolean =>
    index === 0 || generators.some((parts) => !parts.includes(part));
  const shorten = (trace: string): string =>
    trace.startsWith("gen:") ? trace.split(",").filter(isOwn).join(",") : path.basename(trace);
  const isClear = distinct(traces.map(shorten)).length === traces.length;
  const text = ({ trace }: Variant): string => (isClear ? shorten(trace) : trace);
  return { name: TRACE, text, label: text };
}

function settingDimension(key: string, keys: readonly string[]): Dimension {
  const [section = "", name = section] = key.split(".");
  const isPolicy = name === "type";
  // "static" could be either of two layers' policies, and "size" either of two caches'.
  const isVague = name === "size" || keys.some((other) => other !== key && other.endsWith(`.${name}`));
  const text = ({ varied, result }: Variant): string | undefined => {
    if (varied[key] === undefined) return undefined;
    // A preset is spent in making the settings, so they do not hold it.
    const value = key === "preset" ? varied[key] : settingValue(result.config, key);
    if (value === undefined) return varied[key] === null ? "unset" : undefined;
    return showSetting(key, value);
  };
  const label = (run: Variant): string | undefined => {
    const value = text(run);
    if (value === undefined) return undefined;
    if (isPolicy && value === "none") return `no ${section}`;
    if (isPolicy) return isVague && section !== "ftl" ? `${section} ${value}` : value;
    if (name === "replacement" && !isVague) return value;
    return `${isVague ? key : name} ${value}`;
  };
  return { name: key, text, label };
}

/** A run's value of a setting that is a number to draw curves along. */
export function numberAlong({ name, text }: Dimension, run: Variant): number | undefined {
  const value = text(run) === undefined ? undefined : settingValue(run.result.config, name);
  return typeof value === "number" ? value : undefined;
}

export function dimensionsOf(runs: readonly Variant[]): Dimension[] {
  const keys = distinct(runs.flatMap(({ varied }) => Object.keys(varied)));
  const all = [traceDimension(runs), ...keys.map((key) => settingDimension(key, keys))];
  return varying(all, runs);
}

export function joinNames(...names: (string | undefined)[]): string {
  return names.filter(Boolean).join(", ");
}

export function labelOf(run: Variant, dimensions: readonly Dimension[]): string {
  return joinNames(...dimensions.map(({ label }) => label(run)));
}

/** A name for each run. Runs that nothing tells apart are numbered. */
export function uniqueLabels(runs: readonly Variant[], dimensions: readonly Dimension[]): string[] {
  const labels = runs.map((run) => labelOf(run, dimensions));
  return labels.map((label, index) =>
    label !== "" && labels.indexOf(label) === labels.lastIndexOf(label)
      ? label
      : joinNames(label, `run ${index + 1}`),
  );
}

/**
 * One group for each value of the first open dimension. Points whose policies do not take the setting, such as the
 * page FTL among mapping cache sizes, are what the others compare with, so every group has them.
 */
function splitOnce({ name, points, open: [first, ...open] }: Group): Group[] {
  const texts = distinct(points.map((point) => first?.text(point))).filter((text) => text !== undefined);
  if (first === undefined || texts.length === 0) return [{ name, points, open }];
  return texts.map((text) => ({
    name: joinNames(name, first.label(points.find((point) => first.text(point) === text) as Point)),
    points: points.filter((point) => (first.text(point) ?? text) === text),
    open,
  }));
}

/** Policies are what a reader compares, so groups are split by trace, then by numbers, and by policies last. */
function inSplittingOrder({ open, points }: Group): Dimension[] {
  const rank = (dimension: Dimension): number => {
    if (dimension.name === TRACE) return 0;
    return points.some((point) => numberAlong(dimension, point) !== undefined) ? 1 : 2;
  };
  return open.toSorted((one, other) => rank(one) - rank(other));
}

/**
 * Splits by one dimension after another until no group has more than `most` series. Points for which
 * `seriesOf` agrees are one series. Traces are kept apart, unless nothing else varies.
 */
export function split(group: Group, most: number, seriesOf: (point: Point) => unknown): Group[] {
  const series = groupBy(group.points, seriesOf);
  const [first] = inSplittingOrder(group);
  if (first !== undefined && group.open.length > 1 && (series.length > most || first.name === TRACE)) {
    const open = [first, ...group.open.filter((dimension) => dimension !== first)];
    return splitOnce({ ...group, open }).flatMap((part) => split(part, most, seriesOf));
  }
  const parts = chunks(series, most);
  return parts.map((part, index) => ({
    name: joinNames(group.name, parts.length > 1 ? `part ${index + 1} of ${parts.length}` : undefined),
    points: part.flat(),
    open: group.open,
  }));
}
