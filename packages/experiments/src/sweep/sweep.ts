import { counted, formatResultsCsv, hasResult, type ResultRow, summaryCsv } from "@nandlab/report";
import { withBaselines } from "../baseline.js";
import { checkVariants, isAutomatic } from "../common-device.js";
import { Pool, type PoolOptions } from "../pool.js";
import { runOnSlurm } from "../slurm/arrays.js";
import { Cluster, type SlurmOptions } from "../slurm/cluster.js";
import { expandVariants } from "../variants.js";
import { BUILD } from "./build.js";
import { findTraces, withSamples } from "./find-traces.js";
import { type Failures, type Found, resultFile, type StoredRun, SweepFolder } from "./folder.js";
import type { Plan } from "./plan.js";
import { Preparation } from "./prepare.js";

export interface SweepOptions extends PoolOptions {
  /** The report's heading. */
  title: string;
  /** Without it, the runs go on this machine. */
  slurm?: SlurmOptions;
  onNote?(note: string): void;
  onPrepared?(done: number, total: number): void;
}

export interface SweepSummary {
  rows: ResultRow[];
  /** How many results the folder already had. */
  reused: number;
}

async function runHere(
  runs: readonly StoredRun[],
  folder: SweepFolder,
  pool: Pool,
  options: PoolOptions,
): Promise<Failures> {
  const failures: Failures = new Map();
  await pool.run(
    runs,
    (outcome, index) => {
      const run = runs[index] as StoredRun;
      const failure = folder.store(run, outcome);
      if (failure !== undefined) failures.set(run.id, failure);
    },
    options.onProgress,
  );
  return failures;
}

/** Says where results are another build's, and where a new build is why runs are made again. */
function buildNotes(stored: readonly (Found | undefined)[], lastBuild: unknown): string[] {
  const notes: string[] = [];
  const kept = stored.filter((found) => found !== undefined && found.build !== BUILD);
  if (kept.length > 0) {
    notes.push(
      `Keeping ${counted(kept.length, "result")} of nandlab ${kept[0]?.build}, which this build (${BUILD}) might ` +
        "not give. The build column of results.csv says which. To run everything again, choose another --out.",
    );
  }
  if (typeof lastBuild === "string" && lastBuild !== BUILD && stored.includes(undefined)) {
    notes.push(
      `nandlab has changed from build ${lastBuild} to ${BUILD}, so that build's runs are made again.`,
    );
  }
  return notes;
}

async function summarise(
  folder: SweepFolder,
  keys: readonly string[],
  rows: readonly ResultRow[],
  { title, onNote }: SweepOptions,
): Promise<void> {
  folder.saveCsv(formatResultsCsv(keys, rows));
  const runs = rows.filter(hasResult);
  if (rows.some(({ baseline }) => baseline !== undefined)) {
    const { csv, notes } = summaryCsv(keys, runs);
    folder.saveSummary(csv);
    for (const note of notes) onNote?.(note);
  }
  const failures =
    runs.length < rows.length
      ? ` (${rows.length - runs.length} of ${rows.length} runs failed: see results.csv)`
      : "";
  const { renderReport } = await import("@nandlab/report/html");
  folder.saveReport(await renderReport({ title: title + failures, runs }));
  folder.removeDrafts();
}

/**
 * Brings the folder `out` up to date with a plan, running only what it lacks. The plan's paths are read from the
 * working folder, and stay as written in results and messages, which are then the same wherever the plan lies.
 */
export async function sweep(given: Plan, out: string, options: SweepOptions): Promise<SweepSummary> {
  const plan = withSamples(given, options.onNote);
  const { keys, variants: all, notes } = expandVariants([plan.catalog, plan.base], plan.axes);
  const variants = plan.baseline ? withBaselines(all, [plan.baseline]) : all;
  checkVariants(variants.filter((variant) => !isAutomatic(variant)));
  const folder = new SweepFolder(out);
  const earlier = folder.open();
  if (plan.baseline) folder.refuseOthersSummary();
  const traces = await findTraces(plan.traces, (file) => folder.owns(file));
  const cluster = options.slurm && new Cluster(options.slurm);
  for (const note of notes) options.onNote?.(note);

  // On a cluster `jobs` counts tasks, and says nothing of this machine.
  return Pool.using(cluster ? undefined : options.jobs, async (pool) => {
    const preparation = new Preparation(earlier.memo, pool);
    const planned = await preparation.plan(traces, variants, options.onPrepared);
    // Two rows are one run if a given capacity happens to equal the automatic one.
    const runs = new Map(planned.flatMap(({ run }) => (run ? [[run.id, run] as const] : [])));
    const stored = new Map([...runs.values()].map((run) => [run.id, folder.find(run)]));
    const listed = planned.map(({ trace, varied, run }) => {
      const { file = run ? resultFile(run.id) : null, build = BUILD } = (run && stored.get(run.id)) ?? {};
      return { trace, varied, file, build };
    });
    folder.begin(listed, preparation.memo);

    const missing = [...runs.values()].filter(({ id }) => stored.get(id) === undefined);
    for (const note of buildNotes([...stored.values()], earlier.build)) options.onNote?.(note);
    for (const { id } of missing) folder.remove(id);
    const failures = await (cluster
      ? runOnSlurm(missing, folder, cluster, options)
      : runHere(missing, folder, pool, options));

    const rows = planned.map(({ run, error, ...row }): ResultRow => {
      const found = run && (stored.get(run.id) ?? folder.find(run));
      if (found) return { ...row, ...found };
      return {
        ...row,
        error: error ?? failures.get(run?.id ?? "") ?? "Its result file went missing. Run the sweep again.",
      };
    });
    await summarise(folder, keys, rows, options);
    return { rows, reused: runs.size - missing.length };
  });
}
