import { basename } from "node:path";
import { formatCount, Selection } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { counted, formatSummary, formatTime, formatTimelineCsv, logRequests } from "@nandlab/report";
import { type Device, type RequestObserver, type Result, runTraces } from "@nandlab/simulator";
import type { Command } from "commander";
import { ChartFolder, chartsOption } from "../chart-folder.js";
import { CommandsLog } from "../commands-log.js";
import { guardInputs, openOutput } from "../outputs.js";
import { PerfettoFile, type PerfettoFlags } from "../perfetto-file.js";
import { noteUnchosen, type PluginFlags, pluginOption, sourcesWithPlugins } from "../plugin-flags.js";
import { addSettingsFlags, type SettingsFlags } from "../settings-flags.js";
import { printJson, printMessage, printWarnings, StatusLine } from "../terminal.js";

interface RunFlags extends SettingsFlags, PluginFlags, PerfettoFlags {
  json?: boolean;
  html?: string;
  charts?: string;
  commandsLog?: string;
  requestsLog?: string;
  timeline?: string;
}

async function renderRun(traces: readonly string[], result: Result): Promise<string> {
  const { renderReport } = await import("@nandlab/report/html");
  const trace = traces.map((name) => basename(name)).join(" + ");
  return renderReport({ title: trace, runs: [{ trace, varied: {}, result }] });
}

async function run(traces: string[], flags: RunFlags): Promise<void> {
  const list = [flags.ftl, flags.placement, flags.buffer, flags.hostCache].find((type) =>
    type?.includes(","),
  );
  if (list !== undefined)
    throw new SettingsError(`run takes one policy a layer. For ${list}, use nandlab compare.`);
  const selection = Selection.strict(...(await sourcesWithPlugins(flags)));
  noteUnchosen(selection.catalog, [selection]);
  const image = selection.value("hostCache.image") as string | undefined;
  const inputs = [...traces, flags.config, ...(flags.plugin ?? []), image];
  const commandsFile = openOutput(flags.commandsLog, inputs);
  const commands = commandsFile && new CommandsLog(commandsFile);
  const log = openOutput(flags.requestsLog, inputs);
  const timeline = openOutput(flags.timeline, inputs);
  const html = openOutput(flags.html, inputs);
  const charts = ChartFolder.open(flags.charts, inputs);
  const perfetto = PerfettoFile.open(flags, inputs);
  const observe = (device: Device): RequestObserver | undefined => {
    perfetto?.follow(device);
    log?.restart();
    return log && logRequests(device, (rows) => log.write(rows));
  };

  const status = new StatusLine();
  const running = runTraces(traces, selection, {
    observe: (log ?? perfetto) && observe,
    afterwards:
      perfetto && ((trace, result) => status.pausedFor(() => perfetto.record(trace, selection, result))),
    observeCommands: commands && (() => commands.start()),
    onOpen: guardInputs,
    onProgress: status.onProgress,
  });
  const result = await running.finally(() => status.clear());
  timeline?.write(formatTimelineCsv(result));
  html?.write(await renderRun(traces, result));
  for (const file of [commands, log, timeline, html, perfetto]) file?.commit();
  await charts?.saveReportOf([{ trace: traces.join(" + "), varied: {}, result }]);

  if (flags.json) printJson(result);
  else process.stdout.write(formatSummary(result));
  printWarnings(result.warnings);
  const requests = status.replayed;
  const speed = `${formatCount(requests / Math.max(status.elapsedUs / 1e6, 1e-3))} a second`;
  const verb = result.config.verify ? "Replayed and verified" : "Replayed";
  if (perfetto !== undefined) printMessage(perfetto.description);
  if (status.ageingMs >= 100)
    process.stderr.write(`Aged the device in ${formatTime(status.ageingMs * 1000)}.\n`);
  process.stderr.write(
    `${verb} ${counted(requests, "request")} in ${formatTime(status.elapsedUs)} (${speed}).\n`,
  );
}

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .description("replay a trace, or run a job file of fio, on one device")
    .argument(
      "<trace...>",
      "files, merged by time; - for standard input; a generator, such as gen:uniform; or a job file",
    );
  addSettingsFlags(command)
    .addOption(pluginOption())
    .option("--json", "print the whole result as JSON")
    .option("--html <file>", "write a report with charts, as one page")
    .addOption(chartsOption())
    .option("--requests-log <file>", "write one CSV row a request")
    .option("--commands-log <file>", "write the commands that reach the device, as an msr trace")
    .option("--timeline <file>", "write the run's windows as CSV")
    .option("--perfetto <file>", "write what the dies did around the slowest request, for Perfetto")
    .option("--perfetto-window <from..to>", "another window of the run for that, such as 1.5s..1.6s")
    .action(run);
}
