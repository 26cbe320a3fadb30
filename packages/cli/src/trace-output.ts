// What convert and generate share: writing a trace to a file or to standard output.
import { setImmediate } from "node:timers/promises";
import { formatCount } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { counted } from "@nandlab/report";
import {
  OUTPUT_FORMATS,
  type OutputFormatName,
  type ReadOptions,
  Trace,
  type WriteOptions,
  writeTrace,
} from "@nandlab/trace";
import { type Command, Option } from "commander";
import { guardInputs, openOutput } from "./outputs.js";
import { asData, printMessage, printWarnings, StatusLine } from "./terminal.js";

export interface OutputFlags {
  config?: string;
  to: OutputFormatName;
  out?: string;
  lossy?: boolean;
}

export function addOutputFlags(command: Command): Command {
  const to = new Option(
    "--to <format>",
    "the format to write; disksim is in ms, and disksim-ns is for MQSim and SSDsim",
  );
  return command
    .addOption(to.choices(Object.keys(OUTPUT_FORMATS)).default("msr"))
    .option("-o, --out <file>", "the file to write, if not standard output")
    .option("--lossy", "drop trims and flushes, and widen requests to sectors, where the format needs it");
}

/** Waits for a slow reader, so that text does not pile up in memory. */
function print(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(asData(text), () => resolve()));
}

export async function outputTrace(
  names: readonly string[],
  readOptions: ReadOptions,
  flags: OutputFlags,
  shape: Pick<WriteOptions, "mergesVolumes" | "compacts" | "isGenerated">,
): Promise<void> {
  const file = openOutput(flags.out === "-" ? undefined : flags.out, [...names, flags.config]);
  if (file !== undefined && /\.(gz|bz2|xz|zst)$/i.test(String(flags.out))) {
    throw new SettingsError(
      `${flags.out} would hold plain text. To compress, leave out --out and use a pipe, as in | gzip > FILE.gz`,
    );
  }
  const status = new StatusLine();
  const trace = await Trace.open(names, readOptions);
  guardInputs(trace.paths);
  const writing = writeTrace(trace, {
    ...shape,
    format: flags.to,
    isLossy: flags.lossy,
    write: (text) => (file === undefined ? print(text) : file.write(text)),
    onProgress(task, pass, requests) {
      const { bytes } = trace;
      if (file !== undefined || !process.stdout.isTTY)
        status.show(task, `${formatCount(requests)} requests`, bytes ? pass.bytesRead / bytes : null);
      // Signals are handled between turns of the event loop.
      return setImmediate();
    },
  });
  const { requests, warnings } = await writing.finally(() => {
    status.clear();
    trace.close();
  });
  file?.commit();
  printWarnings(warnings);
  if (file !== undefined) printMessage(`Wrote ${counted(requests, "request")} to ${flags.out}.`);
}
