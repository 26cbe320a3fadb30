export { EVICTION_DESCRIPTION } from "./catalog/eviction.js";
export { LAYER_NAMES, LAYERS, type LayerName, PLAIN_SECTIONS, TOP_LEVEL } from "./catalog/index.js";
export { slcBlocksOf } from "./catalog/slc-cache.js";
export { FORMAT_NAMES, type FormatName, TIME_UNITS, type TimeUnit } from "./catalog/trace.js";
export { COLUMNS_EXAMPLE, splitCondition, type TraceColumns } from "./catalog/trace-columns.js";
export type { Context, Geometry, Measured, StreamLabel, StreamLayout } from "./context.js";
export { IDLE_US } from "./drive-presets.js";
export { parseDuration } from "./duration.js";
export { encodingOf } from "./encoding.js";
export type { Foresight } from "./foresight.js";
export {
  geometryOf,
  isSparse,
  largestCapacity,
  largestSampled,
  largestWhole,
  leastBlockPages,
  leastSampleParts,
  MAX_MAPPING_UNIT,
} from "./geometry.js";
export {
  Catalog,
  COMMON_SETTINGS,
  flatten,
  HOW_PLUGINS_LOAD,
  isTree,
  nest,
  policiesOf,
  type Sources,
  type Tree,
} from "./keys.js";
export type { Member, Scale } from "./member.js";
export type { Members } from "./members.js";
export { isTooDeep, MAX_DEPTH } from "./nesting.js";
export { catalogWith, type GivenPlugin } from "./plugins/catalog.js";
export { keysChoosing, PLUGIN_LAYERS, type PluginSection, takesPlugins } from "./plugins/layers.js";
export type {
  BufferPlugin,
  EvictionPlugin,
  GcPlugin,
  PlacementPlugin,
  Plugin,
  PluginOptions,
} from "./plugins/types.js";
export type { Policy, SettingTable } from "./policy.js";
export { PRESETS } from "./presets.js";
export { type Limit, limitOf } from "./replay-limit.js";
export { Resolved } from "./resolved.js";
export { type Sampling, samplingOf } from "./sampling.js";
export { parseValue, Selection } from "./selection.js";
export { choice, flag, isDerived, real, type Setting, size, whole } from "./setting.js";
export {
  MAX_SETTINGS_BYTES,
  parseList,
  parseLiteral,
  parseSettingsFile,
  splitAssignment,
} from "./settings-file.js";
export type {
  Config,
  Settings,
  SettingsArgument,
  SettingsWithPlugins,
  SharedSettings,
  Variations,
  VariationsWithPlugins,
} from "./settings-type.js";
export { steadyModelOf } from "./steady-model.js";
export { clip, suggest } from "./suggest.js";
export { asOperand, printable, shellWord } from "./terminal-text.js";
export { formatCount, formatSize, GIB, KIB, MIB, parseSize, ratio, sizeLiteral } from "./units.js";
