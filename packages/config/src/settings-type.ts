// The types of the settings as a whole.
import type { LayerName, TOP_LEVEL } from "./catalog/index.js";
import type { CheckedLayers, Lists, Plausible, SectionLists } from "./checked-settings.js";
import type { PluginSection } from "./plugins/layers.js";
import type { PresetName } from "./presets.js";
import type { Inputs, Sections } from "./sections-type.js";

type TopLevel = Inputs<typeof TOP_LEVEL> & { preset?: PresetName };

/** What a user may set. docs/settings.md describes each key. */
export type Settings = Omit<Sections, LayerName> & CheckedLayers & TopLevel;

/** Settings for several variants, so that a section may hold the keys of any of its policies. */
export type SharedSettings = Sections & TopLevel;

/** What a function takes: `Settings`, or the like with a `type` that may be one of several policies. */
export type SettingsArgument<Given> = Settings | Plausible<Given, SharedSettings>;

/** With plugins, their sections take any name and any key. */
export type SettingsWithPlugins = Omit<SharedSettings, PluginSection> & {
  [Section in PluginSection]?: SharedSettings[Section] | { type?: string; [key: string]: unknown };
};

export type VariationsWithPlugins = Omit<Variations, PluginSection | `${PluginSection}.${string}`> &
  Partial<Record<PluginSection, object> & Record<`${PluginSection}.${string}`, readonly unknown[]>>;

/** The values to try for some settings. `null` leaves one unset. */
export type Variations = SectionLists & Lists<TopLevel>;

type AsNumbers<Section, Key extends keyof Section> = Omit<Section, Key> & Record<Key, number>;
type Device = NonNullable<Sections["device"]>;

/** A number, or the word or time that was given in its place. Programs that take it for a number must still compile. */
// biome-ignore lint/suspicious/noExplicitAny: no other type is both assignable to number and comparable with a string
type NumberOrText = any;

/** The settings of a run, with every default filled in and every size in bytes. */
export type Config = Required<Omit<Settings, "preset" | "device" | "replay">> & {
  device: AsNumbers<
    Required<Omit<Device, "endurance" | "age">>,
    "capacity" | "pageSize" | "mappingUnit" | "overProvisioning"
  > &
    Pick<Device, "endurance"> & { age: NumberOrText };
  replay: Omit<NonNullable<Sections["replay"]>, "warmup" | "limit"> & {
    warmup?: NumberOrText;
    limit?: NumberOrText;
  };
};
