// Figures of what happened within runs: of one alone, or of a few side by side.
import { CAUSES, type Result } from "@nandlab/simulator";
import { amplificationByCause } from "../amplification.js";
import { CAUSE_TERMS, type Cause } from "../definitions.js";
import { type Estimate, meanOver } from "../estimate.js";
import { distinct } from "../groups.js";
import { meanOf, type Point } from "../points.js";
import type { Axis, Figure, Series } from "./figure.js";
import { fitted, seriesOf } from "./fitted.js";
import { AMPLIFICATION, percent, percentAxis } from "./metrics.js";

export interface NamedPoint extends Point {
  name: string;
}

/** A line's name, and the requests that it is of. */
type Requests = readonly [name: string, point: Point, kind: "read" | "write"];

const LATENCY: Axis = { name: "Latency", unit: "µs" };

function latenciesOf([, point, kind]: Requests): (Estimate | null)[] {
  const { quantiles } = point.result.distributions.latencyUs;
  return quantiles.map((_, at) => meanOf(point, ({ distributions }) => distributions.latencyUs[kind][at]));
}

/** Stops at the last percentile that the count of requests can tell from the maximum. */
function tailSeries(requests: Requests): Series {
  const [
    name,
    {
      result: { distributions, trace },
    },
    kind,
  ] = requests;
  const count = Math.max(kind === "read" ? trace.reads : trace.writes, 10);
  const x = distributions.latencyUs.quantiles.filter((quantile) => (1 - quantile) * count > 0.999);
  return { ...seriesOf(name, latenciesOf(requests).slice(0, x.length)), x };
}

function cdfSeries(requests: Requests): Series {
  const [name, { result }] = requests;
  const { values: x, errors: xErrors } = seriesOf(name, latenciesOf(requests));
  if (x.includes(null)) return { name, values: [] };
  return { name, x: x as number[], xErrors, values: result.distributions.latencyUs.quantiles.map(percent) };
}

/** The tail, on a scale that spreads it out, and the plain CDF. */
function latencyFigures(subject: string, lines: readonly Requests[]): Figure[] {
  return [
    {
      title: `${subject} distribution`,
      kind: "line",
      x: { name: "Percentile of requests", unit: "%", scale: "percentile", values: [] },
      y: LATENCY,
      series: lines.map(tailSeries),
    },
    {
      title: `${subject} CDF`,
      kind: "line",
      x: { ...LATENCY, values: [] },
      y: percentAxis("Share of requests"),
      series: lines.map(cdfSeries),
    },
  ];
}

/** Where no block was erased, there is no wear to draw. */
function hasWear({ bySeed }: Point): boolean {
  return [...bySeed.values()].some(({ wear }) => wear.max > 0);
}

/** Erases as SLC cache are not among these. */
function wearAxis(points: readonly Point[]): Axis {
  const hasSlc = points.some(({ result }) => result.wear.slc !== undefined);
  return { name: hasSlc ? "Dense wear" : "Wear", unit: "erases a block" };
}

export function singleRunFigures(point: Point): Figure[] {
  const { result } = point;
  const parts = Object.entries(amplificationByCause(result) ?? {}).filter(([, part]) => part > 0);
  const { step, erases, blocks } = result.distributions.wear;
  return fitted([
    {
      title: "Programs by cause",
      kind: "bar",
      x: { name: "Cause", values: parts.map(([cause]) => CAUSE_TERMS[cause as Cause].name) },
      y: AMPLIFICATION,
      series: [{ name: "", values: parts.map(([, part]) => part) }],
    },
    ...latencyFigures("Latency", [
      ["Reads", point, "read"],
      ["Writes", point, "write"],
    ]),
    {
      title: "Wear across blocks",
      kind: "histogram",
      x: {
        ...wearAxis([point]),
        values: erases.map((from) => (step === 1 ? `${from}` : `${from}–${from + step - 1}`)),
      },
      y: { name: "Physical blocks", unit: "count" },
      series: [{ name: "", values: hasWear(point) ? blocks : [] }],
    },
  ]);
}

/** Each cause's part of the write amplification, so that runs of different lengths compare. */
export function causeFigures(points: readonly NamedPoint[]): Figure[] {
  const series = CAUSES.map((cause) => {
    const parts = points.map((point) => meanOf(point, (result) => amplificationByCause(result)?.[cause]));
    return seriesOf(
      CAUSE_TERMS[cause].name,
      parts.map((part) => (part?.value ? part : null)),
    );
  });
  const x = { name: "", values: points.map(({ name }) => name) };
  return fitted([{ title: "Programs by cause", kind: "stacked-bar", x, y: AMPLIFICATION, series }]);
}

/** For each bin of a run's wear: the most erases in it, and the percentage of the blocks that have no more. */
function wearSteps({ distributions, wear }: Result): [erases: number, share: number][] {
  const { step, erases, blocks } = distributions.wear;
  const total = blocks.reduce((sum, count) => sum + count, 0);
  let reached = 0;
  return erases.map((from, at) => {
    reached += blocks[at] as number;
    return [Math.min(from + step - 1, wear.max), (100 * reached) / total];
  });
}

function cumulativeWear({ name, bySeed }: NamedPoint): Series {
  const steps = new Map([...bySeed].map(([seed, result]) => [seed, wearSteps(result)]));
  const ends = distinct([...steps.values()].flat().map(([erases]) => erases)).sort(
    (one, other) => one - other,
  );
  // The line rises from 0 at the least wear.
  const least = Math.min(...[...bySeed.values()].map(({ wear }) => wear.min));
  const shares = [-1, ...ends].map((end) =>
    meanOver(steps, (own) => own.findLast(([erases]) => erases <= end)?.[1] ?? 0),
  );
  return { ...seriesOf(name, shares), x: [least, ...ends] };
}

export function distributionFigures(points: readonly NamedPoint[]): Figure[] {
  return fitted([
    {
      title: "Wear across blocks",
      kind: "steps",
      x: { ...wearAxis(points), values: [] },
      y: percentAxis("Blocks with at most this wear"),
      series: points.some(hasWear) ? points.map(cumulativeWear) : [],
    },
    ...latencyFigures(
      "Read latency",
      points.map((point) => [point.name, point, "read"]),
    ),
    ...latencyFigures(
      "Write latency",
      points.map((point) => [point.name, point, "write"]),
    ),
  ]);
}
