import { Catalog, clip, flatten, HOW_PLUGINS_LOAD, isTree, suggest, type Tree } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { type Axis, axesOf } from "../variants.js";

export interface Plan {
  /** Paths, globs and generators. */
  traces: string[];
  base: Tree;
  axes: Axis[];
  /** Settings that pick the variant to hold the others against. */
  baseline?: Tree;
  /** The policies that it may name. */
  catalog: Catalog;
}

const PLAN_KEYS = ["traces", "base", "vary", "baseline"];

/** Checks what a plan's file holds. `name` is for messages. */
export function parsePlan(tree: Tree, name: string, catalog = Catalog.builtIn): Plan {
  const { traces, base = {}, vary = {}, baseline } = tree;
  for (const key of Object.keys(tree)) {
    if (PLAN_KEYS.includes(key)) continue;
    const advice = key.startsWith("plugin") ? HOW_PLUGINS_LOAD : suggest(key, PLAN_KEYS);
    throw new SettingsError(`${name}: a plan has no key ${clip(key)}. ${advice}`);
  }
  const names = [traces].flat();
  if (
    names.length === 0 ||
    !names.every((trace): trace is string => typeof trace === "string" && trace !== "")
  )
    throw new SettingsError(
      `${name}: traces must list paths, globs or generators, such as ["traces/*.csv"].`,
    );
  if (names.includes("-"))
    throw new SettingsError(`${name}: a sweep cannot read standard input. Save the trace to a file.`);
  if (!isTree(base) || !isTree(vary)) throw new SettingsError(`${name}: base and vary must be tables.`);
  if (baseline !== undefined && !isTree(baseline))
    throw new SettingsError(`${name}: baseline must be a table of settings, such as { ftl.type = "page" }.`);
  flatten(catalog, base);
  return { traces: names, base, axes: axesOf(vary, name), baseline, catalog };
}
