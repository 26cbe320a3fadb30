import { NandlabError } from "@nandlab/engine";
import { TraceError } from "@nandlab/trace/errors";
import TinyQueue from "tinyqueue";
import type { Device } from "./device.js";
import { describeOverrun } from "./overrun.js";
import { checkTimeUs, pushRequest, type Request } from "./request.js";
import type { Provenance } from "./result/measure.js";
import type { Result } from "./result/result.js";

/** A request that has ended. Its time is on the caller's clock. */
export interface Ending {
  id: number;
  endUs: number;
}

/** Tells a program that keeps its queue at a fixed depth from one whose requests pile up. */
class QueueWatch {
  outstanding = 0;
  private peak = 0;
  /** The requests that came until the queue was first as long as it has been, and the times that it was so since. */
  private untilPeak = 0;
  private refills = 0;
  private requests = 0;

  get isClosedLoop(): boolean {
    return this.refills > 1 && 2 * this.untilPeak <= this.requests;
  }

  onEnqueue(): void {
    this.requests++;
    if (++this.outstanding === this.peak) this.refills++;
    else if (this.outstanding > this.peak)
      [this.peak, this.untilPeak, this.refills] = [this.outstanding, this.requests, 0];
  }
}

/** Drives a device from a program's requests, on the program's clock. */
export class Driver {
  private requests = 0;
  /** The caller's time that is zero to the engine, so that times since 1970 keep their precision. */
  private originUs: number | undefined;
  /** As far as `advance` has gone, and the end of the last request that was submitted. */
  private nowNs = 0;
  private lastEndNs = 0;
  private lastLatencyNs = 0;
  /** The request that `submit` waits for. */
  private awaited = -1;
  private readonly ended = new TinyQueue<Ending>(
    [],
    (one, other) => one.endUs - other.endUs || one.id - other.id,
  );
  private readonly takesHandles: boolean;
  private readonly queue = new QueueWatch();
  private final: Result | undefined;

  constructor(private readonly device: Device) {
    this.takesHandles = device.settings.selection.takesHandles;
    device.engine.reportEnds((id, endNs, latencyNs) => {
      if (id === this.awaited) [this.lastEndNs, this.lastLatencyNs] = [endNs, latencyNs];
      else this.ended.push({ id, endUs: this.callersUs(endNs) });
    });
  }

  submit(request: Request): number {
    this.awaited = this.requests;
    try {
      this.send(request, this.lastEndNs);
      this.device.engine.awaitLast();
    } finally {
      this.awaited = -1;
    }
    return this.lastLatencyNs / 1000;
  }

  enqueue(request: Request): number {
    this.send(request, this.nowNs);
    this.queue.onEnqueue();
    return this.requests - 1;
  }

  advance(timeUs: number): Ending[] {
    const { engine } = this.device;
    const isToTheEnd = timeUs === Number.POSITIVE_INFINITY;
    if (!isToTheEnd) checkTimeUs(timeUs, "The time to advance to");
    if (this.final === undefined && isToTheEnd) {
      engine.awaitAll();
    } else if (this.final === undefined) {
      this.originUs ??= timeUs;
      this.nowNs = Math.max(this.nowNs, this.enginesNs(timeUs));
      engine.advance(this.nowNs);
      // A clock that counts from 1970 is coarser than the engine's, and must still reach what `nextEventUs` names.
      while (this.callersUs(engine.nextEventNs) <= timeUs) {
        this.nowNs = Math.max(this.nowNs, engine.nextEventNs);
        engine.advance(this.nowNs);
      }
    }
    const ended: Ending[] = [];
    while ((this.ended.peek()?.endUs ?? Number.NaN) <= timeUs) ended.push(this.ended.pop() as Ending);
    this.queue.outstanding -= ended.length;
    if (isToTheEnd && ended.length > 0)
      this.nowNs = Math.max(this.nowNs, this.enginesNs((ended.at(-1) as Ending).endUs));
    return ended;
  }

  /** Whether some enqueued request has yet to be returned by `advance`. */
  get hasOutstanding(): boolean {
    return this.queue.outstanding > 0;
  }

  /** No request ends before this. Infinity if the device has nothing to do. */
  get nextEventUs(): number {
    const knownUs = this.ended.peek()?.endUs ?? Number.POSITIVE_INFINITY;
    return Math.min(knownUs, this.callersUs(this.device.engine.nextEventNs));
  }

  result(): Result {
    return this.final === undefined ? this.device.result(this.provenance()) : structuredClone(this.final);
  }

  finish(): Result {
    this.final ??= this.device.finish(this.provenance());
    return structuredClone(this.final);
  }

  private send(request: Request, untimedNs: number): void {
    if (this.final !== undefined) throw new NandlabError("This simulator has finished. Create another.");
    const { engine } = this.device;
    const { requests } = engine;
    requests.count = 0;
    pushRequest(requests, request, this.takesHandles);
    const { timeUs } = request;
    const knownOriginUs = this.originUs;
    this.originUs ??= timeUs ?? 0;
    const arrivalNs = timeUs === undefined ? untimedNs : this.enginesNs(timeUs);
    requests.setTimeNs(0, this.nowNs > 0 ? Math.max(arrivalNs, this.nowNs) : arrivalNs);
    if (engine.replay() === 0) {
      this.originUs = knownOriginUs;
      const problem = describeOverrun(this.device.settings, requests.offset(0), requests.length(0));
      throw new TraceError(
        `Request ${this.requests + 1}: ${problem}. Raise device.capacity, or set trace.addresses to wrap.`,
      );
    }
    this.requests++;
  }

  private enginesNs(timeUs: number): number {
    return Math.round((timeUs - (this.originUs ?? 0)) * 1000);
  }

  private callersUs(timeNs: number): number {
    return (this.originUs ?? 0) + timeNs / 1000;
  }

  private provenance(): Provenance {
    const warmup = this.device.settings.value("replay.warmup");
    const progress =
      typeof warmup === "number"
        ? `Only ${this.requests} of the ${warmup} requests of replay.warmup have come`
        : `The ${warmup} of replay.warmup have not passed`;
    const message = `${progress}: these figures are theirs.`;
    const warnings = this.device.engine.isWarmingUp ? [{ code: "warming-up", message }] : [];
    return { format: "api", skippedLines: 0, warnings, isClosedLoop: this.queue.isClosedLoop };
  }
}
