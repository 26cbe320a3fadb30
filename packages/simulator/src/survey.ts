// The first step of a run: learn enough of the trace to lay its addresses on a device.
import { isSparse, leastSampleParts, Resolved, type Selection } from "@nandlab/config";
import { RequestBatch } from "@nandlab/engine";
import type { AddressMap, Pass } from "@nandlab/trace";
import { TraceError } from "@nandlab/trace/errors";
import { overrun } from "./overrun.js";
import { Pacer, type SimulateOptions } from "./progress.js";
import type { RequestSource } from "./request-source.js";
import { type FittedDevice, fitDevice, scanVolumes } from "./volumes.js";

/** Ageing a device of more pages than this takes long enough to be worth a look at the trace first. */
const LONG_AGEING_PAGES = 2 ** 22;
/** Reading a request takes about as long as ageing a page, so the look adds about one part in so many. */
const PAGES_FOR_A_LOOK = 64;

/** A survey may have seen only the trace's head, or none of it, so that the trace is read just once. */
export interface Survey extends FittedDevice {
  /** What to replay. It ends early if the trace turns out not to fit the survey. */
  source: RequestSource;
  /** Set once the trace has touched more pages than the store of a drive at full size holds. */
  namesEveryPage?: boolean;
  /** After a pass: if the trace did not fit, how to get a survey that knows more. */
  revise?: () => Promise<Survey>;
}

/** A view of the trace whose first pass goes through `follow`. */
export function following(
  trace: RequestSource,
  follow: (pass: Pass, batches: Pass["batches"]) => Pass["batches"],
): RequestSource {
  let passes = 0;
  return {
    get bytes() {
      return trace.bytes;
    },
    hasPipe: trace.hasPipe,
    allowManyPassesHere: () => trace.allowManyPassesHere(),
    async read() {
      const pass = await trace.read();
      if (passes++ === 0) pass.batches = follow(pass, pass.batches);
      return pass;
    },
  };
}

export async function allowScan(trace: RequestSource): Promise<void> {
  if (await trace.allowManyPassesHere()) return;
  throw new TraceError(
    "A second volume turned up far into a pipe, which cannot be read again to lay the volumes out. " +
      "Save the trace to a file, keep one volume with trace.volume, or set trace.volumes to merge.",
  );
}

/** `exact` is from a scan that was made already. */
export async function surveyWhole(
  trace: RequestSource,
  selection: Selection,
  options: SimulateOptions,
  exact?: AddressMap,
): Promise<Survey> {
  await allowScan(trace);
  return { ...fitDevice(await scanVolumes(trace, selection, options, exact), selection), source: trace };
}

/** With a given capacity the addresses are taken as they are, unless a second volume turns up. */
export function assumeOneVolume(
  trace: RequestSource,
  selection: Selection,
  options: SimulateOptions,
): Survey {
  const survey: Survey = { settings: Resolved.of(selection), warnings: [], source: trace };
  if (selection.value("trace.volumes") === "merge") return survey;
  survey.source = following(trace, async function* (pass, batches) {
    for await (const batch of batches) {
      if (pass.facts.volumes.length > 1) survey.revise = () => surveyWhole(trace, selection, options);
      if (survey.revise !== undefined) return;
      yield batch;
    }
  });
  return survey;
}

/** After a drive at full size has run out of memory: the same run with every page named, if need be on a sample. */
export async function withEveryName(
  trace: RequestSource,
  survey: Survey,
  options: SimulateOptions,
): Promise<Survey | undefined> {
  const { selection, geometry, sampleParts } = survey.settings;
  const parts = leastSampleParts(selection, survey.settings.number("device.capacity"));
  const wasSparse = !survey.namesEveryPage && sampleParts === 1 && isSparse(selection, geometry);
  if (
    !wasSparse ||
    (parts > 1 && selection.value("trace.sample") !== "auto") ||
    !(await trace.allowManyPassesHere())
  )
    return undefined;
  const sampled = parts > 1 ? selection.with({ "trace.sample": parts }) : selection;
  return { ...(await surveyWhole(trace, sampled, options)), namesEveryPage: true };
}

/** Before a long ageing, reads as much of the trace as costs little beside it, so that a bad line is reported at once. */
export async function checkHead(
  trace: RequestSource,
  fitted: FittedDevice,
  { signal }: SimulateOptions,
): Promise<void> {
  const { settings, map } = fitted;
  const pages = settings.geometry.physicalPages / settings.sampleParts;
  const capacity =
    settings.value("trace.addresses") === "wrap" ? Infinity : settings.number("device.capacity");
  const isKnownToFit = map !== undefined && map.spanBytes <= capacity;
  const startsAtOnce =
    settings.value("device.age") === 0 ||
    (settings.sampleParts === 1 && isSparse(settings.selection, settings.geometry));
  if (startsAtOnce || pages < LONG_AGEING_PAGES || trace.hasPipe || isKnownToFit) return;
  const mayHaveVolumes = map !== undefined || settings.value("trace.volumes") === "merge";
  const pacer = new Pacer("scan", trace, { signal });
  const pass = await trace.read();
  let placed = new RequestBatch(0);
  for await (const batch of pass.batches) {
    if (pacer.requests > pages / PAGES_FOR_A_LOOK || (pass.facts.volumes.length > 1 && !mayHaveVolumes))
      break;
    if (placed.capacity < batch.count) placed = new RequestBatch(batch.count);
    placed.copyFrom(batch, 0, batch.count);
    map?.apply(placed);
    for (let index = 0; index < batch.count; index++) {
      const [offset, length] = [placed.offset(index), placed.length(index)];
      if (length > 0 && offset + length > capacity) throw overrun(fitted, pass, batch, index, offset);
    }
    await pacer.advance(pass, batch.count);
  }
}
