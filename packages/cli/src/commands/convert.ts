import { Selection } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { readOptionsOf } from "@nandlab/simulator";
import type { Command } from "commander";
import { addTraceFlags, type SettingsFlags, settingsSources } from "../settings-flags.js";
import { addOutputFlags, type OutputFlags, outputTrace } from "../trace-output.js";

async function convert(traces: string[], flags: SettingsFlags & OutputFlags): Promise<void> {
  const selection = Selection.strict(...(await settingsSources(flags)));
  const addresses = selection.value("trace.addresses");
  if (addresses === "wrap" || ["replay.repeat", "replay.speed"].some((key) => selection.value(key) !== 1)) {
    throw new SettingsError(
      "convert does not wrap addresses or repeat a trace, and keeps its speed. Give those settings to run.",
    );
  }
  const mergesVolumes = selection.value("trace.volumes") === "merge";
  await outputTrace(traces, readOptionsOf(selection), flags, {
    mergesVolumes,
    compacts: addresses === "compact",
  });
}

export function addConvert(program: Command): void {
  const command = program
    .command("convert")
    .description("write a trace in another format")
    .argument("<trace...>", "files, folders or archives, merged by time; or - for standard input");
  addTraceFlags(addOutputFlags(command)).action(convert);
}
