// What a plugin is. docs/writing-a-policy.md is the guide.
import type { Counter, MethodsByLayer, PluginLayer } from "@nandlab/engine";

/** The device as a policy sees it: a page is the mapping unit, and a block is one physical block in every plane. */
export interface PluginGeometry {
  pageSize: number;
  pagesPerBlock: number;
  logicalBlocks: number;
  physicalBlocks: number;
  logicalPages: number;
  physicalPages: number;
}

/** A setting takes values of its default's type. */
export type PluginSetting<Value = number | boolean | string> = { summary?: string } & (Value extends number
  ? { default: number; min?: number; max?: number; integer?: boolean }
  : Value extends string
    ? { default: string; choices?: readonly string[] }
    : { default: boolean });

/** Unless a plugin's type names its settings, it may use each as it likes. */
// biome-ignore lint/suspicious/noExplicitAny: unknown would need a cast at each use
type AnySettings = Record<string, any>;

export interface PluginContext<Values = AnySettings> {
  /** The settings of its layer, with every default filled in. */
  settings: Values;
  geometry: PluginGeometry;
  /** The run's `seed`, from which any random choice must follow. */
  seed: number;
  /** The counter that the result holds under this name, in the plugin's layer. */
  counter(name: string): Counter;
}

export interface EvictionContext<Values = AnySettings> extends PluginContext<Values> {
  /** The most keys that the cache holds. */
  capacity: number;
}

interface PluginOf<Layer extends PluginLayer, Values> {
  layer: Layer;
  /** The value of its layer's `type`, or for eviction of a cache's `replacement`. */
  name: string;
  summary?: string;
  /** The paper that it comes from. */
  source?: string;
  settings?: { [Key in keyof Values]: PluginSetting<Values[Key]> };
  /** Makes the policy of one device. It may be called several times for a run, so keep all state inside it. */
  create(
    context: Layer extends "eviction" ? EvictionContext<Values> : PluginContext<Values>,
  ): MethodsByLayer[Layer];
}

export type GcPlugin<Values = AnySettings> = PluginOf<"gc", Values>;
export type PlacementPlugin<Values = AnySettings> = PluginOf<"placement", Values>;
export type BufferPlugin<Values = AnySettings> = PluginOf<"buffer", Values>;
export type EvictionPlugin<Values = AnySettings> = PluginOf<"eviction", Values>;

/** A policy in JavaScript. */
// biome-ignore lint/suspicious/noExplicitAny: it stands for every plugin, whatever its settings
export type Plugin = { [Layer in PluginLayer]: PluginOf<Layer, any> }[PluginLayer];

export interface PluginOptions {
  /** Policies that the settings may then name, beside the built-in ones. An item may be a list of them. */
  plugins: readonly (Plugin | readonly Plugin[])[] | undefined;
}
