export {
  type AddressMap,
  type AddressTable,
  addressMapOf,
  CompactSurvey,
  EXTENT_BYTES,
  ExactSurvey,
  inNameOrder,
  type Survey,
} from "./address-map.js";
export { FORMATS } from "./formats/index.js";
export { GENERATORS, takesRequests } from "./generators/index.js";
export { Random } from "./generators/random.js";
export type { Cursor } from "./input/chunks.js";
export { splitAtArchive } from "./input/find-files.js";
export { cannotRead } from "./input/input.js";
export type { Inspection } from "./inspect/inspection.js";
export { Inspector } from "./inspect/inspector.js";
export type { JobFile } from "./jobs/job-file.js";
export type { Pass } from "./pass.js";
export { platform, usePlatform } from "./platform/index.js";
export type { Platform } from "./platform/platform.js";
export { checkOptions, formatOf, noFacts, type ReadOptions } from "./reading.js";
export { GENERATOR_PREFIX, jobFileAt, type LentTrace, Trace } from "./trace.js";
export { OUTPUT_FORMATS, type OutputFormatName } from "./write/output-formats.js";
export { type WriteOptions, writeTrace } from "./write/write-trace.js";
