// What a comparison's tables and charts show: a point for each trace and variant, whatever its seeds.
import type { Result } from "@nandlab/simulator";
import { average, derived, type Estimate, meanOver, type Sample } from "./estimate.js";
import { distinct, groupBy } from "./groups.js";
import { type ComparedRun, SEED, type Varied, withoutSeed } from "./varied.js";

/** Runs that differ only in their seed. */
export interface Point {
  trace: string;
  /** Without the seed. */
  varied: Varied;
  /** The first seed's, for its settings. */
  result: Result;
  bySeed: ReadonlyMap<unknown, Result>;
  /** The point that it is held against. Null if that one's runs failed, and absent if none was asked for. */
  baseline?: Point | null;
}

export type Measure = (result: Result) => Sample;

export const GEOMEAN = "geomean";

export function pointsOf(runs: readonly ComparedRun[]): Point[] {
  const idOf = (trace: string, varied: Varied): string => JSON.stringify([trace, withoutSeed(varied)]);
  const groups = groupBy(runs, (run) => (SEED in run.varied ? idOf(run.trace, run.varied) : run));
  const points = groups.map((group): Point => {
    const [{ trace, varied, result }] = group;
    const bySeed = new Map(group.map((run) => [run.varied[SEED], run.result]));
    return { trace, varied: withoutSeed(varied), result, bySeed };
  });
  const byId = new Map(points.map((point) => [idOf(point.trace, point.varied), point]));
  for (const [index, [{ trace, baseline }]] of groups.entries())
    if (baseline !== undefined) (points[index] as Point).baseline = byId.get(idOf(trace, baseline)) ?? null;
  return points;
}

export function meanOf({ bySeed }: Point, of: Measure): Estimate | null {
  return meanOver(bySeed, of);
}

export function hasSeeds(points: readonly Point[]): boolean {
  return points.some(({ bySeed }) => bySeed.size > 1);
}

export function hasBaseline(points: readonly Point[]): boolean {
  return points.some(({ baseline }) => baseline !== undefined);
}

export function baselinesOf(points: readonly Point[]): Point[] {
  return distinct(points.flatMap(({ baseline }) => baseline ?? []));
}

/** The point's mean over its baseline's. Null where the baseline's is 0, or either has none. */
export function relativeOf(point: Point, of: Measure): Estimate | null {
  return derived(
    [meanOf(point, of), point.baseline && meanOf(point.baseline, of)],
    (own, base) => own / base,
  );
}

/** Each variant's points, one for each trace that it ran on. */
export function byVariant(points: readonly Point[]): [Point, ...Point[]][] {
  return groupBy(points, ({ varied }) => JSON.stringify(varied));
}

export function tracesOf(points: readonly { trace: string }[]): string[] {
  return distinct(points.map(({ trace }) => trace));
}

/** Of a variant's relative values. Null unless it has one on all `traces`, as means over different traces do not compare. */
export function geomeanOf(variant: readonly Point[], traces: number, of: Measure): Estimate | null {
  if (variant.length < traces) return null;
  return derived(
    variant.map((point) => relativeOf(point, of)),
    (...ratios) => (ratios.includes(0) ? 0 : Math.exp(average(ratios.map(Math.log)))),
  );
}

const NAMED_MEASURES = 4;

/** Says why relative values are missing. `measures` are by name. */
export function baselineNotes(
  points: readonly Point[],
  measures: readonly (readonly [string, Measure])[],
): string[] {
  const baselines = baselinesOf(points);
  const zeros = measures.filter(([, of]) => baselines.some((baseline) => meanOf(baseline, of)?.value === 0));
  const names = zeros.slice(0, NAMED_MEASURES).map(([name]) => name);
  const more = zeros.length > names.length ? ` and ${zeros.length - names.length} more` : "";
  const failed = tracesOf(points.filter(({ baseline }) => baseline === null));
  const notes = [
    zeros.length > 0 &&
      `Relative values are left empty where the baseline is zero: ${names.join(", ")}${more}.`,
    failed.length > 0 && `Relative values are left empty where the baseline failed: ${failed.join(", ")}.`,
  ];
  return notes.filter((note) => note !== false);
}
