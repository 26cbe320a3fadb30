import { BACKGROUND } from "../controller/controller";
import { needsFuture } from "../future";
import { later } from "../nand/timings";
import { Settings } from "../runtime/settings";
import { Stack } from "../stack";
import { InFlight } from "./in-flight";

/** Gives the stack its turns between requests: at fixed periods, and while the host rests. */
@final
export class Timers {
  nextTickNs: f64;
  /** The shortest rest in which any layer has work. */
  readonly idleAfterNs: f64;
  /** What a policy foresees of the host cache's drains must not depend on how fast the policy is. */
  private readonly restsFromArrival: bool = needsFuture() && !Settings.is("hostCache.type", "none");
  /** The present rest: the arrival of the request before it, its start, and when the stack's next step is due. */
  private afterArrivalNs: f64 = -1;
  private sinceNs: f64 = 0;
  private dueNs: f64 = 0;
  /** Whether that step also waits for the last one's operations, so that a request finds few of them. */
  private awaitsDies: bool = false;

  constructor(
    private readonly stack: Stack,
    private readonly inFlight: InFlight | null,
  ) {
    this.nextTickNs = stack.top.tickPeriodNs;
    this.idleAfterNs = stack.top.idle(0);
  }

  tickBy(timeNs: f64): void {
    const stack = this.stack;
    if (timeNs < this.nextTickNs) return;
    stack.begin(this.nextTickNs);
    stack.top.tick();
    stack.controller.end(BACKGROUND);
    this.nextTickNs = (floor(timeNs / stack.top.tickPeriodNs) + 1) * stack.top.tickPeriodNs;
  }

  /** `latestEndNs` is that of all requests, where the controller knows each end at once. */
  idleUntil(timeNs: f64, lastArrivalNs: f64, latestEndNs: f64): void {
    const stack = this.stack;
    if (lastArrivalNs !== this.afterArrivalNs && !this.beginRest(timeNs, lastArrivalNs, latestEndNs)) return;
    while (this.dueNs <= timeNs && this.dueNs < Infinity) {
      const startNs = this.awaitsDies ? later(this.dueNs, stack.controller.quietNs(timeNs)) : this.dueNs;
      if (this.awaitsDies && startNs >= timeNs) return;
      stack.begin(startNs);
      const restNs = stack.top.idle(startNs - this.sinceNs);
      stack.controller.end(BACKGROUND);
      this.awaitsDies = restNs === 0;
      this.dueNs = later(startNs, this.sinceNs + restNs);
    }
  }

  /** Returns whether the host has rested for long enough by this time. */
  private beginRest(timeNs: f64, lastArrivalNs: f64, latestEndNs: f64): bool {
    const limitNs = timeNs - this.idleAfterNs;
    if (!(lastArrivalNs <= limitNs)) return false;
    const inFlight = this.inFlight;
    let sinceNs = lastArrivalNs;
    if (!this.restsFromArrival) sinceNs = inFlight !== null ? inFlight.allEndNs(limitNs) : latestEndNs;
    if (sinceNs > limitNs) return false;
    this.afterArrivalNs = lastArrivalNs;
    this.sinceNs = sinceNs;
    this.dueNs = sinceNs + this.idleAfterNs;
    this.awaitsDies = false;
    return true;
  }
}
