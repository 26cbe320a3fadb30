import { type Geometry, type Resolved, ratio } from "@nandlab/config";
import type { Engine, Sample } from "@nandlab/engine";
import { VERSION } from "../version.js";
import { deviceWarnings } from "./device-warnings.js";
import { Interval } from "./interval.js";
import { measureLatency } from "./latency.js";
import { measureParts } from "./latency-parts.js";
import { estimateLifetime } from "./lifetime.js";
import type { Result, StreamResult, Warning } from "./result.js";
import type { Origin } from "./run-facts.js";
import { measureTimeline } from "./timeline.js";
import { findWarnings } from "./warnings.js";
import { countUnerased, measureStrain, measureWear } from "./wear.js";

/** What the engine cannot know of the requests that it was given. */
export interface Provenance extends Origin {
  skippedLines: number;
  warnings: readonly Warning[];
}

function measureStreams(
  engine: Engine,
  { blocksPerSuperblock, pagesPerSuperblock }: Geometry,
): StreamResult[] {
  return engine.blocks.streams().map(({ pages, pagesMoved, victims, victimValidPages }, stream) => ({
    stream,
    pagesWritten: pages - pagesMoved,
    pagesMoved,
    victims: victims * blocksPerSuperblock,
    victimValidShare: ratio(victimValidPages, victims * pagesPerSuperblock),
  }));
}

/** The members that follow from the counters alone. */
export function measureCounts(
  run: Interval,
  { format, skippedLines }: Provenance,
): Pick<Result, "trace" | "host" | "flash" | "writeAmplification" | "pageWriteAmplification"> {
  return {
    trace: {
      format,
      requests: run.requests,
      reads: run.count("trace.reads"),
      writes: run.count("trace.writes"),
      trims: run.count("trace.trims"),
      flushes: run.count("trace.flushes"),
      bytesRead: run.count("trace.bytesRead"),
      bytesWritten: run.count("trace.bytesWritten"),
      skippedLines,
      durationSeconds:
        run.requests === 0 ? 0 : (run.count("time.latestNs") - run.count("time.earliestNs")) / 1e9,
    },
    host: { pageReads: run.count("host.pageReads"), pageWrites: run.count("host.pageWrites") },
    flash: run.flash,
    writeAmplification: run.writeAmplification,
    pageWriteAmplification: ratio(run.unitsProgrammed, run.count("host.pageWrites")),
  };
}

/** The result so far. `whole` is the device that was asked for, of which `settings` may describe a sample. */
export function measure(engine: Engine, settings: Resolved, provenance: Provenance, whole: Resolved): Result {
  const samples = engine.samples();
  const upTo = (end: Sample): Interval => new Interval(settings, engine.cells, samples[0] as Sample, end);
  const run = upTo(samples.pop() as Sample);
  samples.push(engine.undrained ?? run.to);
  const simulatedSeconds = run.requests === 0 ? 0 : run.simulatedSeconds;
  const [latencyUs, latencyCurves] = measureLatency(engine);
  const [latencyParts, partBands] = settings.value("explain") ? measureParts(engine) : [];
  const [wear, wearBars] = measureWear(engine, run);
  const facts = {
    sampleParts: 1,
    ...provenance,
    run,
    undrained: upTo(samples.at(-1) as Sample),
    countUnerased: () => countUnerased(engine, run),
  };
  const [lifetime, lifetimeWarnings] = estimateLifetime(facts, measureStrain(engine, run, wear));
  const plugins = settings.selection.plugins.map(({ layer, name, hash }) => ({ layer, name, hash }));
  return {
    schemaVersion: 1,
    version: VERSION,
    config: settings.config,
    ...(plugins.length > 0 && { plugins }),
    ...measureCounts(run, provenance),
    simulatedSeconds,
    throughput: {
      iops: ratio(run.requests, simulatedSeconds),
      bytesPerSecond: ratio(run.count("trace.bytesRead") + run.count("trace.bytesWritten"), simulatedSeconds),
    },
    latencyUs,
    ...(latencyParts && { latencyParts }),
    wear: { ...wear, ...lifetime },
    ftl: run.layer("ftl"),
    gc: settings.mapsPages ? run.layer("gc") : {},
    placement: run.layer("placement"),
    streams: measureStreams(engine, settings.geometry),
    wearLeveling: run.layer("wearLeveling"),
    slcCache: run.layer("slcCache"),
    buffer: run.layer("buffer"),
    partition: run.layer("partition"),
    hostCache: run.layer("hostCache"),
    link: run.layer("link"),
    controller: run.layer("controller"),
    distributions: {
      latencyUs: latencyCurves,
      ...(partBands && { latencyParts: partBands }),
      wear: wearBars,
    },
    timeline: run.requests === 0 ? [] : measureTimeline(samples, settings, engine),
    warnings: [
      ...provenance.warnings,
      ...deviceWarnings(whole, run),
      ...findWarnings(facts),
      ...lifetimeWarnings,
    ],
  };
}
