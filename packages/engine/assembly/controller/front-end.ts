import { BlockDevice } from "../block-device";
import { Payload } from "../collections/payload";
import { Layer } from "../layer";
import { later } from "../nand/timings";
import { Settings } from "../runtime/settings";
import { Part } from "../watch/trail";
import { Controller } from "./controller";
import { RandomTime } from "./random-time";

/** The queued controller's own times for a command. It takes in writes one at a time, and answers reads at once. */
@final
export class FrontEnd extends Layer {
  private readonly readNs: f64 = Settings.nanoseconds("controller.readUs");
  private readonly writeNs: f64 = Settings.nanoseconds("controller.writeUs");
  private readonly interval: RandomTime = new RandomTime(
    "controller.writeIntervalUs",
    "controller.writeIntervalShape",
    "intake",
  );
  private readonly overlapNs: f64 = Settings.nanoseconds("controller.writeOverlapUs");
  /** When the next write can be begun, and when the last one was taken in. */
  private freeNs: f64 = 0;
  private takenInNs: f64 = 0;

  constructor(
    private readonly controller: Controller,
    below: BlockDevice,
  ) {
    super(below);
  }

  get takesTime(): bool {
    return this.readNs + this.writeNs + this.interval.meanNs > 0;
  }

  read(sector: u64, sectors: u32, into: Payload): void {
    this.below.read(sector, sectors, into);
    this.controller.addReply(this.readNs, 0);
  }

  write(sector: u64, sectors: u32, from: Payload): void {
    this.takeIn();
    this.below.write(sector, sectors, from);
  }

  writeFua(sector: u64, sectors: u32, from: Payload): void {
    this.takeIn();
    this.below.writeFua(sector, sectors, from);
  }

  @inline private takeIn(): void {
    const startNs = later(this.controller.nowNs(), this.freeNs);
    this.freeNs = startNs + this.interval.nextNs();
    this.takenInNs = startNs + this.writeNs + (startNs < this.takenInNs ? this.overlapNs : 0);
    this.controller.holdUntil(this.takenInNs, Part.Controller);
  }
}
