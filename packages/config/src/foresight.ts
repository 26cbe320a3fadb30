// What the policies that know the future ask of the rest of a run.
import type { Context } from "./context.js";

/** A policy's need of the future. */
export interface Foresight {
  /** The setting that asks for it, as in "placement.type = oracle". */
  setting: string;
  /** A value of that setting that needs none. */
  instead: string;
  /** Whether it foresees the pages that are read, beside those that are written. */
  takesReads: boolean;
  /** Whether it foresees what reaches the buffer, and not the FTL. */
  isOfBuffer?: boolean;
}

/** A first run records what reaches the policy, so that must depend on neither the policy's work nor its time. */
export function refuseForesight(
  context: Context,
  { setting, instead, isOfBuffer }: Foresight,
  all: readonly Foresight[],
): string | undefined {
  const start = `${setting} must know beforehand what will reach the ${isOfBuffer ? "buffer" : "FTL"}`;
  const above = isOfBuffer ? undefined : all.find((other) => other.isOfBuffer);
  if (above !== undefined) {
    return `${start}, and with ${above.setting} that depends on the future too. Choose ${instead} for the first, or ${above.instead} for the second.`;
  }
  if (!isOfBuffer && context.value("partition.type") === "adaptive") {
    return `${start}, and an adaptive partition sizes the buffer by what the FTL does. Use --set partition.type=static instead.`;
  }
  if (context.value("hostCache.type") !== "none" && context.value("controller.idleUs") !== undefined) {
    return `${start}, and when the host cache drains in idle time turns on the drive's own work there. Leave out the host cache, or controller.idleUs or the preset that sets it.`;
  }
  if (context.value("replay.queueDepth") === undefined) return undefined;
  const closedLoop = `${start}, and with replay.queueDepth the clock follows the FTL's work`;
  if (context.value("hostCache.flushPeriodUs")) {
    return `${closedLoop}, and so do the host cache's flushes. Leave out replay.queueDepth or hostCache.flushPeriodUs.`;
  }
  const hasBuffer = !isOfBuffer && context.value("buffer.type") !== "none";
  const hasCache = hasBuffer || context.value("hostCache.type") !== "none";
  if (hasCache && typeof context.value("replay.warmup") === "string") {
    return `${closedLoop}, and so does what the caches hold when a timed warm-up ends. Give replay.warmup in requests.`;
  }
  return undefined;
}
