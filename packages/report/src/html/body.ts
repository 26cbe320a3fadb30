// `@nandlab/report/body`: a report without its document, which the playground shows too.
import { formatCount, formatSize, LAYER_NAMES } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import { shownSettings } from "../settings.js";
import { type Content, html, type Markup } from "./markup.js";
import { metricsOf, showTime } from "./metrics.js";
import { partTables } from "./parts.js";
import { comparisonFigures, runFigures } from "./report-figures.js";
import { charts, panels, section } from "./sections.js";
import { columns, countersOf, type Listing, lists, runsTable, warnings } from "./tables.js";
import { dimensionsOf, distinct, type ReportRun, TRACE } from "./variants.js";

function describe({ trace: name, result: { trace, config } }: ReportRun): string {
  const policies = LAYER_NAMES.filter((layer) => (config[layer]?.type ?? "none") !== "none");
  return (
    `${name}: ${formatCount(trace.requests)} requests in ${showTime(trace.durationSeconds * 1e6)}, ` +
    `${formatSize(trace.bytesWritten)} written and ${formatSize(trace.bytesRead)} read. ` +
    `Device: ${formatSize(config.device.capacity)}, ${policies.map((layer) => `${layer} ${config[layer].type}`).join(", ")}.`
  );
}

function singleRun(run: ReportRun): Content {
  const { result } = run;
  const headline = metricsOf([result]).map(
    ({ axis, of, show }) => html`<div><dt>${axis.name}</dt><dd>${show(of(result))}</dd></div>`,
  );
  return [
    html`<p class="lead">${describe(run)}</p><dl class="headline">${headline}</dl>`,
    warnings([run], []),
    charts(runFigures(run)),
    partTables([{ name: "", result }]).map(({ name, content }) => section(name, content)),
    section("Counters", lists(countersOf(result))),
    section("Settings", lists(shownSettings(result.config))),
  ];
}

function sharedSettings(runs: readonly ReportRun[]): Listing {
  const [first = [], ...rest] = runs.map(({ result }) => shownSettings(result.config));
  return new Map([...first].filter(([key, value]) => rest.every((other) => other.get(key) === value)));
}

function comparison(runs: readonly ReportRun[]): Content {
  const dimensions = dimensionsOf(runs);
  const settings = dimensions.filter(({ name }) => name !== TRACE);
  const traces = distinct(runs.map(({ trace }) => trace));
  const subject = traces.length === 1 ? traces[0] : `${traces.length} traces`;
  const varied = settings.length > 0 && `, varying ${settings.map(({ name }) => name).join(", ")}`;
  const shared = sharedSettings(runs);
  const ownSettings = ({ config }: Result): Listing =>
    new Map([...shownSettings(config)].filter(([key]) => !shared.has(key)));
  const { overviews, sideBySide } = comparisonFigures(runs);
  const details = sideBySide.map(({ name, figures, runs }) => ({
    name,
    content: [
      charts(figures),
      partTables(runs).map(
        ({ name, content }) => html`<details open><summary>${name}</summary>${content}</details>`,
      ),
      columns("Counters", runs, countersOf),
      columns("Settings that differ between runs", runs, ownSettings),
    ],
  }));
  return [
    html`<p class="lead">${formatCount(runs.length)} runs of ${subject}${varied}.</p>`,
    runsTable(runs, dimensions),
    warnings(runs, dimensions),
    overviews.map(({ heading, groups }) =>
      section(heading, panels(groups.map(({ name, figures }) => ({ name, content: charts(figures) })))),
    ),
    section("Side by side", panels(details)),
    section("Settings of every run", lists(shared)),
  ];
}

export function reportBody(runs: readonly ReportRun[]): Markup {
  const [first] = runs;
  if (first === undefined) return html`<p class="lead">No run has a result.</p>`;
  return html`${runs.length === 1 ? singleRun(first) : comparison(runs)}`;
}
