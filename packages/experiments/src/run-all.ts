import { type Catalog, Selection } from "@nandlab/config";
import { NandlabError, reviveError } from "@nandlab/engine";
import type { Progress, Result } from "@nandlab/simulator";
import { TraceError } from "@nandlab/trace/errors";
import { type Job, runAs } from "./job.js";
import { Pool, type PoolOptions } from "./pool.js";

export type Explain = (message: string, index: number) => string;

/** The results of jobs, in their order. The first failure ends them all, with the message that `explain` gives it. */
export async function resultsOn(
  pool: Pool,
  jobs: readonly Job[],
  onProgress: PoolOptions["onProgress"],
  explain: Explain = (message) => message,
): Promise<Result[]> {
  const results: Result[] = [];
  await pool.run(
    jobs,
    (outcome, index) => {
      if (outcome.error)
        throw reviveError({ ...outcome.error, message: explain(outcome.error.message, index) }, TraceError);
      results[index] = outcome.value;
    },
    onProgress,
  );
  return results;
}

/** The same, on a pool of their own. */
export function resultsOf(jobs: readonly Job[], options: PoolOptions, explain?: Explain): Promise<Result[]> {
  return Pool.using(
    options.jobs,
    (pool) => resultsOn(pool, jobs, options.onProgress, explain),
    options.signal,
  );
}

/** The same, one after another on this thread: a plugin that was given as an object cannot cross to another. */
export async function resultsHere(
  catalog: Catalog,
  jobs: readonly Job[],
  { signal, onProgress }: PoolOptions,
  explain: Explain,
): Promise<Result[]> {
  const results: Result[] = [];
  let requests = 0;
  for (const [done, job] of jobs.entries()) {
    const earlier = requests;
    const follow = ({ phase, requests: replayed, fraction }: Progress): void => {
      if (phase !== "replay") return;
      requests = earlier + replayed;
      onProgress?.({ done, total: jobs.length, fraction: (done + (fraction ?? 0)) / jobs.length, requests });
    };
    try {
      results.push(await runAs(Selection.strict(catalog, job.settings), job, { signal, onProgress: follow }));
    } catch (error) {
      if (error instanceof NandlabError) error.message = explain(error.message, done);
      throw error;
    }
  }
  return results;
}
