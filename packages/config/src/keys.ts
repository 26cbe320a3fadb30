// Settings by dotted name: which exist, and moving between that form and nested objects.
import { SettingsError } from "@nandlab/engine";
import { evictionPolicies, withEviction } from "./catalog/eviction.js";
import { LAYER_NAMES, LAYERS, type LayerName, PLAIN_SECTIONS, TOP_LEVEL } from "./catalog/index.js";
import { isTooDeep, tooDeep } from "./nesting.js";
import { isPluginLayer, takesPlugins } from "./plugins/layers.js";
import type { LoadedPlugin } from "./plugins/loaded.js";
import type { Policy } from "./policy.js";
import { PRESETS } from "./presets.js";
import { choice, type Setting } from "./setting.js";
import { clip, suggest } from "./suggest.js";

export type Tree = Record<string, unknown>;

const SECTION_NAMES: string[] = [...Object.keys(PLAIN_SECTIONS), ...LAYER_NAMES];

export function policiesOf(layer: LayerName): readonly Policy[] {
  return LAYERS[layer].policies;
}

export function prefixed<Value>(section: string, table: Record<string, Value>): [string, Value][] {
  return Object.entries(table).map(([key, value]) => [`${section}.${key}`, value]);
}

/** The policies that settings can name: the built-in ones, and those of plugins. */
export class Catalog {
  static readonly builtIn = new Catalog([]);
  /** The settings that every run takes. */
  readonly commonSettings: ReadonlyMap<string, Setting>;
  readonly keys: ReadonlySet<string>;

  constructor(readonly added: readonly Policy[]) {
    this.commonSettings = new Map<string, Setting>([
      ["preset", choice("A named device, which other settings then change.", Object.keys(PRESETS), {})],
      ...Object.entries(TOP_LEVEL),
      ...Object.entries(PLAIN_SECTIONS).flatMap(([section, table]) => prefixed<Setting>(section, table)),
      ...LAYER_NAMES.map((layer): [string, Setting] => [`${layer}.type`, this.typeSetting(layer)]),
    ]);
    this.keys = new Set([
      ...this.commonSettings.keys(),
      ...LAYER_NAMES.flatMap((layer) =>
        this.policiesOf(layer).flatMap((policy) =>
          Object.keys(policy.settings).map((key) => `${layer}.${key}`),
        ),
      ),
    ]);
  }

  /** A catalog may stand among sources of settings, which can then name its plugins. No file's data is one. */
  static among(sources: readonly unknown[]): Catalog {
    return sources.find((source) => source instanceof Catalog) ?? Catalog.builtIn;
  }

  get plugins(): LoadedPlugin[] {
    return this.added.flatMap(({ plugin }) => plugin ?? []);
  }

  policiesOf(layer: LayerName | "eviction"): readonly Policy[] {
    const added = this.added.filter(({ plugin }) => plugin?.layer === layer);
    if (layer === "eviction") return [...evictionPolicies, ...added];
    const builtIn = policiesOf(layer)
      .filter(({ name }) => !added.some((plugin) => plugin.name === name))
      .map((policy) => (policy.evicts ? withEviction(policy, this.policiesOf("eviction")) : policy));
    return [...builtIn, ...added];
  }

  private typeSetting(layer: LayerName): Setting {
    const names = this.policiesOf(layer).map((policy) => policy.name);
    const setting = choice(`${LAYERS[layer].description}.`, names, { default: names[0] });
    return { ...setting, takesPlugins: isPluginLayer(layer) };
  }
}

/** Settings, of which the later win, and the catalog that they are read by. */
export type Sources = readonly (Tree | Catalog)[];

export const COMMON_SETTINGS = Catalog.builtIn.commonSettings;

export const HOW_PLUGINS_LOAD =
  "A plugin is code, so only --plugin FILE or the library's plugins option loads one.";

export function isTree(value: unknown): value is Tree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function unknownKey(key: string, catalog: Catalog): SettingsError {
  const [section = "", name = section] = key.split(".");
  const keys = [...catalog.keys];
  const elsewhere = keys.filter((known) => known.endsWith(`.${name}`));
  const prefix = `${section}.`;
  const siblings = keys.flatMap((known) => (known.startsWith(prefix) ? [known.slice(prefix.length)] : []));
  let advice = suggest(name, siblings, prefix);
  if (elsewhere.length === 1) advice = `Did you mean ${elsewhere[0]}?`;
  else if (siblings.length === 0)
    advice = suggest(section, [...SECTION_NAMES, "preset", ...Object.keys(TOP_LEVEL)]);
  if (/^plugins?$/.test(name)) advice = HOW_PLUGINS_LOAD;
  else if (!advice.startsWith("Did") && takesPlugins(section) && catalog.added.length === 0)
    advice += " A plugin's setting needs its --plugin FILE.";
  return new SettingsError(`There is no setting ${clip(key)}. ${advice}`);
}

/** Sets a value at a path of keys. Tables are merged, and never changed in place. */
function withValue(tree: unknown, path: readonly string[], value: unknown): unknown {
  const [key, ...rest] = path;
  const base = isTree(tree) ? tree : {};
  if (key !== undefined) return { ...base, [key]: withValue(base[key], rest, value) };
  return isTree(value) ? { ...base, ...value } : value;
}

/** Reads sources of settings, nested or dotted, of which the later win. A null unsets a key. */
export function flatten(...sources: readonly unknown[]): Map<string, unknown> {
  const catalog = Catalog.among(sources);
  const values = new Map<string, unknown>();
  const add = (path: string[], value: unknown): void => {
    if (value === undefined) return;
    const key = path.slice(0, 2).join(".");
    if (SECTION_NAMES.includes(key)) {
      if (!isTree(value)) {
        const example = [...catalog.keys].find((known) => known.startsWith(`${key}.`));
        throw new SettingsError(`${key} is a section, not a setting. Set a key in it, such as ${example}.`);
      }
      for (const [name, inner] of Object.entries(value)) add([key, ...name.split(".")], inner);
    } else if (!catalog.keys.has(key)) {
      throw unknownKey(key, catalog);
    } else if (value === null && path.length <= 2) {
      values.delete(key);
    } else {
      values.set(key, withValue(values.get(key), path.slice(2), value));
    }
  };
  for (const source of sources) {
    if (source instanceof Catalog) continue;
    if (!isTree(source))
      throw new SettingsError('Settings are an object, such as { ftl: { type: "page" } }.');
    if (isTooDeep(source)) throw tooDeep("A setting");
    for (const [key, value] of Object.entries(source)) if (key !== "$schema") add(key.split("."), value);
  }
  return values;
}

export function nest(values: Iterable<[string, unknown]>): Tree {
  let tree: unknown = {};
  for (const [key, value] of values) if (value !== undefined) tree = withValue(tree, key.split("."), value);
  return tree as Tree;
}
