// `nandlab/core`: the part of the library that needs nothing of Node's.
export type {
  BufferPlugin,
  EvictionPlugin,
  GcPlugin,
  PlacementPlugin,
  Plugin,
  Settings,
} from "@nandlab/config";
export { NandlabError, SettingsError, VerificationError } from "@nandlab/engine";
export { TraceError } from "@nandlab/trace/errors";
export { createSimulator, type Simulator } from "./create-simulator.js";
export type { Request } from "./request.js";
export type { Result } from "./result/result.js";
