// `@nandlab/report/html` holds a chart library, so commands load it with `await import()`.
export { chartFiles } from "./chart-files.js";
export type { Axis, Figure, Mark, Series } from "./figure.js";
export { html, jsonElement } from "./markup.js";
export { page } from "./page.js";
export { type Report, renderReport } from "./report.js";
export { reportFigures } from "./report-figures.js";
export { renderParts, renderStudy, type Study } from "./study.js";
