import { type Resolved, ratio } from "@nandlab/config";
import { type Engine, Op, type Sample } from "@nandlab/engine";
import { cacheBytes } from "./held-writes.js";
import { Interval } from "./interval.js";
import type { TimelineWindow } from "./result.js";

/** Times are whole nanoseconds, so a transfer may be this much faster than its rate. */
const ROUNDING = 1.0005;

/** A window lasts until its last request has ended. */
function lengthNsOf(window: Interval): number {
  return (
    window.count("time.lastEndNs") -
    Math.max(window.count("time.firstArrivalNs"), window.atStart("time.lastEndNs"))
  );
}

/** A window's bytes are those of all requests that end within it. */
function throughputOf(window: Interval): number | null {
  const bytes = ["trace.bytesRead", "trace.bytesWritten", "time.earlyBytes"].map((name) =>
    window.count(name),
  );
  const ns = lengthNsOf(window);
  return ns > 0 ? bytes.reduce((sum, part) => sum + part) / (ns / 1e9) : null;
}

/** The bytes a second that the link and the channels carry, where every request must cross them. */
function peakRate(run: Interval): number {
  const isBothWays =
    run.value("link.type") === "nvme" && run.count("trace.reads") * run.count("trace.writes") > 0;
  const link = run.value("hostCache.type") === "none" ? run.value("link.bytesPerSecond") : undefined;
  const pageRate = run.geometry.flashPageSize / (run.number("device.transferUs") / 1e6);
  const reachesFlash = cacheBytes(run) === 0 && run.count("ftl.unwrittenReads") === 0;
  return Math.min(
    ((link as number | undefined) ?? Infinity) * (isBothWays ? 2 : 1),
    reachesFlash ? run.number("device.channels") * pageRate : Infinity,
  );
}

/**
 * Joins a window that is too short to read to its neighbour: one with under half of the others' requests, or one in
 * which a bunch of requests happens to end, faster than the device can go.
 */
function windowsOf(samples: readonly Sample[], between: (from: Sample, to: Sample) => Interval): Interval[] {
  const [first, second, last] = [samples[0], samples[1], samples.at(-1)] as [Sample, Sample, Sample];
  const [leastRequests, peak] = [between(first, second).requests / 2, peakRate(between(first, last))];
  const isReadable = (from: Sample, to: Sample): boolean => {
    const window = between(from, to);
    return window.requests >= leastRequests && (throughputOf(window) ?? Infinity) <= peak * ROUNDING;
  };
  const marks = [first];
  for (const sample of samples.slice(1, -1))
    if (isReadable(marks.at(-1) as Sample, sample)) marks.push(sample);
  while (marks.length > 1 && !isReadable(marks.at(-1) as Sample, last)) marks.pop();
  return marks.map((mark, index) => between(mark, marks[index + 1] ?? last));
}

/** `samples` end before the last drain, which is no window's work. */
export function measureTimeline(samples: Sample[], settings: Resolved, engine: Engine): TimelineWindow[] {
  let requests = 0;
  return windowsOf(samples, (from, to) => new Interval(settings, engine.cells, from, to)).map((window) => {
    const p99Us = (op: Op): number | null => {
      const ns = engine.latencies.windowQuantileNs(
        op,
        samples.indexOf(window.from),
        samples.indexOf(window.to),
        0.99,
      );
      return Number.isNaN(ns) ? null : ns / 1000;
    };
    const busyNs = window.flash.busyUs * 1000;
    const share = (part: number, whole: number): number | null =>
      whole > 0 ? Math.min(1, part / whole) : null;
    requests += window.requests;
    return {
      requests,
      seconds: window.simulatedSeconds,
      writeAmplification: window.writeAmplification,
      throughputBytesPerSecond: throughputOf(window),
      meanLatencyUs: ratio(window.count("time.totalLatencyNs") / 1000, window.requests),
      bufferHitRatio: window.member("buffer", "hitRatio"),
      mappingHitRatio: window.member("ftl", "hitRatio"),
      hostCacheHitRatio: window.member("hostCache", "hitRatio"),
      mappingShare: window.member("partition", "mappingShare"),
      readP99Us: p99Us(Op.read),
      writeP99Us: p99Us(Op.write),
      busyShare: share(busyNs, lengthNsOf(window) * window.geometry.dies),
      gcShare: share(window.count("flash.gcNs"), busyNs),
      ...(Boolean(window.value("slcCache.size")) && {
        slcCacheBytes: window.member("slcCache", "heldBytes"),
      }),
    };
  });
}
