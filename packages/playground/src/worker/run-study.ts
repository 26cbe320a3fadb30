import { Catalog, formatCount, MIB, Selection } from "@nandlab/config";
import { type Comparison, compareOn, type Executor, resultsHere } from "@nandlab/experiments/compare";
import { describeVaried, formatResultsCsv, variedAsRun } from "@nandlab/report";
import { reportBody } from "@nandlab/report/body";
import { type Progress, runTraces } from "@nandlab/simulator";
import { expand, generatedBy, listedKeys } from "../generator-name.js";
import type { Status, StudyOutcome } from "../jobs.js";
import { type Plan, planOf, type Study } from "../study.js";

type Show = (status: Status) => void;

const THIS_THREAD: Executor = {
  keptBytes: 128 * MIB,
  resultsOf: (...given) => resultsHere(Catalog.builtIn, ...given),
};

function statusOf({ phase, requests, fraction }: Progress): Status {
  const counting = `${phase === "scan" ? "Scanning" : "Replaying"}: ${formatCount(requests)} requests`;
  return { text: phase === "age" ? "Ageing the device" : counting, fraction };
}

/** As `nandlab run` or, if a setting is varied, as `nandlab compare`. */
async function replay(traces: readonly string[], { base, axes }: Plan, show: Show): Promise<Comparison> {
  const onProgress = (progress: Progress): void => show(statusOf(progress));
  if (axes.length > 0) {
    return compareOn(THIS_THREAD, traces, base, axes, {
      onScan: onProgress,
      onProgress: ({ done, total, fraction }) =>
        show({ text: `Replaying: run ${Math.min(done + 1, total)} of ${total}`, fraction }),
    });
  }
  const result = await runTraces(traces, Selection.strict(...base), { onProgress });
  return {
    keys: [],
    runs: [{ trace: traces.join(" + "), varied: {}, result }],
    results: [result],
    notes: [],
  };
}

/** A generator with lists stands for several traces, each replayed by itself as in a sweep. */
export async function runStudy(study: Study, show: Show): Promise<StudyOutcome> {
  const plan = planOf(study);
  const listed = listedKeys(study.traces);
  const workloads = listed.length > 0 ? study.traces.flatMap(expand).map((name) => [name]) : [study.traces];
  const comparisons: Comparison[] = [];
  const shown: StudyOutcome["runs"] = [];
  for (const traces of workloads) {
    const own = listed.map((key) => `${key}=${generatedBy(traces[0] as string).texts.get(key)}`);
    const comparison = await replay(traces, plan, ({ text, fraction }) =>
      show({ text: [...own, text].join(", "), fraction }),
    );
    comparisons.push(comparison);
    for (const run of comparison.runs)
      shown.push({
        name: [...own, describeVaried(variedAsRun(run))].join(" ").trim(),
        traces,
        result: run.result,
      });
  }
  const { keys, notes } = comparisons[0] as Comparison;
  const runs = comparisons.flatMap(({ runs }) => runs);
  const results = comparisons.flatMap(({ results }) => results);
  return {
    report: reportBody(runs).source,
    notes,
    runs: shown,
    json: `${JSON.stringify(plan.axes.length + listed.length === 0 ? results[0] : results, null, 2)}\n`,
    csv: formatResultsCsv(keys, runs),
  };
}
