import { BlockDevice } from "../block-device";
import { Cell } from "../collections/flat-array";
import { PREFETCHED_PAGES } from "../collections/prefetch";
import { RecordArray } from "../collections/record-array";
import { BACKGROUND, Controller } from "../controller/controller";
import { later } from "../nand/timings";
import { counter, gauge } from "../runtime/counters";
import { requestEnded } from "../runtime/loader";
import { Settings } from "../runtime/settings";
import { Stack } from "../stack";
import { Checker } from "../verify/checker";
import { Watch } from "../watch/watch";
import { ClosedLoop } from "./closed-loop";
import { Dispatcher } from "./dispatcher";
import { InFlight } from "./in-flight";
import { Jobs } from "./jobs";
import { Latencies } from "./latencies";
import { Lookahead } from "./lookahead";
import { Pace } from "./pace";
import { PartSums } from "./part-sums";
import { AFTER_PREVIOUS_NS, Outcome, Request } from "./request";
import { Timeline } from "./timeline";
import { Timers } from "./timers";
import { Traffic } from "./traffic";

/** Small enough that a batch stays in the processor's cache while it is replayed. */
const BATCH_REQUESTS: u32 = 1024;
/** How many requests are prefetched for, served and measured together. */
const RUN_REQUESTS: u32 = PREFETCHED_PAGES;

/** Feeds batches of requests to the stack, in the trace's order and on its clock. */
@final
export class Replayer {
  readonly requests: RecordArray<Request> = RecordArray.create<Request>(BATCH_REQUESTS);
  readonly timeline: Timeline;
  readonly latencies: Latencies;
  readonly jobs: Jobs | null;
  /** In the checked build: the request of the batch that is being served. */
  position: u32 = 0;
  isWarmingUp: bool = true;

  private readonly outcomes: RecordArray<Outcome> = RecordArray.create<Outcome>(BATCH_REQUESTS);
  private readonly top: BlockDevice;
  private readonly dispatcher: Dispatcher;
  private readonly controller: Controller;
  private readonly traffic: Traffic;
  /** Null where requests come by their own clock. */
  private readonly pace: Pace | null;
  /** Null where a request's end is known as soon as it is served. */
  private readonly inFlight: InFlight | null;
  private readonly lookahead: Lookahead;
  private readonly timers: Timers;
  /** The data that all caches hold, how much that has grown, and the part in caches that absorb rewrites. */
  private readonly held: Cell = gauge("caches.heldBytes");
  private readonly heldGrowth: Cell = counter("caches.grownBytes");
  private readonly heldAbsorbing: Cell = gauge("caches.absorbingBytes");
  private served: u64 = 0;
  private lastArrivalNs: f64 = 0;
  /** Where there is no `inFlight`: the end of the last request, and the latest of all ends. */
  private lastEndNs: f64 = 0;
  private latestEndNs: f64 = 0;
  /** The warm-up ends before the first request that arrives at this time or later. */
  private warmupEndNs: f64 = Settings.number("replay.warmupNs");
  /** Whether `serve` has just met that request. */
  private isWarmupOver: bool = false;
  /** Requests until the warm-up or the timeline's window ends. */
  private untilMark: u64 = u64(Settings.number("replay.warmupRequests"));

  constructor(readonly stack: Stack) {
    const controller = stack.controller;
    const top = CHECKED ? new Checker(stack.nand.geometry, stack.top) : stack.top;
    const timeline = new Timeline();
    const latencies = new Latencies(
      timeline,
      Settings.flag("explain") ? new PartSums((stack.nand.watch as Watch).ended) : null,
    );
    const queueDepth = Settings.count("replay.queueDepth");
    const lookahead = new Lookahead(stack.ftl);
    const jobCount = Settings.count("jobs.count");
    const jobs = jobCount > 0 ? new Jobs(jobCount, controller, lookahead) : null;
    let pace: Pace | null = jobs;
    if (jobs === null && queueDepth > 0) pace = new ClosedLoop(queueDepth, controller);
    this.lookahead = lookahead;
    this.jobs = jobs;
    this.top = top;
    this.dispatcher = new Dispatcher(top, stack.ftl);
    this.controller = controller;
    this.traffic = new Traffic(stack.nand.geometry);
    this.timeline = timeline;
    this.latencies = latencies;
    this.pace = pace;
    const inFlight = controller.defersEnds ? new InFlight(controller, latencies, pace) : null;
    this.inFlight = inFlight;
    this.timers = new Timers(stack, inFlight);
    controller.listener = inFlight;
    this.startMeasuring();
    if (this.warmupEndNs > 0) this.untilMark = u64.MAX_VALUE;
    else this.warmupEndNs = Infinity;
    if (this.untilMark === 0) this.mark();
  }

  /**
   * Replays the first `count` of `requests`, and returns how many: it stops at one past the capacity. Jobs fill in
   * `requests` as they go, and stop it too when one is hungry or all have ended.
   */
  replay(count: u32): u32 {
    const inFlight = this.inFlight;
    for (let first: u32 = 0; first < count; ) {
      const planned = first + u32(min<u64>(min(count - first, RUN_REQUESTS), this.untilMark));
      if (this.jobs === null) this.lookahead.fetch(this.requests, first, planned);
      if (inFlight !== null) inFlight.makeRoom(planned - first);
      const end = this.serve(first, planned);
      const isRefused = end < planned && !this.isWarmupOver;
      this.traffic.count(this.requests, first, end);
      this.served += end - first;
      this.untilMark -= end - first;
      if (this.untilMark === 0 || (end < planned && !isRefused)) this.mark();
      if (inFlight !== null) inFlight.retire();
      else if (end > first) this.measureServed(first, end);
      if (isRefused) return end;
      first = end;
    }
    return count;
  }

  /** Lets all happen that is due by this time, with no new request. */
  advance(timeNs: f64): void {
    this.runTimers(timeNs);
    this.controller.advance(timeNs);
    const inFlight = this.inFlight;
    if (inFlight !== null) inFlight.retire();
  }

  /** Lets time pass until the end of the last request is known. */
  awaitLast(): void {
    const inFlight = this.inFlight;
    if (inFlight !== null) inFlight.awaitNewest();
  }

  awaitAll(): void {
    const inFlight = this.inFlight;
    if (inFlight !== null) inFlight.retireDownTo(0);
  }

  /** Ends every request, and writes back the caches. That counts in the flash totals, and in no request's latency. */
  drain(): void {
    const controller = this.controller;
    this.awaitAll();
    this.stack.begin(this.latencies.lastEndNs.value);
    this.top.finish();
    controller.end(BACKGROUND);
    while (controller.nextEventNs() < Infinity) controller.step();
  }

  /** The checked build's last check. It reads flash, so take the counters first. */
  audit(): void {
    if (!CHECKED) return;
    this.controller.checkAllEnded();
    this.stack.begin(this.latencies.lastEndNs.value);
    this.stack.nand.attach(this.stack.nand.serial);
    (this.top as Checker).audit(this.stack.ftl, this.dispatcher.data);
  }

  /** Brings the counters of the caches' unwritten data up to date. */
  noteHeldBytes(): void {
    const absorbing = this.stack.top.heldBytes();
    this.heldAbsorbing.value = absorbing;
    this.held.value = absorbing + this.controller.cachedBytes();
    this.heldGrowth.value = this.held.value;
  }

  /** Returns `end`, or the first request that cannot be served or is past the warm-up's time. */
  private serve(first: u32, end: u32): u32 {
    const pace = this.pace;
    const inFlight = this.inFlight;
    const serial = this.stack.nand.serial;
    const isSerial = this.controller === serial;
    const timers = this.timers;
    const idleAfterNs = timers.idleAfterNs;
    for (let index = first; index < end; index++) {
      if (CHECKED) this.position = index;
      const request = this.requests[index];
      const pacedNs = pace !== null ? pace.nextArrivalNs(request) : 0;
      const fits = this.dispatcher.fits(request);
      if (pacedNs === Infinity || (!fits && !this.dispatcher.wraps)) return index;
      if (request.timeNs === AFTER_PREVIOUS_NS) request.timeNs = this.previousEndNs();
      // Requests are served in the trace's order, so one whose time steps back arrives with the one before it.
      const lastNs = this.lastArrivalNs;
      const arrivalNs = later(lastNs, pace !== null ? pacedNs : request.timeNs);
      if (arrivalNs >= this.warmupEndNs) {
        this.isWarmupOver = true;
        return index;
      }
      if (pace !== null) pace.onArrival();
      if (arrivalNs >= timers.nextTickNs || arrivalNs >= lastNs + idleAfterNs) this.runTimers(arrivalNs);
      this.lastArrivalNs = arrivalNs;

      if (isSerial) serial.begin(arrivalNs);
      else this.stack.begin(inFlight !== null ? inFlight.admit(request, arrivalNs) : arrivalNs);
      this.dispatcher.dispatch(request, fits);
      if (inFlight !== null) {
        inFlight.take(request, arrivalNs);
        continue;
      }
      const endNs = isSerial ? serial.end(index) : this.controller.end(index);
      const outcome = this.outcomes[index];
      this.lastEndNs = endNs;
      this.latestEndNs = isSerial ? endNs : later(this.latestEndNs, endNs);
      outcome.arrivalNs = arrivalNs;
      outcome.latencyNs = endNs - arrivalNs;
      if (pace !== null) pace.onEnd(request, endNs);
    }
    return end;
  }

  /** A closed loop sets its own pace, and does not wait for it. */
  private previousEndNs(): f64 {
    const inFlight = this.inFlight;
    if (this.pace !== null) return this.lastArrivalNs;
    return inFlight !== null ? inFlight.newestEndNs() : this.lastEndNs;
  }

  @inline private measureServed(first: u32, end: u32): void {
    this.latencies.measure(this.requests, this.outcomes, first, end);
    for (let index = first; this.latencies.reportsEnds && index < end; index++) {
      const outcome = this.outcomes[index];
      requestEnded(
        f64(this.served - (end - index)),
        outcome.arrivalNs + outcome.latencyNs,
        outcome.latencyNs,
      );
    }
  }

  /** The stack's idle and periodic work that is due by this time. */
  private runTimers(timeNs: f64): void {
    const timers = this.timers;
    const lastNs = this.lastArrivalNs;
    timers.idleUntil(min(timeNs, timers.nextTickNs - 1), lastNs, this.latestEndNs);
    timers.tickBy(timeNs);
    timers.idleUntil(timeNs, lastNs, this.latestEndNs);
  }

  private mark(): void {
    if (this.isWarmingUp) {
      this.isWarmingUp = false;
      this.isWarmupOver = false;
      this.warmupEndNs = Infinity;
      this.startMeasuring();
      this.latencies.endWarmup(this.served);
    } else {
      this.timeline.sample();
    }
    this.untilMark = this.timeline.windowRequests;
  }

  private startMeasuring(): void {
    this.stack.nand.wear.startMeasuring();
    this.stack.top.startMeasuring();
    this.noteHeldBytes();
    this.timeline.restart();
  }
}
