import { Cell } from "../collections/flat-array";
import { RecordArray } from "../collections/record-array";
import { Cause } from "../nand/cause";
import { later, Timings } from "../nand/timings";
import { counter } from "../runtime/counters";
import { Part, Trail } from "../watch/trail";
import { ownPartOf, Step, Watch } from "../watch/watch";
import { BACKGROUND, Controller } from "./controller";

/** The in-order controller on one die whose operations are all alike. Time is a sum, whichever pages they are on. */
@final
export class SerialController extends Controller {
  doneNs: f64 = 0;
  watch: Watch | null = null;
  private readonly trail: Trail = RecordArray.create<Trail>(1)[0];
  private readonly busyNs: Cell = counter("flash.busyNs");

  constructor(private readonly timings: Timings) {
    super();
  }

  @inline begin(arrivalNs: f64): void {
    this.doneNs = later(this.doneNs, arrivalNs);
    const watch = this.watch;
    if (watch === null) return;
    this.trail.start(arrivalNs);
    watch.ledger.wait(this.trail, 0, this.doneNs);
  }

  @inline end(request: u32): f64 {
    const watch = this.watch;
    if (watch !== null && request !== BACKGROUND) watch.onEnd(request, this.trail, 0, this.doneNs);
    return this.doneNs;
  }

  nowNs(): f64 {
    return this.doneNs;
  }

  holdUntil(timeNs: f64, part: Part): void {
    this.doneNs = later(this.doneNs, timeNs);
    if (this.watch !== null) this.trail.pass(part, timeNs);
  }

  wait(): f64 {
    return this.doneNs;
  }

  addReply(delayNs: f64, transferNs: f64): void {
    this.holdUntil(this.doneNs + delayNs + transferNs, Part.Link);
  }

  @inline read(pages: u32, cause: Cause): void {
    this.work(f64(pages) * this.timings.pageReadNs, Step.Read, cause);
  }

  @inline program(pages: u32, cause: Cause): void {
    this.work(f64(pages) * this.timings.pageProgramNs, Step.Program, cause);
  }

  @inline erase(cause: Cause): void {
    this.work(this.timings.eraseNs, Step.Erase, cause);
  }

  @inline private work(lengthNs: f64, step: Step, cause: Cause): void {
    this.doneNs += lengthNs;
    this.busyNs.add(lengthNs);
    if (this.watch !== null) this.report(lengthNs, step, cause);
  }

  private report(lengthNs: f64, step: Step, cause: Cause): void {
    (this.watch as Watch).onStep(0, step, cause, this.doneNs - lengthNs, this.doneNs);
    this.trail.pass(ownPartOf(cause), this.doneNs);
  }
}
