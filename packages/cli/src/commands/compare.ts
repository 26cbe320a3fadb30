import { Catalog, parseList, parseLiteral, splitAssignment, type Tree } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import type { Axis } from "@nandlab/experiments";
import { comparisonWarnings, counted, formatComparison, formatResultsCsv, formatTime } from "@nandlab/report";
import { type Command, Option } from "commander";
import { jobsOption, showBatch } from "../batch-flags.js";
import { ChartFolder, chartsOption } from "../chart-folder.js";
import { guardInputs, openOutput } from "../outputs.js";
import { noteUnchosen, type PluginFlags, pluginOption, sourcesWithPlugins } from "../plugin-flags.js";
import { addSettingsFlags, collect, type SettingsFlags } from "../settings-flags.js";
import { asData, printJson, printMessage, printWarnings, StatusLine } from "../terminal.js";

interface CompareFlags extends SettingsFlags, PluginFlags {
  vary?: string[];
  baseline?: string[];
  jobs?: number;
  json?: boolean;
  csv?: boolean;
  html?: string;
  charts?: string;
}

const LIST_FLAGS = ["ftl", "placement", "buffer", "hostCache"] as const;

const EXAMPLES = `
--ftl, --placement, --buffer and --host-cache take comma lists. Every combination is run:
  nandlab compare trace.csv --ftl page,dftl,tpftl
  nandlab compare trace.csv --buffer fab,bplru --vary buffer.size=4MiB,16MiB

A baseline must match one variant. The value "each" pairs a run with the baseline of its own value:
  nandlab compare trace.csv --ftl page,dftl --vary seed=1,2,3 --baseline ftl.type=page
  nandlab compare trace.csv --buffer fab,bplru --vary buffer.size=4MiB,16MiB \\
    --baseline buffer.type=fab --baseline buffer.size=each`;

/** A list flag that is given again adds to its list. */
function joinLists(value: string, earlier?: string): string {
  return earlier === undefined ? value : `${earlier},${value}`;
}

function axesOf(flags: CompareFlags): Axis[] {
  const lists = [
    ...LIST_FLAGS.flatMap((layer) => (flags[layer]?.includes(",") ? [`${layer}.type=${flags[layer]}`] : [])),
    ...(flags.vary ?? []),
  ].map((list) => splitAssignment(list, "--vary"));
  const fixed = [
    ...LIST_FLAGS.flatMap((layer) => (flags[layer]?.includes(",") === false ? [`${layer}.type`] : [])),
    ...(flags.set ?? []).map((assignment) => splitAssignment(assignment, "--set")[0]),
  ];
  return lists.map(([key, text]) => {
    if (fixed.includes(key)) throw new SettingsError(`${key} is both set and varied. Leave one of them out.`);
    return [key, parseList(key, text)];
  });
}

function baselineOf(flags: CompareFlags): Tree[] | undefined {
  const assignments = flags.baseline?.map((assignment) => splitAssignment(assignment, "--baseline"));
  const repeated = assignments?.find(([key], index) => assignments.findIndex(([one]) => one === key) < index);
  if (repeated) throw new SettingsError(`--baseline has two values for ${repeated[0]}. Give it one.`);
  return assignments?.map(([key, value]) => ({ [key]: parseLiteral(value) }));
}

async function compare(traces: string[], flags: CompareFlags): Promise<void> {
  const [axes, baseline] = [axesOf(flags), baselineOf(flags)];
  // A list in --ftl or its like reaches the base too, where each variant's own value replaces it.
  const base = await sourcesWithPlugins(flags);
  const inputs = [...traces, flags.config, ...(flags.plugin ?? [])];
  const page = openOutput(flags.html, inputs);
  const charts = ChartFolder.open(flags.charts, inputs);
  const experiments = await import("@nandlab/experiments");
  const status = new StatusLine();
  const options = {
    baseline,
    jobs: flags.jobs,
    onOpen: guardInputs,
    onScan: status.onProgress,
    onProgress: showBatch(status),
  };
  const { keys, runs, results, notes } = await experiments
    .compare(traces, base, axes, options)
    .finally(() => status.clear());
  if (page !== undefined) {
    const { renderReport } = await import("@nandlab/report/html");
    page.write(await renderReport({ title: `Comparison on ${runs[0]?.trace}`, runs }));
    page.commit();
  }
  await charts?.saveReportOf(runs);

  if (flags.json) printJson(results);
  else if (flags.csv)
    process.stdout.write(
      asData(
        formatResultsCsv(
          keys,
          runs.map((run) => ({ ...run, build: experiments.BUILD })),
        ),
      ),
    );
  else process.stdout.write(formatComparison(keys, runs));
  for (const note of notes) printMessage(`note: ${note}`);
  if (baseline && (flags.json || flags.csv) && !page && !charts)
    printMessage(
      "note: --json and --csv list each run by itself. The baseline shows in the table, --html and --charts.",
    );
  noteUnchosen(Catalog.among(base), results);
  printWarnings(comparisonWarnings(runs));
  const verb = results.every(({ config }) => config.verify) ? "Replayed and verified" : "Replayed";
  process.stderr.write(`${verb} ${counted(runs.length, "variant")} in ${formatTime(status.elapsedUs)}.\n`);
}

export function addCompare(program: Command): void {
  const command = program
    .command("compare")
    .description("replay a trace under several policies or settings, side by side")
    .argument(
      "<trace...>",
      "files, merged by time; - for standard input; or a generator, such as gen:uniform",
    );
  addSettingsFlags(command, joinLists)
    .addOption(pluginOption())
    .option("--vary <key=a,b>", "values to try for one setting; may be repeated", collect)
    .option("--baseline <key=value>", "the variant to hold the others against; may be repeated", collect)
    .addOption(jobsOption())
    .option("--json", "print a result for each combination, as a JSON array")
    .addOption(
      new Option("--csv", "print a row for each variant, as a sweep's results.csv has").conflicts("json"),
    )
    .option("--html <file>", "write a page of charts")
    .addOption(chartsOption())
    .addHelpText("after", EXAMPLES)
    .action(compare);
}
