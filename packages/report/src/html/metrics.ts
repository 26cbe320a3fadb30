// The figures that stand for a run in headlines, tables and curves.
import { formatSize, MIB } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import { TERMS, type Term } from "../definitions.js";
import type { Best } from "../estimate.js";
import { formatNumber, formatRatio, formatTime } from "../numbers.js";
import { meanOf, type Point } from "../points.js";
import { isClosedLoop } from "../varied.js";
import type { Axis } from "./figure.js";

export interface Metric {
  axis: Axis;
  term: Term;
  /** Null where it does not apply. */
  of(result: Result): number | null;
  show(value: number): string;
  /** Absent where neither end is better. */
  best?: Best;
}

export const AMPLIFICATION: Axis = { name: TERMS.writeAmplification.name, unit: "flash / host bytes" };

export function percent(share: number | null | undefined): number | null {
  return typeof share === "number" ? share * 100 : null;
}

export function percentAxis(name: string): Axis {
  return { name, unit: "%", max: 100 };
}

export function showTime(microseconds: number | null): string {
  return formatTime(microseconds).replace("us", "µs");
}

function metric(
  term: Term,
  unit: string | undefined,
  of: Metric["of"],
  show: Metric["show"],
  best?: Best,
): Metric {
  return { term, axis: { name: term.name, unit }, of, show, best };
}

function share(term: Term, of: (result: Result) => number | null | undefined, best?: Best): Metric {
  return {
    term,
    axis: percentAxis(term.name),
    of: (result) => percent(of(result)),
    show: (value) => `${value.toFixed(1)}%`,
    best,
  };
}

/** The rates of the runs for which `applies` holds. */
function rates(iops: Term, throughput: Term, applies: (result: Result) => boolean): Metric[] {
  const rateOf = (member: keyof Result["throughput"], unit: number) => (result: Result) => {
    const rate = applies(result) ? result.throughput[member] : null;
    return rate && rate / unit;
  };
  const showRate = (mebibytes: number): string => `${formatSize(Math.round(mebibytes * MIB))}/s`;
  return [
    metric(iops, undefined, rateOf("iops", 1), formatNumber, "highest"),
    metric(throughput, "MiB/s", rateOf("bytesPerSecond", MIB), showRate, "highest"),
  ];
}

export const LATENCIES = (["mean", "p99", "p9999"] as const).map((member) =>
  metric(TERMS[member], "µs", (result) => result.latencyUs.all[member] ?? null, showTime, "lowest"),
);

/** These say something of the drive, and so can be charted, ranked and held against a baseline. */
const METRICS: readonly Metric[] = [
  {
    term: TERMS.writeAmplification,
    axis: AMPLIFICATION,
    of: (result) => result.writeAmplification,
    show: formatRatio,
    best: "lowest",
  },
  ...rates(TERMS.iops, TERMS.throughput, isClosedLoop),
  ...LATENCIES,
  metric(TERMS.erases, "blocks", (result) => result.flash.blockErases, formatNumber, "lowest"),
  metric(TERMS.maxWear, "erases", (result) => result.wear.max, formatNumber, "lowest"),
  metric(TERMS.slcWear, "erases", (result) => result.wear.slc?.max ?? null, formatNumber, "lowest"),
  share(TERMS.slcShare, (result) => result.slcCache?.cachedShare, "highest"),
  share(TERMS.mappingHits, (result) => result.ftl.hitRatio, "highest"),
  share(TERMS.bufferHits, (result) => result.buffer.hitRatio, "highest"),
  share(TERMS.hostHits, (result) => result.hostCache.hitRatio, "highest"),
  share(TERMS.mappingShare, (result) => result.partition.mappingShare),
];

const TRACE_RATES = rates(TERMS.pacedIops, TERMS.pacedThroughput, (result) => !isClosedLoop(result));

/** Those that apply to at least one of the points. */
export function metricsOf(points: readonly Point[], among = METRICS): Metric[] {
  return among.filter(({ of }) => points.some((point) => meanOf(point, of) !== null));
}

/** A run by itself also shows the trace's own rate, under a name that says so. */
export function headlineOf(point: Point): Metric[] {
  return metricsOf([point], [...METRICS, ...TRACE_RATES]);
}
