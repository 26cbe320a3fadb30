// Figures of how runs went, window by window.
import { GIB, MIB } from "@nandlab/config";
import type { TimelineWindow } from "@nandlab/simulator";
import { TERMS } from "../definitions.js";
import { meanOf } from "../points.js";
import { isClosedLoop } from "../varied.js";
import type { Axis, Figure } from "./figure.js";
import { fitted, seriesOf } from "./fitted.js";
import { AMPLIFICATION, percent, percentAxis } from "./metrics.js";
import type { NamedPoint } from "./run-figures.js";

type Quantity = readonly [y: Axis, of: (window: TimelineWindow) => number | null | undefined];
/** The end of a chart's title, its x axis, and where a window ends on that. */
type Along = readonly [words: string, x: Axis, endOf: (window: TimelineWindow) => number];

const PROGRESS: Along = ["over the run", { name: "Progress", unit: "requests" }, (window) => window.requests];
const TIME: Along = ["over time", { name: "Simulated time", unit: "s" }, (window) => window.seconds];

const THROUGHPUT: Quantity = [
  { name: TERMS.throughput.name, unit: "MiB/s" },
  ({ throughputBytesPerSecond: bytes }) => bytes && bytes / MIB,
];

const TIMELINES: readonly Quantity[] = [
  [AMPLIFICATION, (window) => window.writeAmplification],
  THROUGHPUT,
  [{ name: TERMS.mean.name, unit: "µs" }, (window) => window.meanLatencyUs],
  [{ name: TERMS.readP99.name, unit: "µs" }, (window) => window.readP99Us],
  [{ name: TERMS.writeP99.name, unit: "µs" }, (window) => window.writeP99Us],
  [percentAxis("Busy share of the dies"), (window) => percent(window.busyShare)],
  [percentAxis("GC share of busy time"), (window) => percent(window.gcShare)],
  [percentAxis(TERMS.mappingHits.name), (window) => percent(window.mappingHitRatio)],
  [percentAxis(TERMS.bufferHits.name), (window) => percent(window.bufferHitRatio)],
  [percentAxis(TERMS.hostHits.name), (window) => percent(window.hostCacheHitRatio)],
  [percentAxis(TERMS.mappingShare.name), (window) => percent(window.mappingShare)],
];

function figuresOf(
  quantities: readonly Quantity[],
  [words, along, endOf]: Along,
  points: readonly NamedPoint[],
): Figure[] {
  const max = Math.max(0, ...points.flatMap(({ result }) => result.timeline.map(endOf)));
  const isPaced = points.every(({ result }) => !isClosedLoop(result));
  return fitted(
    quantities.map(([y, of]) => ({
      title: `${y.name} ${words}`,
      kind: "line",
      x: { ...along, max, values: [] },
      y: y === THROUGHPUT[0] && isPaced ? { ...y, name: TERMS.pacedThroughput.name } : y,
      series: points.map((point) => {
        const x = point.result.timeline.map(endOf);
        const means = point.result.timeline.map(({ requests }) =>
          meanOf(point, ({ timeline }) => {
            const window = timeline.find((one) => one.requests >= requests);
            return window && of(window);
          }),
        );
        return { ...seriesOf(point.name, means), x };
      }),
    })),
  );
}

export function timelineFigures(points: readonly NamedPoint[]): Figure[] {
  return figuresOf(TIMELINES, PROGRESS, points);
}

/** The throughput, and the fill that explains it. They lead a report's charts, and so stand side by side. */
export function slcCacheFigures(points: readonly NamedPoint[]): Figure[] {
  const windows = points.flatMap(({ result }) => result.timeline);
  const most = Math.max(0, ...windows.map((window) => window.slcCacheBytes ?? 0));
  if (most === 0) return [];
  const [unit, size] = most < GIB ? ["MiB", MIB] : ["GiB", GIB];
  const fill: Quantity = [
    { name: TERMS.slcFill.name, unit, scale: "linear" },
    ({ slcCacheBytes: bytes }) => bytes && bytes / size,
  ];
  // A sampled run may have no true time.
  return windows.some((window) => window.seconds === null)
    ? figuresOf([fill], PROGRESS, points)
    : figuresOf([THROUGHPUT, fill], TIME, points);
}
