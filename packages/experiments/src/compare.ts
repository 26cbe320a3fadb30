import { Catalog, type Sources } from "@nandlab/config";
import type { ComparedRun } from "@nandlab/report";
import {
  allowForesight,
  type Progress,
  pluginFilesOf,
  type Result,
  readOptionsOf,
  scanVolumes,
} from "@nandlab/simulator";
import { Trace } from "@nandlab/trace";
import { withBaselines } from "./baseline.js";
import { checkVariants, isAutomatic, onCommonDevice, type Span, scanGroups } from "./common-device.js";
import type { Job } from "./job.js";
import { keptBytesLimit } from "./memory.js";
import type { PoolOptions } from "./pool.js";
import { type Explain, resultsHere, resultsOf } from "./run-all.js";
import { type Axis, aboutVariant, expandVariants, type Variant } from "./variants.js";

export { resultsHere } from "./run-all.js";
export { axesOf } from "./variants.js";

export interface CompareOptions extends PoolOptions {
  /** Settings that pick the variant to hold the others against. */
  baseline?: Sources;
  onScan?(progress: Progress): void;
  /** Hears of the files that the runs read, before they start. */
  onOpen?(paths: readonly string[]): void;
}

export interface Comparison {
  keys: string[];
  /** Combinations that come to the same settings are one run. */
  runs: ComparedRun[];
  /** One for each combination, so that a program can index them. */
  results: Result[];
  notes: string[];
}

/** What runs a comparison's jobs. */
export interface Executor {
  /** The memory that may be spent on keeping parsed requests. */
  keptBytes: number;
  resultsOf(jobs: readonly Job[], options: PoolOptions, explain: Explain): Promise<Result[]>;
}

/** Reads the trace once for each way of reading it, and makes jobs that share what was found. */
async function prepare(
  files: Trace,
  traces: readonly string[],
  variants: readonly Variant[],
  keptBytes: number,
  { onScan, signal }: CompareOptions,
): Promise<Job[]> {
  const groups = scanGroups(traces, variants);
  const shared = new Map<Variant, Pick<Job, "lent" | "volumes">>();
  const spans = new Map<Variant, Span>();
  for (const { leader, variants: members } of groups) {
    const trace = Trace.borrow({ ...files.lend(), options: readOptionsOf(leader.selection) }, true);
    if (members.length === 1 && !isAutomatic(leader)) {
      shared.set(leader, { lent: trace.lend() });
      continue;
    }
    trace.keepUpTo(keptBytes / groups.length);
    const { map, ...volumes } = await scanVolumes(trace, leader.selection, { onProgress: onScan, signal });
    for (const variant of members) {
      shared.set(variant, { lent: trace.lend(), volumes: { ...volumes, table: map.table } });
      spans.set(variant, { spanBytes: map.spanBytes, isCompacted: volumes.isCompacted });
    }
  }
  return onCommonDevice(variants, spans).map(({ settings, selection }, index) => ({
    traces,
    settings,
    plugins: pluginFilesOf(selection),
    ...shared.get(variants[index] as Variant),
  }));
}

/** Replays the traces, merged by time, under every combination of the axes. All must run, or none is reported. */
export async function compareOn(
  executor: Executor,
  traces: readonly string[],
  base: Sources,
  axes: readonly Axis[],
  options: CompareOptions = {},
): Promise<Comparison> {
  const { keys, variants: all, combinations, notes } = expandVariants(base, axes);
  const variants = options.baseline ? withBaselines(all, options.baseline) : all;
  checkVariants(variants.filter((variant) => !isAutomatic(variant)));
  // A pipe opens only once. The options say which files of a folder or an archive are traces.
  const files = await Trace.open(traces, readOptionsOf((variants[0] as Variant).selection));
  try {
    options.onOpen?.(files.paths);
    for (const { selection } of variants) await allowForesight(files, selection);
    await files.allowManyPasses();
    const jobs = await prepare(files, traces, variants, executor.keptBytes, options);
    const explain = (message: string, index: number): string =>
      aboutVariant(variants[index] as Variant, message);
    const objects = variants.flatMap(({ selection }) =>
      selection.plugins.filter(({ file }) => file === undefined),
    );
    const results = await (objects.length === 0
      ? executor.resultsOf(jobs, options, explain)
      : resultsHere(Catalog.among(base), jobs, options, explain));
    const trace = traces.map((name) => (name === "-" ? "standard input" : name)).join(" + ");
    const runs = variants.map(({ varied, baseline }, index) => ({
      trace,
      varied,
      baseline,
      result: results[index] as Result,
    }));
    return { keys, runs, results: combinations.map((index) => results[index] as Result), notes };
  } finally {
    files.close();
  }
}

/** The same, on a pool of Node's threads. */
export function compare(
  traces: readonly string[],
  base: Sources,
  axes: readonly Axis[],
  options?: CompareOptions,
): Promise<Comparison> {
  return compareOn({ keptBytes: keptBytesLimit(), resultsOf }, traces, base, axes, options);
}
