// Figures of where the time of explained runs went. A run that is not explained has none.
import { PARTS } from "@nandlab/engine";
import { GROUPS, KINDS, PART_TERMS, type Part, totalOf } from "../latency-parts.js";
import { capitalised } from "../lines.js";
import { meanOf, type Point } from "../points.js";
import type { Figure, Series } from "./figure.js";
import { fitted } from "./fitted.js";
import { percentAxis, showTime } from "./metrics.js";
import type { NamedPoint } from "./run-figures.js";

/** The commonest parts get the first looks, which differ the most. */
const LOOKS: readonly Part[] = [
  "flash",
  "behindGc",
  "behindHost",
  "cacheFull",
  "map",
  "behindMap",
  "host",
  "link",
  "controller",
];

/** A series for each part, which keeps its look from figure to figure. */
function stacks<Bar>(
  bars: readonly Bar[],
  of: (bar: Bar, part: Part) => number | null | undefined,
): Series[] {
  return PARTS.map((part) => ({
    name: PART_TERMS[part].name,
    style: LOOKS.indexOf(part),
    values: bars.map((bar) => of(bar, part) || null),
  }));
}

/** As shares, since the last band may take a thousand times as long as the first. Each band's name gives its mean. */
export function partsByPercentile({ distributions: { latencyParts }, trace }: Point["result"]): Figure[] {
  if (latencyParts === undefined) return [];
  const edges = [0, ...latencyParts.quantiles];
  const percentile = (at: number): number => Number((100 * (edges[at] as number)).toPrecision(6));
  return fitted(
    KINDS.map((kind) => {
      // A band of less than one request would repeat the one before it.
      const bands = latencyParts[kind].filter(
        (_, at) => (1 - (edges[at] as number)) * trace[`${kind}s`] > 0.999,
      );
      const names = bands.map(
        (parts, at) => `p${percentile(at)}–${percentile(at + 1)}: ${showTime(totalOf(parts))}`,
      );
      return {
        title: `Parts of ${kind} latency by percentile`,
        kind: "stacked-bar",
        x: { name: "Percentiles, and their mean latency", values: names },
        y: percentAxis("Share of the latency"),
        series: stacks(bands, (parts, part) => (100 * (parts[part] ?? 0)) / totalOf(parts)),
      };
    }),
  );
}

export function partsSideBySide(points: readonly NamedPoint[]): Figure[] {
  return fitted(
    KINDS.flatMap((kind) =>
      GROUPS.map(([group, name]) => ({
        title: `Parts of ${kind} latency: ${name}`,
        kind: "stacked-bar",
        x: { name: "", values: points.map((point) => point.name) },
        y: { name: `${capitalised(kind)} latency`, unit: "µs", scale: "linear" },
        series: stacks(
          points,
          (point, part) => meanOf(point, ({ latencyParts }) => latencyParts?.[kind][group][part])?.value,
        ),
      })),
    ),
  );
}
