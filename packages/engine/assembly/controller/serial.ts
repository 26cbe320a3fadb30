import { Cell } from "../collections/flat-array";
import { later, Timings } from "../nand/timings";
import { counter } from "../runtime/counters";
import { Controller } from "./controller";

/** The in-order controller on one die whose operations are all alike. Time is a sum, whichever pages they are on. */
@final
export class SerialController extends Controller {
  doneNs: f64 = 0;
  private readonly busyNs: Cell = counter("flash.busyNs");

  constructor(private readonly timings: Timings) {
    super();
  }

  @inline begin(arrivalNs: f64): void {
    this.doneNs = later(this.doneNs, arrivalNs);
  }

  end(_request: u32): f64 {
    return this.doneNs;
  }

  nowNs(): f64 {
    return this.doneNs;
  }

  holdUntil(timeNs: f64): void {
    this.begin(timeNs);
  }

  wait(): f64 {
    return this.doneNs;
  }

  addReply(delayNs: f64, transferNs: f64): void {
    this.doneNs += delayNs + transferNs;
  }

  @inline read(pages: u32): void {
    this.work(f64(pages) * this.timings.pageReadNs);
  }

  @inline program(pages: u32): void {
    this.work(f64(pages) * this.timings.pageProgramNs);
  }

  @inline erase(): void {
    this.work(this.timings.eraseNs);
  }

  @inline private work(lengthNs: f64): void {
    this.doneNs += lengthNs;
    this.busyNs.add(lengthNs);
  }
}
