import { printable } from "@nandlab/config";

/** Lays out rows in columns: the first `leftColumns` flush left, and the others flush right. */
export function alignColumns(cells: readonly (readonly string[])[], leftColumns = 1): string[] {
  const rows = cells.map((row) => row.map((cell) => printable(cell)));
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  const pad = (cell: string, column: number): string =>
    column < leftColumns ? cell.padEnd(widths[column] as number) : cell.padStart(widths[column] as number);
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}

/** Fills lines with pieces that are never broken. `lead` starts the first line, and its width indents the others. */
export function fillLines(lead: string, pieces: readonly string[], width = 80): string[] {
  const lines: string[] = [];
  for (const piece of pieces.map((text) => printable(text))) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + piece.length <= width)
      lines[lines.length - 1] = `${last} ${piece}`;
    else lines.push((last === undefined ? lead : " ".repeat(lead.length)) + piece);
  }
  return lines;
}

/** The table as one paragraph, or none if it has no rows. */
export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return rows.length === 0 ? [] : [[header, header.map(() => "---"), ...rows].map(line).join("\n")];
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
