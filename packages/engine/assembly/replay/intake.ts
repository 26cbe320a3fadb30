import { FlatArray } from "../collections/flat-array";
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
  /** The slots that are known to be free, and when the other ended commands end: sorted, and not yet looked at. */
  private idle: u32;
  private readonly busy: QueueSlots;
  private readonly recentNs: FlatArray<f64>;
  private recent: u32 = 0;
  private lastNs: f64 = 0;

  constructor(
    private readonly commands: u32,
    private readonly controller: Controller,
  ) {
    this.idle = commands;
    this.busy = new QueueSlots(commands, 0);
    this.recentNs = FlatArray.create<f64>(commands);
  }

  /** Lets time pass until the request can be taken in, and returns when that is. */
  @inline admit(request: Request, arrivalNs: f64): f64 {
    const commands = this.commandsOf(request);
    this.lastNs = later(arrivalNs, this.lastNs);
    if (this.idle < commands) this.awaitSlots(commands);
    this.idle -= commands;
    return this.lastNs;
  }

  @inline onEnd(request: Request, endNs: f64): void {
    for (let left = this.commandsOf(request); left > 0; left--) this.recentNs[this.recent++] = endNs;
  }

  /** Ends are sorted only if they are still to come when the idle slots run out, which under a light load few are. */
  private awaitSlots(commands: u32): void {
    const slots = this.busy;
    while (true) {
      while (this.recent > 0) {
        const endNs = this.recentNs[--this.recent];
        if (endNs <= this.lastNs) this.idle++;
        else slots.free(endNs);
      }
      for (; slots.nextFreeNs <= this.lastNs; this.idle++) slots.take();
      if (this.idle >= commands) return;
      if (this.controller.nextEventNs() < slots.nextFreeNs) this.controller.step();
      else this.lastNs = slots.nextFreeNs;
    }
  }

  @inline private commandsOf(request: Request): u32 {
    if (request.op >= u8(Op.Trim) || request.lengthBytes === 0) return 1;
    return min((request.lengthBytes - 1) / COMMAND_BYTES + 1, this.commands);
  }
}
