// The parts that a page's body is made of.
import type { Figure } from "./figure.js";
import { type Content, html, jsonElement, type Markup } from "./markup.js";

/** Up to this many panels stand one below the other. More go behind a menu. */
const MOST_OPEN_PANELS = 2;

export interface Panel {
  name: string;
  content: Content;
}

export function section(heading: string, ...content: Content[]): Markup {
  return html`<section><h2>${heading}</h2>${content}</section>\n`;
}

export function charts(figures: readonly Figure[]): Markup {
  return html`<div class="charts">${figures.map((figure) => html`<figure>${jsonElement(figure)}</figure>\n`)}</div>`;
}

export function panels(all: readonly Panel[]): Content {
  if (all.length <= MOST_OPEN_PANELS)
    return all.map(({ name, content }) => [name !== "" && html`<h3>${name}</h3>`, content]);
  const options = all.map(({ name }) => html`<option>${name}</option>`);
  const bodies = all.map(
    ({ content }, index) => html`<div class="panel"${index > 0 && html` hidden`}>${content}</div>\n`,
  );
  return html`<div class="panels"><label>Show one of ${all.length} groups: <select autocomplete="off">${options}</select></label>${bodies}</div>`;
}
