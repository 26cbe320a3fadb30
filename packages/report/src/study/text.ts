// A study for the terminal, and for the manual.
import type { JudgedClaims } from "../claims.js";
import { alignColumns, fillLines, markdownTable } from "../lines.js";
import type { StudyPart } from "./part.js";
import { studyParts } from "./parts.js";

const WIDTH = 120;
/** A column of figures or verdicts is no wider, and so never wraps. */
const NARROWEST = 18;
const GAP = 2;

const filled = (lead: string, text: string, width = WIDTH): string[] =>
  fillLines(lead, text.split(" "), width);

/** The widest columns wrap, until the table fits. */
function tableLines(table: readonly string[][]): string[] {
  const widths = (table[0] ?? []).map((_, column) =>
    Math.max(...table.map((row) => row[column]?.length ?? 0)),
  );
  let most = Math.max(...widths);
  const total = (): number => widths.reduce((sum, width) => sum + Math.min(width, most) + GAP, -GAP);
  while (most > NARROWEST && total() > WIDTH) most--;
  const rows = table.flatMap((row) => {
    const cells = row.map((cell) => filled("", cell, most));
    const height = Math.max(...cells.map((lines) => lines.length));
    return Array.from({ length: height }, (_, line) => cells.map((lines) => lines[line] ?? ""));
  });
  return alignColumns(rows, widths.length);
}

export function formatClaims(study: JudgedClaims): string {
  return formatParts(study.title, studyParts(study));
}

export function formatParts(title: string, parts: readonly StudyPart[]): string {
  const blocks = parts.flatMap(({ heading, isMinor, text = [], table, points = [] }) => {
    const [first = [], ...others] = [
      ...text.map((paragraph) => filled("", paragraph)),
      table === undefined ? [] : tableLines(table),
      points.flatMap(([label, point]) => filled("- ", `${label}: ${point}`)),
    ].filter((lines) => lines.length > 0);
    return [[isMinor ? heading : heading.toUpperCase(), ...first], ...others];
  });
  return `${[filled("", title), ...blocks].map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

/** A part's paragraphs in Markdown, without its heading. */
export function markdownOf({
  text = [],
  table: [header = [], ...rows] = [],
  points = [],
}: Omit<StudyPart, "heading">): string[] {
  // A line that starts with a number and a full stop, or with a sign, would start a list.
  const wrapped = (lead: string, words: string): string =>
    fillLines(lead, words.split(/ (?!\d+[.)] |[-+*>#] )/), WIDTH).join("\n");
  const list = points.map(([label, point]) => wrapped("- ", `**${label}:** ${point}`)).join("\n");
  return [
    ...text.map((paragraph) => wrapped("", paragraph)),
    ...markdownTable(header, rows),
    ...(list === "" ? [] : [list]),
  ];
}
