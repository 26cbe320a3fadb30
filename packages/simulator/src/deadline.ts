import { type Limit, limitOf } from "@nandlab/config";
import { AFTER_PREVIOUS_NS, type RequestBatch, SettingsError } from "@nandlab/engine";
import type { Device } from "./device.js";

/** Ends a replay before the first request that would arrive at the time of `replay.limit` or later. */
export class Deadline {
  private readonly limit: Limit;
  private readonly queueDepth: number | undefined;
  private admitted = 0;
  /** The requests that are known to end in time, and whether the newest is one of them. */
  private endedInTime = 0;
  private hasNewestEndedInTime = true;

  /** It must start before the first request is served. */
  constructor(private readonly device: Device) {
    this.limit = limitOf(device.settings);
    this.queueDepth = device.settings.value("replay.queueDepth") as number | undefined;
    device.engine.reportEnds((request, endNs) => {
      if (endNs >= this.limit.timeNs) return;
      this.endedInTime++;
      if (request === this.admitted - 1) this.hasNewestEndedInTime = true;
    });
  }

  /**
   * How many of the `count` requests from `start` on are sure to arrive in time. Serve just those, and ask again.
   * None means that the time is up. `shiftNs` is what a repeat adds to their times.
   */
  admit(batch: RequestBatch, start: number, count: number, shiftNs: number): number {
    let admitted = 0;
    if (this.queueDepth !== undefined) {
      admitted = Math.min(count, this.freeSlots(this.queueDepth));
    } else if (batch.timeNs(start) === AFTER_PREVIOUS_NS) {
      this.checkClockIsTrue();
      this.device.engine.awaitLast();
      admitted = this.hasNewestEndedInTime ? 1 : 0;
    } else {
      const isInTime = (timeNs: number): boolean =>
        timeNs !== AFTER_PREVIOUS_NS && timeNs + shiftNs < this.limit.traceNs;
      while (admitted < count && isInTime(batch.timeNs(start + admitted))) admitted++;
    }
    this.admitted += admitted;
    this.hasNewestEndedInTime = false;
    return admitted;
  }

  /** In a closed loop, each request that ends in time lets one more arrive in time. */
  private freeSlots(queueDepth: number): number {
    const { engine } = this.device;
    if (this.admitted === 0) this.checkClockIsTrue();
    while (queueDepth + this.endedInTime === this.admitted && engine.nextEventNs < this.limit.timeNs)
      engine.advance(engine.nextEventNs);
    return queueDepth + this.endedInTime - this.admitted;
  }

  private checkClockIsTrue(): void {
    const { settings } = this.device;
    const user = settings.sampleParts > 1 ? "a sampled run" : settings.selection.foresights[0]?.setting;
    if (user === undefined) return;
    throw new SettingsError(
      `Here the device sets the pace, so ${user} cannot tell which requests come within the ` +
        `${settings.value("replay.limit")} of replay.limit. Give replay.limit in requests.`,
    );
  }
}
