// The tables that open a comparison: a row for each point, which sort by any column.
import { RATE_LEFT_OUT, TERMS, type Term } from "../definitions.js";
import { type Best, bestOf, type Estimate, showEstimate } from "../estimate.js";
import { gapsClosed } from "../gaps.js";
import { distinct, groupBy } from "../groups.js";
import { capitalised } from "../lines.js";
import { formatRatio, formatShare, NO_VALUE } from "../numbers.js";
import {
  baselineNotes,
  byVariant,
  GEOMEAN,
  geomeanOf,
  hasSeeds,
  meanOf,
  type Point,
  relativeOf,
  tracesOf,
} from "../points.js";
import { defineSetting, settingValue } from "../settings.js";
import { isClosedLoop } from "../varied.js";
import { type Content, html, type Markup } from "./markup.js";
import { metricsOf } from "./metrics.js";
import { glossary, heading, table } from "./tables.js";
import { type Dimension, dimensionsOf, TRACE } from "./variants.js";

/** A point or, for a geometric mean, a variant's points. */
interface Row {
  point: Point;
  variant?: readonly Point[];
}

interface Column {
  term: Term;
  of(row: Row): Estimate | null;
  show(value: number): string;
  best?: Best;
  /** Whether its values are over a baseline's, and so compare only where that is the same. */
  isRelative?: boolean;
}

/** A column as the page has it. */
interface Cells {
  term: Term;
  /** Its heading, and its cell for each row. */
  cells: readonly Content[];
}

/** Lets a dotted key wrap at its dots. */
function breakable(key: string): Content {
  return key.split(/(?<=\.)/).map((part) => html`${part}<wbr>`);
}

function sortedBy(value: unknown): Content {
  return typeof value === "number" && html` data-value="${value}"`;
}

function nameCells({ name, text }: Dimension, rows: readonly Row[]): Cells {
  const cell = ({ point, variant }: Row): Markup =>
    name === TRACE && variant
      ? html`<td><i>${GEOMEAN}</i></td>`
      : html`<td${sortedBy(settingValue(point.result.config, name))}>${text(point) ?? NO_VALUE}</td>`;
  const holders = rows.filter(({ point }) => text(point) !== undefined);
  const meanings = distinct(holders.map(({ point }) => defineSetting(point.result, name)));
  const term = { name, definition: name === TRACE ? TERMS.trace.definition : meanings.join(" Or: ") };
  return {
    term,
    cells: [heading(term, false, html`<button>${breakable(name)}</button>`), ...rows.map(cell)],
  };
}

function numberCells({ term, of, show, best, isRelative }: Column, rows: readonly Row[]): Cells {
  const contestOf = ({ point, variant }: Row): string =>
    JSON.stringify([!variant && point.trace, isRelative && point.baseline?.varied]);
  const values = new Map(rows.map((row) => [row, of(row)]));
  const winners = new Set(
    groupBy(rows, contestOf).flatMap((rivals) => {
      const winner =
        best &&
        bestOf(
          rivals.map((row) => values.get(row) ?? null),
          best,
        );
      return winner === undefined ? [] : rivals.filter((row) => values.get(row)?.value === winner);
    }),
  );
  const cells = [...values].map(([row, value]) => {
    const text = value === null && isRelative ? "" : showEstimate(value, show);
    return html`<td class="number${winners.has(row) && " best"}"${sortedBy(value?.value)}>${text}</td>`;
  });
  return { term, cells: [heading(term, true, html`<button>${term.name}</button>`), ...cells] };
}

function sortable(columns: readonly Cells[], notes: readonly string[]): Markup {
  const [head, ...rows] = (columns[0]?.cells ?? []).map((_, row) => columns.map(({ cells }) => cells[row]));
  const paragraphs = notes.map((note) => html`<p class="lead">${note}</p>`);
  return html`<div class="scroll sortable">${table(head, rows)}</div>${paragraphs}${glossary(columns.map(({ term }) => term))}`;
}

function runCells(points: readonly Point[]): Cells {
  const cells = points.map(({ bySeed }, index) => {
    const codes = distinct([...bySeed.values()].flatMap(({ warnings }) => warnings.map(({ code }) => code)));
    const alert = codes.length > 0 && html`&nbsp;<b class="fails" title="${codes.join(", ")}">!</b>`;
    return html`<td${sortedBy(index)}>${index + 1}${alert}</td>`;
  });
  return {
    term: TERMS.run,
    cells: [heading(TERMS.run, false, html`<button>${TERMS.run.name}</button>`), ...cells],
  };
}

export function pointsTable(points: readonly Point[]): Markup {
  const rows = points.map((point) => ({ point }));
  const gaps = gapsClosed(points);
  const seeds: Column = {
    term: TERMS.seeds,
    of: ({ point }) => ({ value: point.bySeed.size, withoutSeed: new Map() }),
    show: String,
  };
  const columns: Column[] = [
    ...(hasSeeds(points) ? [seeds] : []),
    ...metricsOf(points).map((metric) => ({ ...metric, of: ({ point }: Row) => meanOf(point, metric.of) })),
    ...gaps.map(({ title, shares, note }) => ({
      term: { name: capitalised(title), definition: note },
      of: ({ point }: Row) => shares.get(point) ?? null,
      show: formatShare,
    })),
  ];
  const traces = tracesOf(points).length;
  const legend = `* marks the best of a column${traces > 1 ? " on each trace" : ""}, unless all tie.`;
  return sortable(
    [
      runCells(points),
      ...dimensionsOf(points).map((dimension) => nameCells(dimension, rows)),
      ...columns.map((column) => numberCells(column, rows)),
    ],
    [
      ...(points.length > traces ? [legend] : []),
      ...gaps.map(({ note }) => note),
      ...(points.every(({ result }) => isClosedLoop(result)) ? [] : [RATE_LEFT_OUT]),
    ],
  );
}

export function relativeTable(points: readonly Point[]): Markup {
  const traces = tracesOf(points).length;
  const rows: Row[] = [
    ...points.map((point) => ({ point })),
    ...(traces > 1 ? byVariant(points).map((variant) => ({ point: variant[0], variant })) : []),
  ];
  const metrics = metricsOf(points);
  const columns = metrics.map(
    ({ term, of, best }): Column => ({
      term: { name: term.name, definition: `As a multiple of the baseline's. ${term.definition}` },
      of: ({ point, variant }) => (variant ? geomeanOf(variant, traces, of) : relativeOf(point, of)),
      show: formatRatio,
      isRelative: true,
      best,
    }),
  );
  const legend = `${GEOMEAN} is the geometric mean over the ${traces} traces. It is left empty if one of them has no value.`;
  return sortable(
    [
      ...dimensionsOf(points).map((dimension) => nameCells(dimension, rows)),
      ...columns.map((column) => numberCells(column, rows)),
    ],
    [
      ...(traces > 1 ? [legend] : []),
      ...baselineNotes(
        points,
        metrics.map(({ axis, of }) => [axis.name, of]),
      ),
    ],
  );
}
