import { type Pass, platform } from "@nandlab/trace";
import type { Signal } from "./platform-types.js";
import type { RequestSource } from "./request-source.js";

export interface Progress {
  /** A trace is scanned first if the device must be fitted to it, and then the device ages if it is to. */
  phase: "scan" | "age" | "replay";
  /** The requests of this phase so far. */
  requests: number;
  /** The share of this phase that is done, or null if the trace's size is not known. */
  fraction: number | null;
}

export interface SimulateOptions {
  /** Stops the run, which then rejects with the signal's reason. */
  signal?: Signal;
  /** Called about twenty times a second, and at the end of each phase. */
  onProgress?(progress: Progress): void;
}

const PAUSE_EVERY_MS = 50;

/** Settles as `work` does, or at once with the reason when the signal comes. */
export async function untilAborted<Value>(work: Promise<Value>, signal?: Signal): Promise<Value> {
  let abort = (): void => {};
  try {
    return await new Promise<Value>((resolve, reject) => {
      abort = () => reject(signal?.reason);
      signal?.addEventListener("abort", abort);
      work.then(resolve, reject);
      if (signal?.aborted) abort();
    });
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}

/** Reports on the device's ageing, and lets the host program's event loop turn now and then. */
export function followAgeing({ signal, onProgress }: SimulateOptions): (fraction: number) => Promise<void> {
  let pauseAtMs = 0;
  return async (fraction) => {
    if (fraction < 1 && Date.now() < pauseAtMs) return;
    onProgress?.({ phase: "age", requests: 0, fraction });
    await platform.nextTurn();
    signal?.throwIfAborted();
    pauseAtMs = Date.now() + PAUSE_EVERY_MS;
  };
}

/** Follows one phase: reports on it, and lets the host program's event loop turn now and then. */
export class Pacer {
  requests = 0;
  private passesDone = 0;
  private pauseAtMs = 0;

  constructor(
    private readonly phase: Progress["phase"],
    private readonly trace: Pick<RequestSource, "bytes">,
    private readonly options: SimulateOptions,
    private readonly passes = 1,
    private readonly limit = Number.POSITIVE_INFINITY,
  ) {}

  async advance(pass: Pick<Pass, "bytesRead">, requests: number): Promise<void> {
    this.requests += requests;
    this.options.signal?.throwIfAborted();
    if (Date.now() < this.pauseAtMs) return;
    const { bytes } = this.trace;
    const ofFiles = bytes ? (this.passesDone + pass.bytesRead / bytes) / this.passes : 0;
    const fraction = Math.min(1, Math.max(ofFiles, this.requests / this.limit));
    this.report(fraction > 0 || bytes !== undefined ? fraction : null);
    await platform.nextTurn();
    this.options.signal?.throwIfAborted();
    this.pauseAtMs = Date.now() + PAUSE_EVERY_MS;
  }

  endPass(): void {
    this.passesDone++;
  }

  end(): void {
    this.report(1);
  }

  private report(fraction: number | null): void {
    this.options.onProgress?.({ phase: this.phase, requests: this.requests, fraction });
  }
}
