import { Settings } from "../../runtime/settings";
import { RandomTime } from "../random-time";

/** How reads with priority share a die with its programs and erases. */
@final
export class Suspension {
  readonly isOn: bool = Settings.flag("controller.suspend");
  /** Reads hold up the die's other work for at most about so long at a time. */
  readonly hasLimit: bool = Settings.nanoseconds("controller.maxHoldUs") > 0;
  readonly limitNs: f64 = Settings.nanoseconds("controller.maxHoldUs");
  /** What an operation runs, once it is resumed, before it can be suspended again. */
  readonly leastRunNs: f64 = Settings.nanoseconds("controller.minRunUs");
  /** What a suspension takes. A random time is the end of a pulse, and so advances the operation. */
  readonly time: RandomTime = new RandomTime("controller.suspendUs", "controller.suspendShape", "suspension");
}
