// TPFTL can save only work that its baseline does. Each guard looks at the baseline's run.
import { KIB } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import type { Untestable } from "../rules.js";

/** The paper's cache is never smaller. */
const LEAST_CACHE_BYTES = 8 * KIB;

/** Takes the optimal FTL's run. */
export function neverCollects({ flash, trace }: Result): Untestable | undefined {
  if (flash.blockErases > 0) return undefined;
  return {
    reason: "GC never starts, and the paper's figures are of a device that collects.",
    remedy:
      trace.writes === 0
        ? "No setting would test it. Use a trace that writes."
        : "Start with a used device, with --set device.fill=1 --set device.age=1. Without --workload, add --set trace.addresses=compact.",
  };
}

/** Takes DFTL's run. If its cache holds all that the trace touches, TPFTL has nothing to save. */
export function neverEvicts({ ftl }: Result): Untestable | undefined {
  if ((ftl.evictions ?? 0) > 0) return undefined;
  return {
    reason: "DFTL's cache holds all of the map that the trace touches, so it never evicts.",
    remedy:
      (ftl.cachedBytes ?? 0) > LEAST_CACHE_BYTES
        ? "The cache is sized by the device, so shrink both with --set trace.addresses=compact, and no --workload."
        : "The paper fixes its size, so test a smaller one with nandlab compare TRACE --ftl dftl,tpftl --set ftl.mappingCache=64.",
  };
}
