// Tables with a row for each part of a run, such as a stream or a volume.
import { formatSize } from "@nandlab/config";
import { PARTS } from "@nandlab/engine";
import type { Result } from "@nandlab/simulator";
import { TERMS, type Term } from "../definitions.js";
import { type Estimate, meanOver, type Sample, showEstimate } from "../estimate.js";
import { distinct } from "../groups.js";
import { type JobTraffic, namedJobs } from "../jobs.js";
import { GROUPS, KINDS, PART_TERMS, type Parts, totalOf } from "../latency-parts.js";
import { capitalised } from "../lines.js";
import { formatNumber, formatShare } from "../numbers.js";
import type { Point } from "../points.js";
import { html } from "./markup.js";
import { showTime } from "./metrics.js";
import type { NamedPoint } from "./run-figures.js";
import type { Panel } from "./sections.js";
import { glossary, heading, scrolling, table } from "./tables.js";

type Column<Part> = readonly [term: Term, of: (part: Part) => Sample, show: (value: number) => string];

interface PartTable {
  name: string;
  /** The first column names the part, and the others hold numbers. */
  head: readonly Term[];
  rowsOf(point: Point): string[][];
}

/** A trace may have thousands of volumes. */
const MOST_PARTS = 50;

/** Parts of one name are averaged over the seeds. The first column says which parts are the busiest. */
function partTable<Part>(
  name: string,
  first: Term,
  partsOf: (result: Result) => [name: string, part: Part][],
  columns: readonly [Column<Part>, ...Column<Part>[]],
): PartTable {
  return {
    name,
    head: [first, ...columns.map(([term]) => term)],
    rowsOf({ bySeed }) {
      const parts = new Map([...bySeed].map(([seed, result]) => [seed, new Map(partsOf(result))]));
      const mean = (part: string, [, of]: Column<Part>): Estimate | null =>
        meanOver(parts, (own) => (own.has(part) ? of(own.get(part) as Part) : null));
      const all = distinct([...parts.values()].flatMap((own) => [...own.keys()])).map((part) => ({
        part,
        load: mean(part, columns[0])?.value ?? 0,
      }));
      const busiest = new Set(all.toSorted((one, other) => other.load - one.load).slice(0, MOST_PARTS));
      const rows = all
        .filter((one) => busiest.has(one))
        .map(({ part }) => [part, ...columns.map((column) => showEstimate(mean(part, column), column[2]))]);
      const rest = all.length - rows.length;
      return rest === 0 ? rows : [...rows, [`and ${formatNumber(rest)} less busy, in the JSON result`]];
    },
  };
}

const showBytes = (bytes: number): string => formatSize(Math.round(bytes));
const showRate = (bytes: number): string => `${showBytes(bytes)}/s`;

const LATENCY_COLUMNS: readonly Column<{ latencyUs: Result["latencyUs"]["all"] }>[] = [
  [TERMS.mean, (part) => part.latencyUs.mean, showTime],
  [TERMS.p99, (part) => part.latencyUs.p99, showTime],
  [TERMS.p9999, (part) => part.latencyUs.p9999, showTime],
];

function tracePartTable(member: "volumes" | "files", name: string, first: Term): PartTable {
  return partTable<NonNullable<Result["volumes"]>[number]>(
    name,
    first,
    (result) => result[member]?.map((part) => [part.name, part]) ?? [],
    [
      [TERMS.requests, (part) => part.requests, formatNumber],
      [TERMS.written, (part) => part.bytesWritten, showBytes],
      [TERMS.read, (part) => part.bytesRead, showBytes],
      // A stored result may lack `throughput`, `read` and `write`.
      [TERMS.throughput, (part) => part.throughput?.bytesPerSecond, showRate],
      ...LATENCY_COLUMNS,
      [TERMS.readP99, (part) => part.read?.latencyUs.p99, showTime],
      [TERMS.writeP99, (part) => part.write?.latencyUs.p99, showTime],
    ],
  );
}

/** A job's reads and its writes are a part each. */
function jobParts(result: Result): [string, JobTraffic["read"]][] {
  return namedJobs(result).flatMap(([name, traffic]) =>
    (["read", "write"] as const)
      .filter((kind) => traffic[kind].requests > 0)
      .map((kind): [string, JobTraffic["read"]] => [`${name}: ${kind}s`, traffic[kind]]),
  );
}

function explainedRequests({ latencyParts }: Result): [string, Parts][] {
  if (latencyParts === undefined) return [];
  return KINDS.filter((kind) => latencyParts[kind].all.flash !== null).flatMap((kind) =>
    GROUPS.map(([group, name]): [string, Parts] => [
      `${capitalised(kind)}s: ${name}`,
      latencyParts[kind][group],
    ]),
  );
}

const TABLES: readonly PartTable[] = [
  partTable("Parts of the latency", TERMS.explained, explainedRequests, [
    [TERMS.latency, totalOf, showTime],
    ...PARTS.map((part): Column<Parts> => [PART_TERMS[part], (parts) => parts[part], showTime]),
  ]),
  partTable("Jobs", TERMS.job, jobParts, [
    [TERMS.requests, (part) => part.requests, formatNumber],
    [TERMS.iops, (part) => part.iops, formatNumber],
    [TERMS.throughput, (part) => part.bytesPerSecond, showRate],
    ...LATENCY_COLUMNS,
  ]),
  partTable<Result["streams"][number]>(
    "Streams",
    TERMS.stream,
    ({ streams }) => streams.map((part) => [String(part.stream), part]),
    [
      [TERMS.pagesWritten, (part) => part.pagesWritten, formatNumber],
      [TERMS.pagesMoved, (part) => part.pagesMoved, formatNumber],
      [TERMS.victims, (part) => part.victims, formatNumber],
      [TERMS.victimValidShare, (part) => part.victimValidShare, formatShare],
    ],
  ),
  tracePartTable("volumes", "Volumes", TERMS.volume),
  tracePartTable("files", "Files", TERMS.file),
];

/** The tables for which any of the points has a row. Points that have names get a column for them. */
export function partTables(points: readonly NamedPoint[]): Panel[] {
  const isNamed = points.some(({ name }) => name !== "");
  return TABLES.flatMap(({ name, head, rowsOf }) => {
    const rows = points.flatMap((point) =>
      rowsOf(point).map(([part, ...numbers]) => [
        isNamed && html`<td>${point.name}</td>`,
        html`<td>${part}</td>`,
        numbers.map((text) => html`<td class="number">${text}</td>`),
      ]),
    );
    const names = isNamed ? [TERMS.run] : [];
    const terms = [...names, ...head];
    const headings = terms.map((term, column) => heading(term, column > names.length));
    return rows.length === 0 ? [] : { name, content: [scrolling(table(headings, rows)), glossary(terms)] };
  });
}
