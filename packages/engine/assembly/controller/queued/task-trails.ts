import { RecordArray } from "../../collections/record-array";
import { Timings } from "../../nand/timings";
import { Part, Trail } from "../../watch/trail";
import { ownPartOf, Watch } from "../../watch/watch";
import { Kind, Priority, Task, TaskPool } from "./tasks";

/**
 * Explains the queued controller's requests. An operation takes up its request's trail where the operation that it
 * waited for left it, or else where the request's data had arrived. The request takes that of its last operation.
 */
@final
export class TaskTrails {
  /** Two for each task. A request has its issue's and its last operation's, and an operation the one that it took up. */
  private readonly trails: RecordArray<Trail>;

  constructor(
    readonly watch: Watch,
    private readonly pool: TaskPool,
    private readonly timings: Timings,
  ) {
    this.trails = RecordArray.create<Trail>(2 * pool.size);
  }

  @inline of(task: Task): Trail {
    return this.trails[2 * this.pool.indexOf(task)];
  }

  begin(request: Task, arrivalNs: f64): void {
    this.of(request).start(arrivalNs);
    this.lastOf(request).timeNs = 0;
  }

  /** A program of the host's pages and of copies counts for whichever are more. Its `amount` is the host's so far. */
  onStage(program: Task, isCopy: bool, pagesPerProgram: u32): void {
    const half = pagesPerProgram / 2;
    if (isCopy ? program.amount <= half : program.amount === half) program.cause = this.watch.cause;
  }

  onLaunch(operation: Task): void {
    this.of(operation).timeNs = 0;
    if (operation.kind !== Kind.Program || operation.priority === Priority.Wave)
      operation.cause = this.watch.cause;
  }

  /** An operation has become ready, or starts. If one of its request's has just ended, it was waiting for that. */
  @inline takeUp(operation: Task, nowNs: f64): void {
    const request = operation.request;
    if (request !== null && this.lastOf(request).timeNs === nowNs)
      this.of(operation).follow(this.lastOf(request));
  }

  onOperationEnd(operation: Task, nowNs: f64): void {
    const request = operation.request;
    if (request === null) return;
    const trail = this.lastOf(request);
    const isTakenUp = this.of(operation).timeNs > this.of(request).timeNs;
    trail.copyFrom(this.of(isTakenUp ? operation : request));
    if (operation.priority === Priority.Wave) trail.pass(ownPartOf(operation.cause), nowNs);
    else this.watch.extend(trail, operation.die, operation.cause, this.workOf(operation), nowNs);
  }

  /** The request's trail, when its operations have ended. Any other wait was for room in the write cache. */
  settle(request: Task, timeNs: f64): Trail {
    const trail = this.of(request);
    trail.follow(this.lastOf(request));
    trail.pass(Part.CacheFull, timeNs);
    return trail;
  }

  @inline private lastOf(request: Task): Trail {
    return this.trails[2 * this.pool.indexOf(request) + 1];
  }

  private workOf(operation: Task): f64 {
    const timings = this.timings;
    if (operation.kind === Kind.Read)
      return timings.senseNs(operation.subject) + timings.transferNs(operation.amount);
    return operation.kind === Kind.Erase
      ? timings.eraseNs
      : timings.programTransferNs + timings.cellProgramNs(operation.subject);
  }
}
