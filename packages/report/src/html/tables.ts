import { LAYER_NAMES } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import { gapsClosed } from "../gaps.js";
import { formatNumber, formatShare, NO_VALUE } from "../numbers.js";
import { settingValue } from "../settings.js";
import { type Content, html, type Markup } from "./markup.js";
import { metricsOf } from "./metrics.js";
import type { NamedResult } from "./run-figures.js";
import { type Dimension, distinct, groupBy, type ReportRun, uniqueLabels } from "./variants.js";

/** Values as text, by dotted name. */
export type Listing = ReadonlyMap<string, string>;

export function table(head: Content, rows: readonly Content[]): Markup {
  const body = rows.map((row) => html`<tr>${row}</tr>\n`);
  return html`<table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>`;
}

/** Scrolls what is too large, by the keyboard too. */
export function scrolling(content: Content): Markup {
  return html`<div class="scroll" tabindex="0">${content}</div>`;
}

/** Lets a dotted key wrap at its dots. */
function breakable(key: string): Content {
  return key.split(/(?<=\.)/).map((part) => html`${part}<wbr>`);
}

export function countersOf(result: Result): Listing {
  const sections = ["trace", "host", "flash", "wear", ...LAYER_NAMES] as const;
  return new Map(
    sections.flatMap((section) =>
      Object.entries(result[section] ?? {})
        .filter(([, value]) => typeof value === "number")
        .map(([name, value]): [string, string] => [`${section}.${name}`, formatNumber(value as number)]),
    ),
  );
}

/** A small table for each section. */
export function lists(listing: Listing): Markup {
  const sectionOf = (key: string): string =>
    key.includes(".") ? key.slice(0, key.indexOf(".")) : "top level";
  const tables = groupBy([...listing.keys()], sectionOf).map((keys) =>
    table(
      html`<th colspan="2">${sectionOf(keys[0] as string)}</th>`,
      keys.map((key) => html`<td>${key.slice(key.indexOf(".") + 1)}</td><td>${listing.get(key)}</td>`),
    ),
  );
  return html`<div class="lists">${tables}</div>`;
}

/** A column for each run, folded under a heading. Nothing, if there are no rows. */
export function columns(
  heading: string,
  runs: readonly NamedResult[],
  listingOf: (result: Result) => Listing,
): Content {
  const listings = runs.map(({ result }) => listingOf(result));
  const keys = groupBy(
    distinct(listings.flatMap((listing) => [...listing.keys()])),
    (key) => key.split(".")[0],
  );
  const rows = keys
    .flat()
    .map((key) => [
      html`<td>${key}</td>`,
      listings.map((listing) => html`<td class="number">${listing.get(key) ?? NO_VALUE}</td>`),
    ]);
  const head = html`<th>Name</th>${runs.map(({ name }) => html`<th class="number">${name}</th>`)}`;
  const body = scrolling(table(head, rows));
  return rows.length > 0 && html`<details><summary>${heading}</summary>${body}</details>`;
}

/** A row for each run. A cell's `data-value` is what its column sorts by. */
export function runsTable(runs: readonly ReportRun[], dimensions: readonly Dimension[]): Markup {
  const metrics = metricsOf(runs.map(({ result }) => result));
  const gaps = gapsClosed(runs);
  const head = [
    html`<th><button>Run</button></th>`,
    dimensions.map(({ name }) => html`<th><button>${breakable(name)}</button></th>`),
    metrics.map(({ axis }) => html`<th class="number"><button>${axis.name}</button></th>`),
    gaps.map(({ bound }) => html`<th class="number"><button>Gap to ${bound} closed</button></th>`),
  ];
  const sortedBy = (value: unknown): Content => typeof value === "number" && html` data-value="${value}"`;
  const rows = runs.map((run, index) => {
    const codes = run.result.warnings.map(({ code }) => code).join(", ");
    return [
      html`<td${sortedBy(index)}>${index + 1}${codes !== "" && html`&nbsp;<b class="fails" title="${codes}">!</b>`}</td>`,
      dimensions.map(
        ({ name, text }) =>
          html`<td${sortedBy(settingValue(run.result.config, name))}>${text(run) ?? NO_VALUE}</td>`,
      ),
      metrics.map(
        ({ of, show }) => html`<td class="number"${sortedBy(of(run.result))}>${show(of(run.result))}</td>`,
      ),
      gaps.map(
        ({ shares }) => html`<td class="number"${sortedBy(shares[index])}>${formatShare(shares[index])}</td>`,
      ),
    ];
  });
  return html`<div class="scroll sortable">${table(head, rows)}</div>${gaps.map(({ note }) => html`<p class="lead">${note}</p>`)}`;
}

/** One note for each kind of warning, which unfolds to each run's own words. */
export function warnings(runs: readonly ReportRun[], dimensions: readonly Dimension[]): Content {
  const labels = uniqueLabels(runs, dimensions);
  const all = runs.flatMap(({ result }, index) =>
    result.warnings.map((warning) => ({ ...warning, run: labels[index] })),
  );
  return groupBy(all, ({ code }) => code).map((alike) => {
    const { code, message, run: first } = alike[0] as (typeof all)[number];
    if (runs.length === 1)
      return alike.map((one) => html`<p class="warning"><b>${code}</b>: ${one.message}</p>`);
    const count = distinct(alike.map(({ run }) => run)).length;
    const items = alike.map((one) => html`<li><b>${one.run}</b>: ${one.message}</li>`);
    return html`<details class="warning"><summary><b>${code}</b> in ${count} of ${runs.length} runs, such as ${first}. ${message}</summary>${scrolling(html`<ul>${items}</ul>`)}</details>`;
  });
}
