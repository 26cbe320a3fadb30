// What the other packages use, beside the public names.
export type { RequestObserver } from "@nandlab/engine";
export { Outline, type TimeWindow } from "./activity/outline.js";
export {
  type ActivitySink,
  type DieStep,
  type Levels,
  Recorder,
  type ServedRequest,
} from "./activity/recorder.js";
export { resolveWithoutTrace, simulatorOf } from "./create-simulator.js";
export { Device, type HostLayout, layoutByHand } from "./device.js";
export { Driver, type Ending } from "./driver.js";
export { allowForesight, recordFuture } from "./foresee.js";
export { readHostLayout } from "./host-layout.js";
export type { TraceName } from "./platform-types.js";
export { loadPlugins, type PluginFile, pluginFilesOf } from "./plugin-files.js";
export { catalogOf } from "./plugins.js";
export { untilAborted } from "./progress.js";
export * from "./public.js";
export { type Advice, asFlags, isAged, passesForGc } from "./result/advice.js";
export {
  CAUSES,
  type JobResult,
  type ResultWithPlugins,
  type TimelineWindow,
  type Warning,
} from "./result/result.js";
export { replayTrace, runTraces } from "./simulate.js";
export { readOptionsOf, traceNamesOf } from "./trace-arguments.js";
export { VERSION } from "./version.js";
export { scanVolumes, type Volumes } from "./volumes.js";
