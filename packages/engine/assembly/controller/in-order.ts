import { FlatArray } from "../collections/flat-array";
import { RecordArray } from "../collections/record-array";
import { FlashArray } from "../nand/flash-array";
import { Geometry } from "../nand/geometry";
import { NOTHING, Ticket } from "../nand/ticket";
import { later, Timings } from "../nand/timings";
import { OrderChecker } from "../verify/order-checker";
import { Part } from "../watch/trail";
import { Step, Watch } from "../watch/watch";
import { BACKGROUND, DieController } from "./controller";
import { InOrderTrails } from "./in-order-trails";
import { Lane } from "./lane";

/** A block's program that is not yet full. */
@unmanaged
class OpenProgram {
  readyNs: f64;
  /** When the block's last program ends. */
  programmedNs: f64;
  /** The program's number plus one, or zero. */
  mark: u64;
}

/** The time for which a die last stood idle before an operation that had to wait. */
@unmanaged
class Pause {
  startNs: f64;
  endNs: f64;
}

/**
 * Books each operation's die and channel as it is issued, so a request's end is known as soon as it is served.
 * A die serves its operations in the order of issue, and is held for the whole of each; a channel is held only
 * for the transfer, which takes the first gap that fits. A read may also take the time in which its die would
 * stand idle, waiting for a program's data. A ticket is the time at which its read ends.
 */
@final
export class InOrderController extends DieController {
  private readonly geometry: Geometry;
  private readonly timings: Timings;
  private readonly dieFreeNs: FlatArray<f64>;
  private readonly pauses: RecordArray<Pause>;
  private readonly channels: StaticArray<Lane>;
  private readonly replies: Lane = new Lane();
  private readonly openPrograms: RecordArray<OpenProgram>;
  private readonly checker: OrderChecker;
  private readonly trails: InOrderTrails | null;

  /** No operation of the current request starts before this. */
  private issueNs: f64 = 0;
  /** When all of the current request's operations so far have ended. */
  private doneNs: f64 = 0;
  private replyNs: f64 = 0;
  /** When the data that the present operation needs was there. */
  private afterNs: f64 = 0;
  private usedFlash: bool = false;

  constructor(flash: FlashArray) {
    super();
    const geometry = flash.geometry;
    const channels = new StaticArray<Lane>(geometry.channels);
    for (let channel = 0; channel < channels.length; channel++) channels[channel] = new Lane();
    this.geometry = geometry;
    this.timings = flash.timings;
    this.dieFreeNs = FlatArray.create<f64>(geometry.dies);
    this.pauses = RecordArray.create<Pause>(geometry.dies);
    this.channels = channels;
    this.openPrograms = RecordArray.create<OpenProgram>(geometry.physicalBlocks);
    this.trails = flash.watch !== null ? new InOrderTrails(flash.watch as Watch, geometry.dies) : null;
    this.checker = new OrderChecker(geometry, flash.wear);
  }

  begin(arrivalNs: f64): void {
    this.issueNs = arrivalNs;
    this.doneNs = arrivalNs;
    this.replyNs = 0;
    this.usedFlash = false;
    const trails = this.trails;
    if (trails !== null) trails.begin(arrivalNs);
  }

  end(request: u32): f64 {
    const endNs = this.replies.book(this.wait(), this.replyNs);
    const trails = this.trails;
    if (trails !== null && request !== BACKGROUND) trails.watch.onEnd(request, trails.done, 0, endNs);
    return endNs;
  }

  nowNs(): f64 {
    return this.issueNs;
  }

  holdUntil(timeNs: f64, part: Part): void {
    const trails = this.trails;
    if (trails !== null) {
      trails.issue.pass(part, timeNs);
      trails.done.follow(trails.issue);
    }
    this.issueNs = later(this.issueNs, timeNs);
    this.doneNs = later(this.doneNs, timeNs);
  }

  wait(): f64 {
    const trails = this.trails;
    if (!this.usedFlash) {
      // First come, first served: a cache hit takes its turn when a die does, as it would with one die.
      let first: u32 = 0;
      for (let die: u32 = 1; die < this.dieFreeNs.length; die++)
        if (this.dieFreeNs[die] < this.dieFreeNs[first]) first = die;
      this.doneNs = later(this.doneNs, this.dieFreeNs[first]);
      if (trails !== null) trails.watch.ledger.wait(trails.done, first, this.doneNs);
    }
    if (trails !== null) trails.issue.follow(trails.done);
    this.issueNs = this.doneNs;
    return this.doneNs;
  }

  addReply(_delayNs: f64, transferNs: f64): void {
    this.replyNs += transferNs;
  }

  holdsInDram(page: u32, _isCopy: bool): bool {
    return this.openPrograms[this.geometry.blockOf(page)].mark === u64(this.geometry.programOf(page)) + 1;
  }

  read(page: u32, _sectors: u32, after: Ticket, _isCopy: bool): Ticket {
    const die = this.geometry.dieOf(page);
    const readyNs = later(this.issueNs, reinterpret<f64>(after));
    this.afterNs = reinterpret<f64>(after);
    if (CHECKED) this.checker.onRead(page, this.checker.generationOf(page));
    if (this.pauses[die].endNs > readyNs) {
      const programmedNs = this.openPrograms[this.geometry.blockOf(page)].programmedNs;
      const read = this.readInPause(die, later(readyNs, programmedNs), this.timings.senseNs(page));
      if (read !== NOTHING) return read;
    }
    const startNs = later(readyNs, this.dieFreeNs[die]);
    return this.sendOut(die, startNs, startNs + this.timings.senseNs(page));
  }

  extend(read: Ticket, page: u32, _sectors: u32): Ticket {
    const die = this.geometry.dieOf(page);
    const endNs = reinterpret<f64>(read);
    this.afterNs = 0;
    if (endNs === this.pauses[die].startNs && endNs < this.dieFreeNs[die])
      return this.readInPause(die, endNs, 0);
    return this.sendOut(die, this.dieFreeNs[die], this.dieFreeNs[die]);
  }

  stage(page: u32, after: Ticket, source: u32): void {
    const open = this.openPrograms[this.geometry.blockOf(page)];
    open.mark = u64(this.geometry.programOf(page)) + 1;
    open.readyNs = later(open.readyNs, reinterpret<f64>(after));
    if (CHECKED) this.checker.onStage(page, source);
  }

  program(page: u32): void {
    const open = this.openPrograms[this.geometry.blockOf(page)];
    const die = this.geometry.dieOf(page);
    const startNs = later(later(this.issueNs, open.readyNs), this.dieFreeNs[die]);
    const endNs =
      this.transfer(die, startNs, this.timings.programTransferNs) + this.timings.cellProgramNs(page);
    this.afterNs = open.readyNs;
    if (this.trails !== null)
      this.reportProgram(die, startNs, endNs - this.timings.cellProgramNs(page), endNs);
    open.mark = 0;
    open.readyNs = 0;
    open.programmedNs = later(open.programmedNs, endNs);
    if (startNs > later(this.issueNs, this.dieFreeNs[die])) {
      this.pauses[die].startNs = this.dieFreeNs[die];
      this.pauses[die].endNs = startNs;
    }
    this.occupy(die, startNs, endNs);
    if (CHECKED) {
      this.checker.onFull(page);
      this.checker.onProgram(page, this.checker.generationOf(page), endNs);
    }
  }

  erase(block: u32): void {
    const dies = this.dieFreeNs.length;
    let startNs = this.doneNs;
    for (let die: u32 = 0; die < dies; die++) startNs = later(startNs, this.dieFreeNs[die]);
    if (CHECKED) this.checker.onEraseIssued(block);
    for (let die: u32 = 0; die < dies; die++) {
      this.occupy(die, startNs, startNs + this.timings.eraseNs);
      if (this.trails !== null) this.reportErase(die, startNs);
      if (CHECKED) this.checker.onErase(block, die, startNs);
    }
  }

  /** Times that are not negative order as their bits do. */
  both(one: Ticket, other: Ticket): Ticket {
    return max(one, other);
  }

  /** Returns NOTHING if the read does not fit. */
  private readInPause(die: u32, readyNs: f64, senseNs: f64): Ticket {
    const pause = this.pauses[die];
    const startNs = later(readyNs, pause.startNs);
    const lengthNs = this.timings.transferNs(this.geometry.sectorsPerPage);
    if (this.channels[this.geometry.channelOf(die)].peek(startNs + senseNs, lengthNs) > pause.endNs)
      return NOTHING;
    const endNs = this.transfer(die, startNs + senseNs, lengthNs);
    pause.startNs = endNs;
    if (this.trails !== null) this.reportRead(die, startNs, startNs + senseNs, endNs);
    this.use(die, startNs, endNs);
    return reinterpret<Ticket>(endNs);
  }

  /** Moves a whole mapping unit out of a die, however little of it is wanted. */
  @inline private sendOut(die: u32, startNs: f64, sensedNs: f64): Ticket {
    const endNs = this.transfer(die, sensedNs, this.timings.transferNs(this.geometry.sectorsPerPage));
    this.occupy(die, startNs, endNs);
    if (this.trails !== null) this.reportRead(die, startNs, sensedNs, endNs);
    return reinterpret<Ticket>(endNs);
  }

  private reportRead(die: u32, startNs: f64, sensedNs: f64, endNs: f64): void {
    const transferNs = this.timings.transferNs(this.geometry.sectorsPerPage);
    this.report(die, Step.Read, startNs, sensedNs);
    this.reportTransfer(die, sensedNs, endNs - transferNs, endNs);
    (this.trails as InOrderTrails).onOperation(die, this.afterNs, sensedNs - startNs + transferNs, endNs);
  }

  private reportProgram(die: u32, readyNs: f64, loadedNs: f64, endNs: f64): void {
    const startNs = loadedNs - this.timings.programTransferNs;
    this.reportTransfer(die, readyNs, startNs, loadedNs);
    this.report(die, Step.Program, loadedNs, endNs);
    (this.trails as InOrderTrails).onOperation(die, this.afterNs, endNs - startNs, endNs);
  }

  private reportErase(die: u32, startNs: f64): void {
    const endNs = startNs + this.timings.eraseNs;
    this.report(die, Step.Erase, startNs, endNs);
    (this.trails as InOrderTrails).onOperation(die, startNs, endNs - startNs, endNs);
  }

  @inline private reportTransfer(die: u32, readyNs: f64, startNs: f64, endNs: f64): void {
    const watch = (this.trails as InOrderTrails).watch;
    watch.onTransfer(die, watch.cause, readyNs, startNs, endNs);
  }

  @inline private report(die: u32, step: Step, startNs: f64, endNs: f64): void {
    const watch = (this.trails as InOrderTrails).watch;
    watch.onStep(die, step, watch.cause, startNs, endNs);
  }

  @inline private transfer(die: u32, readyNs: f64, lengthNs: f64): f64 {
    const channel = this.geometry.channelOf(die);
    const endNs = this.channels[channel].book(readyNs, lengthNs);
    if (CHECKED) this.checker.useChannel(channel, endNs - lengthNs, endNs);
    return endNs;
  }

  @inline private occupy(die: u32, startNs: f64, endNs: f64): void {
    this.dieFreeNs[die] = endNs;
    this.use(die, startNs, endNs);
  }

  @inline private use(die: u32, startNs: f64, endNs: f64): void {
    if (CHECKED) this.checker.useDie(die, startNs, endNs);
    this.doneNs = later(this.doneNs, endNs);
    this.usedFlash = true;
  }
}
