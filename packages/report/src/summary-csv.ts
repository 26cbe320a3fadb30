// A sweep's summary.csv: each figure's mean over the seeds, and its ratio to the baseline's.
import { type CsvValue, formatCsv } from "./csv.js";
import { ci95 } from "./estimate.js";
import { distinct } from "./groups.js";
import {
  baselineNotes,
  byVariant,
  GEOMEAN,
  geomeanOf,
  type Measure,
  meanOf,
  type Point,
  pointsOf,
  relativeOf,
  tracesOf,
} from "./points.js";
import { measuredColumns, variedCell } from "./results-csv.js";
import { type ComparedRun, SEED, variedAsRun } from "./varied.js";

const FIGURES = ["metric", "mean", "ci95", "relative"];

export function isSummaryCsv(header: string): boolean {
  return header.startsWith("trace,") && header.endsWith(`,${FIGURES.join(",")}`);
}

/** `notes` say why cells are empty. */
export function summaryCsv(
  variedKeys: readonly string[],
  runs: readonly ComparedRun[],
): { csv: string; notes: string[] } {
  const keys = variedKeys.filter((key) => key !== SEED);
  const measures = measuredColumns(
    variedKeys,
    runs.map(({ result }) => result),
  ).map(({ title, of }): [string, Measure] => [title, of as Measure]);
  const points = pointsOf(runs);
  const traces = tracesOf(points).length;
  /** The values that ran, unless they differ from trace to trace. */
  const settingsOf = (variant: readonly [Point, ...Point[]]): CsvValue[] =>
    keys.map((key) => {
      const ran = distinct(variant.map((point) => variedCell(variedAsRun(point)[key])));
      return ran.length === 1 ? ran[0] : variedCell(variant[0].varied[key]);
    });

  const ofTraces = points.flatMap((point) => {
    const names = [point.trace === GEOMEAN ? `./${GEOMEAN}` : point.trace, ...settingsOf([point])];
    return measures.flatMap(([metric, of]) => {
      const mean = meanOf(point, of);
      return mean === null ? [] : [[...names, metric, mean.value, ci95(mean), relativeOf(point, of)?.value]];
    });
  });
  const geomeans = byVariant(points).flatMap((variant) => {
    const names = [GEOMEAN, ...settingsOf(variant)];
    return measures
      .filter(([, of]) => variant.some((point) => meanOf(point, of) !== null))
      .map(([metric, of]) => [...names, metric, null, null, geomeanOf(variant, traces, of)?.value]);
  });
  return {
    csv: formatCsv([["trace", ...keys, ...FIGURES], ...ofTraces, ...geomeans]),
    notes: baselineNotes(points, measures),
  };
}
