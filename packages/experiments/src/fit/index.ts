// `nandlab fit`. An entry of its own, so that no other command loads it.
export { readEvidence } from "./evidence.js";
export { chartsOf, partsOf, settingsText, titleOf, warningsOf } from "./findings.js";
export { fit } from "./fit.js";
