export { CAUSES } from "../wasm/causes.js";
export type { BlockStates } from "./blocks.js";
export {
  type CommandObserver,
  type CounterCell,
  Engine,
  engineBuild,
  type RequestObserver,
  type Sample,
} from "./engine.js";
export {
  EngineFull,
  type ErrorReport,
  NandlabError,
  reportError,
  reviveError,
  SettingsError,
  VerificationError,
} from "./errors.js";
export { type JobPace, jobParameters, MAX_JOBS, MAX_JOBS_DEPTH } from "./jobs.js";
export type { LatencyCounts } from "./latencies.js";
export type { ReadyPlugin, ReadyPlugins } from "./plugins/caller.js";
export { pluginCounterPrefix } from "./plugins/counter.js";
export { aboutPlugin, describeThrown, pluginThrew, showValue } from "./plugins/errors.js";
export type { Counter, MethodsByLayer, PluginLayer } from "./plugins/methods.js";
export {
  AFTER_PREVIOUS_NS,
  MAX_HANDLE,
  MAX_REQUEST_BYTES,
  MAX_TRIM_BYTES,
  OP_NAMES,
  Op,
  type OpName,
  REQUEST_BYTES,
  RequestBatch,
  SECTOR_BYTES,
} from "./request-batch.js";
export { Tapes } from "./tapes.js";
export type { TraceCounts } from "./trace-counts.js";
export { abortHandler, compileBase64, instantiate } from "./wasm.js";
export { type DieObserver, PARTS, PARTS_STRIDE, STEPS } from "./watch.js";
