// The messages for a request that lies past the device.
import { formatSize, type Resolved } from "@nandlab/config";
import type { RequestBatch } from "@nandlab/engine";
import type { Pass } from "@nandlab/trace";
import { TraceError } from "@nandlab/trace/errors";
import type { FittedDevice } from "./volumes.js";

export function describeOverrun(settings: Resolved, offset: number, length: number): string {
  const capacity = settings.number("device.capacity");
  const isClose = formatSize(offset) === formatSize(capacity) || offset < capacity;
  const request = isClose
    ? `the ${length}-byte request at offset ${offset} ends`
    : `offset ${formatSize(offset)} is`;
  return `${request} past the ${formatSize(capacity)} device`;
}

export function placeOf({ facts }: Pass, batch: RequestBatch, index: number): string {
  return `${facts.files[batch.source(index)]?.name}:${batch.line(index)}`;
}

/** For a request of a trace, whose address on the device is `offset`. */
export function overrun(
  { settings, map }: FittedDevice,
  pass: Pass,
  batch: RequestBatch,
  index: number,
  offset: number,
): TraceError {
  const problem = describeOverrun(settings, offset, batch.length(index));
  const isCompact = settings.value("trace.addresses") === "compact";
  const moved =
    offset === batch.offset(index) ? "" : isCompact ? "compacted, " : "with the volumes side by side, ";
  const needed = map === undefined ? "" : ` (the trace needs ${formatSize(map.spanBytes)})`;
  const modes = isCompact ? "wrap" : "compact or wrap";
  return new TraceError(
    `${placeOf(pass, batch, index)}: ${moved}${problem}. Raise device.capacity${needed}, or set trace.addresses to ${modes}.`,
  );
}
