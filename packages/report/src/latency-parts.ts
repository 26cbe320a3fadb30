// The parts of a latency, in words and as tables.
import { PARTS } from "@nandlab/engine";
import type { Result } from "@nandlab/simulator";
import { shortName, type Term } from "./definitions.js";
import { showEstimate } from "./estimate.js";
import { alignColumns, fillLines } from "./lines.js";
import { formatTime } from "./numbers.js";
import { meanOf, type Point } from "./points.js";

export type Part = (typeof PARTS)[number];
export type Parts = NonNullable<Result["latencyParts"]>["read"]["all"];

export const KINDS = ["read", "write"] as const;
/** The requests whose mean is split, by their members in a result. */
export const GROUPS = [
  ["all", "mean"],
  ["tail", "slowest 1%"],
] as const;

function partTerm(name: string, spent: string): Term & { spent: string } {
  return { name, spent, definition: `The time that requests spend ${spent}.` };
}

/** `spent` says how a request spends that time. */
export const PART_TERMS: Record<Part, Term & { spent: string }> = {
  host: partTerm("In the host", "waiting in the host"),
  link: partTerm("Link", "on the link"),
  controller: partTerm("Controller", "in the controller"),
  flash: partTerm("Own flash work", "on their own flash work"),
  map: partTerm("Own map pages", "on their own translation pages"),
  behindHost: partTerm("Behind data", "behind other requests' data"),
  behindMap: partTerm("Behind map pages", "behind other requests' translation pages"),
  behindGc: {
    ...partTerm("Behind GC", "behind GC"),
    definition: "The time that requests wait behind the drive's own copying and erasing, such as GC's.",
  },
  cacheFull: partTerm("Cache full", "waiting for room in a cache"),
};

/** A tail's largest parts are named until they make up this share of it. */
const NAMED_SHARE = 2 / 3;

export function totalOf(parts: Parts): number {
  return PARTS.reduce((sum, part) => sum + (parts[part] ?? 0), 0);
}

function causesOf(tail: Parts): string[] {
  const shares = PARTS.map((part) => ({ part, share: (tail[part] ?? 0) / totalOf(tail) }));
  const causes: string[] = [];
  let named = 0;
  for (const { part, share } of shares.sort((one, other) => other.share - one.share)) {
    if (named >= NAMED_SHARE) break;
    const whose = named === 0 ? " of their time" : "";
    causes.push(`${Math.round(100 * share)}%${whose} ${PART_TERMS[part].spent}`);
    named += share;
  }
  return causes;
}

/** One sentence on what makes the tail. It is empty if the run is not explained, or no request took any time. */
export function describeTail({ latencyParts }: Result): string {
  if (latencyParts === undefined) return "";
  const clauses = KINDS.filter((kind) => totalOf(latencyParts[kind].tail) > 0).map(
    (kind) => `slowest 1% of ${kind}s spend ${causesOf(latencyParts[kind].tail).join(" and ")}`,
  );
  return clauses.length === 0 ? "" : `The ${clauses.join("; the ")}.`;
}

/** For a run's summary: a row for each part that took any time. */
export function summarizeParts(result: Result): string[] {
  const { latencyParts } = result;
  if (latencyParts === undefined) return [];
  const columns = KINDS.filter((kind) => latencyParts[kind].all.flash !== null).flatMap((kind) =>
    GROUPS.map(([group, name]) => ({
      title: group === "all" ? `${kind} ${name}` : name,
      parts: latencyParts[kind][group],
    })),
  );
  if (columns.length === 0) return [];
  const rowOf = (name: string, of: (parts: Parts) => number | null): string[] => [
    `  ${name}`,
    ...columns.map(({ parts }) => formatTime(of(parts))),
  ];
  const used = PARTS.filter((part) => columns.some(({ parts }) => parts[part]));
  return [
    "",
    ...alignColumns([
      ["Latency parts", ...columns.map(({ title }) => title)],
      ...used.map((part) => rowOf(shortName(PART_TERMS[part]), (parts) => parts[part])),
      rowOf("total", totalOf),
    ]),
    ...fillLines("", describeTail(result).match(/\S+/g) ?? []),
  ];
}

/** For a comparison: a table for reads and one for writes. `names` are the columns that name the points, under titles. */
export function compareParts(names: readonly string[][], points: readonly Point[]): string[] {
  const nameAt = (row: number): string[] => names.map((cells) => cells[row] as string);
  return KINDS.flatMap((kind) => {
    const mean = (point: Point, group: "all" | "tail", part: Part) =>
      meanOf(point, ({ latencyParts }) => latencyParts?.[kind][group][part]);
    const used = PARTS.filter((part) => points.some((point) => mean(point, "all", part)?.value));
    if (used.length === 0) return [];
    const rows = GROUPS.flatMap(([group, name]) =>
      points.map((point, index) => [
        index === 0 ? `  ${name}` : "",
        ...nameAt(index + 1),
        ...used.map((part) => showEstimate(mean(point, group, part), formatTime)),
      ]),
    );
    const head = [`Parts of a ${kind}`, ...nameAt(0), ...used.map((part) => shortName(PART_TERMS[part]))];
    return ["", ...alignColumns([head, ...rows], names.length + 1)];
  });
}
