import { RecordArray } from "../../collections/record-array";
import { LAST_RANK, Tournament } from "../../collections/tournament";
import { Geometry } from "../../nand/geometry";
import { later, Timings } from "../../nand/timings";
import { failVerification } from "../../runtime/loader";
import { OrderChecker } from "../../verify/order-checker";
import { Step } from "../../watch/watch";
import { Channels } from "./channels";
import { Die, State } from "./die";
import { Suspension } from "./suspension";
import { TaskTrails } from "./task-trails";
import { Kind, Priority, Task, TaskQueue } from "./tasks";
import { Waves } from "./waves";

/**
 * The dies and their channels, driven by events. Each die has one timer, and a queue for each `Priority`. It
 * takes the last queue strictly in order, and so a read there follows its page's program, programs
 * keep their pages' order, and an erase lies between the programs before and after it. A channel is booked only
 * when a die is ready to use it.
 */
@final
export class Dies {
  nowNs: f64 = 0;
  private lastSetNs: f64 = 0;
  private rank: u32 = 0;
  private readonly dies: RecordArray<Die>;
  private readonly timers: Tournament;
  private readonly channels: Channels;
  /** The wave that is running, and when to see if it has ended. */
  private wave: Task | null = null;
  private waveTimerNs: f64 = Infinity;
  /** The dies that have work left in it, and are doing something else or have events of their own. */
  private awayDies: u32 = 0;
  private readonly suspension: Suspension = new Suspension();

  constructor(
    geometry: Geometry,
    private readonly timings: Timings,
    private readonly waves: Waves,
    private readonly checker: OrderChecker,
    private readonly trails: TaskTrails | null,
  ) {
    const dies = RecordArray.create<Die>(geometry.dies);
    const queues = RecordArray.create<TaskQueue>(3 * geometry.dies);
    for (let number: u32 = 0; number < geometry.dies; number++) {
      dies[number].number = number;
      dies[number].channel = geometry.channelOf(number);
      dies[number].high = queues[3 * number];
      dies[number].middle = queues[3 * number + 2];
      dies[number].others = queues[3 * number + 1];
    }
    this.dies = dies;
    this.timers = new Tournament(geometry.dies);
    this.channels = new Channels(geometry.channels, timings, checker, trails !== null ? trails.watch : null);
  }

  /** Infinity if there is none. */
  @inline get nextEventNs(): f64 {
    return this.isWaveNext ? this.waveTimerNs : this.dies[this.timers.least].timerNs;
  }

  /** Whether `stepWave` and not `step` lets the next event happen. */
  @inline get isWaveNext(): bool {
    return this.timers.isEmpty || this.waveTimerNs < this.dies[this.timers.least].timerNs;
  }

  /** Gives an operation its place in its die's order. It may still wait for others. */
  @inline enqueue(task: Task): void {
    task.wavesBefore = this.waves.issued;
    this.dies[task.die].others.push(task);
  }

  /** An operation waits for no other any more. */
  @inline onReady(task: Task): void {
    this.takeUp(task);
    if (task.priority === Priority.Wave) {
      this.startWave();
      return;
    }
    const die = this.dies[task.die];
    if (task.priority === Priority.High) die.high.push(task);
    else if (task.priority === Priority.Middle) die.middle.push(task);
    if (task.priority === Priority.High && die.state === State.InWave) this.leaveWave(die);
    if (die.state === State.Idle) this.startNext(die);
    else if (task.priority === Priority.High && die.state === State.Writing && this.suspension.isOn)
      this.suspend(die);
  }

  /** Moves time on to a die's event. Returns the operation that it ends, if any: call `resume` with its die. */
  @inline step(): Task | null {
    const die = this.dies[this.timers.least];
    this.nowNs = die.timerNs;
    if (die.state === State.Sensing) {
      die.state = State.Sending;
      this.setTimer(
        die,
        this.transfer(die, die.current as Task, this.timings.transferNs((die.current as Task).amount)),
      );
      return null;
    }
    if (CHECKED && die.state !== State.Idle) this.checker.useDie(die.number, die.sinceNs, this.nowNs);
    if (die.state === State.Sending || die.state === State.Writing) {
      // Until `resume`, nothing that the end of this operation makes ready can start the die or suspend it.
      die.state = State.Sending;
      if ((die.current as Task).priority !== Priority.Wave) return die.current;
      if (die.left === 0) this.onReturn();
    }
    this.startNext(die);
    return null;
  }

  @inline resume(die: u32): void {
    this.startNext(this.dies[die]);
  }

  /** Moves time on to the wave's event, and returns whether the wave has ended. If so, pop it and `resumeAll`. */
  stepWave(): bool {
    this.nowNs = this.waveTimerNs;
    const endNs = this.channels.earliestEndNs(this.nowNs);
    this.waveTimerNs = endNs > this.nowNs ? endNs : Infinity;
    if (endNs > this.nowNs || this.awayDies > 0) return false;
    const dies = this.dies;
    for (let number: u32 = 0; number < dies.length; number++) {
      if (dies[number].state === State.InWave) this.endPart(dies[number]);
    }
    this.wave = null;
    return true;
  }

  resumeAll(): void {
    const dies = this.dies;
    for (let number: u32 = 0; number < dies.length; number++) {
      const die = dies[number];
      if (die.state === State.Idle && !this.isHeldBack(die)) this.startNext(die);
    }
    this.startWave();
  }

  /** Whether a read has yet to send its data, so that more can be added. */
  @inline isUnsent(read: Task): bool {
    const die = this.dies[read.die];
    return die.current !== read || die.state !== State.Sending;
  }

  private startNext(die: Die): void {
    die.sinceNs = this.nowNs;
    const suspension = this.suspension;
    if (die.high.first !== null && !(suspension.hasLimit && this.mustYield(die))) {
      if (suspension.hasLimit && die.yieldAtNs === 0) die.yieldAtNs = this.nowNs + suspension.limitNs;
      this.startRead(die, die.high.pop());
      return;
    }
    if (suspension.hasLimit) die.yieldAtNs = 0;
    const suspended = die.suspended;
    if (suspended !== null) {
      die.suspended = null;
      this.startWriting(die, suspended, this.nowNs, die.remainingNs, suspension.leastRunNs);
      return;
    }
    const queue = die.middle.first !== null ? die.middle : die.others;
    const task = queue.first;
    die.state = State.Idle;
    if (task === null || (queue === die.others && this.waves.holdBack(task))) {
      this.timers.remove(die.number);
      if (die.left > 0) this.joinWave(die);
    } else if (task.waiting > 0) {
      this.timers.remove(die.number);
    } else if (task.kind === Kind.Read) {
      this.startRead(die, queue.pop());
    } else if (task.kind === Kind.Erase) {
      if (CHECKED) this.checker.onErase(task.subject, die.number, this.nowNs);
      this.startWriting(die, queue.pop(), this.nowNs, this.timings.eraseNs);
    } else if (task.notBeforeNs > this.nowNs) {
      this.setTimer(die, task.notBeforeNs);
    } else {
      const loadedNs = this.transfer(die, task, this.timings.programTransferNs);
      this.startWriting(die, queue.pop(), loadedNs, this.timings.cellProgramNs(task.subject));
    }
  }

  @inline private startRead(die: Die, read: Task): void {
    if (CHECKED) this.checker.onRead(read.subject, read.generation);
    if (CHECKED && die.suspended !== null && this.suspension.hasLimit && this.nowNs >= die.yieldAtNs)
      failVerification(`die ${die.number} kept an operation suspended past controller.maxHoldUs`);
    die.current = read;
    die.state = State.Sensing;
    this.setTimer(die, this.nowNs + this.timings.senseNs(read.subject));
    this.takeUp(read);
    this.report(die, Step.Read, read, this.nowNs, die.timerNs);
  }

  @inline private startWriting(die: Die, task: Task, cellsFromNs: f64, lengthNs: f64, safeNs: f64 = 0): void {
    die.current = task;
    die.state = State.Writing;
    die.safeUntilNs = cellsFromNs + safeNs;
    this.setTimer(die, cellsFromNs + lengthNs);
    this.takeUp(task);
    this.report(die, task.kind === Kind.Erase ? Step.Erase : Step.Program, task, cellsFromNs, die.timerNs);
    if (this.suspension.hasLimit && this.suspension.isOn && die.high.first !== null) this.suspend(die);
  }

  /** A transfer is never cut short, and an operation that ends sooner than it could be suspended runs on. */
  private suspend(die: Die): void {
    const fromNs = later(this.nowNs, die.safeUntilNs);
    const takesNs = this.suspension.time.nextNs();
    if (die.timerNs - fromNs <= takesNs) {
      die.safeUntilNs = die.timerNs;
      return;
    }
    die.remainingNs = die.timerNs - fromNs - (this.suspension.time.shape > 0 ? takesNs : 0);
    const trails = this.trails;
    if (trails !== null)
      trails.watch.onSuspension(
        die.number,
        (die.current as Task).cause,
        die.timerNs - die.remainingNs,
        fromNs + takesNs,
      );
    die.suspended = die.current;
    die.state = State.Suspending;
    this.setTimer(die, fromNs + takesNs);
  }

  /** Whether reads have had the die for long enough, and other work can start. */
  private mustYield(die: Die): bool {
    if (die.yieldAtNs === 0 || this.nowNs < die.yieldAtNs) return false;
    if (die.suspended !== null || die.middle.first !== null) return true;
    const task = die.others.first;
    if (task === null || task.waiting > 0 || this.waves.holdBack(task)) return false;
    return task.kind !== Kind.Program || task.notBeforeNs <= this.nowNs;
  }

  /** For the checked build, when no event is left. */
  checkAllEnded(): void {
    for (let number: u32 = 0; number < this.dies.length; number++) {
      const die = this.dies[number];
      const waits =
        die.suspended !== null ||
        die.high.first !== null ||
        die.middle.first !== null ||
        die.others.first !== null;
      if (waits) failVerification(`an operation on die ${number} never ended`);
    }
  }

  /** Starts the first wave, if it is ready and not yet running. */
  private startWave(): void {
    const waves = this.waves;
    if (this.wave !== null || waves.isEmpty || waves.first.task.waiting > 0) return;
    const wave = waves.first;
    const dies = this.dies;
    const shares = waves.shares;
    this.wave = wave.task;
    this.takeUp(wave.task);
    this.channels.beginWave(wave.task);
    for (let number: u32 = 0; number < dies.length; number++) {
      const die = dies[number];
      die.left = shares[wave.firstShare + number];
      this.awayDies += u32(die.left > 0);
      if (die.left > 0 && die.state === State.Idle && this.isHeldBack(die)) this.joinWave(die);
    }
  }

  /** Whether a die has nothing to do before the first wave. */
  @inline private isHeldBack(die: Die): bool {
    const task = die.others.first;
    return task === null || this.waves.holdBack(task);
  }

  @inline private joinWave(die: Die): void {
    const wave = this.wave as Task;
    die.state = State.InWave;
    die.sinceNs = this.nowNs;
    if (CHECKED && wave.kind === Kind.Erase) this.checker.onErase(wave.subject, die.number, this.nowNs);
    if (wave.kind === Kind.Erase) this.channels.erase(die, this.nowNs);
    else this.channels.join(die, this.nowNs);
    this.onReturn();
  }

  /** One of the dies that were away is back in the wave, or has done its part. */
  @inline private onReturn(): void {
    if (--this.awayDies === 0 && this.waveTimerNs === Infinity) this.waveTimerNs = this.nowNs;
  }

  /** The operation that the die is in the middle of becomes one like any other, so that a read can follow or suspend it. */
  private leaveWave(die: Die): void {
    const channels = this.channels;
    channels.leave(die, this.nowNs);
    const isBooked = die.timerNs > this.nowNs;
    if (!isBooked && die.left === 0) {
      this.endPart(die);
      return;
    }
    this.awayDies++;
    die.current = this.wave;
    if (isBooked) {
      die.state = (this.wave as Task).kind === Kind.Read ? State.Sending : State.Writing;
      die.safeUntilNs = die.timerNs - channels.afterNs;
      this.setTimer(die, die.timerNs);
    } else {
      die.left--;
      die.state = State.Sensing;
      this.report(die, Step.Read, this.wave as Task, die.timerNs, die.timerNs + channels.beforeNs);
      this.setTimer(die, die.timerNs + channels.beforeNs);
    }
  }

  @inline private endPart(die: Die): void {
    if (CHECKED) this.checker.useDie(die.number, die.sinceNs, die.timerNs);
    die.state = State.Idle;
  }

  @inline private transfer(die: Die, task: Task, lengthNs: f64): f64 {
    const endNs = this.channels.transfer(die, this.nowNs, lengthNs);
    const trails = this.trails;
    if (trails !== null) trails.watch.onTransfer(die.number, task.cause, this.nowNs, endNs - lengthNs, endNs);
    return endNs;
  }

  @inline private takeUp(task: Task): void {
    const trails = this.trails;
    if (trails !== null) trails.takeUp(task, this.nowNs);
  }

  @inline private report(die: Die, step: Step, task: Task, startNs: f64, endNs: f64): void {
    const trails = this.trails;
    if (trails !== null) trails.watch.onStep(die.number, step, task.cause, startNs, endNs);
  }

  @inline private setTimer(die: Die, timeNs: f64): void {
    die.timerNs = timeNs;
    // Of timers that were set at one moment for one time, the first set is the first due.
    this.rank = this.nowNs === this.lastSetNs ? min(this.rank + 1, LAST_RANK) : 0;
    this.lastSetNs = this.nowNs;
    this.timers.setTime(die.number, timeNs, this.rank);
  }
}
