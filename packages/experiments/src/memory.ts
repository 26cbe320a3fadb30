import { totalmem } from "node:os";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { GIB, MIB } from "@nandlab/config";

const COLLECT_ABOVE_BYTES = 256 * MIB;

let collectGarbage: (() => void) | undefined;

export function memoryBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

/** What may be spent on keeping parsed requests, over all threads. */
export function keptBytesLimit(): number {
  return Math.min(GIB, memoryBytes() / 8);
}

/** Only the collector frees Wasm memory and shared buffers, and a replay makes too little garbage to wake it. */
export function releaseDroppedBuffers(): void {
  if (process.memoryUsage.rss() < COLLECT_ABOVE_BYTES) return;
  if (collectGarbage === undefined) {
    // V8 reads this flag only as it makes a context, so it is safe to set late. Without it, memory is only freed later.
    setFlagsFromString("--expose-gc");
    collectGarbage = runInNewContext("globalThis.gc") as typeof collectGarbage;
  }
  collectGarbage?.();
}
