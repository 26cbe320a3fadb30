import { RecordArray } from "../collections/record-array";
import { Trail } from "../watch/trail";
import { Watch } from "../watch/watch";

/** Explains the request that the in-order controller is serving. */
@final
export class InOrderTrails {
  /** Up to when its operations may start, and up to the end of the last of them. */
  readonly issue: Trail = RecordArray.create<Trail>(1)[0];
  readonly done: Trail = RecordArray.create<Trail>(1)[0];
  /** By die: up to the end of its last operation there, if that is after `issue`. */
  private readonly ofDies: RecordArray<Trail>;
  private usedDies: bool = false;

  constructor(
    readonly watch: Watch,
    dies: u32,
  ) {
    this.ofDies = RecordArray.create<Trail>(dies);
  }

  begin(arrivalNs: f64): void {
    this.issue.start(arrivalNs);
    this.done.start(arrivalNs);
    for (let die: u32 = 0; this.usedDies && die < this.ofDies.length; die++) this.ofDies[die].timeNs = 0;
    this.usedDies = false;
  }

  /** An operation needed what another of the request's gave at `afterNs`, and has been booked. */
  onOperation(die: u32, afterNs: f64, ownNs: f64, endNs: f64): void {
    const trail = this.ofDies[die];
    // A read in a pause goes before the request's earlier operations.
    if (trail.timeNs > endNs) trail.timeNs = 0;
    if (trail.timeNs <= this.issue.timeNs) trail.copyFrom(this.issue);
    for (let other: u32 = 0; afterNs > trail.timeNs && other < this.ofDies.length; other++) {
      if (this.ofDies[other].timeNs === afterNs) trail.copyFrom(this.ofDies[other]);
    }
    this.watch.extend(trail, die, this.watch.cause, ownNs, endNs);
    this.done.follow(trail);
    this.usedDies = true;
  }
}
