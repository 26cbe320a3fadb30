import { flatten, nest, Selection, type Tree } from "@nandlab/config";
import { type RequestBatch, reviveError } from "@nandlab/engine";
import { type Device, type Result, readOptionsOf, runTraces } from "@nandlab/simulator";
import { type Inspection, Inspector, Trace } from "@nandlab/trace";
import { TraceError } from "@nandlab/trace/errors";
import type { Run } from "../job.js";
import type { BatchProgress, Pool, PoolOptions } from "../pool.js";
import { resultsOn } from "../run-all.js";
import type { Workload } from "./workloads.js";

/** The results of every row with every column. */
export class Grid<Row, Column> {
  constructor(
    readonly rows: readonly Row[],
    readonly columns: readonly Column[],
    private readonly results: readonly Result[],
  ) {}

  at(row: Row, column: Column): Result {
    const [down, across] = [this.rows.indexOf(row), this.columns.indexOf(column)];
    if (down < 0 || across < 0) throw new RangeError(`No run of ${JSON.stringify([row, column])} was made.`);
    return this.results[down * this.columns.length + across] as Result;
  }

  /** The grid of some of its rows. */
  only(isKept: (row: Row) => boolean): Grid<Row, Column> {
    const rows = this.rows.filter(isKept);
    return new Grid(
      rows,
      this.columns,
      rows.flatMap((row) => this.columns.map((column) => this.at(row, column))),
    );
  }

  /** A measure of one column, in the order of the rows. */
  down<Value>(column: Column, measure: (result: Result) => Value): Value[] {
    return this.rows.map((row) => measure(this.at(row, column)));
  }
}

interface Waiting {
  run: Run;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** What a paper runs its experiments with. Calls may overlap, and a run that is asked for twice is made once. */
export class Lab {
  readonly finished: (Run & { result: Result })[] = [];
  /** The keys of `settings` that no run has taken so far. */
  readonly unusedSettings: Set<string>;
  private readonly results = new Map<string, Promise<Result>>();
  private readonly waiting: Waiting[] = [];
  private readonly batches: BatchProgress[] = [];

  constructor(
    private readonly pool: Pool,
    /** The user's traces, each a workload of its own. With none, a paper uses its stand-ins. */
    readonly given: readonly Workload[],
    /** The user's settings, by dotted name. They win over a paper's in every run whose policies take them. */
    private readonly settings: ReadonlyMap<string, unknown>,
    private readonly onProgress?: PoolOptions["onProgress"],
  ) {
    this.unusedSettings = new Set(settings.keys());
  }

  /** Whether the workloads and settings are all ours. Only then do our conclusion and explanations apply. */
  get isOurs(): boolean {
    return this.given.length === 0 && this.settings.size === 0;
  }

  /** Whether the user gave a setting, which then has that value in every run. */
  isGiven(key: string): boolean {
    return this.settings.has(key);
  }

  /** An automatic capacity is fitted to each run alone. */
  run(asked: Run): Promise<Result> {
    const run = { traces: asked.traces, settings: this.settingsOf(asked) };
    const key = JSON.stringify(run);
    const result =
      this.results.get(key) ??
      new Promise<Result>((resolve, reject) => {
        if (this.waiting.push({ run, resolve, reject }) === 1) setImmediate(() => this.startWaiting());
      });
    this.results.set(key, result);
    return result;
  }

  async grid<const Row, const Column>(
    rows: readonly Row[],
    columns: readonly Column[],
    runOf: (row: Row, column: Column) => Run,
  ): Promise<Grid<Row, Column>> {
    const results = rows.flatMap((row) => columns.map((column) => this.run(runOf(row, column))));
    return new Grid(rows, columns, await Promise.all(results));
  }

  /** The address space that a run's trace needs, for settings that a paper scales with it. */
  async spanBytes(run: Run): Promise<number> {
    const outcome = await this.pool.scan({ traces: run.traces, settings: this.settingsOf(run) });
    if (outcome.error) throw reviveError(outcome.error, TraceError);
    return outcome.value.spanBytes;
  }

  /** What a run's trace holds. */
  async inspect(run: Run): Promise<Inspection> {
    const selection = Selection.strict(this.settingsOf(run));
    const inspector = new Inspector(selection.value("trace.volumes") === "merge");
    const trace = await Trace.open(run.traces, readOptionsOf(selection), false);
    try {
      const pass = await trace.read();
      for await (const batch of pass.batches) {
        inspector.add(batch);
        // The pool hands out its jobs on this thread.
        await new Promise(setImmediate);
      }
      return inspector.finish(pass.facts);
    } finally {
      trace.close();
    }
  }

  /** Makes a run on this thread, to look into its device after each batch. `start` is called again if it starts over. */
  watch(run: Run, start: (device: Device) => (served: RequestBatch) => void): Promise<Result> {
    return runTraces(run.traces, Selection.strict(this.settingsOf(run)), {
      observe: start,
      readAhead: false,
    });
  }

  private settingsOf({ settings }: Run): Tree {
    const { strays } = new Selection(settings, Object.fromEntries(this.settings));
    const taken = [...this.settings].filter(([key]) => !strays.has(key));
    for (const [key] of taken) this.unusedSettings.delete(key);
    return nest(flatten(settings, Object.fromEntries(taken)));
  }

  /** Runs of one trace go together, so that a thread parses it once. */
  private async startWaiting(): Promise<void> {
    const traces = [...new Set(this.waiting.map(({ run }) => String(run.traces)))];
    const placeOf = ({ run }: Waiting): number => traces.indexOf(String(run.traces));
    const waiting = this.waiting.splice(0).sort((one, other) => placeOf(one) - placeOf(other));
    const batch = this.batches.push({ done: 0, total: waiting.length, fraction: 0 }) - 1;
    try {
      const runs = waiting.map(({ run }) => run);
      const results = await resultsOn(this.pool, runs, (progress) => this.report(batch, progress));
      for (const [index, { run, resolve }] of waiting.entries()) {
        this.finished.push({ ...run, result: results[index] as Result });
        resolve(results[index] as Result);
      }
    } catch (error) {
      for (const { reject } of waiting) reject(error);
    }
  }

  private report(batch: number, progress: BatchProgress): void {
    this.batches[batch] = progress;
    const sum = (of: (one: BatchProgress) => number): number =>
      this.batches.reduce((all, one) => all + of(one), 0);
    const total = sum((one) => one.total);
    const fraction = sum((one) => one.fraction * one.total) / total;
    this.onProgress?.({ done: sum((one) => one.done), total, fraction });
  }
}
