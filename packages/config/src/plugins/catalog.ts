import { SettingsError } from "@nandlab/engine";
import { Catalog } from "../keys.js";
import { checkPlugin, entryOf } from "./definition.js";
import type { Plugin } from "./types.js";

/** A plugin as it was given, unchecked. */
export interface GivenPlugin {
  plugin: unknown;
  /** Its file, or its place in an option. */
  origin: string;
  /** The whole path of its file, if it has one. */
  file?: string;
  hashOf(plugin: Plugin): string;
}

/** The built-in policies and these. */
export function catalogWith(given: readonly GivenPlugin[]): Catalog {
  let catalog = Catalog.builtIn;
  for (const { plugin: unchecked, origin, file, hashOf } of given) {
    const plugin = checkPlugin(unchecked, origin);
    const { layer, name } = plugin;
    const holder = catalog.policiesOf(layer).find((policy) => policy.name === name);
    if (holder !== undefined && !holder.yieldsName) {
      const by = holder.plugin === undefined ? "a built-in policy" : "an earlier plugin";
      throw new SettingsError(
        `${origin}: the ${layer} plugin's name ${name} is already taken by ${by}. Give it another.`,
      );
    }
    catalog = new Catalog([...catalog.added, entryOf(plugin, hashOf(plugin), file)]);
  }
  return catalog;
}
