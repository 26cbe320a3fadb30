import type { Catalog } from "@nandlab/config";
import { NandlabError, type PluginLayer } from "@nandlab/engine";
import { counted } from "@nandlab/report";
import type { Command } from "commander";
import { catalogFrom, type PluginFlags, pluginOption } from "../plugin-flags.js";
import { printMessage } from "../terminal.js";

/** Prints a line for each group of runs, and throws at the first failure. */
async function checkOne(layer: PluginLayer, name: string, catalog: Catalog): Promise<void> {
  const { checkPolicy } = await import("@nandlab/simulator/conformance");
  let runs = 0;
  const reasons: string[] = [];
  for await (const { group, passed, skipped, failure } of checkPolicy(layer, name, catalog)) {
    const counts = `${counted(passed, "run")}${skipped.length > 0 ? `, ${skipped.length} skipped` : ""}`;
    const line =
      failure !== undefined ? `FAILED  ${group}` : `${passed > 0 ? "ok  " : "none"}    ${group} (${counts})`;
    process.stdout.write(`  ${line}\n`);
    if (failure !== undefined) throw new NandlabError(failure);
    runs += passed;
    reasons.push(...skipped);
  }
  if (runs === 0) throw new NandlabError(`${name} fits none of the suite's small devices. ${reasons[0]}`);
  if (reasons.length > 0)
    process.stderr.write(
      `note: ${counted(reasons.length, "run")} of ${name} did not fit a small device. The first: ${reasons[0]}\n`,
    );
}

async function check(flags: PluginFlags): Promise<void> {
  const catalog = await catalogFrom(flags);
  let failed = 0;
  for (const { layer, name } of catalog.plugins) {
    process.stdout.write(`${layer} ${name}\n`);
    await checkOne(layer, name, catalog).catch((error) => {
      if (!(error instanceof NandlabError)) throw error;
      printMessage(`error: ${error.message}`);
      failed++;
    });
  }
  process.stdout.write(`${counted(catalog.plugins.length - failed, "plugin")} passed, ${failed} failed.\n`);
  if (failed > 0) process.exitCode = 1;
}

export function addCheck(program: Command): void {
  program
    .command("check")
    .description("run the conformance suite on a plugin")
    .addOption(pluginOption().makeOptionMandatory())
    .action(check);
}
