import { Random } from "../../collections/random";
import { Settings } from "../../runtime/settings";

const DRAWS: u32 = u32.MAX_VALUE;

/** How reads with priority share a die with its programs and erases. */
@final
export class Suspension {
  readonly isOn: bool = Settings.flag("controller.suspend");
  /** Reads hold up the die's other work for at most about so long at a time. */
  readonly hasLimit: bool = Settings.nanoseconds("controller.maxHoldUs") > 0;
  readonly limitNs: f64 = Settings.nanoseconds("controller.maxHoldUs");
  /** What an operation runs, once it is resumed, before it can be suspended again. */
  readonly leastRunNs: f64 = Settings.nanoseconds("controller.minRunUs");
  /** With zero the time is fixed. A random one is the end of a pulse, and so advances the operation. */
  readonly shape: u32 = Settings.count("controller.suspendShape");
  private readonly meanNs: f64 = Settings.nanoseconds("controller.suspendUs");
  private readonly random: Random = new Random(Settings.count("seed"), "suspension");

  /** The time that the next suspension takes: fixed, or a sum of `shape` exponential times, which is a gamma distribution. */
  @inline nextNs(): f64 {
    if (this.shape === 0) return this.meanNs;
    let product: f64 = 1;
    for (let term: u32 = 0; term < this.shape; term++) product *= (f64(this.random.below(DRAWS)) + 1) / DRAWS;
    return nearest<f64>((-Math.log(product) * this.meanNs) / this.shape);
  }
}
