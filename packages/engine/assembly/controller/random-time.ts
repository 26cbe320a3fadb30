import { Random } from "../collections/random";
import { Settings } from "../runtime/settings";

const DRAWS: u32 = u32.MAX_VALUE;

/** A time of the controller that is fixed, or has a gamma distribution. */
@final
export class RandomTime {
  readonly meanNs: f64;
  /** With zero the time is fixed. */
  readonly shape: u32;
  private readonly random: Random;

  constructor(meanKey: string, shapeKey: string, purpose: string) {
    this.meanNs = Settings.nanoseconds(meanKey);
    this.shape = Settings.count(shapeKey);
    this.random = new Random(Settings.count("seed"), purpose);
  }

  @inline nextNs(): f64 {
    return this.shape === 0 ? this.meanNs : this.drawNs();
  }

  /** A sum of `shape` exponential times. */
  private drawNs(): f64 {
    let product: f64 = 1;
    for (let term: u32 = 0; term < this.shape; term++) product *= (f64(this.random.below(DRAWS)) + 1) / DRAWS;
    return nearest<f64>((-Math.log(product) * this.meanNs) / this.shape);
  }
}
