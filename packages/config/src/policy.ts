import type { Context, StreamLabel, StreamLayout } from "./context.js";
import type { Foresight } from "./foresight.js";
import type { Member } from "./member.js";
import type { LoadedPlugin } from "./plugins/loaded.js";
import type { Derived, Setting } from "./setting.js";

export type SettingTable = Record<string, Setting>;

/** A catalog entry: all that the rest of nandlab knows of a policy. */
export interface Policy<Name extends string = string, Settings extends SettingTable = SettingTable> {
  /** The value of its section's `type`. */
  name: Name;
  summary: string;
  /** A plugin may have had its name before it did, and then takes its place. */
  yieldsName?: boolean;
  /** The paper that it comes from. */
  source?: string;
  settings: Settings;
  results?: Record<string, Member>;
  /** Whether it is a cache whose `replacement` names an eviction policy. Its settings then include `evictionSettings`. */
  evicts?: boolean;
  /** For an FTL: the spare blocks without which it cannot run. */
  spareBlocks?: Derived<number>;
  /** For an FTL whose state grows under random writes: the physical pages that the engine can hold of an aged device. */
  mostAgedPages?: number;
  /** For an FTL or a placement: whether it keeps nothing for a page that the trace has not touched, and so runs at full size. */
  isSparse?: boolean;
  /** For an FTL or a placement: whether only a long ageing of the device itself gives it its steady state. */
  agesSlowly?: boolean;
  /** For a placement: its streams, as its class in the engine states them. */
  streams?(context: Context): StreamLayout;
  /** What each of those streams holds. */
  streamLabels?(context: Context): StreamLabel[];
  /** What it must know of the future with these settings, if anything. */
  foresight?(settings: Pick<Context, "value">): Foresight | undefined;
  /** For an FTL whose mapping space can grow and shrink under a partition: the least bytes that it works with. */
  leastMappingBytes?: Derived<number>;
  /** Defaults for other sections' settings, by dotted name, where their policies take them. */
  defaults?: Record<string, unknown>;
  /** Other sections, or their settings, that have no meaning beside it, each with the reason. */
  excludes?: Record<string, string>;
  /** Numbers that the engine asks for by dotted name, beside the settings. They win over a setting of that name. */
  parameters?(context: Context): Record<string, number>;
  /** Its code, if it is a plugin's. In a selection, a cache has that of its eviction policy. */
  plugin?: LoadedPlugin;
  /** Says why it cannot run with these settings, and what to change; or returns undefined. */
  refuse?(context: Context): string | undefined;
}

/** Keeps an entry's name and settings in its type, from which the type `Settings` is made. */
export function policy<const Name extends string, Settings extends SettingTable>(
  entry: Policy<Name, Settings>,
): Policy<Name, Settings> {
  return entry;
}

/** A layer of the device, with the policies that `type` chooses from. The first is the default. */
export interface Layer {
  description: string;
  policies: readonly Policy[];
}
