import type { Ending } from "@nandlab/simulator";
import type { Model } from "./model.js";

/** A recording keeps times in steps of 100 ns. Arrivals are on those steps, so that it replays exactly. */
const TICKS_A_MICROSECOND = 10;
/** Node's timers can be this late, so the last of a wait is spent polling. */
const POLLED_US = 2000;
/** Each turn of the event loop leaves garbage, whose collection delays replies, so a wait takes few turns. */
const TURN_US = 40;
/** A sleeping process is slow to wake, so polling goes on for this long after the last reply. */
const LINGER_US = 1000;
/** How often the simulation is told the time while no request comes, so that its caches drain when they should. */
const IDLE_STEP_MS = 50;

const scratch = new Int32Array(1);

/** Each reading of the clock leaves garbage too, so readings are a fraction of a microsecond apart. */
function spinUntil(timeUs: number): void {
  while (performance.now() * 1000 < timeUs) for (let step = 0; step < 200; step++) Atomics.load(scratch, 0);
}

interface Waiter {
  arrivalUs: number;
  onEnd(): void;
}

/**
 * Ties simulated time to the wall clock. Paced, a request ends when the wall clock reaches its simulated end.
 * Unpaced, it ends at once, and simulated time jumps ahead as though the client had waited.
 */
export class ReplyPacer {
  /** Over the paced requests: their simulated latencies, and how much later than that they were released. */
  readonly totals = { requests: 0, latencyUs: 0, latenessUs: 0 };
  /** Whether the requests that are being ended still have most of a turn to wait, before their replies leave. */
  isAhead = false;
  private readonly waiters = new Map<number, Waiter>();
  private skippedUs = 0;
  private receivedUs: number | undefined;
  private lastEndUs = Number.NEGATIVE_INFINITY;
  private isStepDue = false;
  private isStopped = false;
  private timer: NodeJS.Timeout | undefined;

  /** `attempt` runs whatever moves the simulation, and carries out the commands that this sends. */
  constructor(
    private readonly model: Model,
    readonly isPaced: boolean,
    private readonly attempt: (action: () => void) => void,
  ) {}

  private nowUs(): number {
    const exactUs = performance.now() * 1000 + this.skippedUs;
    return Math.ceil(exactUs * TICKS_A_MICROSECOND) / TICKS_A_MICROSECOND;
  }

  /** The requests that `take` hands over all arrive now, however long it takes to read and simulate them. */
  receive(take: () => void): void {
    this.receivedUs = this.nowUs();
    take();
    this.receivedUs = undefined;
  }

  arrivalUs(): number {
    return this.receivedUs ?? this.nowUs();
  }

  await(id: number, arrivalUs: number, onEnd: () => void): void {
    this.waiters.set(id, { arrivalUs, onEnd });
    this.stepSoon();
  }

  /** Ends every request now, without the simulation, and lets no more time pass. */
  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
    for (const { onEnd } of this.waiters.values()) onEnd();
    this.waiters.clear();
  }

  private stepSoon(): void {
    if (this.isStepDue) return;
    this.isStepDue = true;
    // By then every request that has reached a socket has been taken, so they are all in flight together.
    setImmediate(() => {
      this.isStepDue = false;
      this.step();
    });
  }

  private step(): void {
    if (this.isStopped) return;
    this.attempt(() => {
      if (this.waiters.size === 0) this.model.advance(this.nowUs());
      else if (this.isPaced) this.releaseDue();
      else this.releaseAll();
      this.plan();
    });
  }

  /** The replies are made ready just ahead of their time. They leave when this turn of the event loop ends. */
  private releaseDue(): void {
    const startUs = this.nowUs();
    const dueUs = Math.max(startUs, this.model.nextEventUs);
    // The last turn of a wait is a whole one.
    const untilUs = dueUs <= startUs + TURN_US ? dueUs : Math.min(startUs + TURN_US, dueUs - TURN_US);
    const endings = this.model.advance(untilUs);
    const { totals } = this;
    this.isAhead = untilUs - startUs > TURN_US / 2;
    for (const ending of endings) totals.latencyUs += this.release(ending);
    this.isAhead = false;
    spinUntil(untilUs);
    const leavingUs = this.nowUs();
    for (const { endUs } of endings) totals.latenessUs += leavingUs - endUs;
    totals.requests += endings.length;
  }

  private releaseAll(): void {
    for (const ending of this.model.advance(Number.POSITIVE_INFINITY)) this.release(ending);
    this.skippedUs += Math.max(0, this.lastEndUs - this.nowUs());
  }

  /** Returns the request's simulated latency. */
  private release({ id, endUs }: Ending): number {
    const { arrivalUs, onEnd } = this.waiters.get(id) as Waiter;
    this.waiters.delete(id);
    this.lastEndUs = Math.max(this.lastEndUs, endUs);
    onEnd();
    return endUs - arrivalUs;
  }

  private plan(): void {
    const nowUs = this.nowUs();
    const waitUs = this.waiters.size > 0 ? this.model.nextEventUs - nowUs : Number.POSITIVE_INFINITY;
    if (this.isPaced && (waitUs < POLLED_US + 1000 || nowUs - this.lastEndUs < LINGER_US)) {
      this.stepSoon();
    } else if (this.timer === undefined || this.waiters.size > 0) {
      clearTimeout(this.timer);
      const onTime = (): void => {
        this.timer = undefined;
        this.step();
      };
      this.timer = setTimeout(onTime, Math.min(IDLE_STEP_MS, Math.floor((waitUs - POLLED_US) / 1000)));
    }
  }
}
