import { asOperand, formatCount, Resolved, Selection, shellWord } from "@nandlab/config";
import { adviseDevice, formatInspection } from "@nandlab/report";
import { asFlags, readOptionsOf } from "@nandlab/simulator";
import { type Inspection, Inspector, Trace, takesRequests } from "@nandlab/trace";
import type { Command } from "commander";
import { addSettingsFlags, flagWords, type SettingsFlags, settingsSources } from "../settings-flags.js";
import { printJson, printWarnings, StatusLine } from "../terminal.js";

async function readThrough(names: readonly string[], selection: Selection): Promise<Inspection> {
  const inspector = new Inspector(selection.value("trace.volumes") === "merge");
  const status = new StatusLine();
  const trace = await Trace.open(names, readOptionsOf(selection));
  try {
    const { bytes } = trace;
    const pass = await trace.read();
    let requests = 0;
    for await (const batch of pass.batches) {
      inspector.add(batch);
      requests += batch.count;
      status.show("Reading", `${formatCount(requests)} requests`, bytes ? pass.bytesRead / bytes : null);
    }
    return inspector.finish(pass.facts);
  } finally {
    status.clear();
    trace.close();
  }
}

async function inspect(traces: string[], flags: SettingsFlags & { json?: boolean }): Promise<void> {
  const selection = Selection.strict(...(await settingsSources(flags)));
  // Bad settings are refused before a long trace is read.
  Resolved.of(selection);
  const inspection = await readThrough(traces, selection);
  const device = adviseDevice(inspection, selection, traces.every(takesRequests));
  const names = traces.map((name) => (name === "-" ? name : asOperand(name)));
  const given = ["nandlab", "run", ...names, ...flagWords(flags, Object.keys(device.settings))];
  const advice = {
    ...device,
    command: `${given.map(shellWord).join(" ")} ${asFlags(device.settings)}`.trimEnd(),
  };
  if (flags.json) printJson({ schemaVersion: 1, ...inspection, advice });
  else process.stdout.write(formatInspection(inspection, advice));
  printWarnings(inspection.warnings);
}

export function addInspect(program: Command): void {
  const command = program
    .command("inspect")
    .description("show what a trace holds, and a command that gives a sound figure for it")
    .argument(
      "<trace...>",
      "files, folders or archives, merged by time; - for standard input; or a generator",
    );
  addSettingsFlags(command).option("--json", "print it all as JSON").action(inspect);
}
