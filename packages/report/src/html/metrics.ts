// The figures that stand for a run in headlines, tables and curves.
import { MIB } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import type { Best } from "../estimate.js";
import { formatNumber, formatRatio, formatTime } from "../numbers.js";
import { meanOf, type Point } from "../points.js";
import { isClosedLoop } from "../varied.js";
import type { Axis } from "./figure.js";

export interface Metric {
  axis: Axis;
  /** Null where it does not apply. */
  of(result: Result): number | null;
  show(value: number): string;
  /** Absent where neither end is better. */
  best?: Best;
  /** On a trace's own clock it is the trace's rate, which a chart would pass off as the drive's. */
  isRate?: boolean;
}

export const AMPLIFICATION: Axis = { name: "Write amplification", unit: "flash / host bytes" };

export function percent(share: number | null | undefined): number | null {
  return typeof share === "number" ? share * 100 : null;
}

export function percentAxis(name: string): Axis {
  return { name, unit: "%", max: 100 };
}

export function showTime(microseconds: number | null): string {
  return formatTime(microseconds).replace("us", "µs");
}

function share(name: string, of: (result: Result) => number | null | undefined, best?: Best): Metric {
  return {
    axis: percentAxis(name),
    of: (result) => percent(of(result)),
    show: (value) => `${value.toFixed(1)}%`,
    best,
  };
}

function latency(name: string, member: keyof Result["latencyUs"]["all"]): Metric {
  return {
    axis: { name, unit: "µs" },
    of: (result) => result.latencyUs.all[member] ?? null,
    show: showTime,
    best: "lowest",
  };
}

export const IOPS: Metric = {
  axis: { name: "IOPS" },
  of: (result) => result.throughput.iops,
  show: formatNumber,
  best: "highest",
  isRate: true,
};
export const LATENCIES = [
  latency("Mean latency", "mean"),
  latency("p99 latency", "p99"),
  latency("p99.99 latency", "p9999"),
];

const METRICS: readonly Metric[] = [
  {
    axis: AMPLIFICATION,
    of: (result) => result.writeAmplification,
    show: formatRatio,
    best: "lowest",
  },
  IOPS,
  {
    axis: { name: "Throughput", unit: "MiB/s" },
    of: ({ throughput: { bytesPerSecond: bytes } }) => bytes && bytes / MIB,
    show: (value) => `${formatNumber(value)} MiB/s`,
    best: "highest",
    isRate: true,
  },
  ...LATENCIES,
  {
    axis: { name: "Erases", unit: "blocks" },
    of: (result) => result.flash.blockErases,
    show: formatNumber,
    best: "lowest",
  },
  {
    axis: { name: "Highest wear", unit: "erases" },
    of: (result) => result.wear.max,
    show: formatNumber,
    best: "lowest",
  },
  share("Mapping hit ratio", (result) => result.ftl.hitRatio, "highest"),
  share("Buffer hit ratio", (result) => result.buffer.hitRatio, "highest"),
  share("Host cache hit ratio", (result) => result.hostCache.hitRatio, "highest"),
  share("Mapping share of DRAM", (result) => result.partition.mappingShare),
];

/** Those that apply to at least one of the points. */
export function metricsOf(points: readonly Point[]): Metric[] {
  return METRICS.filter((metric) => points.some((point) => meanOf(point, metric.of) !== null));
}

/** Those that say something of the drive, and so can be charted, ranked and held against a baseline. */
export function driveMetricsOf(points: readonly Point[]): Metric[] {
  const hasOwnPace = points.some(({ result }) => isClosedLoop(result));
  return metricsOf(points).filter(({ isRate }) => !isRate || hasOwnPace);
}
