import { BlockDevice } from "../block-device";
import { Nand } from "../nand/nand";
import { Settings } from "../runtime/settings";
import { Controller } from "./controller";
import { FrontEnd } from "./front-end";
import { InOrderController } from "./in-order";
import { QueuedController } from "./queued/queued";

export function createController(nand: Nand): Controller {
  if (Settings.is("controller.type", "queued")) return new QueuedController(nand);
  return nand.isSerial ? nand.serial : new InOrderController(nand);
}

/** The drive, under the controller's fixed times if it has any. */
export function withFrontEnd(controller: Controller, drive: BlockDevice): BlockDevice {
  if (!Settings.is("controller.type", "queued")) return drive;
  const frontEnd = new FrontEnd(controller, drive);
  return frontEnd.takesTime ? frontEnd : drive;
}
