// A result's settings, by dotted name.
import {
  COMMON_SETTINGS,
  type Config,
  isTree,
  LAYER_NAMES,
  LAYERS,
  policiesOf,
  type Setting,
} from "@nandlab/config";
import type { Result } from "@nandlab/simulator";

const SETTINGS = new Map<string, Setting>([
  ...COMMON_SETTINGS,
  ...LAYER_NAMES.flatMap((layer) =>
    policiesOf(layer).flatMap(({ settings }) =>
      Object.entries(settings).map(([name, setting]): [string, Setting] => [`${layer}.${name}`, setting]),
    ),
  ),
]);

const UNITS_BY_NAME: readonly [RegExp, string][] = [
  [/PerSecond$/, "bytes/s"],
  [/Us$/, "µs"],
  [/overProvisioning$/, "spare / logical size"],
  [/pagesPerBlock$/, "pages"],
  [/(Share|\.fill|\.padding)$/, "share"],
  [/\.(queueDepth|warmup|limit)$/, "requests"],
  [/^replay\.speed$/, "× the trace's rate"],
];

export function settingValue(config: Config, key: string): unknown {
  return key.split(".").reduce<unknown>((tree, name) => (isTree(tree) ? tree[name] : undefined), config);
}

/** Policies may each have their own meaning for one key, so this is the meaning in that run. */
export function defineSetting({ config }: Result, key: string): string {
  const [section, name = ""] = key.split(".");
  const layer = LAYER_NAMES.find((one) => one === section);
  if (layer !== undefined && name === "type") return `${LAYERS[layer].description}.`;
  const policy = layer && policiesOf(layer).find((one) => one.name === config[layer]?.type);
  const setting = layer === undefined ? SETTINGS.get(key) : policy?.settings[name];
  return (
    setting?.description ?? (key === "preset" ? "A named set of a drive's settings." : "A plugin's setting.")
  );
}

/** The unit of a numeric setting, where its kind or its name gives one. */
export function settingUnit(key: string): string | undefined {
  const named = UNITS_BY_NAME.find(([pattern]) => pattern.test(key))?.[1];
  return named ?? (SETTINGS.get(key)?.show(1024) === "1KiB" ? "bytes" : undefined);
}

/** A value as a user would type it. */
export function showSetting(key: string, value: unknown): string {
  if (typeof value === "object") return JSON.stringify(value);
  return typeof value === "number" ? (SETTINGS.get(key)?.show ?? String)(value) : String(value);
}

export function shownSettings(config: Config): Map<string, string> {
  const shown = new Map<string, string>();
  for (const [section, tree] of Object.entries(config)) {
    const keys = isTree(tree) ? Object.keys(tree).map((name) => `${section}.${name}`) : [section];
    for (const key of keys) shown.set(key, showSetting(key, settingValue(config, key)));
  }
  return shown;
}
