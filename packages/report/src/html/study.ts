import type { JudgedClaims } from "../claims.js";
import { columnTerms } from "../study/columns.js";
import type { StudyPart } from "../study/part.js";
import { studyParts } from "../study/parts.js";
import type { Figure } from "./figure.js";
import { type Content, html, type Markup } from "./markup.js";
import { page } from "./page.js";
import { charts, section } from "./sections.js";
import { glossary } from "./tables.js";

export interface Study extends JudgedClaims {
  figures: readonly Figure[];
}

const VERDICT_CELLS = new Map([
  ["matches", html`<b class="holds">&check; matches</b>`],
  ["same direction", html`<span class="holds">&asymp; same direction</span>`],
  ["differs", html`<b class="fails">&cross; differs</b>`],
]);

function tableOf([header = [], ...rows]: readonly string[][]): Markup {
  const cellOf = (cell: string, column: number): Content =>
    html`<td data-heading="${header[column]}">${VERDICT_CELLS.get(cell) ?? cell}</td>`;
  const body = rows.map((row) => html`<tr>${row.map(cellOf)}</tr>\n`);
  return html`<table class="cards"><thead><tr>${header.map((name) => html`<th>${name}</th>`)}</tr></thead><tbody>${body}</tbody></table>`;
}

function partOf({ heading, text = [], table, points = [] }: StudyPart): Markup {
  return section(
    heading,
    text.map((paragraph) => html`<p>${paragraph}</p>`),
    table !== undefined && [tableOf(table), glossary(columnTerms(table[0] ?? []))],
    points.length > 0 &&
      html`<ul>${points.map(([label, point]) => html`<li><b>${label}:</b> ${point}</li>`)}</ul>`,
  );
}

/** A paper's experiments as one self-contained page: its claims beside our figures, and its plots. */
export async function renderStudy(study: Study): Promise<string> {
  return renderParts(study.title, studyParts(study), study.figures);
}

export function renderParts(title: string, parts: readonly StudyPart[], figures: readonly Figure[]): string {
  return page(title, [parts.map(partOf), figures.length > 0 && section("Figures", charts(figures))]);
}
