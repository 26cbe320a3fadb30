import { suggest } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { formatTopic, listCatalog } from "@nandlab/report";
import type { Command } from "commander";
import { catalogFrom, type PluginFlags, pluginOption } from "../plugin-flags.js";
import { printJson } from "../terminal.js";

async function list(topic: string | undefined, flags: PluginFlags & { json?: boolean }): Promise<void> {
  const catalog = listCatalog(await catalogFrom(flags));
  const chosen = Object.entries(catalog).filter(([name]) => topic === undefined || name === topic);
  if (chosen.length === 0) {
    throw new SettingsError(`There is no topic ${topic}. ${suggest(String(topic), Object.keys(catalog))}`);
  }
  if (flags.json) printJson(Object.fromEntries(chosen));
  else process.stdout.write(chosen.map(([, listed]) => formatTopic(listed)).join("\n"));
}

export function addList(program: Command): void {
  program
    .command("list")
    .description(
      "show the policies, presets, formats and generators, with their settings, and what figures mean",
    )
    .argument(
      "[topic]",
      "only one: a layer such as ftl or buffer, or presets, formats, generators, settings or figures",
    )
    .addOption(pluginOption())
    .option("--json", "print the list as JSON")
    .action(list);
}
