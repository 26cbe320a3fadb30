import { isTree, LAYER_NAMES } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import { type CsvValue, formatCsv } from "./csv.js";
import { type Varied, variedAsRun } from "./varied.js";

/** A run of a sweep: its result and the file that holds it, or why it failed. */
export interface ResultRow {
  trace: string;
  varied: Varied;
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
] as const;

function leaves(name: string, value: unknown): [string, CsvValue][] {
  if (!isTree(value)) return [[name, value as CsvValue]];
  return Object.entries(value).flatMap(([key, inner]) => leaves(`${name}.${key}`, inner));
}

/** By name. A second job of one name is "name#2". */
function namedJobs({ jobs = [] }: Result): object {
  const entries = jobs.map(({ name, ...traffic }, index) => {
    const namesakes = jobs.slice(0, index).filter((other) => other.name === name).length;
    return [namesakes === 0 ? name : `${name}#${namesakes + 1}`, traffic];
  });
  return Object.fromEntries(entries);
}

function cell(value: unknown): CsvValue {
  return isTree(value) || Array.isArray(value) ? JSON.stringify(value) : (value as CsvValue);
}

/** One row a run, and a column for each varied setting and for each number that any result has. */
export function formatResultsCsv(keys: readonly string[], rows: readonly ResultRow[]): string {
  const names = MEASURES.map(() => new Set<string>());
  const measured = rows.map(({ result }) => {
    const groups =
      result === undefined
        ? []
        : MEASURES.map((member) => leaves(member, member === "jobs" ? namedJobs(result) : result[member]));
    for (const [index, group] of groups.entries()) for (const [name] of group) names[index]?.add(name);
    return new Map(groups.flat());
  });
  const measures = names.flatMap((group) => [...group]);
  // A result may have a member named as a setting is, such as partition.mappingShare.
  const titles = measures.map((name) => (keys.includes(name) ? `result.${name}` : name));
  return formatCsv([
    ["trace", ...keys, "status", ...titles, "capacityBytes", "warnings", "file", "error", "build"],
    ...rows.map(({ trace, varied, result, file, error, build }, index) => [
      trace,
      ...keys.map((key) => cell(variedAsRun({ varied, result })[key])),
      result === undefined ? "failed" : "ok",
      ...measures.map((name) => measured[index]?.get(name)),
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
