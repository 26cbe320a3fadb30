// A frame of blocks on a canvas, and as a file.
import { formatCsv } from "@nandlab/report/browser";
import type { Film, Frame } from "../jobs.js";
import {
  BACKGROUND,
  type Drawing,
  type Key,
  nounOf,
  type Rectangle,
  roleOf,
  SIDE,
  streamName,
} from "./block-looks.js";

export function paint(canvas: HTMLCanvasElement, { width, height, rectangles }: Drawing): void {
  const scale = Math.ceil((Math.max(canvas.clientWidth, 600) * devicePixelRatio) / width);
  [canvas.width, canvas.height] = [width * scale, height * scale];
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.scale(scale, scale);
  for (const [x, y, across, down, colour] of [[0, 0, width, height, BACKGROUND] as const, ...rectangles]) {
    context.fillStyle = colour;
    context.fillRect(x, y, across, down);
  }
}

const SVG_WIDTH = 336;
const LINE = 16;
const SWATCH = 12;
/** A longer meaning takes a line of the key for itself. */
const SHORT_MEANING = 16;

function rect([x, y, across, down, colour]: Rectangle): string {
  return `<rect x="${x}" y="${y}" width="${across}" height="${down}" fill="${colour}"/>`;
}

export function swatchSvg(swatch: readonly Rectangle[], x = 0, y = 0): string {
  const border = `<rect width="${SIDE}" height="${SIDE}" fill="none" stroke="#555"/>`;
  return `<svg x="${x}" y="${y}" width="${SWATCH}" height="${SWATCH}" viewBox="0 0 ${SIDE} ${SIDE}" aria-hidden="true">${swatch.map(rect).join("")}${border}</svg>`;
}

/** At a paper's column width, with its titles above and its key below. */
export function drawingSvg(
  { width, height, rectangles }: Drawing,
  titles: readonly string[],
  key: Key,
): string {
  const text = (x: number, y: number, words: string): string =>
    `<text x="${x}" y="${y + 12}">${words.replace(/[&<\p{Cc}]/gu, (letter) => (letter < " " ? " " : `&#${letter.charCodeAt(0)};`))}</text>`;
  const scale = SVG_WIDTH / width;
  const top = titles.length * LINE + 4;
  const columns = key.some(([, meaning]) => meaning.length > SHORT_MEANING) ? 1 : 3;
  const keyTop = Math.ceil(top + height * scale) + 6;
  const entries = key.map(([swatch, meaning], at) => {
    const [x, y] = [1 + ((at % columns) * SVG_WIDTH) / columns, keyTop + Math.floor(at / columns) * LINE];
    return swatchSvg(swatch, x, y + 2) + text(x + SWATCH + 3, y, meaning);
  });
  const total = keyTop + Math.ceil(key.length / columns) * LINE + 2;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${SVG_WIDTH}" height="${total}" viewBox="0 0 ${SVG_WIDTH} ${total}" font-family="Helvetica, Arial, sans-serif" font-size="12">`,
    rect([0, 0, SVG_WIDTH, total, BACKGROUND]),
    ...titles.map((title, line) => text(1, line * LINE, title)),
    `<g transform="translate(0 ${top}) scale(${scale})">${rectangles.map(rect).join("")}</g>`,
    ...entries,
    "</svg>\n",
  ].join("\n");
}

export function frameCsv(film: Film, frame: Frame): string {
  const known = (value = -1): number | undefined => (value < 0 ? undefined : value);
  const rows = film.blocks.map((block, at) => {
    const stream = known(frame.streams[at]);
    const holds = stream === undefined ? undefined : streamName(film, stream);
    return [block, known(frame.validPages[at]), stream, frame.erases[at], holds, roleOf(film, frame, at)];
  });
  return formatCsv([[nounOf(film), "Valid pages", "Stream", "Erases", "Holds", "Role"], ...rows]);
}
