// All but the known tables. They load as one piece, as each piece of the bundle adds to the start of a run.
export { adviseOtherColumns, readUnknownTable } from "../text/unknown-table.js";
export { recognizeBinary } from "./binary/index.js";
export { refuseHiddenBlktrace } from "./binary/refusal.js";
export { Capture } from "./linux/capture.js";
export { recognizeLog } from "./logs/index.js";
