import { Cell } from "../collections/flat-array";
import { RecordArray } from "../collections/record-array";
import { Controller, EndListener, MAX_IN_FLIGHT, PENDING } from "../controller/controller";
import { later } from "../nand/timings";
import { counter } from "../runtime/counters";
import { requestEnded } from "../runtime/loader";
import { Settings } from "../runtime/settings";
import { Intake } from "./intake";
import { Latencies } from "./latencies";
import { Pace } from "./pace";
import { Outcome, Request } from "./request";

/**
 * The requests that a queued controller has taken, until they and all before them have ended. So they are measured
 * in the trace's order. They lie in a ring, which bounds the memory of a run that overloads the drive: when it is
 * full, the next request waits in the host, and that wait is part of its latency.
 */
@final
export class InFlight extends EndListener {
  private readonly requests: RecordArray<Request> = RecordArray.create<Request>(MAX_IN_FLIGHT);
  private readonly outcomes: RecordArray<Outcome> = RecordArray.create<Outcome>(MAX_IN_FLIGHT);
  /** The requests retired so far, and taken so far. */
  private first: u64 = 0;
  private end: u64 = 0;
  /** The request that had the ring's first place. Starting there anew keeps a light load within the processor's caches. */
  private base: u64 = 0;
  /** The requests whose end is known, and the latest of those ends. */
  private ended: u64 = 0;
  private latestEndNs: f64 = 0;
  private readonly intake: Intake | null;
  private readonly stalls: Cell = counter("controller.stalls");

  constructor(
    private readonly controller: Controller,
    private readonly latencies: Latencies,
    private readonly pace: Pace | null,
  ) {
    super();
    const commands = Settings.count("controller.maxCommands");
    this.intake = commands > 0 ? new Intake(commands, controller) : null;
  }

  /** When the drive takes in a request that arrives now. */
  @inline admit(request: Request, arrivalNs: f64): f64 {
    const intake = this.intake;
    return intake !== null ? intake.admit(request, arrivalNs) : arrivalNs;
  }

  /** Ends the issue of a request that the controller has begun. */
  @inline take(request: Request, arrivalNs: f64): void {
    if (this.first === this.end) this.base = this.end;
    const place = this.placeOf(this.end++);
    this.requests[place].copyFrom(request);
    this.outcomes[place].arrivalNs = arrivalNs;
    this.outcomes[place].latencyNs = PENDING;
    const endNs = this.controller.end(place);
    if (endNs !== PENDING) this.onEnd(place, endNs);
  }

  onEnd(place: u32, endNs: f64): void {
    const latencyNs = endNs - this.outcomes[place].arrivalNs;
    this.outcomes[place].latencyNs = latencyNs;
    this.ended++;
    this.latestEndNs = later(this.latestEndNs, endNs);
    const intake = this.intake;
    if (intake !== null) intake.onEnd(this.requests[place], endNs);
    const pace = this.pace;
    if (pace !== null) pace.onEnd(this.requests[place], endNs);
    if (this.latencies.reportsEnds)
      requestEnded(f64(this.first + ((place - this.placeOf(this.first)) % MAX_IN_FLIGHT)), endNs, latencyNs);
  }

  /** Lets time pass until this many more requests fit. */
  makeRoom(requests: u32): void {
    if (this.end - this.first + requests <= MAX_IN_FLIGHT) return;
    this.stalls.increment();
    this.retireDownTo(MAX_IN_FLIGHT - requests);
  }

  /** Lets time pass until at most this many requests are left. */
  retireDownTo(requests: u32): void {
    for (this.retire(); this.end - this.first > requests; this.retire()) this.awaitEnd(this.first);
  }

  /** Lets time pass until the newest request has an end. */
  awaitNewest(): void {
    if (this.end > this.first) this.awaitEnd(this.end - 1);
    this.retire();
  }

  /** The same, and returns that end. */
  newestEndNs(): f64 {
    if (this.end === 0) return 0;
    this.awaitEnd(this.end - 1);
    const newest = this.outcomes[this.placeOf(this.end - 1)];
    return newest.arrivalNs + newest.latencyNs;
  }

  /** When every request has ended, or Infinity if that is not known by `limitNs`. It lets time pass as far as it must. */
  allEndNs(limitNs: f64): f64 {
    while (this.ended < this.end && this.controller.nextEventNs() <= limitNs) this.controller.step();
    return this.ended < this.end ? Infinity : this.latestEndNs;
  }

  /** Measures the oldest requests, as far as they have ended. */
  retire(): void {
    while (true) {
      const first = this.placeOf(this.first);
      const limit = first + u32(min<u64>(this.end - this.first, MAX_IN_FLIGHT - first));
      let end = first;
      while (end < limit && this.outcomes[end].latencyNs !== PENDING) end++;
      if (end === first) return;
      this.first += end - first;
      this.latencies.measure(this.requests, this.outcomes, first, end);
    }
  }

  @inline private placeOf(number: u64): u32 {
    return u32(number - this.base) % MAX_IN_FLIGHT;
  }

  private awaitEnd(number: u64): void {
    while (this.outcomes[this.placeOf(number)].latencyNs === PENDING) this.controller.step();
  }
}
