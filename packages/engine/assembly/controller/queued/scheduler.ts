import { Cell } from "../../collections/flat-array";
import { FlashArray } from "../../nand/flash-array";
import { Ticket } from "../../nand/ticket";
import { later } from "../../nand/timings";
import { counter } from "../../runtime/counters";
import { OrderChecker } from "../../verify/order-checker";
import { Watch } from "../../watch/watch";
import { EndListener } from "../controller";
import { Dies } from "./dies";
import { PendingPrograms } from "./pending-programs";
import { TaskTrails } from "./task-trails";
import { Kind, Task, TaskPool } from "./tasks";
import { Waves } from "./waves";
import { WriteCache } from "./write-cache";

/** Beside what collecting a few blocks needs. It bounds the memory of a run that overloads the drive. */
const TASKS: u32 = 1 << 18;

/** The tasks in flight, and what each waits for. It runs the dies, and passes on the end of each operation. */
@final
export class Scheduler {
  readonly dies: Dies;
  readonly cache: WriteCache;
  readonly waves: Waves;
  readonly pendingPrograms: PendingPrograms;
  readonly trails: TaskTrails | null;
  private readonly pool: TaskPool;
  private readonly stalls: Cell = counter("controller.stalls");

  constructor(
    flash: FlashArray,
    cachePages: u32,
    usesWaves: bool,
    private readonly checker: OrderChecker,
    private readonly requests: EndListener,
  ) {
    const geometry = flash.geometry;
    const waves = new Waves(flash, usesWaves);
    const pool = new TaskPool(TASKS + 8 * geometry.flashPageOf(geometry.pagesPerBlock) + 2 * geometry.dies);
    const trails = flash.watch !== null ? new TaskTrails(flash.watch as Watch, pool, flash.timings) : null;
    this.waves = waves;
    this.dies = new Dies(geometry, flash.timings, waves, checker, trails);
    this.cache = new WriteCache(cachePages);
    this.pendingPrograms = new PendingPrograms(flash);
    this.pool = pool;
    this.trails = trails;
  }

  /** Makes sure that this many tasks can be taken. If need be it lets time pass, so call it before holding any. */
  @inline reserve(tasks: u32): void {
    if (this.pool.free < tasks) this.stall(tasks, 0);
  }

  /** Likewise, where some of the tasks are waves. */
  reserveWaves(tasks: u32, waves: u32): void {
    if (this.pool.free < tasks || this.waves.room < waves) this.stall(tasks, waves);
  }

  /** The task waits for its maker to `release` it. */
  @inline take(kind: Kind): Task {
    return this.pool.take(kind);
  }

  /** Makes a task wait for what a ticket names, unless that has ended. */
  @inline waitFor(task: Task, ticket: Ticket): void {
    const before = Task.of(ticket);
    if (before !== null) this.pool.link(before, task);
  }

  /** Makes a task wait until all that has been written so far has room in the write cache. */
  @inline waitForRoom(task: Task): void {
    if (!this.cache.isOverfull) return;
    const edge = this.pool.take(Kind.Edge);
    edge.dependents = task;
    task.waiting++;
    this.cache.park(edge);
  }

  /** One of the things that a task waits for has ended. */
  release(task: Task): void {
    if (--task.waiting > 0) return;
    if (task.kind <= u8(Kind.Erase)) this.dies.onReady(task);
    else this.finishJoin(task);
  }

  @inline advance(timeNs: f64): void {
    const dies = this.dies;
    for (let nextNs = dies.nextEventNs; nextNs <= timeNs && nextNs < Infinity; nextNs = dies.nextEventNs)
      this.step();
    dies.nowNs = later(dies.nowNs, timeNs);
  }

  /** Lets the next event happen. */
  step(): void {
    const dies = this.dies;
    if (CHECKED) assert(dies.nextEventNs < Infinity, "the controller waits for something that never comes");
    if (dies.isWaveNext) {
      if (dies.stepWave()) this.endWave();
      return;
    }
    const operation = dies.step();
    if (operation === null) return;
    const die = operation.die;
    if (operation.kind === Kind.Program) {
      if (CHECKED) this.checker.onProgram(operation.subject, operation.generation, dies.nowNs);
      this.pendingPrograms.remove(operation.subject, 1, operation.generation);
      if (operation.amount > 0) this.admit(operation.amount);
    }
    this.finishOperation(operation);
    dies.resume(die);
  }

  private endWave(): void {
    const waves = this.waves;
    const wave = waves.first;
    const task = wave.task;
    for (let index = wave.firstRun; index < wave.endRun; index++) {
      const run = waves.runs[index];
      for (let page = run.page; CHECKED && page < run.page + run.count; page++) {
        if (task.kind === Kind.Read) this.checker.onRead(page, run.generation);
        else this.checker.onProgram(page, run.generation, this.dies.nowNs);
      }
      if (task.kind === Kind.Program) this.pendingPrograms.remove(run.page, run.count, run.generation);
    }
    waves.pop();
    this.finishOperation(task);
    this.dies.resumeAll();
  }

  @inline private finishOperation(operation: Task): void {
    const request = operation.request;
    const epoch = operation.epoch as Task;
    const trails = this.trails;
    if (trails !== null) trails.onOperationEnd(operation, this.dies.nowNs);
    this.finish(operation);
    if (request !== null) this.release(request);
    this.release(epoch);
  }

  private admit(pages: u32): void {
    this.cache.remove(pages);
    for (let edge = this.cache.takeAdmitted(); edge !== null; edge = this.cache.takeAdmitted()) {
      const task = edge.dependents as Task;
      this.pool.release(edge);
      this.release(task);
    }
  }

  private finishJoin(task: Task): void {
    if (task.kind === Kind.Request) {
      const doneNs = later(task.notBeforeNs, this.dies.nowNs);
      const trails = this.trails;
      if (trails !== null) trails.watch.onEnd(task.subject, trails.settle(task, doneNs), 0, doneNs);
      this.requests.onEnd(task.subject, doneNs);
    }
    this.finish(task);
  }

  @inline private finish(task: Task): void {
    const dependents = task.dependents;
    this.pool.release(task);
    if (dependents === null) return;
    if (dependents.kind <= u8(Kind.Erase)) this.releaseOperation(dependents);
    else this.releaseAll(dependents);
  }

  @inline private releaseOperation(operation: Task): void {
    if (--operation.waiting === 0) this.dies.onReady(operation);
  }

  private releaseAll(dependents: Task): void {
    let rest = dependents;
    while (rest.kind === Kind.Edge) {
      const edge = rest;
      const task = edge.dependents as Task;
      rest = edge.next as Task;
      this.pool.release(edge);
      this.release(task);
    }
    this.release(rest);
  }

  private stall(tasks: u32, waves: u32): void {
    this.stalls.increment();
    while (this.pool.free < tasks || this.waves.room < waves) this.step();
  }
}
