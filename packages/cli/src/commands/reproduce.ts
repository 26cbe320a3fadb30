import { alignColumns, formatClaims, formatTime } from "@nandlab/report";
import type { Command } from "commander";
import { jobsOption, showBatch } from "../batch-flags.js";
import { ChartFolder, chartsOption } from "../chart-folder.js";
import { openOutput } from "../outputs.js";
import { addTraceFlags, collect, type SettingsFlags, settingsSources } from "../settings-flags.js";
import { printJson, printWarnings, StatusLine } from "../terminal.js";

interface ReproduceFlags extends SettingsFlags {
  trace?: string[];
  workload?: string[];
  jobs?: number;
  json?: boolean;
  html?: string;
  charts?: string;
}

const EXAMPLES = `
A claim that differs is a finding, and the exit status is still 0.
The settings are the paper's, and yours replace them.
  nandlab reproduce
  nandlab reproduce clash --html clash.html
  nandlab reproduce tpftl --trace Financial1.spc --workload financial1`;

async function listPapers({ json, jobs: _, ...others }: ReproduceFlags, command: Command): Promise<void> {
  const { PAPERS } = await import("@nandlab/experiments");
  if (Object.keys(others).length > 0)
    command.error(`error: Name a paper: ${PAPERS.map(({ name }) => name).join(", ")}.`);
  if (json)
    return printJson(
      PAPERS.map(({ name, title, summary, workloads }) => ({ name, title, summary, workloads })),
    );
  const rows = PAPERS.flatMap(({ name, title, summary, workloads }) => [
    [name, summary],
    ["", title],
    ...(workloads.length > 0 ? [["", `Workloads: ${workloads.join(", ")}`]] : []),
  ]);
  process.stdout.write(`${alignColumns(rows, 2).join("\n")}\n\nRun one with: nandlab reproduce <paper>\n`);
}

async function reproduce(name: string | undefined, flags: ReproduceFlags, command: Command): Promise<void> {
  if (name === undefined) return listPapers(flags, command);
  const experiments = await import("@nandlab/experiments");
  const paper = experiments.paperNamed(name);
  const settings = await settingsSources(flags);
  const page = openOutput(flags.html, flags.trace ?? []);
  const charts = ChartFolder.open(flags.charts, flags.trace ?? []);
  const status = new StatusLine();
  const found = await experiments
    .reproduce(paper, flags.trace, {
      jobs: flags.jobs,
      workloads: flags.workload,
      settings,
      excerpts: process.env.NANDLAB_TRACES,
      onProgress: showBatch(status),
    })
    .finally(() => status.clear());
  if (page !== undefined) {
    const { renderStudy } = await import("@nandlab/report/html");
    page.write(await renderStudy(found));
    page.commit();
  }
  await charts?.save(found.figures);

  if (flags.json) printJson(found);
  else process.stdout.write(formatClaims(found));
  printWarnings(found.warnings);
  process.stderr.write(`Made ${found.runs.length} runs in ${formatTime(status.elapsedUs)}.\n`);
}

export function addReproduce(program: Command): void {
  const command = program
    .command("reproduce")
    .description("run a paper's experiments, and check its claims one by one")
    .argument("[paper]", "which paper; leave it out to list them")
    .option("--trace <file>", "a workload of your own, in place of our stand-ins; may be repeated", collect)
    .option("--workload <name>", "which of the paper's workloads a trace is; one for each --trace", collect);
  addTraceFlags(command)
    .addOption(jobsOption())
    .option("--json", "print the claims, figures and runs as JSON")
    .option("--html <file>", "write a page with the claims and the paper's plots")
    .addOption(chartsOption())
    .addHelpText("after", EXAMPLES)
    .action(reproduce);
}
