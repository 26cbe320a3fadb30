// Figures of whole runs: curves along a varied number, and bars along the traces.
import { TERMS } from "../definitions.js";
import { derived, type Estimate } from "../estimate.js";
import type { Gap } from "../gaps.js";
import { distinct, groupBy } from "../groups.js";
import { capitalised } from "../lines.js";
import { type Measure, meanOf, type Point } from "../points.js";
import { settingUnit } from "../settings.js";
import { type Axis, type Figure, MOST_SERIES, type Series } from "./figure.js";
import { fitted, seriesOf } from "./fitted.js";
import { AMPLIFICATION, LATENCIES, metricsOf } from "./metrics.js";
import { chunks, type Dimension, type Group, joinNames, labelOf, numberAlong, split } from "./variants.js";

export interface FigureGroup {
  name: string;
  figures: Figure[];
}

/** A series, with its point at each place along x. */
interface Row {
  name: string;
  points: (Point | undefined)[];
}

/** What a figure's y axis shows. */
export interface Quantity {
  axis: Axis;
  of(point: Point): Estimate | null;
}

const MOST_BARS = 40;
/** The settings that raise the load. */
const LOADS = ["replay.queueDepth", "replay.speed"];

export function quantitiesOf(points: readonly Point[], gaps: readonly Gap[]): Quantity[] {
  return [
    ...metricsOf(points).map(({ axis, of }): Quantity => ({ axis, of: (point) => meanOf(point, of) })),
    ...gaps.map(
      ({ title, shares }): Quantity => ({
        axis: { name: capitalised(title), unit: "%", scale: "linear" },
        of: (point) => derived([shares.get(point)], (share) => 100 * share),
      }),
    ),
  ];
}

function figuresAlong(
  quantities: readonly Quantity[],
  kind: Figure["kind"],
  x: Figure["x"],
  rows: readonly Row[],
): Figure[] {
  return fitted(
    quantities.map(({ axis, of }) => ({
      title: x.name === "" ? axis.name : `${axis.name} by ${x.name}`,
      kind,
      x,
      y: axis,
      series: rows.map(({ name, points }) =>
        seriesOf(
          name,
          points.map((point) => (point ? of(point) : null)),
        ),
      ),
    })),
  );
}

/** As drive reviews plot them: a point for each load, at the IOPS that it reached. */
function latencyByIops(rows: readonly Row[]): Figure[] {
  const iopsOf: Measure = (result) => result.throughput.iops;
  const lineOf = ({ name, points }: Row, latency: Measure): Series => {
    const own = distinct(points.flatMap((point) => (point && meanOf(point, iopsOf) ? point : [])));
    const means = (of: Measure): Series =>
      seriesOf(
        name,
        own.map((point) => meanOf(point, of)),
      );
    const { values, errors } = means(iopsOf);
    return { ...means(latency), x: values as number[], xErrors: errors };
  };
  return fitted(
    LATENCIES.map(({ axis, of }) => ({
      title: `${axis.name} by IOPS`,
      kind: "line",
      x: { name: TERMS.iops.name, values: [] },
      y: axis,
      series: rows.map((row) => lineOf(row, of)),
    })),
  );
}

/** A bar for each point. Write amplification is left to the figure that splits it by cause. */
export function barsByPoint(
  quantities: readonly Quantity[],
  points: Point[],
  names: readonly string[],
): Figure[] {
  const others = quantities.filter(({ axis }) => axis !== AMPLIFICATION);
  return figuresAlong(others, "bar", { name: "", values: names }, [{ name: "", points }]);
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
export function curves(quantities: readonly Quantity[], along: Dimension, all: Group): FigureGroup[] {
  const numberOf = (point: Point): number | undefined => numberAlong(along, point);
  const open = all.open.filter((dimension) => dimension !== along);
  const nameOf = (point: Point, dimensions: readonly Dimension[]): string =>
    labelOf(point, numberOf(point) === undefined ? [...dimensions, along] : dimensions);
  /** For a curve that nothing else tells from the level lines beside it: "age 0 to 1". */
  const rangeOf = (points: readonly Point[]): string => {
    const sorted = points.toSorted((one, other) => Number(numberOf(one)) - Number(numberOf(other)));
    return `${along.label(sorted[0] as Point)} to ${along.text(sorted.at(-1) as Point)}`;
  };

  return split({ ...all, open }, MOST_SERIES, (point) => nameOf(point, open)).flatMap((group) => {
    const values = distinct(group.points.flatMap((point) => numberOf(point) ?? [])).sort(
      (one, other) => one - other,
    );
    if (values.length < 2) return [];
    const rows = groupBy(group.points, (point) => nameOf(point, open)).map((points, _, lines) => ({
      name: nameOf(points[0], group.open) || (lines.length > 1 ? rangeOf(points) : ""),
      points: values.map((value) => points.find((point) => (numberOf(point) ?? value) === value)),
    }));
    const x = { name: along.name, unit: settingUnit(along.name), scale: scaleOf(values), values };
    const figures = figuresAlong(quantities, "line", x, rows);
    if (LOADS.includes(along.name))
      figures.splice(figures.findIndex(({ y }) => y.name === TERMS.iops.name) + 1, 0, ...latencyByIops(rows));
    return { name: group.name, figures };
  });
}

/** Cuts a row of bar groups into as many charts as it needs, each named by its range. */
export function barPages(labels: readonly string[], abreast: number): { range?: string; values: string[] }[] {
  return chunks(labels, Math.floor(MOST_BARS / abreast)).map((values) => ({
    range: values.length < labels.length ? `${values[0]} to ${values.at(-1)}` : undefined,
    values,
  }));
}

/** Bars along the traces, which are the first open dimension, with a series for each variant. */
export function acrossTraces(quantities: readonly Quantity[], all: Group): FigureGroup[] {
  const [trace, ...open] = all.open as [Dimension, ...Dimension[]];
  const variantOf = (point: Point): string => labelOf(point, open);
  return split({ ...all, open }, MOST_SERIES, variantOf).flatMap((group) => {
    const variants = groupBy(group.points, variantOf);
    const traces = distinct(group.points.map((point) => trace.text(point) as string));
    return barPages(traces, variants.length).map(({ range, values }) => {
      const rows = variants.map((points) => ({
        name: labelOf(points[0], group.open),
        points: values.map((value) => points.find((point) => trace.text(point) === value)),
      }));
      return {
        name: joinNames(group.name, range),
        figures: figuresAlong(quantities, "bar", { name: trace.name, values }, rows),
      };
    });
  });
}
