import { statSync } from "node:fs";
import path from "node:path";
import { flatten, suggest, type Tree } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { comparisonWarnings, type Exhibit, type RealTraces, type Varied } from "@nandlab/report";
import type { Result, Warning } from "@nandlab/simulator";
import { GENERATOR_PREFIX } from "@nandlab/trace";
import type { Run } from "../job.js";
import { Pool, type PoolOptions } from "../pool.js";
import { explained, gapsInExplanations } from "./explanations.js";
import { PAPERS } from "./index.js";
import { Lab } from "./lab.js";
import { type Findings, gather, type Paper } from "./paper.js";
import { onRealTraces } from "./real-traces.js";
import type { Workload } from "./workloads.js";

export interface Reproduction extends Omit<Findings, "explanations"> {
  paper: string;
  title: string;
  idea?: string;
  realTraces?: RealTraces;
  exhibits: readonly Exhibit[];
  /** Every run that was made. `simulate(traces, settings)` repeats one. */
  runs: Run[];
  warnings: Warning[];
}

export interface ReproduceOptions extends PoolOptions {
  /** For each trace, which of the paper's workloads it is. */
  workloads?: readonly string[];
  /** Sources of settings, which win over the paper's. */
  settings?: readonly Tree[];
  /** The folder of public excerpts, which NANDLAB_TRACES names. */
  excerpts?: string;
  /** Told of each claim that lacks an explanation, and each explanation that fails. */
  onGap?(gap: string): void;
}

/** Every paper's experiments choose these. */
const POLICIES = ["ftl.type", "buffer.type", "hostCache.type", "partition.type"];

export function paperNamed(name: string): Paper {
  const paper = PAPERS.find((candidate) => candidate.name === name);
  if (paper !== undefined) return paper;
  const names = PAPERS.map((candidate) => candidate.name);
  throw new SettingsError(`There is no paper ${name}. ${suggest(name, names)}`);
}

function isPipe(trace: string): boolean {
  try {
    return trace === "-" || statSync(trace).isFIFO();
  } catch {
    // Opening it says what is wrong.
    return false;
  }
}

function checkWorkloads(paper: Paper, traces: readonly string[], kinds: readonly string[]): void {
  if (kinds.length === 0) return;
  if (paper.workloads.length === 0)
    throw new SettingsError(
      `The ${paper.name} paper replayed no trace that --workload could name. Leave it out.`,
    );
  const unknown = kinds.find((kind) => !paper.workloads.includes(kind));
  if (unknown !== undefined)
    throw new SettingsError(
      `The ${paper.name} paper has no workload ${unknown}. ${suggest(unknown, paper.workloads)}`,
    );
  if (
    kinds.length !== traces.length ||
    new Set(kinds).size < kinds.length ||
    new Set(traces).size < traces.length
  )
    throw new SettingsError("Give one --workload for each --trace, in the same order, and none twice.");
}

/** Named by their file names, unless two have the same. */
function workloadsOf(traces: readonly string[], kinds: readonly string[]): Workload[] {
  const pipe = traces.find(isPipe);
  if (pipe !== undefined)
    throw new SettingsError(`--trace ${pipe} is a pipe, but a trace is read many times. Save it to a file.`);
  const distinct = [...new Set(traces)];
  const names = distinct.map((trace) => (trace.startsWith(GENERATOR_PREFIX) ? trace : path.basename(trace)));
  const areDistinct = new Set(names).size === names.length;
  return distinct.map((trace, index) => ({
    name: areDistinct ? (names[index] as string) : trace,
    trace,
    kind: kinds[index],
  }));
}

function policiesIn({ config }: Result): Varied {
  const layers = (["hostCache", "buffer", "ftl"] as const).filter((layer) => config[layer].type !== "none");
  return Object.fromEntries(layers.map((layer) => [`${layer}.type`, config[layer].type]));
}

function settingsFor(paper: Paper, sources: readonly Tree[]): Map<string, unknown> {
  const settings = flatten(...sources);
  const fixed = [...POLICIES, ...paper.varies].find((key) => settings.has(key));
  if (fixed === undefined) return settings;
  throw new SettingsError(
    `The ${paper.name} experiments set ${fixed} themselves. Leave it out, or use nandlab compare.`,
  );
}

/** Runs a paper's experiments, on the given traces if there are any. */
export async function reproduce(
  paper: Paper,
  traces: readonly string[] = [],
  { jobs, onProgress, workloads = [], settings: sources = [], excerpts, onGap }: ReproduceOptions = {},
): Promise<Reproduction> {
  checkWorkloads(paper, traces, workloads);
  const given = workloadsOf(traces, workloads);
  const settings = settingsFor(paper, sources);
  return Pool.using(jobs, async (pool) => {
    const lab = new Lab(pool, given, settings, onProgress);
    const changes = [...settings].map(([key, value]) => `${key} = ${JSON.stringify(value)}`).join(", ");
    const notes = settings.size > 0 ? [`Your settings replace those described above: ${changes}.`] : [];
    const [{ explanations, conclusion, ...findings }, realTraces] = await Promise.all([
      gather(paper.reproduce(lab), { notes }),
      lab.isOurs && paper.realTraces ? onRealTraces(lab, paper.realTraces, excerpts) : undefined,
    ]);
    for (const key of lab.unusedSettings)
      throw new SettingsError(`No policy in the ${paper.name} experiments takes ${key}. Leave it out.`);
    for (const gap of gapsInExplanations(findings.claims, explanations)) onGap?.(gap);
    // Overlapping experiments finish in any order, and the output must not show it.
    const byText = lab.finished.map((run) => [JSON.stringify([run.traces, run.settings]), run] as const);
    const finished = byText.sort(([one], [other]) => (one < other ? -1 : 1)).map(([, run]) => run);
    // A paper's notes speak for its own workloads.
    const ofGiven = finished.flatMap(({ traces: [trace = ""], result }) =>
      traces.includes(trace) ? [{ trace, varied: policiesIn(result), result }] : [],
    );
    return {
      paper: paper.name,
      title: paper.title,
      idea: paper.idea,
      conclusion: lab.isOurs ? conclusion : undefined,
      ...findings,
      realTraces,
      claims: findings.claims.map((claim) => (lab.isOurs ? explained(claim, explanations) : claim)),
      exhibits: given.length === 0 ? paper.exhibits : [],
      runs: finished.map((run) => ({ traces: run.traces, settings: run.settings })),
      warnings: comparisonWarnings(ofGiven),
    };
  });
}
