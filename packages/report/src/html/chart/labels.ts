// Fits texts into a chart's width.
import { format } from "echarts/core";
import { FONT, FONT_SIZE } from "./looks.js";

export function textWidth(text: string): number {
  return format.getTextRect(text, `${FONT_SIZE}px ${FONT}`).width;
}

export function lineCount(text: string): number {
  return text.split("\n").length;
}

function filled(pieces: readonly string[], between: string, fits: (line: string) => boolean): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const longer = `${lines.at(-1)}${between}${piece}`;
    if (lines.length > 0 && fits(longer)) lines[lines.length - 1] = longer;
    else lines.push(piece);
  }
  return lines;
}

/** Breaks a text at its spaces outside brackets, into lines that `fits` accepts. */
export function wrapped(text: string, fits: (line: string) => boolean): string[] {
  return filled(text.split(/ (?![^(]*\))/), " ", fits);
}

/** The whole of a text, broken at spaces, else after punctuation, and else anywhere. */
export function broken(text: string, width: number): string[] {
  const fits = (line: string): boolean => textWidth(line) < width;
  const further = (lines: string[], piecesOf: (line: string) => string[]): string[] =>
    lines.flatMap((line) => (fits(line) ? line : filled(piecesOf(line), "", fits)));
  const atPunctuation = further(wrapped(text, fits), (line) => line.split(/(?<=[ ,./_-])/));
  return further(atPunctuation, (line) => [...line]);
}

/** Cuts the middle out of a text that is too wide, as names tend to differ at their ends. */
function shortened(text: string, width: number): string {
  const letters = [...text];
  let short = text;
  for (let keep = Math.min(letters.length >> 1, 80); keep > 0 && textWidth(short) > width; keep--)
    short = `${letters.slice(0, keep).join("")}…${letters.slice(-keep).join("")}`;
  return short;
}

/** A part of a label may take this many lines before it is cut. */
const MOST_LINES = 2;

/**
 * Each label in lines of that width, broken between its settings. A setting or a name that is far too long loses its
 * middle, unless it would then look like another.
 */
export function fittedLabels(labels: readonly string[], width: number): Map<string, string> {
  const partsOf = (label: string): string[] => label.split(/(?<=,) /);
  const parts = [...new Set(labels.flatMap(partsOf))];
  const cuts = parts.map((part) => shortened(part, width));
  const linesOf = (part: string): string[] => {
    const [whole, cut] = [broken(part, width), cuts[parts.indexOf(part)] as string];
    return whole.length > MOST_LINES && cuts.indexOf(cut) === cuts.lastIndexOf(cut) ? [cut] : whole;
  };
  const fit = (label: string): string =>
    filled(partsOf(label), " ", (line) => textWidth(line) <= width)
      .flatMap((line) => (textWidth(line) <= width ? line : linesOf(line)))
      .join("\n");
  return new Map(labels.map((label) => [label, fit(label)]));
}
