// The one suite that every stack must pass. The tests run it on the built-in policies, and `check` on a plugin.
export { type Case, CONTROLLERS, casesOf, evictionCasesOf, packedCasesOf, variantsOf } from "./cases.js";
export { checkPolicy, type Verdict } from "./check.js";
export { conform, replayAll } from "./conform.js";
export { accepted, atLeastSpare, GEOMETRIES, PACKED } from "./devices.js";
export { seeded, workload } from "./workload.js";
