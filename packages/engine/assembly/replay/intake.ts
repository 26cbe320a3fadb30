import { Controller } from "../controller/controller";
import { later } from "../nand/timings";
import { Op } from "../op";
import { QueueSlots } from "./queue-slots";
import { Request } from "./request";

/** The most data in one command, as on most NVMe drives. */
const COMMAND_BYTES: u32 = 128 * 1024;

/** The commands that a drive works on at once. The others wait in the order of arrival, so a read waits behind stalled writes. */
@final
export class Intake {
  private readonly slots: QueueSlots;
  private lastNs: f64 = 0;

  constructor(
    private readonly commands: u32,
    private readonly controller: Controller,
  ) {
    this.slots = new QueueSlots(commands);
  }

  /** Lets time pass until the request can be taken in, and returns when that is. */
  admit(request: Request, arrivalNs: f64): f64 {
    const slots = this.slots;
    let timeNs = later(arrivalNs, this.lastNs);
    for (let left = this.commandsOf(request); left > 0; left--) {
      while (slots.nextFreeNs > timeNs && this.controller.nextEventNs() < slots.nextFreeNs)
        this.controller.step();
      timeNs = later(timeNs, slots.nextFreeNs);
      slots.take();
    }
    this.lastNs = timeNs;
    return timeNs;
  }

  onEnd(request: Request, endNs: f64): void {
    for (let left = this.commandsOf(request); left > 0; left--) this.slots.free(endNs);
  }

  @inline private commandsOf(request: Request): u32 {
    if (request.op >= u8(Op.Trim) || request.lengthBytes === 0) return 1;
    return min((request.lengthBytes - 1) / COMMAND_BYTES + 1, this.commands);
  }
}
