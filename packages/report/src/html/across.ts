// Figures with a point for each run: curves along a varied number, and bars along the traces.
import { settingUnit } from "../settings.js";
import { isClosedLoop } from "../varied.js";
import { type Figure, MOST_SERIES } from "./figure.js";
import { AMPLIFICATION, fitted, IOPS, LATENCIES, metricsOf } from "./metrics.js";
import {
  chunks,
  type Dimension,
  distinct,
  type Group,
  groupBy,
  joinNames,
  labelOf,
  numberAlong,
  type ReportRun,
  split,
} from "./variants.js";

export interface FigureGroup {
  name: string;
  figures: Figure[];
}

/** A series, with its run at each place along x. */
interface Row {
  name: string;
  runs: (ReportRun | undefined)[];
}

const MOST_BARS = 40;
const QUEUE_DEPTH = "replay.queueDepth";

function metricFigures(kind: Figure["kind"], x: Figure["x"], rows: readonly Row[]): Figure[] {
  const results = rows.flatMap(({ runs }) => runs.flatMap((run) => run?.result ?? []));
  const metrics = metricsOf(results).filter(({ isRate }) => !isRate || results.some(isClosedLoop));
  return fitted(
    metrics.map(({ axis, of }) => ({
      title: x.name === "" ? axis.name : `${axis.name} by ${x.name}`,
      kind,
      x,
      y: axis,
      series: rows.map(({ name, runs }) => ({
        name,
        values: runs.map((run) => (run ? of(run.result) : null)),
      })),
    })),
  );
}

/** As drive reviews plot them: a point for each queue depth, at the IOPS that it reached. */
function latencyByIops(rows: readonly Row[]): Figure[] {
  const lines = rows.map(({ name, runs }) => ({
    name,
    results: distinct(runs.flatMap((run) => run?.result ?? [])).filter((result) => IOPS.of(result) !== null),
  }));
  return fitted(
    LATENCIES.map(({ axis, of }) => ({
      title: `${axis.name} by IOPS`,
      kind: "line",
      x: { ...IOPS.axis, values: [] },
      y: axis,
      series: lines.map(({ name, results }) => ({
        name,
        x: results.map(IOPS.of) as number[],
        values: results.map(of),
      })),
    })),
  );
}

/** A bar for each run. Write amplification is left to the figure that splits it by cause. */
export function barsByRun(runs: ReportRun[], names: readonly string[]): Figure[] {
  const figures = metricFigures("bar", { name: "", values: names }, [{ name: "", runs }]);
  return figures.filter(({ y }) => y.name !== AMPLIFICATION.name);
}

/** Log where the values, ascending, grow by factors more than by steps. */
function scaleOf(values: readonly number[]): "log" | "linear" {
  const [least = 0, middle = 0, most = 0] = [values[0], values[(values.length - 1) >> 1], values.at(-1)];
  return values.length > 2 && least > 0 && most >= 8 * least && middle < (least + most) / 3
    ? "log"
    : "linear";
}

/**
 * Curves along a setting, or none unless it takes two numbers. A variant that has no number there,
 * such as the page FTL beside mapping cache sizes, is a level line to compare with.
 */
export function curves(along: Dimension, all: Group): FigureGroup[] {
  const numberOf = (run: ReportRun): number | undefined => numberAlong(along, run);
  const open = all.open.filter((dimension) => dimension !== along);
  const nameOf = (run: ReportRun, dimensions: readonly Dimension[]): string =>
    labelOf(run, numberOf(run) === undefined ? [...dimensions, along] : dimensions);

  return split({ ...all, open }, MOST_SERIES, (run) => nameOf(run, open)).flatMap((group) => {
    const values = distinct(group.runs.flatMap((run) => numberOf(run) ?? [])).sort(
      (one, other) => one - other,
    );
    if (values.length < 2) return [];
    const rows = groupBy(group.runs, (run) => nameOf(run, open)).map((runs) => ({
      name: nameOf(runs[0] as ReportRun, group.open),
      runs: values.map((value) => runs.find((run) => (numberOf(run) ?? value) === value)),
    }));
    const x = { name: along.name, unit: settingUnit(along.name), scale: scaleOf(values), values };
    const figures = metricFigures("line", x, rows);
    if (along.name === QUEUE_DEPTH)
      figures.splice(figures.findIndex(({ y }) => y.name === IOPS.axis.name) + 1, 0, ...latencyByIops(rows));
    return { name: group.name, figures };
  });
}

/** Bars along the traces, which are the first open dimension, with a series for each variant. */
export function acrossTraces(all: Group): FigureGroup[] {
  const [trace, ...open] = all.open as [Dimension, ...Dimension[]];
  const variantOf = (run: ReportRun): string => labelOf(run, open);
  return split({ ...all, open }, MOST_SERIES, variantOf).flatMap((group) => {
    const variants = groupBy(group.runs, variantOf);
    const traces = distinct(group.runs.map((run) => trace.text(run) as string));
    return chunks(traces, Math.floor(MOST_BARS / variants.length)).map((values) => {
      const rows = variants.map((runs) => ({
        name: labelOf(runs[0] as ReportRun, group.open),
        runs: values.map((value) => runs.find((run) => trace.text(run) === value)),
      }));
      const range = values.length < traces.length ? `${values[0]} to ${values.at(-1)}` : undefined;
      return {
        name: joinNames(group.name, range),
        figures: metricFigures("bar", { name: trace.name, values }, rows),
      };
    });
  });
}
