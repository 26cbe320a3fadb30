import { type Catalog, keysChoosing, type Sources } from "@nandlab/config";
import type { PluginLayer } from "@nandlab/engine";
import { loadPlugins } from "@nandlab/simulator";
import { Option } from "commander";
import { collect, type SettingsFlags, settingsSources } from "./settings-flags.js";

export interface PluginFlags {
  plugin?: string[];
}

export function pluginOption(): Option {
  return new Option(
    "--plugin <file>",
    "a JavaScript module with policies of your own; may be repeated",
  ).argParser(collect);
}

export function catalogFrom({ plugin = [] }: PluginFlags): Promise<Catalog> {
  return loadPlugins(plugin.map((file) => ({ file })));
}

export async function sourcesWithPlugins(flags: SettingsFlags & PluginFlags): Promise<Sources> {
  const sources = await settingsSources(flags);
  return [await catalogFrom(flags), ...sources];
}

/** Loading a plugin does not choose it, and figures of the default policy must not pass for the plugin's. */
export function noteUnchosen(
  catalog: Catalog,
  runs: readonly { plugins?: readonly { layer: PluginLayer; name: string }[] }[],
): void {
  const waysToChoose = ({ layer, name }: { layer: PluginLayer; name: string }): string[] =>
    keysChoosing(layer).map((key) => `${key}=${name}`);
  const chosen = new Set(runs.flatMap(({ plugins = [] }) => plugins.flatMap(waysToChoose)));
  const choices = new Map<string | undefined, string[]>();
  for (const plugin of catalog.plugins)
    choices.set(plugin.file, [...(choices.get(plugin.file) ?? []), ...waysToChoose(plugin)]);
  for (const [file, names] of choices) {
    if (names.some((name) => chosen.has(name))) continue;
    process.stderr.write(
      `note: ${file} is loaded but not used. Choose its policy with ${names.join(" or ")}.\n`,
    );
  }
}
