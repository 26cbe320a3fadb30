import path from "node:path";
import { SettingsError } from "@nandlab/engine";
import { comparisonWarnings, describeVaried, formatTime, hasResult, type ResultRow } from "@nandlab/report";
import { type Command, Option } from "commander";
import { jobsOption, showBatch } from "../batch-flags.js";
import { ChartFolder, chartsOption } from "../chart-folder.js";
import { catalogFrom, noteUnchosen, type PluginFlags, pluginOption } from "../plugin-flags.js";
import { readSettingsFile } from "../settings-flags.js";
import { asData, printMessage, printWarnings, StatusLine } from "../terminal.js";

interface SweepFlags extends PluginFlags {
  out: string;
  jobs?: number;
  charts?: string;
  on: "local" | "slurm";
}

const LISTED_FAILURES = 10;

const EXAMPLE = `
A plan is TOML or JSON, and its paths are relative to it:
  traces = ["traces/*.csv.gz", "gen:zipf"]
  [base]
  device.overProvisioning = 0.1
  [vary]
  ftl.type = ["page", "dftl"]
  ftl.mappingCache = ["64KiB", "1MiB"]
  [baseline]
  ftl.type = "page"

Run it again to do only what is missing or changed. On a cluster:
  nandlab sweep plan.toml --out results --on slurm -- --partition=short --mem=4G`;

/** Aborts on an interrupt. A hang-up does not, so that a lost connection leaves the cluster at work. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.on(signal, () => {
      // The listener stays until the array is cancelled, so that a second signal cannot cut that short.
      controller.abort();
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
    });
  }
  return controller.signal;
}

/** Runs that failed alike, as on a bad trace, share a line. */
function printFailures(failed: readonly ResultRow[]): void {
  const alike = new Map<string, ResultRow[]>();
  for (const row of failed) {
    const key = JSON.stringify([row.trace, row.error]);
    alike.set(key, alike.get(key) ?? []);
    alike.get(key)?.push(row);
  }
  for (const rows of [...alike.values()].slice(0, LISTED_FAILURES)) {
    const { trace, varied, error } = rows[0] as ResultRow;
    const which = rows.length === 1 ? describeVaried(varied) : `(${rows.length} runs)`;
    printMessage(`failed: ${`${trace} ${which}`.trimEnd()}: ${error}`);
  }
  if (alike.size > LISTED_FAILURES) process.stderr.write("failed: more, which results.csv lists.\n");
}

async function sweep(planFile: string, sbatchOptions: string[], flags: SweepFlags): Promise<void> {
  if (sbatchOptions.length > 0 && (flags.on !== "slurm" || !sbatchOptions[0]?.startsWith("-"))) {
    throw new SettingsError(
      `sweep takes one plan, and got ${sbatchOptions[0]} too. Options for sbatch go after --, with --on slurm.`,
    );
  }
  if (flags.out === "") throw new SettingsError("--out is empty. Name a folder.");
  const experiments = await import("@nandlab/experiments");
  const plan = experiments.parsePlan(await readSettingsFile(planFile), planFile, await catalogFrom(flags));
  const [cwd, out] = [process.cwd(), path.resolve(flags.out)];
  const charts = ChartFolder.open(flags.charts, []);
  process.chdir(path.dirname(planFile));

  const status = new StatusLine();
  const sweeping = experiments.sweep(plan, out, {
    title: path.basename(planFile),
    jobs: flags.jobs,
    slurm: flags.on === "slurm" ? { sbatchOptions, cwd, signal: interruption() } : undefined,
    onProgress: showBatch(status),
    onPrepared: (done, total) => status.show("Scanning", `${done} of ${total} traces`, null),
    onNote(note) {
      status.clear();
      printMessage(`note: ${note}`);
    },
  });
  const { rows, reused } = await sweeping.finally(() => status.clear());
  await charts?.saveReportOf(rows.filter(hasResult));

  const failed = rows.filter((row) => !hasResult(row));
  if (failed.length === 0)
    noteUnchosen(
      plan.catalog,
      rows.filter(hasResult).map(({ result }) => result),
    );
  printWarnings(comparisonWarnings(rows.filter(hasResult)));
  printFailures(failed);
  const counts = `${rows.length - reused - failed.length} run, ${reused} already done, ${failed.length} failed`;
  const files = ["results.csv", ...(plan.baseline ? ["summary.csv"] : []), "report.html"].map((name) =>
    path.join(flags.out, name),
  );
  process.stderr.write(`Swept in ${formatTime(status.elapsedUs)}.\n`);
  process.stdout.write(asData(`${counts}. See ${files.slice(0, -1).join(", ")} and ${files.at(-1)}.\n`));
  if (failed.length > 0) process.exitCode = 1;
}

export function addSweep(program: Command): void {
  program
    .command("sweep")
    .description("run a plan of traces and settings into a folder, resuming where it stopped")
    .argument("<plan>", "a file with traces, base, vary and baseline")
    .argument("[sbatch-options...]", "after --: options for sbatch")
    .requiredOption("--out <dir>", "the folder for the results")
    .addOption(pluginOption())
    .addOption(jobsOption())
    .addOption(new Option("--on <where>", "where the runs go").choices(["local", "slurm"]).default("local"))
    .addOption(chartsOption())
    .addHelpText("after", EXAMPLE)
    .action(sweep);
}
