// A study as a file of settings or a plan, and such a file as a study.
import { flatten, type Tree } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { parsePlan } from "@nandlab/experiments/plan";
import { expand, fold, listedKeys } from "./generator-name.js";
import { planOf, type Study, textOf } from "./study.js";

/** A file for `--config` or, if anything is varied, a plan for `nandlab sweep`. */
export function settingsFileOf(study: Study): { name: string; contents: Tree } {
  const { base, axes } = planOf(study);
  const fixed = Object.fromEntries(base.flatMap(Object.entries));
  const hasLists = listedKeys(study.traces).length > 0;
  if (axes.length === 0 && !hasLists) return { name: "settings.json", contents: fixed };
  if (study.traces.length > 1) {
    throw new SettingsError(
      "A plan replays each file by itself, and these are merged. Put them into one folder and choose that, or copy the command.",
    );
  }
  const traces = hasLists ? study.traces.flatMap(expand) : study.traces;
  return { name: "plan.json", contents: { traces, base: fixed, vary: Object.fromEntries(axes) } };
}

function textsOf(settings: unknown): [string, string][] {
  return [...flatten(settings)].map(([key, value]) => [key, textOf([value])]);
}

/** Reads settings, a saved result or a plan. Only a plan has traces. `leftOut` is what the page has no place for. */
export function studyIn(tree: Tree, name: string): { study: Study; leftOut: string[] } {
  if (!("traces" in tree || "vary" in tree)) {
    const settings = new Map(textsOf("schemaVersion" in tree && "config" in tree ? tree.config : tree));
    return { study: { traces: [], settings }, leftOut: [] };
  }
  const { traces, base, axes, baseline } = parsePlan(tree, name);
  const folded = fold(traces);
  const [first = "", ...others] = folded === undefined ? traces : [folded];
  const lists = axes.map(([key, values]): [string, string] => [key, textOf(values)]);
  return {
    study: { traces: [first], settings: new Map([...textsOf(base), ...lists]) },
    leftOut: [...others.map((trace) => `the trace ${trace}`), ...(baseline ? ["the baseline"] : [])],
  };
}
