import { SettingsError } from "@nandlab/engine";
import type { Context } from "./context.js";
import { parseDuration } from "./duration.js";

/** Where `replay.limit` ends a run. What it does not bound is Infinity. */
export interface Limit {
  requests: number;
  /** On the run's clock. A request that would arrive then or later is not sent. */
  timeNs: number;
  /** The same moment on the trace's own clock, if that sets the pace. */
  traceNs: number;
}

export function limitOf(settings: Pick<Context, "value">): Limit {
  const limit = (settings.value("replay.limit") ?? Infinity) as number | string;
  if (typeof limit === "number") return { requests: limit, timeNs: Infinity, traceNs: Infinity };
  const timeNs = parseDuration(limit) as number;
  if (timeNs === 0) throw new SettingsError(`replay.limit is ${limit}, so no request is replayed. Raise it.`);
  const isClocked = settings.value("replay.queueDepth") === undefined;
  const traceNs = isClocked ? timeNs * (settings.value("replay.speed") as number) : Infinity;
  return { requests: Infinity, timeNs, traceNs };
}
