import { type JudgedClaims, type StudyPart, studyParts } from "../claims.js";
import type { Figure } from "./figure.js";
import { type Content, html, type Markup } from "./markup.js";
import { page } from "./page.js";
import { charts, section } from "./sections.js";

export interface Study extends JudgedClaims {
  figures: readonly Figure[];
}

const VERDICT_CELLS = new Map([
  ["matches", html`<b class="holds">&check; matches</b>`],
  ["same direction", html`<span class="holds">&asymp; same direction</span>`],
  ["differs", html`<b class="fails">&cross; differs</b>`],
]);

function tableOf([header = [], ...rows]: readonly string[][]): Markup {
  const cellOf = (cell: string): Content => html`<td>${VERDICT_CELLS.get(cell) ?? cell}</td>`;
  const body = rows.map((row) => html`<tr>${row.map(cellOf)}</tr>\n`);
  return html`<table><thead><tr>${header.map((name) => html`<th>${name}</th>`)}</tr></thead><tbody>${body}</tbody></table>`;
}

function partOf({ heading, text, table, list }: StudyPart): Markup {
  return section(
    heading,
    text !== undefined && html`<p>${text}</p>`,
    table !== undefined && tableOf(table),
    list !== undefined && html`<ol>${list.map((item) => html`<li>${item}</li>`)}</ol>`,
  );
}

/** A paper's experiments as one self-contained page: its claims beside our figures, and its plots. */
export async function renderStudy(study: Study): Promise<string> {
  return page(study.title, [
    study.notes.map((note) => html`<p class="lead">${note}</p>`),
    studyParts(study).map(partOf),
    study.figures.length > 0 && section("Figures", charts(study.figures)),
  ]);
}
