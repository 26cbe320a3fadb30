import { Cell } from "../collections/flat-array";
import { RecordArray } from "../collections/record-array";
import { later } from "../nand/timings";
import { Op } from "../op";
import { counter, gauge } from "../runtime/counters";
import { requestsMeasured } from "../runtime/loader";
import { PartSums } from "./part-sums";
import { Outcome, Request } from "./request";
import { MAX_WINDOWS, Timeline } from "./timeline";

const TIME_CELLS: u32 = 6;

/**
 * Measures the times that the host sees, from requests that have ended, in the trace's order. That can be long
 * after they were served, so it corrects its own cells in the timeline's samples when it gets to them.
 */
@final
export class Latencies {
  /** The requests of the warm-up. Until that has ended, more than will ever come. */
  warmupRequests: u64 = u64.MAX_VALUE;
  /** Whether the loader hears of requests as they are measured, and of each end as soon as it is known. */
  isObserved: bool = false;
  reportsEnds: bool = false;

  private ended: u64 = 0;
  /** The requests before the timeline's last sample had all ended by this time. */
  private markNs: f64 = 0;
  private readonly totalLatencyNs: Cell = counter("time.totalLatencyNs");
  private readonly firstArrivalNs: Cell = gauge("time.firstArrivalNs");
  private readonly lastArrivalNs: Cell = gauge("time.lastArrivalNs");
  readonly lastEndNs: Cell = gauge("time.lastEndNs");
  /** The extremes of the trace's own clock, which may step back. */
  private readonly earliestNs: Cell = gauge("time.earliestNs");
  private readonly latestNs: Cell = gauge("time.latestNs");
  /** In a sample: the bytes of later requests that ended before all of its own had. */
  private readonly earlyBytes: Cell = counter("time.earlyBytes");

  constructor(
    private readonly timeline: Timeline,
    readonly parts: PartSums | null,
  ) {}

  /** The warm-up is this many requests, and the timeline has just taken its first sample. */
  endWarmup(requests: u64): void {
    this.warmupRequests = requests;
    if (this.ended === requests) this.passMark();
  }

  /** Takes in the requests from `first` up to `end`. The timeline must have taken any sample that they pass. */
  measure(requests: RecordArray<Request>, outcomes: RecordArray<Outcome>, first: u32, end: u32): void {
    const parts = this.parts;
    if (parts !== null) parts.complete(requests, outcomes, first, end);
    if (this.isObserved) {
      const trails = parts !== null ? changetype<usize>(parts.trails[first]) : 0;
      requestsMeasured(
        changetype<usize>(requests[first]),
        changetype<usize>(outcomes[first]),
        trails,
        end - first,
      );
    }
    while (first < end) {
      const window = this.timeline.windowRequests;
      const isWarmup = this.ended < this.warmupRequests;
      const untilMark = isWarmup
        ? this.warmupRequests - this.ended
        : window - ((this.ended - this.warmupRequests) & (window - 1));
      const count = u32(min<u64>(end - first, untilMark));
      this.measureRun(requests, outcomes, first, first + count);
      if (parts !== null && !isWarmup) parts.add(requests, outcomes, first, first + count);
      this.ended += count;
      first += count;
      if (u64(count) === untilMark) this.passMark();
    }
  }

  private passMark(): void {
    if (this.ended === this.warmupRequests) this.timeline.latencies.whole.clear();
    this.timeline.amend(this.ended - this.warmupRequests, this.totalLatencyNs, TIME_CELLS);
    this.markNs = this.lastEndNs.value;
  }

  /** A request has overtaken some of an earlier window, so its bytes belong to the throughput of that time. */
  private countEarly(request: Request, endNs: f64): void {
    if (request.op >= u8(Op.Trim) || this.ended < this.warmupRequests) return;
    const timeline = this.timeline;
    let sample = i32((this.ended - this.warmupRequests) / timeline.windowRequests);
    for (; sample >= 0 && endNs < timeline.cellOf(sample, this.lastEndNs).value; sample--)
      timeline.cellOf(sample, this.earlyBytes).add(request.lengthBytes);
  }

  /** It keeps its sums in locals, with no branch on the operation, which a processor cannot predict. */
  private measureRun(
    requests: RecordArray<Request>,
    outcomes: RecordArray<Outcome>,
    first: u32,
    end: u32,
  ): void {
    if (this.ended === 0 || this.ended === this.warmupRequests) {
      this.firstArrivalNs.value = outcomes[first].arrivalNs;
      this.earliestNs.value = requests[first].timeNs;
      this.latestNs.value = requests[first].timeNs;
    }
    this.lastArrivalNs.value = outcomes[end - 1].arrivalNs;
    const markNs = this.markNs;
    const windows = this.timeline.latencies;
    // The warm-up is counted after the last window.
    const window =
      this.ended < this.warmupRequests
        ? MAX_WINDOWS
        : u32((this.ended - this.warmupRequests) / this.timeline.windowRequests);
    let earliestNs = this.earliestNs.value;
    let latestNs = this.latestNs.value;
    let lastEndNs = this.lastEndNs.value;
    let totalNs = this.totalLatencyNs.value;
    for (let index = first; index < end; index++) {
      const timeNs = requests[index].timeNs;
      const latencyNs = outcomes[index].latencyNs;
      if (timeNs < earliestNs) earliestNs = timeNs;
      latestNs = later(latestNs, timeNs);
      const endNs = outcomes[index].arrivalNs + latencyNs;
      if (endNs < markNs) this.countEarly(requests[index], endNs);
      lastEndNs = later(lastEndNs, endNs);
      totalNs += latencyNs;
      windows.add(window, requests[index].op, latencyNs);
    }
    this.earliestNs.value = earliestNs;
    this.latestNs.value = latestNs;
    this.lastEndNs.value = lastEndNs;
    this.totalLatencyNs.value = totalNs;
  }
}
