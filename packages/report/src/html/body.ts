// `@nandlab/report/body`: a report without its document, which the playground shows too.
import { formatCount, formatSize, LAYER_NAMES } from "@nandlab/config";
import { CAUSES } from "@nandlab/simulator";
import { amplificationByCause, describeComparison, describeRun } from "../amplification.js";
import { defineCounter } from "../counters.js";
import { CAUSE_TERMS, shortName } from "../definitions.js";
import { showEstimate } from "../estimate.js";
import { describeTail } from "../latency-parts.js";
import { LAYER_WORDS } from "../layer-facts.js";
import { hasBaseline, hasSeeds, meanOf, type Point, pointsOf, tracesOf } from "../points.js";
import { defineSetting, shownSettings } from "../settings.js";
import { type ComparedRun, SEED } from "../varied.js";
import type { FigureGroup } from "./across.js";
import { type Content, html, type Markup } from "./markup.js";
import { headlineOf, showTime } from "./metrics.js";
import { partTables } from "./parts.js";
import { pointsTable, relativeTable } from "./point-tables.js";
import { comparisonFigures, runFigures } from "./report-figures.js";
import { charts, panels, section } from "./sections.js";
import { columns, countersOf, glossary, type Listing, lists, warnings } from "./tables.js";
import { dimensionsOf, TRACE } from "./variants.js";

function describe({ trace: name, result: { trace, config } }: ComparedRun): string {
  const policies = LAYER_NAMES.filter((layer) => (config[layer]?.type ?? "none") !== "none");
  return (
    `${name}: ${formatCount(trace.requests)} requests in ${showTime(trace.durationSeconds * 1e6)}, ` +
    `${formatSize(trace.bytesWritten)} written and ${formatSize(trace.bytesRead)} read. ` +
    `Device: ${formatSize(config.device.capacity)}, ${policies.map((layer) => `${shortName({ name: LAYER_WORDS[layer].label })} ${config[layer].type}`).join(", ")}.`
  );
}

function causesGlossary(points: readonly Point[]): Content {
  const used = CAUSES.filter((cause) => points.some(({ result }) => amplificationByCause(result)?.[cause]));
  return glossary(
    used.map((cause) => CAUSE_TERMS[cause]),
    "causes of write amplification",
  );
}

function singleRun(run: ComparedRun): Content {
  const point = pointsOf([run])[0] as Point;
  const tail = describeTail(run.result);
  const headline = headlineOf(point).map(
    ({ term, of, show }) =>
      html`<div><dt>${term.name}</dt><dd>${showEstimate(meanOf(point, of), show)}</dd><dd class="meaning">${term.definition}</dd></div>`,
  );
  return [
    html`<p class="opening">${describeRun(run.result)}</p><p class="lead">${describe(run)}</p>`,
    warnings([run]),
    html`<dl class="headline">${headline}</dl>`,
    causesGlossary([point]),
    tail !== "" && html`<p>${tail}</p>`,
    charts(runFigures(point)),
    partTables([{ ...point, name: "" }]).map(({ name, content }) => section(name, content)),
    section(
      "Counters",
      lists(countersOf(point), (key) => defineCounter(run.result, key)),
    ),
    section("Settings", lists(settingsOf(point))),
  ];
}

function settingsOf({ result, bySeed }: Point): Listing {
  const seeds = [...bySeed.values()].map(({ config }) => config.seed);
  return shownSettings(result.config).set(SEED, seeds.join(", "));
}

function sharedSettings(points: readonly Point[]): Listing {
  const [first = [], ...rest] = points.map(settingsOf);
  return new Map([...first].filter(([key, value]) => rest.every((other) => other.get(key) === value)));
}

function figurePanels(groups: readonly FigureGroup[]): Content {
  return panels(groups.map(({ name, figures }) => ({ name, content: charts(figures) })));
}

function comparison(runs: readonly ComparedRun[]): Content {
  const points = pointsOf(runs);
  const settings = dimensionsOf(runs).filter(({ name }) => name !== TRACE);
  const traces = tracesOf(runs);
  const subject = traces.length === 1 ? traces[0] : `${traces.length} traces`;
  const varied = settings.length > 0 && `, varying ${settings.map(({ name }) => name).join(", ")}`;
  const seeds =
    hasSeeds(points) &&
    " Runs that differ only in their seed are shown as their mean, and ± or a whisker gives its 95% confidence interval.";
  const shared = sharedSettings(points);
  const ownSettings = (point: Point): Listing =>
    new Map([...settingsOf(point)].filter(([key]) => !shared.has(key)));
  const { relative, overviews, sideBySide } = comparisonFigures(points);
  const details = sideBySide.map(({ name, figures, points }) => ({
    name,
    content: [
      charts(figures),
      partTables(points).map(
        ({ name, content }) => html`<details open><summary>${name}</summary>${content}</details>`,
      ),
      columns("Counters", points, countersOf, defineCounter),
      columns("Settings that differ between runs", points, ownSettings, defineSetting),
    ],
  }));
  return [
    html`<p class="opening">${describeComparison(points)}</p>`,
    html`<p class="lead">${formatCount(runs.length)} runs of ${subject}${varied}.${seeds}</p>`,
    pointsTable(points),
    warnings(runs),
    causesGlossary(points),
    hasBaseline(points) && section("Relative to the baseline", relativeTable(points), figurePanels(relative)),
    overviews.map(({ heading, groups }) => section(heading, figurePanels(groups))),
    section("Side by side", panels(details)),
    section("Settings of every run", lists(shared)),
  ];
}

export function reportBody(runs: readonly ComparedRun[]): Markup {
  const [first] = runs;
  if (first === undefined) return html`<p class="lead">No run has a result.</p>`;
  return html`${runs.length === 1 ? singleRun(first) : comparison(runs)}`;
}
