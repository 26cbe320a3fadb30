import {
  type PluginOptions,
  Resolved,
  Selection,
  type SettingsArgument,
  type SettingsWithPlugins,
  type SharedSettings,
} from "@nandlab/config";
import { EngineFull } from "@nandlab/engine";
import { Trace } from "@nandlab/trace";
import { resolveWithoutTrace, type Simulator, simulatorOf } from "./create-simulator.js";
import { Device } from "./device.js";
import { allowForesight } from "./foresee.js";
import { GivenRequests, isRequests, type Requests } from "./given-requests.js";
import { isWorthGuessing, surveyHead } from "./guess.js";
import { readHostLayout } from "./host-layout.js";
import { isObserved, type PlanOptions, planDevice } from "./plan.js";
import type { TraceName } from "./platform-types.js";
import { catalogOf } from "./plugins.js";
import { type SimulateOptions, untilAborted } from "./progress.js";
import { TraceReader } from "./read-trace.js";
import { Replay, type ReplayOptions } from "./replay.js";
import type { RequestSource } from "./request-source.js";
import type { Result, ResultWithPlugins, Warning } from "./result/result.js";
import { assumeOneVolume, type Survey, surveyWhole, withEveryName } from "./survey.js";
import { readOptionsOf, traceNamesOf } from "./trace-arguments.js";
import { fitDevice, type Volumes } from "./volumes.js";

/** What the command line and the experiments may add to a run. */
export interface RunOptions extends PlanOptions, ReplayOptions {
  /** From a scan that was made for several runs. */
  volumes?: Volumes;
  /** Hears of the files that the run reads, before it starts. */
  onOpen?(paths: readonly string[]): void;
  /** May read the trace again, even from a pipe, once the run has its result. */
  afterwards?(trace: Trace, result: Result): Promise<void>;
}

async function surveyTrace(trace: RequestSource, selection: Selection, options: RunOptions): Promise<Survey> {
  await allowForesight(trace, selection);
  if (options.volumes !== undefined) return { ...fitDevice(options.volumes, selection), source: trace };
  if (selection.value("replay.repeat") !== 1) await trace.allowManyPassesHere();
  if (selection.value("device.capacity") !== "auto" && selection.value("trace.addresses") !== "compact")
    return assumeOneVolume(trace, selection, options);
  return !isObserved(options) && isWorthGuessing(trace, selection)
    ? surveyHead(trace, selection, options)
    : surveyWhole(trace, selection, options);
}

/** Surveys an open trace, plans the device and replays. It starts over if the trace does not fit a partial survey. */
export async function replayTrace(
  trace: RequestSource,
  selection: Selection,
  options: RunOptions,
): Promise<Result> {
  if (trace.jobFile !== undefined)
    return (await import("./jobs/run-jobs.js")).replayJobs(trace.jobFile, selection, options);
  const layout = await readHostLayout(selection);
  let survey = await surveyTrace(trace, selection, options);
  while (true) {
    try {
      const device = await planDevice(trace, survey, layout, options);
      const result = device && (await new Replay(survey, device, options).run());
      if (result !== undefined) return result;
      survey = await (survey as Required<Survey>).revise();
    } catch (error) {
      const other = error instanceof EngineFull ? await withEveryName(trace, survey, options) : undefined;
      if (other === undefined) throw error;
      survey = other;
    }
  }
}

export async function runTraces(
  names: readonly string[],
  selection: Selection,
  options: RunOptions,
): Promise<Result> {
  options.signal?.throwIfAborted();
  // Bad settings are refused before a long trace is read.
  if (selection.value("device.capacity") !== "auto") Resolved.of(selection);
  const trace = await Trace.open(names, readOptionsOf(selection), options.readAhead);
  try {
    options.onOpen?.(trace.paths);
    if (options.afterwards !== undefined) await trace.allowManyPassesHere();
    const result = await replayTrace(trace, selection, options);
    await options.afterwards?.(trace, result);
    return result;
  } finally {
    trace.close();
  }
}

async function runRequests(
  requests: Requests,
  selection: Selection,
  options: SimulateOptions,
): Promise<Result> {
  options.signal?.throwIfAborted();
  if (selection.value("device.capacity") !== "auto") Resolved.of(selection);
  const source = new GivenRequests(requests, selection, options.signal);
  try {
    // An async iterator may be waiting for its next request when the signal comes.
    const result = await untilAborted(replayTrace(source, selection, options), options.signal);
    if (requests instanceof TraceReader) {
      const isNew = ({ code }: Warning): boolean => !result.warnings.some((known) => known.code === code);
      result.warnings.unshift(...requests.warnings.filter(isNew));
    }
    return result;
  } finally {
    source.close();
  }
}

/** With plugins, which the settings may name. */
export function simulate(
  trace: TraceName | readonly TraceName[] | Requests,
  settings: SettingsWithPlugins,
  options: SimulateOptions & PluginOptions,
): Promise<ResultWithPlugins>;
/**
 * Replays a trace: a path, "-" for standard input, a generator such as "gen:uniform", or several, merged by time.
 * A path may be that of a job file of fio. Or it replays a program's own requests, from an iterable or an async iterable.
 */
export function simulate<Given extends SharedSettings = never>(
  trace: TraceName | readonly TraceName[] | Requests,
  settings?: SettingsArgument<Given>,
  options?: SimulateOptions,
): Promise<Result>;
export async function simulate(
  trace: TraceName | readonly TraceName[] | Requests,
  settings: object = {},
  { signal, onProgress, plugins }: SimulateOptions & Partial<PluginOptions> = {},
): Promise<Result> {
  const [selection, options] = [Selection.strict(catalogOf(plugins), settings), { signal, onProgress }];
  return isRequests(trace)
    ? runRequests(trace, selection, options)
    : runTraces(traceNamesOf(trace), selection, options);
}

/** With plugins, which the settings may name. */
export function createSimulator(
  settings: SettingsWithPlugins,
  options: PluginOptions,
): Promise<Simulator<ResultWithPlugins>>;
/** Builds a device to drive from a program. `device.capacity` must be given. */
export function createSimulator<Given extends SharedSettings = never>(
  settings?: SettingsArgument<Given>,
): Promise<Simulator>;
export async function createSimulator(settings: object = {}, options?: PluginOptions): Promise<Simulator> {
  const resolved = resolveWithoutTrace(settings, catalogOf(options?.plugins));
  return simulatorOf(
    await Device.create(resolved, undefined, { layout: await readHostLayout(resolved.selection) }),
  );
}
