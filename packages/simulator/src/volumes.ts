import { formatSize, largestCapacity, largestSampled, Resolved, type Selection } from "@nandlab/config";
import {
  type AddressMap,
  CompactSurvey,
  EXTENT_BYTES,
  ExactSurvey,
  type Pass,
  type Survey,
} from "@nandlab/trace";
import { TraceError } from "@nandlab/trace/errors";
import { Pacer, type SimulateOptions } from "./progress.js";
import type { RequestSource } from "./request-source.js";
import type { Warning } from "./result/result.js";

/** A device, and where a trace's addresses lie on it. */
export interface FittedDevice {
  settings: Resolved;
  /** Undefined if the trace was not scanned, and its addresses are taken as they are. */
  map?: AddressMap;
  warnings: Warning[];
}

/** Where a trace's addresses lie, whatever the device. */
export interface Volumes {
  map: AddressMap;
  isCompacted: boolean;
  warnings: Warning[];
}

/** `isEnough` may end the scan early. */
export async function scan(
  trace: RequestSource,
  survey: Survey,
  options: SimulateOptions,
  isEnough?: (pass: Pass, requests: number) => boolean,
): Promise<AddressMap | undefined> {
  const pacer = new Pacer("scan", trace, options);
  const pass = await trace.read();
  for await (const batch of pass.batches) {
    survey.add(batch);
    await pacer.advance(pass, batch.count);
    if (isEnough?.(pass, pacer.requests)) return undefined;
  }
  pacer.end();
  return survey.finish(pass.facts.volumes);
}

function tooLarge(what: string, largest: number, remedy: string): TraceError {
  return new TraceError(
    `${what}, past the engine's limit of ${formatSize(largest)} with these settings. ${remedy}.`,
  );
}

/** Undefined if even so the trace is too large to simulate whole. */
async function compact(
  trace: RequestSource,
  selection: Selection,
  options: SimulateOptions,
): Promise<Volumes | undefined> {
  const survey = new CompactSurvey(selection.value("trace.volumes") === "merge");
  const largest = largestCapacity(selection);
  const map = await scan(trace, survey, options, () => survey.spanBytes > largest);
  if (map === undefined) return undefined;
  const message =
    `The addresses were compacted: the ${formatSize(EXTENT_BYTES)} extents that the trace touches lie together in ` +
    `${formatSize(map.spanBytes)}, so the device holds less cold data than the traced one did.`;
  return { map, isCompacted: true, warnings: [{ code: "compacted", message }] };
}

/** Scans the trace, to lay out its volumes. `exact` is from a scan that was made already. */
export async function scanVolumes(
  trace: RequestSource,
  selection: Selection,
  options: SimulateOptions,
  exact?: AddressMap,
): Promise<Volumes> {
  if (trace.jobFile !== undefined) {
    const { footprintOf, loadOf } = await import("./jobs/footprint.js");
    return scanVolumes(footprintOf(loadOf(trace.jobFile, selection)), selection, options);
  }
  const addresses = selection.value("trace.addresses");
  const survey = new ExactSurvey(selection.value("trace.volumes") === "merge");
  const map = addresses === "compact" ? undefined : (exact ?? (await scan(trace, survey, options)));
  const asItLies = map && { map, isCompacted: false, warnings: [] };
  const largest = largestCapacity(selection);
  if (asItLies && (selection.value("device.capacity") !== "auto" || asItLies.map.spanBytes <= largest))
    return asItLies;
  const mayCompact = addresses === "auto" || addresses === "compact";
  const compacted = mayCompact ? await compact(trace, selection, options) : undefined;
  if (compacted !== undefined) return compacted;
  if (asItLies && asItLies.map.spanBytes <= largestSampled(selection)) return asItLies;
  if (map === undefined || mayCompact) {
    const remedy =
      "Keep one volume with trace.volume, set replay.limit, or give a capacity and wrap the addresses";
    throw tooLarge("Even compacted, the trace is too wide", largest, remedy);
  }
  const remedy = "Set trace.addresses to compact, or to wrap with a device.capacity";
  throw tooLarge(`The trace spans ${formatSize(map.spanBytes)}`, largestSampled(selection), remedy);
}

/** Fits an automatic capacity to the volumes. */
export function fitDevice({ map, isCompacted, warnings }: Volumes, selection: Selection): FittedDevice {
  const placed = isCompacted ? selection.with({ "trace.addresses": "compact" }) : selection;
  return { settings: Resolved.of(placed, map.spanBytes), map, warnings };
}
