import { isTree, LAYER_NAMES } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import { type CsvValue, formatCsv } from "./csv.js";
import { namedJobs } from "./jobs.js";
import { type Varied, variedAsRun } from "./varied.js";

/** A run of a sweep: its result and the file that holds it, or why it failed. */
export interface ResultRow {
  trace: string;
  varied: Varied;
  baseline?: Varied;
  result?: Result;
  file?: string;
  /** The build of nandlab that made the result. */
  build?: string;
  error?: string;
}

/** The members that become columns, in order. Distributions and the timeline stay in the JSON. */
const MEASURES = [
  "writeAmplification",
  "pageWriteAmplification",
  "simulatedSeconds",
  "throughput",
  "latencyUs",
  "flash",
  "wear",
  "host",
  "trace",
  ...LAYER_NAMES,
  "jobs",
  "latencyParts",
] as const;

function leaves(name: string, value: unknown): [string, CsvValue][] {
  if (!isTree(value)) return [[name, value as CsvValue]];
  return Object.entries(value).flatMap(([key, inner]) => leaves(`${name}.${key}`, inner));
}

export function variedCell(value: unknown): CsvValue {
  return isTree(value) || Array.isArray(value) ? JSON.stringify(value) : (value as CsvValue);
}

/** A column for each number that any of the results has. `keys` are the varied settings. */
export function measuredColumns(
  keys: readonly string[],
  results: readonly Result[],
): { title: string; of(result: Result): CsvValue }[] {
  const names = MEASURES.map(() => new Set<string>());
  const measured = new Map(
    results.map((result) => {
      const members = { latencyParts: {}, ...result, jobs: Object.fromEntries(namedJobs(result)) };
      const groups = MEASURES.map((member) => leaves(member, members[member]));
      for (const [index, group] of groups.entries()) for (const [name] of group) names[index]?.add(name);
      return [result, new Map(groups.flat())];
    }),
  );
  return names
    .flatMap((group) => [...group])
    .map((name) => ({
      // A result may have a member named as a setting is, such as partition.mappingShare.
      title: keys.includes(name) ? `result.${name}` : name,
      of: (result) => measured.get(result)?.get(name),
    }));
}

/** One row a run, and a column for each varied setting and for each number that any result has. */
export function formatResultsCsv(keys: readonly string[], rows: readonly ResultRow[]): string {
  const results = rows.flatMap(({ result }) => result ?? []);
  const columns = measuredColumns(keys, results);
  return formatCsv([
    [
      "trace",
      ...keys,
      "status",
      ...columns.map(({ title }) => title),
      "capacityBytes",
      "warnings",
      "file",
      "error",
      "build",
    ],
    ...rows.map(({ trace, varied, result, file, error, build }) => [
      trace,
      ...keys.map((key) => variedCell(variedAsRun({ varied, result })[key])),
      result === undefined ? "failed" : "ok",
      ...columns.map(({ of }) => result && of(result)),
      result?.config.device.capacity,
      result?.warnings.map((warning) => warning.code).join(" "),
      file,
      error,
      build,
    ]),
  ]);
}

export function hasResult(row: ResultRow): row is ResultRow & { result: Result } {
  return row.result !== undefined;
}
