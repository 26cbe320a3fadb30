export { formatTopic, type ListedSetting, listCatalog } from "./catalog-listing.js";
export type {
  Alternative,
  Claim,
  Conclusion,
  Exhibit,
  Fit,
  Lead,
  RealTraces,
  Sensitivity,
  StandIn,
  Verdict,
  WorkloadFacts,
} from "./claims.js";
export { comparisonWarnings, formatComparison } from "./comparison.js";
export { formatTimelineCsv, logRequests } from "./csv.js";
export { adviseDevice } from "./device-advice.js";
export { formatInspection } from "./inspection-text.js";
export { alignColumns, fillLines, markdownTable } from "./lines.js";
export { counted, formatNumber, formatTime, NO_VALUE } from "./numbers.js";
export { PerfettoWriter } from "./perfetto.js";
export { formatResultsCsv, hasResult, type ResultRow } from "./results-csv.js";
export type { StudyPart } from "./study/part.js";
export { conclusionParts, studyParts, tally } from "./study/parts.js";
export { formatClaims, formatParts, markdownOf } from "./study/text.js";
export { formatSummary } from "./summary.js";
export { isSummaryCsv, summaryCsv } from "./summary-csv.js";
export { type ComparedRun, describeVaried, SEED, type Varied, variedAsRun, withoutSeed } from "./varied.js";
