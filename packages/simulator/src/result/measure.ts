import { type Geometry, type Resolved, ratio } from "@nandlab/config";
import type { Engine, Sample } from "@nandlab/engine";
import type { AddressSample } from "../sample.js";
import { VERSION } from "../version.js";
import { deviceWarnings } from "./device-warnings.js";
import { Interval } from "./interval.js";
import { measureLatency } from "./latency.js";
import { estimateLifetime } from "./lifetime.js";
import type { Result, StreamResult, Warning } from "./result.js";
import type { Origin } from "./run-facts.js";
import { Scale } from "./sampled.js";
import { measureTimeline } from "./timeline.js";
import { findWarnings } from "./warnings.js";
import { countUnerased, measureWear } from "./wear.js";

/** What the engine cannot know of the requests that it was given. */
export interface Provenance extends Origin {
  skippedLines: number;
  warnings: readonly Warning[];
}

function measureStreams(
  engine: Engine,
  { blocksPerSuperblock, pagesPerSuperblock }: Geometry,
): StreamResult[] {
  return engine.streams().map(({ pages, pagesMoved, victims, victimValidPages }, stream) => ({
    stream,
    pagesWritten: pages - pagesMoved,
    pagesMoved,
    victims: victims * blocksPerSuperblock,
    victimValidShare: ratio(victimValidPages, victims * pagesPerSuperblock),
  }));
}

/** The result so far. */
export function measure(
  engine: Engine,
  settings: Resolved,
  provenance: Provenance,
  sample?: AddressSample,
): Result {
  const samples = engine.samples();
  const between = (from: number, to: number): Interval =>
    new Interval(
      sample?.sampling.simulated ?? settings,
      engine.cells,
      samples.at(from) as Sample,
      samples.at(to) as Sample,
    );
  // What follows the last full window, with no request in it, is the drain: it joins that window.
  if (samples.length > 2 && between(-2, -1).requests === 0) samples.splice(-2, 1);
  const run = between(0, -1);
  const windows = run.requests === 0 ? [] : samples.slice(1).map((_, index) => between(index, index + 1));
  const scale = sample && new Scale(sample, run);
  const whole = scale?.interval(settings, engine.cells) ?? run;
  const { flash } = whole;
  const simulatedSeconds = run.requests === 0 ? 0 : run.simulatedSeconds;
  const [latencyUs, latencyCurves] = measureLatency(engine);
  const [wear, bars] = measureWear(engine, run);
  const facts = {
    ...provenance,
    run,
    sampleParts: settings.sampleParts,
    countUnerased: () => countUnerased(engine, run),
  };
  const [lifetime, lifetimeWarnings] = estimateLifetime(facts, wear);
  const plugins = settings.selection.plugins.map(({ layer, name, hash }) => ({ layer, name, hash }));
  const [wholeWear, wearBars] = scale === undefined ? [wear, bars] : measureWear(engine, run, scale);
  const result: Result = {
    schemaVersion: 1,
    version: VERSION,
    config: settings.config,
    ...(plugins.length > 0 && { plugins }),
    trace: {
      format: provenance.format,
      requests: whole.requests,
      reads: whole.count("trace.reads"),
      writes: whole.count("trace.writes"),
      trims: whole.count("trace.trims"),
      flushes: whole.count("trace.flushes"),
      bytesRead: whole.count("trace.bytesRead"),
      bytesWritten: whole.count("trace.bytesWritten"),
      skippedLines: provenance.skippedLines,
      durationSeconds:
        whole.requests === 0 ? 0 : (whole.count("time.latestNs") - whole.count("time.earliestNs")) / 1e9,
    },
    host: { pageReads: whole.count("host.pageReads"), pageWrites: whole.count("host.pageWrites") },
    flash,
    writeAmplification: whole.writeAmplification,
    pageWriteAmplification: ratio(whole.unitsProgrammed, whole.count("host.pageWrites")),
    simulatedSeconds,
    throughput: {
      iops: ratio(whole.requests, simulatedSeconds),
      bytesPerSecond: ratio(
        whole.count("trace.bytesRead") + whole.count("trace.bytesWritten"),
        simulatedSeconds,
      ),
    },
    latencyUs,
    wear: { ...wholeWear, ...lifetime },
    ftl: whole.layer("ftl"),
    gc: settings.selection.policies.ftl.excludes?.gc === undefined ? whole.layer("gc") : {},
    placement: whole.layer("placement"),
    streams: measureStreams(engine, settings.geometry),
    wearLeveling: whole.layer("wearLeveling"),
    buffer: whole.layer("buffer"),
    partition: whole.layer("partition"),
    hostCache: whole.layer("hostCache"),
    link: whole.layer("link"),
    controller: whole.layer("controller"),
    distributions: { latencyUs: latencyCurves, wear: wearBars },
    timeline: measureTimeline(windows),
    warnings: [
      ...provenance.warnings,
      ...deviceWarnings(settings, run),
      ...findWarnings(facts),
      ...lifetimeWarnings,
    ],
  };
  return scale?.finish(result) ?? result;
}
