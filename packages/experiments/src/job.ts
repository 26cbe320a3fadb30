// The work that a thread of the pool does. Jobs and outcomes are plain data, which crosses threads.
import { Selection, type Tree } from "@nandlab/config";
import { type ErrorReport, REQUEST_BYTES, reportError } from "@nandlab/engine";
import {
  loadPlugins,
  type PluginFile,
  type Progress,
  type Result,
  readOptionsOf,
  replayTrace,
  runTraces,
  type SimulateOptions,
  scanVolumes,
  type Volumes,
} from "@nandlab/simulator";
import { type AddressTable, addressMapOf, type LentTrace, Trace } from "@nandlab/trace";
import type { Span } from "./common-device.js";

export interface Run {
  /** Files or generators, merged by time. */
  traces: readonly string[];
  /** Nested or dotted. */
  settings: Tree;
  /** The plugins that the settings choose. */
  plugins?: readonly PluginFile[];
}

export interface Job extends Run {
  /** The trace as the main thread opened it, and what its scan found. */
  lent?: LentTrace;
  volumes?: Omit<Volumes, "map"> & { table: AddressTable };
  /** Without `lent`: the trace's requests, as another thread parsed them. */
  parsed?: Parsed;
}

export type Parsed = NonNullable<LentTrace["kept"]>;

/** A trace to read. Its requests are kept if they fit in `keepBytes`. */
export interface ReadingJob extends Run {
  keepBytes: number;
}

export type Outcome<Value = Result> = { value: Value; error?: undefined } | { error: ErrorReport };

export async function outcomeOf<Value>(work: () => Promise<Value>): Promise<Outcome<Value>> {
  try {
    return { value: await work() };
  } catch (error) {
    return { error: reportError(error) };
  }
}

async function selectionOf({ plugins, settings }: Run): Promise<Selection> {
  return Selection.strict(await loadPlugins(plugins), settings);
}

export async function runJob(job: Job, onProgress?: (progress: Progress) => void): Promise<Result> {
  return runAs(await selectionOf(job), job, { onProgress });
}

/** For the thread that already has the job's settings, with their plugins. */
export function runAs(selection: Selection, job: Job, options: SimulateOptions): Promise<Result> {
  const lent =
    job.lent ?? (job.parsed && { sources: [], options: readOptionsOf(selection), kept: job.parsed });
  if (lent === undefined) return runTraces(job.traces, selection, { ...options, readAhead: false });
  const volumes = job.volumes && { ...job.volumes, map: addressMapOf(job.volumes.table) };
  return replayTrace(Trace.borrow(lent), selection, { ...options, volumes });
}

async function reading<Value>(
  job: ReadingJob,
  work: (trace: Trace, selection: Selection) => Promise<Value>,
): Promise<Value> {
  const selection = await selectionOf(job);
  const trace = await Trace.open(job.traces, readOptionsOf(selection), false);
  try {
    trace.keepUpTo(job.keepBytes);
    return await work(trace, selection);
  } finally {
    trace.close();
  }
}

export function scanTrace(job: ReadingJob): Promise<{ span: Span; parsed?: Parsed }> {
  return reading(job, async (trace, selection) => {
    const { map, isCompacted } = await scanVolumes(trace, selection, {});
    return { span: { spanBytes: map.spanBytes, isCompacted }, parsed: trace.lend().kept };
  });
}

/** Gives up as soon as the requests do not fit. */
export function parseTrace(job: ReadingJob): Promise<Parsed | undefined> {
  return reading(job, async (trace) => {
    if (trace.jobFile !== undefined) return undefined;
    let bytes = 0;
    for await (const batch of (await trace.read()).batches) {
      bytes += batch.count * REQUEST_BYTES;
      if (bytes > job.keepBytes) return undefined;
    }
    return trace.lend().kept;
  });
}
