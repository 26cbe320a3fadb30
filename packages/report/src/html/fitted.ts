// From measured values to figures that are fit to draw.
import { ci95, type Estimate } from "../estimate.js";
import type { Axis, Figure, Series } from "./figure.js";

/** Lines, and bars of times, whose values lie further apart than this factor get a log scale. */
const WIDEST_LINEAR_RANGE = 50;

const LARGER_TIME_UNITS = [
  ["s", 1e6],
  ["ms", 1e3],
] as const;

type Values = Series["values"];

export function seriesOf(name: string, estimates: readonly (Estimate | null)[]): Series {
  const [values, errors] = [estimates.map((estimate) => estimate?.value ?? null), estimates.map(ci95)];
  return errors.some((error) => error !== null) ? { name, values, errors } : { name, values };
}

/** The axis with a scale and a unit that suit the values, and what turns values into that unit. */
function suited(axis: Axis, values: Values, isLine: boolean): [Axis, (values: Values) => Values] {
  const positive = values.filter((value): value is number => value !== null && value > 0);
  const [least, most] = [Math.min(...positive), Math.max(...positive)];
  const isTime = axis.unit === "µs";
  const mayBeLog = (isLine || isTime) && axis.max === undefined && axis.scale === undefined;
  const isLog = mayBeLog && most > least * WIDEST_LINEAR_RANGE;
  const typical = isLog ? Math.sqrt(least * most) : most / 5;
  const [unit, size] = LARGER_TIME_UNITS.find(([, size]) => isTime && typical >= size) ?? [axis.unit, 1];
  return [
    { ...axis, unit, ...(isLog && { scale: "log" }) },
    (given) => given.map((value) => value && value / size),
  ];
}

/** Drops the series that have no data, and the figures with nothing but zeros. Suits the axes to what is left. */
export function fitted(figures: readonly Figure[]): Figure[] {
  return figures.flatMap((figure) => {
    const kept = figure.series
      .map((one, style) => ({ style, ...one }))
      .filter(({ values }) => values.some((value) => value !== null));
    const values = kept.flatMap(({ values }) => values);
    if (!values.some(Boolean)) return [];
    const [y, up] = suited(figure.y, values, figure.kind === "line");
    const [x, along] = suited(
      figure.x,
      kept.flatMap((one) => one.x ?? []),
      false,
    );
    const series = kept.map((one) => ({
      ...one,
      values: up(one.values),
      errors: one.errors && up(one.errors),
      x: one.x && (along(one.x) as number[]),
      xErrors: one.xErrors && along(one.xErrors),
    }));
    return { ...figure, x: { ...figure.x, ...x }, y, series };
  });
}
