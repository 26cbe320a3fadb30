import type { Axis } from "../figure.js";
import { axisTitle } from "../figure-files.js";
import { FAINT_INK, TEXT } from "./looks.js";

const BYTE_UNITS = ["B", "KiB", "MiB", "GiB", "TiB"];
/** With no more values than this along x, each has a tick of its own. */
const MOST_OWN_TICKS = 9;

const plain = new Intl.NumberFormat("en-US", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
} as Intl.NumberFormatOptions);
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 4 });

export function showValue({ unit, scale }: Axis, value: number | null | undefined): string {
  if (value === null || value === undefined) return "";
  if (scale === "percentile") return String(Number((value * 100).toPrecision(7)));
  if (unit !== "bytes") return plain.format(value);
  const power = Math.max(
    BYTE_UNITS.findLastIndex((_, power) => value >= 1024 ** power),
    0,
  );
  return `${plain.format(value / 1024 ** power)} ${BYTE_UNITS[power]}`;
}

/** Where a value lies along its axis. ECharts has no percentile scale, so that one counts nines. */
export function position({ scale }: Axis, value: number | null | undefined): number | null {
  if (value === null || value === undefined || (scale === "log" && value <= 0)) return null;
  if (scale === "percentile") return value < 1 ? -Math.log10(1 - value) : null;
  return value;
}

export function valueAt({ scale }: Axis, position: number): number {
  return scale === "percentile" ? 1 - 10 ** -position : position;
}

function frame(axis: Axis) {
  return {
    name: axisTitle(axis),
    nameLocation: "middle" as const,
    nameGap: 28,
    nameTextStyle: TEXT,
    axisLine: { show: true, onZero: false, lineStyle: { color: FAINT_INK } },
    axisTick: { show: true, alignWithLabel: true },
  };
}

export function categoryAxis(
  axis: Axis,
  labels: readonly string[],
  show: (label: string) => string,
  showAll: boolean,
) {
  const axisLabel = {
    ...TEXT,
    formatter: show,
    interval: showAll ? 0 : Math.ceil(labels.length / MOST_OWN_TICKS) - 1,
    hideOverlap: !showAll,
  };
  return { ...frame(axis), type: "category" as const, data: [...labels], axisLabel };
}

interface Range {
  min?: number;
  max?: number;
  interval?: number;
  minInterval?: number;
  ticks?: number[];
}

/** A log axis from one power of ten to another; a short one ends and has ticks at 2 and 5 too. */
function logRange(least: number, most: number): Range {
  const [low, high] = [Math.ceil(Math.log10(least)) - 1, Math.floor(Math.log10(most)) + 1];
  const factors = most / least < 300 ? [1, 2, 5] : [1];
  const all = Array.from({ length: high - low + 1 }, (_, step) =>
    factors.map((factor) => factor * 10 ** (low + step)),
  ).flat();
  const [min = least, max = most] = [all.findLast((tick) => tick < least), all.find((tick) => tick > most)];
  return { min, max, ticks: all.filter((tick) => tick >= min && tick <= max) };
}

function rangeOf(axis: Axis, positions: readonly number[], own: readonly number[]): Range {
  if (positions.length === 0) return {};
  const least = positions.reduce((one, other) => Math.min(one, other));
  const most = positions.reduce((one, other) => Math.max(one, other));
  if (axis.scale === "percentile") {
    const nines = Math.floor(most + 1e-3);
    return {
      min: 0,
      max: Math.max(most, nines),
      ticks: [0, Math.log10(2), ...Array.from({ length: nines }, (_, step) => step + 1)],
    };
  }
  if (own.length > 1 && (own.length <= MOST_OWN_TICKS || axis.unit === "bytes")) {
    const margin = axis.scale === "log" ? (most / least) ** 0.04 : (most - least) * 0.04;
    const [min, max] =
      axis.scale === "log" ? [least / margin, most * margin] : [least - margin, most + margin];
    return { min, max, ticks: [...own] };
  }
  if (axis.scale === "log") return logRange(least, most);
  const interval = axis.isRelative ? [0.25, 0.5, 1].find((step) => most <= 5 * step) : undefined;
  if (interval !== undefined) return { interval, max: interval * Math.ceil((1.1 * most) / interval) };
  return { minInterval: positions.every(Number.isInteger) ? 1 : undefined };
}

/** `positions` are those of all the points, and `own` the values that a curve was measured at. */
export function numberAxis(axis: Axis, positions: readonly number[], own: readonly number[] = []) {
  const { ticks, ...range } = rangeOf(axis, positions, own);
  const isLarge = axis.unit !== "bytes" && positions.some((position) => position >= 1e5);
  const show = (position: number): string => showValue(axis, valueAt(axis, position));
  const base = frame(axis);
  return {
    ...base,
    ...range,
    // Bars on a log scale rise from the foot of the axis, not from 1.
    startValue: axis.scale === "log" ? range.min : undefined,
    ...(axis.max === undefined ? {} : { max: axis.max }),
    type: axis.scale === "log" ? ("log" as const) : ("value" as const),
    axisTick: { ...base.axisTick, customValues: ticks },
    axisLabel: {
      ...TEXT,
      hideOverlap: true,
      customValues: ticks,
      formatter: (position: number) =>
        isLarge && position >= 1000 ? compact.format(position) : show(position),
    },
    splitLine: { lineStyle: { color: "#e8eaed" } },
  };
}
