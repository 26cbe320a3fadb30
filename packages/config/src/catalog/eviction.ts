// The policies that order a cache's keys. They have no section: a cache's `replacement` names one.
import type { Foresight } from "../foresight.js";
import { type Policy, policy, type SettingTable } from "../policy.js";
import { choice, real, type Setting } from "../setting.js";

const cflru = policy({
  name: "cflru",
  summary: "LRU that takes a clean key first, if there is one among the least recent.",
  source: "Park et al., 2006",
  settings: {
    cleanFirstShare: real(
      "With replacement = cflru: the share of the cache, the least recent, in which clean keys go first. 0 is lru.",
      { default: 0.25, max: 1 },
    ),
  },
});

export const evictionPolicies = [
  policy({ name: "lru", summary: "The key that was used longest ago.", settings: {} }),
  policy({ name: "fifo", summary: "The key that came in first.", settings: {} }),
  policy({
    name: "clock",
    summary: "FIFO in which a key that has had a hit goes round again.",
    source: "Corbató, 1968",
    settings: {},
  }),
  policy({
    name: "segmented",
    summary: "LRU that shields keys that have had a hit, in up to 80% of the cache.",
    source: "Karedla et al., 1994",
    settings: {},
  }),
  policy({
    name: "arc",
    summary: "Splits the cache between keys used once and keys used again, by which side's victims return.",
    source: "Megiddo and Modha, 2003",
    settings: {},
  }),
  policy({
    name: "sieve",
    summary: "A hand moves from old keys to new, and takes the first with no hit since it last passed.",
    source: "Zhang et al., 2024",
    settings: {},
  }),
  policy({
    name: "s3-fifo",
    summary: "A small FIFO queue that drops new keys early, before a main one for keys that are used again.",
    source: "Yang et al., 2023",
    settings: {},
  }),
  cflru,
  policy({
    name: "optimal",
    summary: "Knows the future, and takes the key that is needed last.",
    source: "Belady, 1966",
    settings: {},
  }),
] as const;

export const EVICTION_DESCRIPTION = "A cache's order of eviction";

type EvictionName = (typeof evictionPolicies)[number]["name"];

function replacementAmong<Name extends string>(
  policies: readonly Policy<Name>[],
  fallback: Name,
): Setting<Name> {
  const names = policies.map(({ name }) => name);
  return { ...choice("The eviction policy.", names, { default: fallback }), takesPlugins: true };
}

/** What a cache's entry takes: `replacement`, and the settings of the policies that it can name. */
export function evictionSettings(
  fallback: EvictionName,
): { replacement: Setting<EvictionName> } & typeof cflru.settings {
  return { replacement: replacementAmong(evictionPolicies, fallback), ...cflru.settings };
}

/** A cache's entry with these as its eviction policies, and the settings of those in `taken`. */
export function withEviction(cache: Policy, policies: readonly Policy[], taken = policies): Policy {
  const isOwn = ([key]: [string, Setting]): boolean => !policies.some(({ settings }) => key in settings);
  const settings: SettingTable = Object.assign(
    Object.fromEntries(Object.entries(cache.settings).filter(isOwn)),
    { replacement: replacementAmong(policies, cache.settings.replacement?.default as string) },
    ...taken.map((one) => one.settings),
  );
  return { ...cache, settings };
}

/** The need of the future of a section's cache, if its `replacement` is `optimal`. */
export function optimalForesight(
  section: string,
  replacement: unknown,
  need: Pick<Foresight, "takesReads" | "isOfBuffer">,
): Foresight | undefined {
  if (replacement !== "optimal") return undefined;
  return { setting: `${section}.replacement = optimal`, instead: "lru", ...need };
}
