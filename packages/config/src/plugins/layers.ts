// The one description of each layer that takes plugins. Their checks, types, catalog entries and hints derive from it.
import type { MethodsByLayer, PluginLayer } from "@nandlab/engine";
import { gcResults } from "../catalog/gc.js";
import type { LayerName } from "../catalog/index.js";
import { groupResults, groupSettings } from "../catalog/write-buffer.js";
import type { Policy } from "../policy.js";

/** The compiler holds this to the interface: each of its methods, and whether it may be left out. */
type Needs<Methods> = {
  [Name in keyof Methods as NonNullable<Methods[Name]> extends number
    ? never
    : Name]-?: undefined extends Methods[Name] ? "optional" : "needed";
};

interface Description<Methods> {
  /** A plugin is chosen by this key in any of these sections, and its settings and counters lie there. */
  key: string;
  sections: readonly LayerName[];
  methods: Needs<Methods>;
  /** What every plugin of the layer has without asking. */
  shared?: Partial<Pick<Policy, "settings" | "results">>;
}

const DESCRIPTIONS = {
  gc: {
    key: "type",
    sections: ["gc"],
    methods: { onClose: "needed", remove: "needed", choose: "needed", onInvalidate: "optional" },
    shared: { results: gcResults },
  },
  placement: { key: "type", sections: ["placement"], methods: { onWrite: "needed", onMove: "needed" } },
  buffer: {
    key: "type",
    sections: ["buffer"],
    methods: { insert: "needed", remove: "needed", victim: "needed", onLookup: "optional" },
    shared: { settings: groupSettings("none"), results: groupResults },
  },
  eviction: {
    key: "replacement",
    sections: ["buffer", "ftl"],
    methods: {
      onInsert: "needed",
      onHit: "needed",
      remove: "needed",
      evict: "needed",
      onClean: "optional",
      onDirty: "optional",
      onResize: "optional",
    },
  },
} as const satisfies { [Layer in PluginLayer]: Description<MethodsByLayer[Layer]> };

export const PLUGIN_LAYERS: Record<PluginLayer, Description<unknown>> = DESCRIPTIONS;

/** A section in which a plugin can be chosen. */
export type PluginSection = (typeof DESCRIPTIONS)[PluginLayer]["sections"][number];

export function isPluginLayer(name: unknown): name is PluginLayer {
  return typeof name === "string" && Object.hasOwn(PLUGIN_LAYERS, name);
}

/** The dotted settings that can name a plugin of this layer. */
export function keysChoosing(layer: PluginLayer): string[] {
  const { key, sections } = PLUGIN_LAYERS[layer];
  return sections.map((section) => `${section}.${key}`);
}

export function takesPlugins(section: unknown): boolean {
  return Object.values(PLUGIN_LAYERS).some(({ sections }) => sections.includes(section as LayerName));
}
