import { isTree } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import { COUNTER_SECTIONS } from "../counters.js";
import type { Term } from "../definitions.js";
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

/** Gives the meaning of a dotted name in a run. */
type Define = (result: Result, key: string) => string;

export function table(head: Content, rows: readonly Content[]): Markup {
  const body = rows.map((row) => html`<tr>${row}</tr>\n`);
  return html`<table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>`;
}

/** Scrolls what is too large, by the keyboard too. */
export function scrolling(content: Content): Markup {
  return html`<div class="scroll" tabindex="0">${content}</div>`;
}

/** A column's heading. A pointer finds its definition here, and a finger or the keyboard in `glossary`. */
export function heading({ name, definition }: Term, isNumber: boolean, content: Content = name): Markup {
  return html`<th${isNumber && html` class="number"`} title="${definition}">${content}</th>`;
}

export function glossary(terms: readonly Term[], subject = "columns"): Content {
  const entries = terms.map(({ name, definition }) => html`<dt>${name}</dt><dd>${definition}</dd>`);
  return (
    terms.length > 0 &&
    html`<details class="glossary"><summary>What the ${subject} mean</summary><dl>${entries}</dl></details>`
  );
}

function countersIn(result: Result): Map<string, Sample> {
  const entries = COUNTER_SECTIONS.flatMap((section) =>
    Object.entries(result[section] ?? {}).flatMap(([name, value]) =>
      isTree(value)
        ? Object.entries(value).map(([cause, count]) => [`${section}.${name}.${cause}`, count])
        : [[`${section}.${name}`, value]],
    ),
  );
  return new Map(entries as [string, Sample][]);
}

/** Of the counts by cause, only those above zero are listed. */
export function countersOf(point: Point): Listing {
  const counters = new Map([point.result, ...point.bySeed.values()].map((one) => [one, countersIn(one)]));
  return new Map(
    [...(counters.get(point.result)?.keys() ?? [])].flatMap((key): [string, string][] => {
      const mean = meanOf(point, (result) => counters.get(result)?.get(key));
      const isUnusedCause = key.includes("ByCause.") && !mean?.value;
      return mean === null || isUnusedCause ? [] : [[key, showEstimate(mean, formatNumber)]];
    }),
  );
}

function meaning(text: string | undefined): Content {
  return text !== undefined && html`<td class="meaning">${text}</td>`;
}

/** A small table for each section. */
export function lists(listing: Listing, define?: (key: string) => string): Markup {
  const sectionOf = (key: string): string =>
    key.includes(".") ? key.slice(0, key.indexOf(".")) : "top level";
  const tables = groupBy([...listing.keys()], sectionOf).map((keys) =>
    table(
      html`<th colspan="2">${sectionOf(keys[0] as string)}</th>`,
      keys.map(
        (key) =>
          html`<td>${key.slice(key.indexOf(".") + 1)}</td><td>${listing.get(key)}</td>${meaning(define?.(key))}`,
      ),
    ),
  );
  return html`<div class="lists">${tables}</div>`;
}

/** A column for each point, folded under a heading. Nothing, if there are no rows. */
export function columns(
  title: string,
  points: readonly NamedPoint[],
  listingOf: (point: Point) => Listing,
  define: Define,
): Content {
  const listings = points.map(listingOf);
  /** Two policies may each have their own meaning for one name. */
  const meaningOf = (key: string): string => {
    const holders = points.filter((_, at) => listings[at]?.has(key));
    const groups = groupBy(holders, ({ result }) => define(result, key));
    const whose = (group: NamedPoint[]): string =>
      groups.length > 1 ? `${group.map(({ name }) => name).join("; ")}: ` : "";
    return groups.map((group) => whose(group) + define(group[0].result, key)).join(" ");
  };
  const keys = groupBy(
    distinct(listings.flatMap((listing) => [...listing.keys()])),
    (key) => key.split(".")[0],
  );
  const rows = keys
    .flat()
    .map((key) => [
      html`<td>${key}</td>`,
      listings.map((listing) => html`<td class="number">${listing.get(key) ?? NO_VALUE}</td>`),
      meaning(meaningOf(key)),
    ]);
  const head = html`<th>Name</th>${points.map(({ name }) => html`<th class="number">${name}</th>`)}<th>Meaning</th>`;
  const body = scrolling(table(head, rows));
  return rows.length > 0 && html`<details><summary>${title}</summary>${body}</details>`;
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
