import { RecordArray } from "../collections/record-array";
import { Cause } from "../nand/cause";
import { Geometry } from "../nand/geometry";
import { dieWorked } from "../runtime/loader";
import { Settings } from "../runtime/settings";
import { Ledger } from "./ledger";
import { behindPartOf, Part, Trail } from "./trail";

/** What a die does, in the order of `STEPS` in src/watch.ts. A transfer takes its channel too. */
export const enum Step {
  Read,
  Transfer,
  Program,
  Erase,
  Suspension,
  /** No work: the die's last program or erase stops at this time. */
  Cut,
}

/** Follows what the dies do, to explain each request's latency, or for the loader to draw. It changes no time. */
@final
export class Watch {
  /** Of the operation that is being issued. */
  cause: Cause = Cause.Host;
  /** The loader hears of each step. */
  isLogged: bool = false;
  /** Of the requests that have ended and are not yet measured, at the places that their outcomes have. */
  readonly ended: RecordArray<Trail>;
  /** The channels follow the dies in it. */
  readonly ledger: Ledger;

  /** Null in a run that needs none. */
  static create(geometry: Geometry, places: u32): Watch | null {
    return Settings.flag("explain") ? new Watch(geometry, places) : null;
  }

  private constructor(
    private readonly geometry: Geometry,
    places: u32,
  ) {
    this.ended = RecordArray.create<Trail>(places);
    this.ledger = new Ledger(geometry.dies + geometry.channels);
  }

  @inline onStep(die: u32, step: Step, cause: Cause, startNs: f64, endNs: f64): void {
    if (endNs === startNs) return;
    this.ledger.add(die, endNs, behindPartOf(cause));
    if (this.isLogged) dieWorked(die, step, cause, startNs, endNs);
  }

  /** The die has asked for its channel at `readyNs`. Its wait counts for what held the channel, unless it is GC's. */
  @inline onTransfer(die: u32, cause: Cause, readyNs: f64, startNs: f64, endNs: f64): void {
    if (endNs === startNs) return;
    const channel = this.geometry.channelOf(die);
    const part = behindPartOf(cause);
    if (startNs > readyNs && part !== Part.BehindGc) {
      this.ledger.add(die, readyNs, part);
      this.ledger.addWait(die, this.geometry.dies + channel, readyNs, startNs);
    }
    this.onChannelUse(channel, part, endNs);
    this.onStep(die, Step.Transfer, cause, startNs, endNs);
  }

  @inline onChannelUse(channel: u32, part: Part, endNs: f64): void {
    this.ledger.add(this.geometry.dies + channel, endNs, part);
  }

  /** The die's program or erase stops at `stopNs`, and the die is free at `freeNs`. */
  onSuspension(die: u32, cause: Cause, stopNs: f64, freeNs: f64): void {
    this.ledger.moveEnd(die, freeNs);
    if (!this.isLogged) return;
    dieWorked(die, Step.Cut, cause, stopNs, stopNs);
    dieWorked(die, Step.Suspension, cause, stopNs, freeNs);
  }

  /** Takes a trail to the end of one of its request's operations, whose own work took `ownNs` of that. */
  extend(trail: Trail, die: u32, cause: Cause, ownNs: f64, endNs: f64): void {
    const behind = behindPartOf(cause);
    const beforeNs = trail.get(behind);
    this.ledger.wait(trail, die, endNs);
    const movedNs = min(ownNs, trail.get(behind) - beforeNs);
    trail.add(behind, -movedNs);
    trail.add(ownPartOf(cause), movedNs);
  }

  /** A request's reply has taken the controller's time and then the link's. */
  @inline onEnd(place: u32, trail: Trail, delayNs: f64, endNs: f64): void {
    const ended = this.ended[place];
    ended.copyFrom(trail);
    ended.pass(Part.Controller, ended.timeNs + delayNs);
    ended.pass(Part.Link, endNs);
  }
}

/** What an operation counts as for the request that issued it. GC is never a request's own. */
export function ownPartOf(cause: Cause): Part {
  const behind = behindPartOf(cause);
  return behind === Part.BehindGc ? behind : behind === Part.BehindMap ? Part.Map : Part.Flash;
}
