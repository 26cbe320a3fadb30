// Tables with a row for each part of a run, such as a stream or a volume.
import { formatSize } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import { formatNumber, formatShare } from "../numbers.js";
import { html } from "./markup.js";
import { showTime } from "./metrics.js";
import type { NamedResult } from "./run-figures.js";
import type { Panel } from "./sections.js";
import { scrolling, table } from "./tables.js";

interface PartTable {
  name: string;
  /** The first column names the part, and the others hold numbers. */
  head: readonly string[];
  rowsOf(result: Result): string[][];
}

/** A trace may have thousands of volumes. */
const MOST_TRACE_PARTS = 50;

function tracePartTable(member: "volumes" | "files", name: string, first: string): PartTable {
  return {
    name,
    head: [first, "Requests", "Written", "Read", "Mean latency", "p99 latency", "p99.99 latency"],
    rowsOf({ [member]: all = [] }) {
      const busiest = new Set(
        all.toSorted((one, other) => other.requests - one.requests).slice(0, MOST_TRACE_PARTS),
      );
      const rows = all
        .filter((part) => busiest.has(part))
        .map(({ name, requests, bytesWritten, bytesRead, latencyUs: { mean, p99, p9999 } }) => [
          name,
          formatNumber(requests),
          ...[bytesWritten, bytesRead].map((bytes) => formatSize(bytes)),
          ...[mean, p99, p9999].map(showTime),
        ]);
      const rest = all.length - rows.length;
      return rest === 0 ? rows : [...rows, [`and ${formatNumber(rest)} less busy, in the JSON result`]];
    },
  };
}

const TABLES: readonly PartTable[] = [
  {
    name: "Streams",
    head: ["Stream", "Pages written", "Pages moved in", "Victims", "Valid share of victims"],
    rowsOf: ({ streams }) =>
      streams.map(({ stream, pagesWritten, pagesMoved, victims, victimValidShare }) => [
        String(stream),
        ...[pagesWritten, pagesMoved, victims].map(formatNumber),
        formatShare(victimValidShare),
      ]),
  },
  tracePartTable("volumes", "Volumes", "Volume"),
  tracePartTable("files", "Files", "File"),
];

/** The tables for which any of the runs has a row. Runs that have names get a column for them. */
export function partTables(runs: readonly NamedResult[]): Panel[] {
  const isNamed = runs.some(({ name }) => name !== "");
  return TABLES.flatMap(({ name, head: [first, ...others], rowsOf }) => {
    const rows = runs.flatMap((run) =>
      rowsOf(run.result).map(([part, ...numbers]) => [
        isNamed && html`<td>${run.name}</td>`,
        html`<td>${part}</td>`,
        numbers.map((text) => html`<td class="number">${text}</td>`),
      ]),
    );
    const head = [
      isNamed && html`<th>Run</th>`,
      html`<th>${first}</th>`,
      others.map((title) => html`<th class="number">${title}</th>`),
    ];
    return rows.length === 0 ? [] : { name, content: scrolling(table(head, rows)) };
  });
}
