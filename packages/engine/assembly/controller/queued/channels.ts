import { RecordArray } from "../../collections/record-array";
import { Cause } from "../../nand/cause";
import { later, Timings } from "../../nand/timings";
import { OrderChecker } from "../../verify/order-checker";
import { behindPartOf, Part } from "../../watch/trail";
import { Step, Watch } from "../../watch/watch";
import { Die } from "./die";
import { Kind, Task } from "./tasks";

/** Waves are used only where all pages take the same time. */
const ANY_PAGE: u32 = 0;

@unmanaged
class Channel {
  freeNs: f64;
  /** Its dies that have more to do in a wave, in the order in which they will ask for it. */
  first: Die | null;
  last: Die | null;
}

/**
 * The channels, which serve their dies in the order in which those ask. A wave's operations are all alike, so its
 * dies keep their order from one operation to the next. They need no events, and are booked only when someone looks.
 */
@final
export class Channels {
  /** An operation of the wave takes its die for `beforeNs`, then the channel too, and then the die for `afterNs`. */
  beforeNs: f64 = 0;
  afterNs: f64 = 0;
  private transferNs: f64 = 0;
  private cause: Cause = Cause.Gc;
  private part: Part = Part.BehindGc;
  /** When the dies that have no more to book are done. */
  private doneNs: f64 = 0;
  private readonly channels: RecordArray<Channel>;

  constructor(
    count: u32,
    private readonly timings: Timings,
    private readonly checker: OrderChecker,
    private readonly watch: Watch | null,
  ) {
    this.channels = RecordArray.create<Channel>(count);
  }

  /** Books a die's channel, and returns when the transfer ends. */
  @inline transfer(die: Die, nowNs: f64, lengthNs: f64): f64 {
    const channel = this.channels[die.channel];
    if (channel.first !== null) this.catchUp(channel, nowNs);
    const endNs = later(nowNs, channel.freeNs) + lengthNs;
    channel.freeNs = endNs;
    if (CHECKED) this.checker.useChannel(die.channel, endNs - lengthNs, endNs);
    return endNs;
  }

  beginWave(wave: Task): void {
    const timings = this.timings;
    this.cause = wave.cause;
    this.part = behindPartOf(wave.cause);
    const isRead = wave.kind === Kind.Read;
    this.beforeNs = isRead ? timings.senseNs(ANY_PAGE) : 0;
    this.transferNs = isRead ? timings.transferNs(wave.amount) : timings.programTransferNs;
    this.afterNs = isRead
      ? 0
      : wave.kind === Kind.Program
        ? timings.cellProgramNs(ANY_PAGE)
        : timings.eraseNs;
  }

  /** A die begins its part of a wave of reads or programs, or takes it up again. */
  @inline join(die: Die, nowNs: f64): void {
    const channel = this.channels[die.channel];
    const first = channel.first;
    if (first !== null && first.timerNs + this.beforeNs < nowNs) this.catchUp(channel, nowNs);
    const last = channel.last;
    die.timerNs = nowNs;
    die.nextInLine = null;
    if (channel.first === null) {
      channel.first = die;
      channel.last = die;
    } else if ((last as Die).timerNs <= nowNs) {
      (last as Die).nextInLine = die;
      channel.last = die;
    } else {
      this.insert(channel, die);
    }
  }

  /** A die begins its part of a wave of erases, which needs no channel. */
  @inline erase(die: Die, nowNs: f64): void {
    die.left = 0;
    die.timerNs = nowNs + this.afterNs;
    this.doneNs = die.timerNs;
    const watch = this.watch;
    if (watch !== null) watch.onStep(die.number, Step.Erase, this.cause, nowNs, die.timerNs);
  }

  /** Brings a die up to date, and books no more for it. */
  leave(die: Die, nowNs: f64): void {
    const channel = this.channels[die.channel];
    this.catchUp(channel, nowNs);
    if (die.left === 0) return;
    let before: Die | null = null;
    for (let other = channel.first as Die; other !== die; other = other.nextInLine as Die) before = other;
    if (before === null) channel.first = die.nextInLine;
    else before.nextInLine = die.nextInLine;
    if (channel.last === die) channel.last = before;
  }

  /** The earliest that the dies in the wave can be done, whatever comes between. If that is not after now, they are. */
  earliestEndNs(nowNs: f64): f64 {
    const periodNs = this.beforeNs + this.transferNs + this.afterNs;
    let endNs: f64 = 0;
    for (let number: u32 = 0; number < this.channels.length; number++) {
      const channel = this.channels[number];
      this.catchUp(channel, nowNs);
      let left: u32 = 0;
      let die = channel.first;
      while (die !== null) {
        endNs = later(endNs, die.timerNs + f64(i32(die.left)) * periodNs);
        left += die.left;
        die = die.nextInLine;
      }
      if (left > 0) endNs = later(endNs, channel.freeNs + left * this.transferNs + this.afterNs);
    }
    return later(endNs, this.doneNs);
  }

  /** Books the wave's transfers that have been asked for by now. */
  private catchUp(channel: Channel, nowNs: f64): void {
    const beforeNs = this.beforeNs;
    const transferNs = this.transferNs;
    const afterNs = this.afterNs;
    const watch = this.watch;
    let freeNs = channel.freeNs;
    let last = channel.last;
    let die = channel.first;
    while (die !== null && die.timerNs + beforeNs <= nowNs) {
      freeNs = later(die.timerNs + beforeNs, freeNs) + transferNs;
      if (CHECKED) this.checker.useChannel(die.channel, freeNs - transferNs, freeNs);
      if (watch !== null) this.report(watch, die, freeNs);
      die.timerNs = freeNs + afterNs;
      if (--die.left === 0) {
        this.doneNs = later(this.doneNs, die.timerNs);
        die = die.nextInLine;
        continue;
      }
      if (CHECKED) assert((last as Die).timerNs <= die.timerNs, "a channel's line is out of order");
      (last as Die).nextInLine = die;
      last = die;
      const next = die.nextInLine;
      die.nextInLine = null;
      die = next;
    }
    if (watch !== null && freeNs > channel.freeNs)
      watch.onChannelUse((channel.first as Die).channel, this.part, freeNs);
    channel.freeNs = freeNs;
    channel.first = die;
    channel.last = last;
  }

  /** A die's operation of the wave has been booked, with a transfer that ends at this time. */
  @inline private report(watch: Watch, die: Die, sentNs: f64): void {
    if (watch.isLogged) this.log(watch, die, sentNs);
    else watch.ledger.add(die.number, sentNs + this.afterNs, this.part);
  }

  private log(watch: Watch, die: Die, sentNs: f64): void {
    watch.onStep(die.number, Step.Read, this.cause, die.timerNs, die.timerNs + this.beforeNs);
    watch.onStep(die.number, Step.Transfer, this.cause, sentNs - this.transferNs, sentNs);
    watch.onStep(die.number, Step.Program, this.cause, sentNs, sentNs + this.afterNs);
  }

  /** Some die in the line will ask later than this one. */
  private insert(channel: Channel, die: Die): void {
    let before: Die | null = null;
    let other = channel.first as Die;
    for (; other.timerNs <= die.timerNs; other = other.nextInLine as Die) before = other;
    die.nextInLine = other;
    if (before === null) channel.first = die;
    else before.nextInLine = die;
  }
}
