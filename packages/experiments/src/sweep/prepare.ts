// From a plan's traces and variants to runs that are checked, and named by all that decides their results.
import { largestCapacity } from "@nandlab/config";
import { reviveError, SettingsError } from "@nandlab/engine";
import type { Varied } from "@nandlab/report";
import { pluginFilesOf, readOptionsOf } from "@nandlab/simulator";
import { GENERATOR_PREFIX, jobFileAt } from "@nandlab/trace";
import { TraceError } from "@nandlab/trace/errors";
import { isAutomatic, onCommonDevice, type ScanGroup, type Span, scanGroups } from "../common-device.js";
import { inParallel } from "../in-parallel.js";
import { type Outcome, outcomeOf, scanTrace } from "../job.js";
import type { Pool } from "../pool.js";
import { effectiveSettings, type Variant } from "../variants.js";
import { BUILD } from "./build.js";
import { type Fingerprint, fingerprintOf, idOf, stampOf } from "./fingerprint.js";
import { firstReleaseId } from "./first-release.js";
import type { Memo, StoredRun } from "./folder.js";

/** A row of the sweep: a run, or the reason why there can be none. */
export interface PlannedRun {
  trace: string;
  varied: Varied;
  baseline?: Varied;
  run?: StoredRun;
  error?: string;
}

/** Settings that name a file, whose contents decide the result too. */
const FILE_SETTINGS = ["hostCache.image"];

/** What decides a trace's requests: files, and for a job file its jobs, which may come from the environment too. */
interface Inputs {
  files: string[];
  jobs: string[];
}

/** A trace that cannot be opened is reported by its runs. */
async function inputsOf(trace: string, { selection }: Variant): Promise<Inputs> {
  if (trace.startsWith(GENERATOR_PREFIX)) return { files: [], jobs: [] };
  const jobFile = await jobFileAt(trace, readOptionsOf(selection)).catch(() => undefined);
  const logs = [...(jobFile?.logs.values() ?? [])].map(({ path }) => path);
  const files = [trace, ...logs.filter((log) => !log.startsWith(GENERATOR_PREFIX))];
  return { files, jobs: jobFile === undefined ? [] : [idOf(jobFile.jobs)] };
}

function filesOf({ files }: Inputs, { selection }: Variant): string[] {
  const named = FILE_SETTINGS.map((key) => selection.value(key)).filter((file) => typeof file === "string");
  return [...files, ...named];
}

/** A generator's name holds settings too, and its first request shows whether they are sound. */
async function checkGenerator(trace: string): Promise<void> {
  await scanTrace({ traces: [trace], settings: { "replay.limit": 1 }, keepBytes: 0 });
}

export class Preparation {
  /** Holds what this plan needs, and nothing of earlier plans. */
  readonly memo: Memo = { files: new Map(), spans: new Map() };
  private readonly fingerprints = new Map<string, Outcome<Fingerprint>>();

  constructor(
    private readonly earlier: Memo,
    private readonly pool: Pool,
  ) {}

  /** Throws for bad settings. A trace that cannot be read only fails its own rows. */
  async plan(
    traces: readonly string[],
    variants: readonly Variant[],
    onPrepared?: (done: number, total: number) => void,
  ): Promise<PlannedRun[]> {
    const rows: PlannedRun[][] = [];
    let done = 0;
    await inParallel(traces, this.pool.size, async (trace, index) => {
      onPrepared?.(done, traces.length);
      rows[index] = await this.planTrace(trace, variants, traces.length).catch((error) => {
        throw error instanceof SettingsError ? new SettingsError(`On ${trace}: ${error.message}`) : error;
      });
      done++;
    });
    return rows.flat();
  }

  private async planTrace(
    trace: string,
    variants: readonly Variant[],
    traces: number,
  ): Promise<PlannedRun[]> {
    if (trace.startsWith(GENERATOR_PREFIX)) await checkGenerator(trace);
    const inputs = await inputsOf(trace, variants[0] as Variant);
    // Threads scan the trace while this one hashes it.
    const groups = scanGroups([trace], variants.filter(isAutomatic));
    const scans = groups.map((group) => ({
      members: group.variants,
      scan: outcomeOf(() => this.scan(trace, inputs, group, traces)),
    }));
    const errors = new Map<Variant, string>();
    for (const variant of variants) {
      for (const file of filesOf(inputs, variant)) {
        const { error } = await this.fingerprint(file);
        if (error && !errors.has(variant)) errors.set(variant, error.message);
      }
    }
    const spans = new Map<Variant, Span>();
    for (const { members, scan } of scans) {
      const outcome = await scan;
      if (outcome.error?.name === "SettingsError") throw reviveError(outcome.error, TraceError);
      for (const variant of members) {
        if (outcome.error) errors.set(variant, outcome.error.message);
        else spans.set(variant, outcome.value);
      }
    }
    return onCommonDevice(variants, spans).map((variant, index) => {
      const error = errors.get(variants[index] as Variant);
      return {
        trace,
        varied: variant.varied,
        baseline: variant.baseline,
        ...(error === undefined ? { run: this.runOf(trace, inputs, variant) } : { error }),
      };
    });
  }

  private runOf(trace: string, inputs: Inputs, variant: Variant): StoredRun {
    const files = filesOf(inputs, variant).map((file) => ({
      file,
      ...(this.memo.files.get(file) as Fingerprint),
    }));
    const plugins = pluginFilesOf(variant.selection);
    const hashes = [
      ...files.map(({ sha256 }) => sha256),
      ...inputs.jobs,
      ...variant.selection.plugins.map(({ hash }) => hash),
    ];
    return {
      id: idOf(BUILD, trace, hashes, effectiveSettings(variant.selection)),
      firstReleaseId: plugins.length === 0 ? firstReleaseId(trace, hashes, variant) : undefined,
      traces: [trace],
      settings: variant.settings,
      plugins,
      stamps: files.map(({ file, stamp }) => [file, stamp]),
    };
  }

  private async fingerprint(file: string): Promise<Outcome<Fingerprint>> {
    const outcome =
      this.fingerprints.get(file) ??
      (await outcomeOf(() => fingerprintOf(file, this.earlier.files.get(file))));
    this.fingerprints.set(file, outcome);
    if (!outcome.error) this.memo.files.set(file, outcome.value);
    return outcome;
  }

  private async scan(
    trace: string,
    { files, jobs }: Inputs,
    { key, leader }: ScanGroup,
    traces: number,
  ): Promise<Span> {
    const stamp = [...files.map(stampOf), ...jobs].join();
    const id = idOf(BUILD, trace, stamp, key, largestCapacity(leader.selection));
    const known = this.earlier.spans.get(id);
    const outcome: Outcome<Span> = known
      ? { value: known }
      : await this.pool.scan(
          { traces: [trace], settings: leader.settings, plugins: pluginFilesOf(leader.selection) },
          traces,
        );
    if (outcome.error) throw reviveError(outcome.error, TraceError);
    this.memo.spans.set(id, outcome.value);
    return outcome.value;
  }
}
