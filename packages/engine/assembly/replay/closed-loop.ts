import { Controller } from "../controller/controller";
import { Pace } from "./pace";
import { QueueSlots } from "./queue-slots";
import { Request } from "./request";

/** A host that keeps a fixed number of requests outstanding, and sends the next when one ends. */
@final
export class ClosedLoop extends Pace {
  private readonly slots: QueueSlots;

  constructor(
    queueDepth: u32,
    private readonly controller: Controller,
  ) {
    super();
    this.slots = new QueueSlots(queueDepth);
  }

  nextArrivalNs(_request: Request): f64 {
    while (this.controller.nextEventNs() < this.slots.nextFreeNs) this.controller.step();
    return this.slots.nextFreeNs;
  }

  onArrival(): void {
    this.slots.take();
  }

  onEnd(_request: Request, endNs: f64): void {
    this.slots.free(endNs);
  }
}
