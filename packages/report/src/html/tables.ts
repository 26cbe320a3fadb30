import { LAYER_NAMES } from "@nandlab/config";
import { type Sample, showEstimate } from "../estimate.js";
import { distinct, groupBy } from "../groups.js";
import { formatNumber, NO_VALUE } from "../numbers.js";
import { meanOf, type Point } from "../points.js";
import type { ComparedRun } from "../varied.js";
import { type Content, html, type Markup } from "./markup.js";
import type { NamedPoint } from "./run-figures.js";
import { dimensionsOf, uniqueLabels } from "./variants.js";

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

export function countersOf(point: Point): Listing {
  const sections = ["trace", "host", "flash", "wear", ...LAYER_NAMES] as const;
  return new Map(
    sections.flatMap((section) =>
      Object.keys(point.result[section] ?? {}).flatMap((name): [string, string][] => {
        const mean = meanOf(point, (result) => (result[section] as Record<string, Sample>)[name]);
        return mean === null ? [] : [[`${section}.${name}`, showEstimate(mean, formatNumber)]];
      }),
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

/** A column for each point, folded under a heading. Nothing, if there are no rows. */
export function columns(
  heading: string,
  points: readonly NamedPoint[],
  listingOf: (point: Point) => Listing,
): Content {
  const listings = points.map(listingOf);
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
  const head = html`<th>Name</th>${points.map(({ name }) => html`<th class="number">${name}</th>`)}`;
  const body = scrolling(table(head, rows));
  return rows.length > 0 && html`<details><summary>${heading}</summary>${body}</details>`;
}

/** One note for each kind of warning, which unfolds to each run's own words. */
export function warnings(runs: readonly ComparedRun[]): Content {
  const labels = uniqueLabels(runs, dimensionsOf(runs));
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
