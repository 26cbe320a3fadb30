// The first of the two runs that a policy needs if it is to know the future.
import { type Foresight, formatCount, limitOf, type Resolved, type Selection } from "@nandlab/config";
import { engineBuild, Op, SettingsError, Tapes } from "@nandlab/engine";
import { TraceError } from "@nandlab/trace/errors";
import { Device, type HostOptions } from "./device.js";
import { followAgeing, Pacer, type SimulateOptions } from "./progress.js";
import { Replay } from "./replay.js";
import type { RequestSource } from "./request-source.js";
import type { Survey } from "./survey.js";

/** The most pages that a future holds, which take 4 GiB. */
const LONGEST_FUTURE = 2 ** 30;
/** A run is counted before it records more than this, so that one that is too long never takes that memory. */
const UNCOUNTED_FUTURE = 2 ** 25;

/** Builds the run's device. */
type Create = (build: WebAssembly.Module, host: HostOptions) => Promise<Device>;

/** Records what reaches the FTL while `replay` drives a device and finishes it. */
export async function recordFuture(
  settings: Resolved,
  replay: (device: Device) => unknown,
  create: Create = (build, host) => Device.create(settings, build, host),
  length = LONGEST_FUTURE,
): Promise<Tapes> {
  const tapes = new Tapes(length);
  await replay(await create(await engineBuild("fast"), { tapes }));
  tapes.isRecording = false;
  return tapes;
}

/** Prepares a trace to be read twice, if the settings need its future. */
export async function allowForesight(
  trace: RequestSource,
  { foresights: [foresight] }: Selection,
): Promise<void> {
  if (foresight === undefined) return;
  if (trace.hasPipe) {
    throw new TraceError(
      `${foresight.setting} reads the trace twice to know its future, so it takes no pipe or iterator. ` +
        `Save the trace to a file, or choose ${foresight.instead} instead.`,
    );
  }
  await trace.allowManyPassesHere();
}

function agedPages(settings: Resolved): number {
  const age = settings.value("device.age");
  return typeof age === "number" ? age * settings.geometry.logicalPages : 0;
}

/** Whether the run's requests and its ageing cover more pages than a future holds. */
async function isTooLong(
  trace: RequestSource,
  settings: Resolved,
  takesReads: boolean,
  options: SimulateOptions,
): Promise<boolean> {
  const { pageSize } = settings.geometry;
  const mostPages = LONGEST_FUTURE * settings.sampleParts;
  const pacer = new Pacer("scan", trace, options);
  let [pages, latestNs] = [0, 0];
  const pass = await trace.read();
  for await (const batch of pass.batches) {
    for (let index = 0; index < batch.count; index++) {
      if (batch.op(index) !== Op.write && !(takesReads && batch.op(index) === Op.read)) continue;
      pages += Math.ceil(((batch.offset(index) % pageSize) + batch.length(index)) / pageSize);
    }
    if (pages > mostPages) return true;
    latestNs = Math.max(latestNs, batch.timeNs(batch.count - 1));
    await pacer.advance(pass, batch.count);
  }
  const { requests, traceNs } = limitOf(settings);
  const inTime = pass.facts.isCut ? 1 : traceNs / latestNs;
  const passes = Math.min(settings.number("replay.repeat"), requests / pacer.requests, inTime);
  return pages * passes + agedPages(settings) > mostPages;
}

function tooLong({ setting, instead, takesReads }: Foresight): SettingsError {
  return new SettingsError(
    `This run is too long for ${setting}, whose future holds ${formatCount(LONGEST_FUTURE)} pages ` +
      `${takesReads ? "read or written" : "written"}, with every repeat and the ageing. Shorten the run with ` +
      `replay.limit, replay.repeat or device.age, simulate a part of it with trace.sample, or choose ${instead} instead.`,
  );
}

/** The future of a trace's run, or undefined if no policy needs it. To the caller, finding it is a scan. */
export async function foresee(
  trace: RequestSource,
  survey: Survey,
  create: Create,
  { signal, onProgress }: SimulateOptions,
): Promise<Tapes | undefined> {
  const { settings } = survey;
  const { foresights } = settings.selection;
  const foresight = foresights.find(({ takesReads }) => takesReads) ?? foresights[0];
  if (foresight === undefined) return undefined;
  const options: SimulateOptions = {
    signal,
    onProgress: (progress) => onProgress?.({ ...progress, phase: "scan" }),
  };
  const createAged: Create = (build, host) => create(build, { ...host, onAgeing: followAgeing(options) });
  const replay = (device: Device): unknown => new Replay(survey, device, options).run();
  for (const length of [UNCOUNTED_FUTURE, LONGEST_FUTURE]) {
    if (length === UNCOUNTED_FUTURE && agedPages(settings) > length) continue;
    if (length === LONGEST_FUTURE && (await isTooLong(trace, settings, foresight.takesReads, options))) break;
    const tapes = await recordFuture(settings, replay, createAged, length);
    if (!tapes.isFull || survey.revise !== undefined) return tapes;
  }
  throw tooLong(foresight);
}
