// Checks what a plugin says of itself, and makes its catalog entry.
import { aboutPlugin, type PluginLayer, SettingsError, showValue } from "@nandlab/engine";
import * as z from "zod/mini";
import { evictionPolicies } from "../catalog/eviction.js";
import { isTree, policiesOf, type Tree } from "../keys.js";
import type { Policy, SettingTable } from "../policy.js";
import { choice, custom, flag, type Setting, text } from "../setting.js";
import { parseLiteral } from "../settings-file.js";
import { suggest } from "../suggest.js";
import { isPluginLayer, PLUGIN_LAYERS } from "./layers.js";
import { isMemberName, LoadedPlugin } from "./loaded.js";
import type { Plugin } from "./types.js";

const KEYS = ["layer", "name", "summary", "source", "settings", "create"];
const SETTING_KEYS: Record<string, Record<string, string>> = {
  number: { min: "number", max: "number", integer: "boolean" },
  string: { choices: "object" },
  boolean: {},
};

type Refuse = (problem: string) => never;

function numberSetting(summary: string, spec: Tree): Setting {
  const { min, max, integer } = spec as { min?: number; max?: number; integer?: boolean };
  const bounds = [
    ...(min === undefined ? [] : [`at least ${min}`]),
    ...(max === undefined ? [] : [`at most ${max}`]),
  ].join(" and ");
  const expected = `a ${integer ? "whole " : ""}number${bounds && ` of ${bounds}`}`;
  const range = [z.gte(min ?? -Number.MAX_VALUE), z.lte(max ?? Number.MAX_VALUE)];
  const setting = custom(summary, expected, () => (integer ? z.int() : z.number()).check(...range));
  return { ...setting, limits: [min, max].filter((limit) => limit !== undefined) };
}

function settingOf(key: string, spec: unknown, refuse: Refuse): Setting {
  const kinds = isTree(spec) ? SETTING_KEYS[typeof spec.default] : undefined;
  if (!isTree(spec) || kinds === undefined) {
    return refuse(
      `settings.${key} is ${showValue(spec)}. Give it a default that is a number, a word, true or false, as in ` +
        '{ default: 16, summary: "..." }.',
    );
  }
  const types: Tree = { default: typeof spec.default, summary: "string", ...kinds };
  for (const [name, value] of Object.entries(spec)) {
    if (!Object.hasOwn(types, name))
      refuse(`settings.${key} cannot have ${name}. ${suggest(name, Object.keys(types))}`);
    const isWords =
      name !== "choices" || (Array.isArray(value) && value.every((one) => typeof one === "string"));
    if (value !== undefined && (typeof value !== types[name] || !isWords)) {
      const wanted = name === "choices" ? "list of words" : types[name];
      refuse(`settings.${key}.${name} is ${showValue(value)}, and must be a ${wanted}.`);
    }
  }
  const { summary = "", choices } = spec as { summary?: string; choices?: string[] };
  let setting: Setting = choices === undefined ? text(summary) : choice(summary, choices, {});
  if (typeof spec.default === "number") setting = numberSetting(summary, spec);
  if (typeof spec.default === "boolean") setting = flag(summary, {});
  if (setting.parse(spec.default) === undefined)
    refuse(`settings.${key} has the default ${showValue(spec.default)}, and takes ${setting.expected}.`);
  return { ...setting, default: spec.default };
}

/** The dotted names that a layer's plugins cannot give to settings or counters of their own. */
function takenNames(layer: PluginLayer, kind: "settings" | "results"): string[] {
  const { sections, shared } = PLUGIN_LAYERS[layer];
  return sections.flatMap((section) => {
    const owners = layer === "eviction" ? policiesOf(section).filter(({ evicts }) => evicts) : [shared];
    const names = owners.flatMap((owner) => Object.keys(owner?.[kind] ?? {}));
    const ofEviction =
      layer === "eviction" ? evictionPolicies.flatMap((one) => Object.keys(one.settings)) : [];
    const own = kind === "settings" ? ["type", ...names.filter((name) => !ofEviction.includes(name))] : names;
    return own.map((name) => `${section}.${name}`);
  });
}

function settingsOf({ layer, settings = {} }: Plugin, refuse: Refuse): SettingTable {
  if (!isTree(settings)) refuse(`settings is ${showValue(settings)}, and must be an object.`);
  const table = { ...PLUGIN_LAYERS[layer].shared?.settings };
  for (const [key, spec] of Object.entries(settings)) {
    if (!isMemberName(key)) refuse(`a setting cannot be named "${key}". Use a word such as hotShare.`);
    const taken = takenNames(layer, "settings").find((dotted) => dotted.endsWith(`.${key}`));
    if (taken !== undefined) refuse(`the setting ${taken} is already taken. Rename it.`);
    table[key] = settingOf(key, spec, refuse);
  }
  return table;
}

/** `origin` says where the plugin was given, for messages. */
export function checkPlugin(given: unknown, origin: string): Plugin {
  const refuse: Refuse = (problem) => {
    throw new SettingsError(`${origin}: ${problem}`);
  };
  if (!isTree(given))
    refuse(`a plugin is an object with a layer, a name and a create method, not ${showValue(given)}.`);
  const { layer, name, create } = given;
  if (layer === undefined && "default" in given) refuse("this is a module. Give its default export.");
  if (!isPluginLayer(layer))
    refuse(
      `a plugin's layer cannot be ${showValue(layer)}. ${suggest(String(layer), Object.keys(PLUGIN_LAYERS))}`,
    );
  // A name must survive a command line, where 12 is a number and a comma parts a list.
  if (typeof name !== "string" || !/^[\p{L}\d][\p{L}\w.+-]*$/u.test(name) || parseLiteral(name) !== name)
    refuse(`a plugin's name cannot be ${showValue(name)}. Use a word, such as "my-policy".`);
  const about = (problem: string): never => refuse(`the ${layer} plugin ${name} ${problem}`);
  for (const key of Object.keys(given)) {
    const advice = KEYS.includes(key) ? "" : suggest(key, KEYS);
    if (advice.startsWith("Did")) about(`has a key ${key}. ${advice}`);
  }
  for (const key of ["summary", "source"]) {
    if (typeof (given[key] ?? "") !== "string")
      about(`has ${showValue(given[key])} for its ${key}. Give text.`);
  }
  if (typeof create !== "function") about(`lacks the method create: it is ${showValue(create)}.`);
  return given as unknown as Plugin;
}

export function entryOf(definition: Plugin, hash: string, file?: string): Policy {
  const { layer, name, summary = "", source } = definition;
  const settings = settingsOf(definition, (problem) => {
    throw new SettingsError(aboutPlugin(definition, problem));
  });
  const { methods, shared } = PLUGIN_LAYERS[layer];
  const results = shared?.results;
  const plugin = new LoadedPlugin(
    definition,
    hash,
    file,
    methods,
    Object.keys(settings),
    takenNames(layer, "results"),
  );
  const entry: Policy = { name, summary, source, settings, results, plugin };
  if (layer !== "placement") return entry;
  return {
    ...entry,
    streams: (context) => plugin.streams(context),
    parameters: ({ streams }) => ({ "streams.count": streams.count, "streams.fanOut": streams.fanOut }),
  };
}
