import { NONE } from "../collections/flat-array";
import { PREFETCHED_PAGES } from "../collections/prefetch";
import { RecordArray } from "../collections/record-array";
import { Tournament } from "../collections/tournament";
import { Controller } from "../controller/controller";
import { later } from "../nand/timings";
import { Settings } from "../runtime/settings";
import { Lookahead } from "./lookahead";
import { Pace } from "./pace";
import { QueueSlots } from "./queue-slots";
import { Request } from "./request";

const BATCH_REQUESTS: u32 = 512;

/** One clone of a job. src/jobs.ts says what its settings mean. */
@final
export class Job {
  readonly requests: RecordArray<Request> = RecordArray.create<Request>(BATCH_REQUESTS);
  next: u32 = 0;
  count: u32 = 0;
  hasEnded: bool = false;
  /** When it began, once its phase has. */
  beganNs: f64 = Infinity;
  readonly slots: QueueSlots;
  readonly phase: u32;
  readonly delayNs: f64;
  readonly lengthNs: f64;
  readonly thinkNs: f64;

  constructor(prefix: string) {
    this.slots = new QueueSlots(Settings.count(`${prefix}depth`));
    this.phase = Settings.count(`${prefix}phase`);
    this.delayNs = Settings.number(`${prefix}startNs`);
    this.lengthNs = Settings.number(`${prefix}rampNs`) + Settings.number(`${prefix}runtimeNs`);
    this.thinkNs = Settings.number(`${prefix}thinkNs`);
  }

  /** When it can send its next request, or Infinity if that is not yet known. */
  @inline get readyNs(): f64 {
    return later(this.slots.nextFreeNs, this.beganNs + this.requests[this.next].timeNs);
  }
}

/** Several hosts, each with its own requests, queue and rate, merged in the order in which they send. */
@final
export class Jobs extends Pace {
  readonly all: StaticArray<Job>;
  /** A job that needs more requests before any other can go on; or NONE. */
  hungry: u32 = NONE;
  private readonly byReadiness: Tournament;
  /** The jobs of this phase are those before `phaseEnd`, and those before `fed` have had their first requests. */
  private phaseEnd: u32 = 0;
  private fed: u32 = 0;
  private outstanding: u32 = 0;
  private lastEndNs: f64 = 0;
  private chosen: u32 = 0;

  constructor(
    count: u32,
    private readonly controller: Controller,
    private readonly lookahead: Lookahead,
  ) {
    super();
    const all = new StaticArray<Job>(count);
    for (let number: u32 = 0; number < count; number++) all[number] = new Job(`jobs.${number}.`);
    this.all = all;
    this.byReadiness = new Tournament(count);
  }

  /** The hungry job's batch has so many requests. None ends the job. */
  feed(count: u32): void {
    const job = this.all[this.hungry];
    job.next = 0;
    job.count = count;
    job.hasEnded = count === 0;
    this.rank(this.hungry);
    this.hungry = NONE;
  }

  nextArrivalNs(request: Request): f64 {
    const byReadiness = this.byReadiness;
    while (this.hungry === NONE) {
      if (this.fed < this.phaseEnd) {
        this.hungry = this.fed++;
        break;
      }
      const readyNs = byReadiness.isEmpty ? Infinity : this.all[byReadiness.least].readyNs;
      if (this.outstanding > 0 && this.controller.nextEventNs() < readyNs) this.controller.step();
      else if (readyNs < Infinity && this.choose(request, readyNs)) return readyNs;
      else if (readyNs === Infinity && !this.beginPhase()) break;
    }
    return Infinity;
  }

  onArrival(): void {
    const job = this.all[this.chosen];
    job.slots.take();
    this.outstanding++;
    if (job.next % PREFETCHED_PAGES === 0)
      this.lookahead.fetch(job.requests, job.next, min(job.next + PREFETCHED_PAGES, job.count));
    if (++job.next === job.count) this.hungry = this.chosen;
    this.rank(this.chosen);
  }

  onEnd(request: Request, endNs: f64): void {
    const job = this.all[request.source];
    job.slots.free(endNs + job.thinkNs);
    this.outstanding--;
    this.lastEndNs = later(this.lastEndNs, endNs);
    this.rank(request.source);
  }

  /** Takes the readiest job's request, unless its time is up. */
  @inline private choose(request: Request, readyNs: f64): bool {
    const number = this.byReadiness.least;
    const job = this.all[number];
    if (readyNs >= job.beganNs + job.lengthNs) {
      job.hasEnded = true;
      this.lastEndNs = later(this.lastEndNs, job.beganNs + job.lengthNs);
      this.rank(number);
      return false;
    }
    request.copyFrom(job.requests[job.next]);
    request.source = u16(number);
    request.timeNs = readyNs;
    this.chosen = number;
    return true;
  }

  @inline private rank(number: u32): void {
    const job = this.all[number];
    const readyNs = job.hasEnded || job.next === job.count ? Infinity : job.readyNs;
    if (readyNs < Infinity) this.byReadiness.set(number, readyNs);
    else this.byReadiness.remove(number);
  }

  /** Returns false if there is no other. */
  private beginPhase(): bool {
    const first = this.phaseEnd;
    const count = u32(this.all.length);
    for (; this.phaseEnd < count && this.all[this.phaseEnd].phase === this.all[first].phase; this.phaseEnd++)
      this.all[this.phaseEnd].beganNs = this.lastEndNs + this.all[this.phaseEnd].delayNs;
    return first < count;
  }
}
