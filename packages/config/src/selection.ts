import { SettingsError } from "@nandlab/engine";
import { withEviction } from "./catalog/eviction.js";
import { LAYER_NAMES, type LayerName } from "./catalog/index.js";
import type { Foresight } from "./foresight.js";
import { Catalog, flatten, prefixed } from "./keys.js";
import { isTooDeep, tooDeep } from "./nesting.js";
import type { LoadedPlugin } from "./plugins/loaded.js";
import type { Policy } from "./policy.js";
import type { Preset } from "./preset.js";
import { PRESETS, type PresetName } from "./presets.js";
import { isDerived, type Setting } from "./setting.js";
import { clip, suggest } from "./suggest.js";

export function parseValue(key: string, setting: Setting, input: unknown): unknown {
  const value = setting.parse(input);
  if (value !== undefined) return value;
  if (isTooDeep(input)) throw tooDeep(key);
  const words = setting.choices.filter((word) => typeof word === "string");
  const advice = typeof input === "string" ? suggest(input, words) : "";
  const shown =
    typeof input === "string" || typeof input === "object" ? JSON.stringify(input) : String(input);
  const otherwise = setting.takesPlugins ? " A plugin's policy needs its --plugin FILE." : "";
  const hint = advice.startsWith("Did") ? ` ${advice}` : otherwise;
  throw new SettingsError(`${key} cannot be ${clip(shown)}: it takes ${setting.expected}.${hint}`);
}

/** The policies that some settings choose, and the values given, checked as far as can be without a capacity. */
export class Selection {
  readonly policies = {} as Record<LayerName, Policy>;
  /** Every setting that these policies take. */
  readonly settings: Map<string, Setting>;
  readonly catalog: Catalog;
  /** The given keys that they do not take, each with the reason. */
  readonly strays = new Map<string, string>();
  private readonly values = new Map<string, unknown>();
  private readonly exclusions = new Map<string, string>();
  private readonly given: ReadonlyMap<string, unknown>;
  private readonly presetKeys: ReadonlySet<string>;
  private readonly sources: readonly unknown[];

  constructor(...sources: readonly unknown[]) {
    this.sources = sources;
    this.catalog = Catalog.among(sources);
    this.settings = new Map(this.catalog.commonSettings);
    const given = flatten(...sources);
    const preset = this.take("preset", given) as PresetName | undefined;
    const offered = flatten(preset === undefined ? {} : PRESETS[preset].settings);
    this.given = given;
    this.presetKeys = new Set(offered.keys());
    const count = (key: string): number => (this.take(key, given) ?? this.take(key, offered) ?? 1) as number;
    const hasOneDie = count("device.channels") * count("device.diesPerChannel") === 1;
    if (!hasOneDie && !offered.has("controller.type")) offered.set("controller.type", "queued");
    const choose = (layer: LayerName): Policy => {
      const key = `${layer}.type`;
      const name = this.take(key, given) ?? this.take(key, offered) ?? this.value(key);
      return this.catalog.policiesOf(layer).find((policy) => policy.name === name) as Policy;
    };
    for (const [key, value] of LAYER_NAMES.flatMap((layer) => Object.entries(choose(layer).defaults ?? {}))) {
      if (!offered.has(key)) offered.set(key, value);
    }
    for (const layer of LAYER_NAMES) {
      const policy = choose(layer);
      this.adopt(layer, policy.evicts ? this.withChosenEviction(layer, policy, offered) : policy);
    }
    for (const key of this.exclusions.keys()) this.exclude(key);

    for (const [key, input] of given) {
      const reason = this.whyNotTaken(key, input);
      if (reason !== undefined) this.strays.set(key, reason);
    }
    for (const key of this.settings.keys()) {
      if (this.exclusionOf(key) === undefined) this.take(key, given.has(key) ? given : offered);
    }
  }

  /** Reads settings for one run, in which a key that the policies do not take is an error. */
  static strict(...sources: readonly unknown[]): Selection {
    const selection = new Selection(...sources);
    for (const reason of selection.strays.values()) throw new SettingsError(reason);
    return selection;
  }

  /** These settings with some more on top. */
  with(source: unknown): Selection {
    return Selection.strict(...this.sources, source);
  }

  originOf(key: string): "given" | "preset" | "default" {
    return this.given.has(key) ? "given" : this.presetKeys.has(key) ? "preset" : "default";
  }

  /** One for each policy that must know the future. */
  get foresights(): Foresight[] {
    return LAYER_NAMES.flatMap((layer) => this.policies[layer].foresight?.(this) ?? []);
  }

  /** Those of the catalog's plugins that are chosen. */
  get plugins(): LoadedPlugin[] {
    return [...new Set(LAYER_NAMES.flatMap((layer) => this.policies[layer].plugin ?? []))];
  }

  /** Whether the placement looks at the handles of writes. */
  get takesHandles(): boolean {
    return this.settings.has("placement.handles") || this.policies.placement.plugin !== undefined;
  }

  get preset(): Preset | undefined {
    return PRESETS[this.value("preset") as PresetName];
  }

  /** The value given, or else a default that needs no device. */
  value(key: string): unknown {
    if (this.values.has(key)) return this.values.get(key);
    const setting = this.settings.get(key);
    if (setting?.default === undefined || isDerived(setting.default)) return undefined;
    return typeof setting.default === "string" ? setting.parse(setting.default) : setting.default;
  }

  private take(key: string, from: ReadonlyMap<string, unknown>): unknown {
    if (!from.has(key)) return undefined;
    this.values.set(key, parseValue(key, this.settings.get(key) as Setting, from.get(key)));
    return this.values.get(key);
  }

  /** A cache's entry with the settings, and any code, of the one eviction policy that it is to have. */
  private withChosenEviction(layer: LayerName, cache: Policy, offered: ReadonlyMap<string, unknown>): Policy {
    const [key, setting] = [`${layer}.replacement`, cache.settings.replacement as Setting];
    const name = parseValue(key, setting, this.given.get(key) ?? offered.get(key) ?? setting.default);
    const policies = this.catalog.policiesOf("eviction");
    const chosen = policies.filter((policy) => policy.name === name);
    return { ...withEviction(cache, policies, chosen), plugin: chosen[0]?.plugin };
  }

  private adopt(layer: LayerName, policy: Policy): void {
    this.policies[layer] = policy;
    for (const [key, setting] of prefixed(layer, policy.settings)) this.settings.set(key, setting);
    for (const [key, reason] of Object.entries(policy.excludes ?? {})) {
      this.exclusions.set(key, `has no meaning with ${layer}.type = ${policy.name}: ${reason}`);
    }
  }

  /** An excluded setting goes. An excluded layer falls back to its default policy. */
  private exclude(key: string): void {
    const layer = LAYER_NAMES.find((name) => name === key);
    if (layer === undefined) {
      this.settings.delete(key);
      return;
    }
    for (const [own] of prefixed(layer, this.policies[layer].settings)) this.settings.delete(own);
    this.values.delete(`${layer}.type`);
    this.policies[layer] = this.catalog.policiesOf(layer)[0] as Policy;
  }

  private exclusionOf(key: string): string | undefined {
    return this.exclusions.get(key) ?? this.exclusions.get(key.split(".")[0] as string);
  }

  private whyNotTaken(key: string, input: unknown): string | undefined {
    const exclusion = this.exclusionOf(key);
    if (exclusion !== undefined)
      return input === this.value(key) ? undefined : `${key} ${exclusion}. Leave it out.`;
    if (this.settings.has(key)) return undefined;
    const [layer, name] = key.split(".") as [LayerName, string];
    const takersIn = (where: LayerName | "eviction"): string[] =>
      this.catalog.policiesOf(where).flatMap((policy) => (name in policy.settings ? [policy.name] : []));
    const isOfEviction = this.policies[layer].evicts && takersIn("eviction").length > 0;
    const [by, takers] = isOfEviction ? ["replacement", takersIn("eviction")] : ["type", takersIn(layer)];
    const chosen = isOfEviction ? this.value(`${layer}.replacement`) : this.policies[layer].name;
    return `${key} is not a setting of ${layer}.${by} = ${chosen}. Leave it out, or choose a ${by} that takes it: ${takers.join(", ")}.`;
  }
}
