import { formatCount, formatSize, MIB } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { counted, formatParts, formatTime } from "@nandlab/report";
import type { Command } from "commander";
import { jobsOption } from "../batch-flags.js";
import { openOutput } from "../outputs.js";
import { collect, readStart, settingsSources } from "../settings-flags.js";
import { printMessage, printWarnings, StatusLine } from "../terminal.js";

interface FitFlags {
  output: string;
  set?: string[];
  jobs?: number;
  html?: string;
}

const MOST_INPUT_BYTES = 256 * MIB;

const EXAMPLES = `
A file is the output of fio --output-format=json, or a data sheet as in examples/data-sheet.toml.
examples/measure-drive.fio has the loads that measure a drive well, and docs/your-own-drive.md is the guide.
  nandlab fit sheet.toml -o drive.toml
  nandlab fit sheet.toml fio.json -o drive.toml --html fit.html
  nandlab run trace.csv --config drive.toml --set device.age=steady`;

function readInput(name: string): { name: string; bytes: Uint8Array } {
  const bytes = readStart(name, MOST_INPUT_BYTES + 1);
  if (bytes.length <= MOST_INPUT_BYTES) return { name, bytes: bytes.slice() };
  throw new SettingsError(
    `${name} is over ${formatSize(MOST_INPUT_BYTES)}. Check that it is the file you meant.`,
  );
}

async function fit(files: string[], flags: FitFlags): Promise<void> {
  const fitting = await import("@nandlab/experiments/fit");
  const evidence = await fitting.readEvidence(files.map(readInput));
  const held = await settingsSources(flags);
  const [output, page] = [flags.output, flags.html].map((name) => openOutput(name, files));
  const status = new StatusLine();
  const found = await fitting
    .fit(evidence, {
      held,
      jobs: flags.jobs,
      onProgress: ({ runs, fraction }) => status.show("Fitting", `${formatCount(runs)} runs`, fraction),
    })
    .finally(() => status.clear());
  const [title, parts] = [fitting.titleOf(found), fitting.partsOf(found)];
  if (page !== undefined) {
    const { renderParts } = await import("@nandlab/report/html");
    const points = fitting.warningsOf(found).map(({ code, message }) => [code, message] as const);
    const warnings = points.length > 0 ? [{ heading: "Warnings", points }] : [];
    page.write(renderParts(title, [...warnings, ...parts], fitting.chartsOf(found)));
  }
  output?.write(fitting.settingsText(found));
  output?.commit();
  page?.commit();

  process.stdout.write(formatParts(title, parts));
  printWarnings(fitting.warningsOf(found));
  printMessage(
    `Wrote ${flags.output} after ${counted(found.runs, "run")} in ${formatTime(status.elapsedUs)}.`,
  );
}

export function addFit(program: Command): void {
  program
    .command("fit")
    .description("fit a drive to fio's output or a data sheet, and write its settings")
    .argument("<files...>", "fio's JSON output, a data sheet in TOML, or both")
    .requiredOption("-o, --output <file>", "the settings file to write, for --config")
    .option("--set <key=value>", "a setting to hold, such as device.channels=16; may be repeated", collect)
    .addOption(jobsOption())
    .option("--html <file>", "write a page that draws the measured figures against the fitted ones")
    .addHelpText("after", EXAMPLES)
    .action(fit);
}
