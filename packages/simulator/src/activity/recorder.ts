// Passes on what a device does within a window of time, and keeps none of it.
import {
  CAUSES,
  type Engine,
  OP_NAMES,
  type OpName,
  PARTS,
  PARTS_STRIDE,
  type RequestBatch,
  STEPS,
} from "@nandlab/engine";
import type { Device } from "../device.js";
import type { Watcher } from "../replay.js";
import type { TimeWindow } from "./outline.js";

export type Levels = Engine["levels"];

export interface DieStep extends Record<"die" | "channel" | "startNs" | "endNs", number> {
  step: (typeof STEPS)[number];
  cause: (typeof CAUSES)[number];
}

export interface ServedRequest extends Record<"number" | "arrivalNs" | "latencyNs", number> {
  op: OpName;
  isSlowest: boolean;
  /** In the order of `PARTS`. */
  partsNs: ArrayLike<number>;
  /** Its offset, its length, and its job or volume. */
  facts: Record<string, number | string>;
}

/** What it is given is good only during the call, and comes in no order of time. */
export interface ActivitySink {
  /** Called again if the run has to start over. */
  start(dies: number, channels: number): void;
  step(step: DieStep): void;
  request(request: ServedRequest): void;
  levels(timeNs: number, levels: Levels): void;
  end(): void;
}

/** Under overload, any number of requests may wait through the whole window. */
const MOST_SPANNING_REQUESTS = 1000;

/** For a device that is explained. */
export class Recorder implements Watcher {
  /** One, so that the levels are read after each request, until the window has passed. */
  mostAtOnce = 1;
  /** Each die's last step, which a suspension may yet cut short. */
  private readonly lastSteps: DieStep[];
  /** Changes of the levels. The time of each is the arrival of a request, which is told only when that has ended. */
  private readonly changes: { request: number; levels: Levels }[] = [];
  private nextChange = 0;
  private latestLevels: Levels | undefined;
  private levelsBefore: Levels | undefined;
  private served = 0;
  private ended = 0;
  private lastArrivalNs = 0;
  private spanning = 0;

  constructor(
    private readonly device: Device,
    private readonly window: TimeWindow,
    private readonly slowest: number,
    private readonly sink: ActivitySink,
  ) {
    const { engine, settings } = device;
    const channels = settings.number("device.channels");
    this.lastSteps = Array.from({ length: settings.geometry.dies }, (_, die) => ({
      die,
      channel: die % channels,
      step: "read",
      cause: "host",
      startNs: 0,
      endNs: 0,
    }));
    sink.start(this.lastSteps.length, channels);
    // A die may be booked any time ahead, so it is watched from the start.
    engine.watchDies((die, step, cause, startNs, endNs) => this.onStep(die, step, cause, startNs, endNs));
    engine.observe((batch, outcomes, parts) => this.onEnded(batch, outcomes, parts as Float64Array));
  }

  onServed(requests: number): void {
    this.served += requests;
    const { engine } = this.device;
    const { toNs } = this.window;
    if (this.lastArrivalNs > toNs) {
      this.mostAtOnce = Infinity;
      if (this.lastSteps.every(({ startNs }) => startNs > toNs)) engine.watchDies(undefined);
      return;
    }
    const { levels } = engine;
    const { freeBlocks, cachedBytes } = this.latestLevels ?? {};
    if (levels.freeBlocks === freeBlocks && levels.cachedBytes === cachedBytes) return;
    this.latestLevels = levels;
    this.changes.push({ request: this.served - 1, levels });
  }

  /** Call it when the run has ended. */
  finish(): void {
    for (const step of this.lastSteps) this.passStep(step);
    this.passChange();
    this.passLevelsBefore();
    this.sink.end();
  }

  private onStep(die: number, step: number, cause: number, startNs: number, endNs: number): void {
    const last = this.lastSteps[die] as DieStep;
    if (STEPS[step] !== "cut") {
      this.passStep(last);
      last.step = STEPS[step] as DieStep["step"];
      last.cause = CAUSES[cause] as DieStep["cause"];
      last.startNs = startNs;
    }
    last.endNs = endNs;
  }

  private passStep(step: DieStep): void {
    const { fromNs, toNs } = this.window;
    if (step.endNs > Math.max(step.startNs, fromNs) && step.startNs < toNs) this.sink.step(step);
  }

  private onEnded(batch: RequestBatch, outcomes: Float64Array, parts: Float64Array): void {
    const { fromNs, toNs } = this.window;
    const { origin } = this.device;
    for (let index = 0; index < batch.count; index++) {
      this.passChange();
      const number = this.ended++;
      const arrivalNs = outcomes[2 * index] as number;
      const latencyNs = outcomes[2 * index + 1] as number;
      this.lastArrivalNs = arrivalNs;
      if (arrivalNs > toNs || arrivalNs + latencyNs < fromNs) continue;
      const isSlowest = number === this.slowest;
      const isSpanning = arrivalNs < fromNs && arrivalNs + latencyNs > toNs;
      if (isSpanning && !isSlowest && ++this.spanning > MOST_SPANNING_REQUESTS) continue;
      this.sink.request({
        number,
        op: OP_NAMES[batch.op(index)],
        isSlowest,
        arrivalNs,
        latencyNs,
        partsNs: parts.subarray(index * PARTS_STRIDE, index * PARTS_STRIDE + PARTS.length),
        facts: {
          offset: batch.offset(index),
          length: batch.length(index),
          ...(origin && { [origin.kind]: origin.nameOf(batch, index) }),
        },
      });
    }
  }

  /** The change that came with the last request to have ended, if there was one. */
  private passChange(): void {
    const { changes, lastArrivalNs, window } = this;
    const change = changes[this.nextChange];
    if (change === undefined || change.request >= this.ended) return;
    if (2 * ++this.nextChange > changes.length) {
      changes.splice(0, this.nextChange);
      this.nextChange = 0;
    }
    if (lastArrivalNs <= window.fromNs) {
      this.levelsBefore = change.levels;
    } else if (lastArrivalNs <= window.toNs) {
      this.passLevelsBefore();
      this.sink.levels(lastArrivalNs, change.levels);
    }
  }

  private passLevelsBefore(): void {
    if (this.levelsBefore !== undefined) this.sink.levels(this.window.fromNs, this.levelsBefore);
    this.levelsBefore = undefined;
  }
}
