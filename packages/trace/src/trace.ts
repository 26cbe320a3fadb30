import { MIB } from "@nandlab/config";
import { REQUEST_BYTES, RequestBatch, SettingsError } from "@nandlab/engine";
import { TraceError } from "./errors.js";
import { findFiles } from "./input/find-files.js";
import { canReadAgain, checkUnchanged, closeInput, type Input, savePipe } from "./input/input.js";
import type { TraceFile } from "./input/location.js";
import { storedBytes } from "./input/trace-file.js";
import type { JobFile } from "./jobs/job-file.js";
import { asJobFile, MAX_JOB_FILE_BYTES } from "./jobs/recognize.js";
import { type Pass, readHere } from "./pass.js";
import { platform } from "./platform/index.js";
import type { Source } from "./read-requests.js";
import { checkOptions, type ReadOptions } from "./reading.js";

/** Starts the name of a generated workload, as in "gen:uniform,requests=1000". */
export const GENERATOR_PREFIX = "gen:";

/** Below this much plain text, a thread takes longer to start than it saves. */
const READ_AHEAD_BYTES = 16 * MIB;
/** A trace of up to 32 MiB of requests that is wanted twice is parsed once. */
const MAX_KEPT_REQUESTS = 2 ** 20;

/** An open trace as plain data, for another thread to read while its owner keeps it open. */
export interface LentTrace {
  sources: readonly Source[];
  options: ReadOptions;
  jobFile?: JobFile;
  kept?: Omit<Pass, "batches"> & { batches: SharedArrayBuffer[] };
}

/** Open trace files, to be read in one pass or several. */
export class Trace {
  /** Set if the files are job files of fio, which cannot be `read`: their requests follow the device's pace. */
  jobFile: JobFile | undefined;
  private sources: Source[] = [];
  /** What this object has opened, and must close. */
  private readonly owned: Input[] = [];
  private isWantedAgain = false;
  private keptLimit = MAX_KEPT_REQUESTS;
  private passes = 0;
  private kept: LentTrace["kept"];

  private constructor(
    private readonly options: ReadOptions,
    private readonly mayReadAhead: boolean,
  ) {}

  /**
   * `names` are files, folders, members of archives, "-" or generators. Callers that keep every core busy pass
   * false for `mayReadAhead`.
   */
  static async open(names: readonly string[], options: ReadOptions, mayReadAhead = true): Promise<Trace> {
    if (names.length === 0) throw new SettingsError("Name at least one trace.");
    if (names.indexOf("-") !== names.lastIndexOf("-"))
      throw new SettingsError("Name standard input only once.");
    checkOptions(options);
    const trace = new Trace(options, mayReadAhead && platform.hasSpareCore());
    try {
      for (const name of names) trace.sources.push(...(await trace.sourcesOf(name)));
      await trace.findJobs();
      if (names.length > 1) {
        const { oneLogPerJob } = await import("./input/fio-jobs.js");
        trace.sources = await oneLogPerJob(trace.sources, options);
      }
    } catch (error) {
      trace.close();
      throw error;
    }
    return trace;
  }

  /** Reads a trace that another object owns. Closing the copy leaves the files open. */
  static borrow({ sources, options, jobFile, kept }: LentTrace, mayReadAhead = false): Trace {
    const trace = new Trace(options, mayReadAhead && platform.hasSpareCore());
    trace.sources.push(...sources);
    trace.jobFile = jobFile;
    trace.kept = kept;
    return trace;
  }

  /** Call `allowManyPasses` first. Requests that a pass has kept are shared, not copied. */
  lend(): LentTrace {
    return { sources: [...this.sources], options: this.options, jobFile: this.jobFile, kept: this.kept };
  }

  /** Has the next pass keep the parsed requests for later passes, if they fit in so many bytes. */
  keepUpTo(bytes: number): void {
    this.keptLimit = bytes / REQUEST_BYTES;
    this.isWantedAgain = true;
  }

  /** The size of the files as stored, or undefined if it is not known. */
  get bytes(): number | undefined {
    const { inputs } = this;
    const isKnown = inputs.length === this.sources.length && inputs.every(({ pipe }) => pipe === undefined);
    return isKnown ? this.files.reduce((sum, file) => sum + storedBytes(file), 0) : undefined;
  }

  /** The files behind it: also archives, a folder's traces, and what a job file includes or replays. */
  get paths(): string[] {
    return [...this.owned.map(({ name }) => name), ...(this.jobFile?.includes ?? [])];
  }

  /** Whether some of it comes from a pipe. */
  get hasPipe(): boolean {
    return this.inputs.some(({ isPiped }) => isPiped);
  }

  /** Prepares for more than one pass. Returns false if a pipe has already been read too far for that. */
  async allowManyPasses(): Promise<boolean> {
    if (!this.inputs.every(canReadAgain)) return false;
    for (const input of this.inputs) await savePipe(input);
    this.isWantedAgain = true;
    return true;
  }

  /** The same for a trace that will not be lent. A pipe need not be saved if the limit lets a pass be kept. */
  async allowManyPassesHere(): Promise<boolean> {
    const { limit = Number.POSITIVE_INFINITY } = this.options;
    if (limit > this.keptLimit) return this.allowManyPasses();
    this.isWantedAgain = true;
    return this.kept !== undefined || this.inputs.every(canReadAgain);
  }

  async read(): Promise<Pass> {
    const { kept, sources, options } = this;
    if (this.jobFile !== undefined) {
      throw new TraceError(
        `${this.files[0]?.name} is a job file, whose requests follow the device's pace. For a trace of them, ` +
          "run it with nandlab run and --commands-log.",
      );
    }
    if (kept !== undefined) return { ...kept, batches: this.checking(inTurn(kept.batches)) };
    const isLarge =
      this.files.reduce((sum, file) => sum + storedBytes(file) * file.weight, 0) >= READ_AHEAD_BYTES;
    const isPlain = this.files.every(({ weight, input }) => weight === 1 && input.pipe === undefined);
    const pass: Pass =
      isLarge && this.mayReadAhead
        ? new (await import("./read-ahead.js")).ReadAhead(sources, options, isPlain)
        : readHere(sources, options);
    pass.batches = this.checking(pass.batches);
    if (this.isWantedAgain) pass.batches = this.keeping(pass, pass.batches);
    return pass;
  }

  close(): void {
    for (const input of this.owned.splice(0)) closeInput(input);
    this.sources.length = 0;
  }

  private async sourcesOf(name: string): Promise<Source[]> {
    return name.startsWith(GENERATOR_PREFIX) ? [name] : findFiles(name, this.options, this.owned);
  }

  private async findJobs(): Promise<void> {
    const texts = this.sources.flatMap((source) => asJobFile(source, this.options) ?? []);
    if (texts.length === 0) return;
    if (texts.length < this.sources.length) {
      throw new TraceError(
        `${texts[0]?.name} is a job file, which cannot be merged with a trace. Give the trace a job of its own, with read_iolog.`,
      );
    }
    const { openJobFiles } = await import("./jobs/job-file.js");
    this.jobFile = await openJobFiles(texts, (name) => this.sourcesOf(name));
    // A job's trace is read once to lay out its volumes, and again by each clone.
    for (const input of this.owned) await savePipe(input);
  }

  private get files(): TraceFile[] {
    return this.sources.filter((source) => typeof source !== "string");
  }

  private get inputs(): Input[] {
    return this.files.map(({ input }) => input);
  }

  /** A change to a file is the error to report, whatever else it has led to. */
  private async *checking(batches: Pass["batches"]): AsyncGenerator<RequestBatch> {
    const isFirst = this.passes++ === 0;
    try {
      yield* batches;
    } finally {
      for (const input of this.inputs) checkUnchanged(input, isFirst);
    }
  }

  private async *keeping(pass: Pass, batches: Pass["batches"]): AsyncGenerator<RequestBatch> {
    const copies: SharedArrayBuffer[] = [];
    let requests = 0;
    for await (const batch of batches) {
      requests += batch.count;
      if (requests <= this.keptLimit) {
        // A browser has no shared memory unless the page is isolated, and no thread there to share it with.
        const copy = new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(batch.count * REQUEST_BYTES);
        new RequestBatch(batch.count, copy).copyFrom(batch, 0, batch.count);
        copies.push(copy);
      } else {
        copies.length = 0;
        this.isWantedAgain = false;
      }
      yield batch;
    }
    if (this.isWantedAgain) this.kept = { batches: copies, facts: pass.facts, bytesRead: pass.bytesRead };
  }
}

/** The jobs of a path, if that is a job file. Its traces are closed again, so they can be named but not read. */
export async function jobFileAt(name: string, options: ReadOptions): Promise<JobFile | undefined> {
  const { kind, bytes } = platform.status(name);
  if (kind !== "file" || bytes > MAX_JOB_FILE_BYTES) return undefined;
  const trace = await Trace.open([name], options, false);
  trace.close();
  return trace.jobFile;
}

async function* inTurn(buffers: readonly SharedArrayBuffer[]): AsyncGenerator<RequestBatch> {
  for (const buffer of buffers) {
    const batch = new RequestBatch(buffer.byteLength / REQUEST_BYTES, buffer);
    batch.count = batch.capacity;
    yield batch;
  }
}
