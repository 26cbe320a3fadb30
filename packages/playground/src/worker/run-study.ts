import { Catalog, formatCount, MIB, Selection } from "@nandlab/config";
import { type Comparison, compareOn, type Executor, resultsHere } from "@nandlab/experiments/compare";
import { describeVaried, formatResultsCsv, variedAsRun } from "@nandlab/report";
import { reportBody } from "@nandlab/report/body";
import { type Progress, runTraces } from "@nandlab/simulator";
import type { Status, StudyOutcome } from "../jobs.js";
import { planOf, type Study } from "../study.js";

const THIS_THREAD: Executor = {
  keptBytes: 128 * MIB,
  resultsOf: (...given) => resultsHere(Catalog.builtIn, ...given),
};

/** As `nandlab run` or, if anything is varied, as `nandlab compare`. */
export async function runStudy(study: Study, show: (status: Status) => void): Promise<StudyOutcome> {
  const { traces } = study;
  const { base, axes } = planOf(study);
  const onProgress = ({ phase, requests, fraction }: Progress): void => {
    const counting = `${phase === "scan" ? "Scanning" : "Replaying"}: ${formatCount(requests)} requests`;
    show({ text: phase === "age" ? "Ageing the device" : counting, fraction });
  };

  const runOne = async (): Promise<Comparison> => {
    const result = await runTraces(traces, Selection.strict(...base), { onProgress });
    return {
      keys: [],
      runs: [{ trace: traces.join(" + "), varied: {}, result }],
      results: [result],
      notes: [],
    };
  };
  const runAll = (): Promise<Comparison> =>
    compareOn(THIS_THREAD, traces, base, axes, {
      onScan: onProgress,
      onProgress: ({ done, total, fraction }) =>
        show({ text: `Replaying: run ${Math.min(done + 1, total)} of ${total}`, fraction }),
    });

  const { keys, runs, results, notes } = await (axes.length === 0 ? runOne() : runAll());
  return {
    report: reportBody(runs).source,
    notes,
    runs: runs.map(({ varied, result }) => ({
      name: describeVaried(variedAsRun({ varied, result })),
      result,
    })),
    json: `${JSON.stringify(axes.length === 0 ? results[0] : results, null, 2)}\n`,
    csv: formatResultsCsv(keys, runs),
  };
}
