import { FlatArray } from "../collections/flat-array";

/** How often each block was erased. */
@final
export class Wear {
  /** Since the device was new. Wear levelling steers by these. */
  readonly lifetime: FlatArray<u32>;
  /** The lifetime counts when the measurement started. */
  readonly atStart: FlatArray<u32>;
  /** No block from this one on was ever erased. A drive at full size has millions of those, which take no memory. */
  erasedEnd: u32 = 0;
  private erases: f64 = 0;

  constructor(blocks: u32) {
    this.lifetime = FlatArray.create<u32>(blocks);
    this.atStart = FlatArray.create<u32>(blocks);
  }

  @inline recordErase(block: u32): void {
    this.lifetime[block]++;
    this.erasedEnd = max(this.erasedEnd, block + 1);
    this.erases++;
  }

  get mean(): f64 {
    return this.erases / this.lifetime.length;
  }

  startMeasuring(): void {
    for (let block: u32 = 0; block < this.erasedEnd; block++)
      if (this.lifetime[block] > 0) this.atStart[block] = this.lifetime[block];
  }
}
