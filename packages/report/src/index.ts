export { formatTopic, type ListedSetting, listCatalog } from "./catalog-listing.js";
export {
  type Alternative,
  type Claim,
  countVerdicts,
  type Exhibit,
  formatClaims,
  rulesOf,
  type StandIn,
  studyParts,
  VERDICTS,
  type Verdict,
  type WorkloadFacts,
} from "./claims.js";
export { comparisonWarnings, formatComparison } from "./comparison.js";
export { formatRequestsLog, formatTimelineCsv, REQUESTS_LOG_HEADER } from "./csv.js";
export { adviseDevice } from "./device-advice.js";
export { formatInspection } from "./inspection-text.js";
export { alignColumns, fillLines } from "./lines.js";
export { counted, formatTime, NO_VALUE } from "./numbers.js";
export { formatResultsCsv, hasResult, type ResultRow } from "./results-csv.js";
export { formatSummary } from "./summary.js";
export { type ComparedRun, describeVaried, type Varied } from "./varied.js";
