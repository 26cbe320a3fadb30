import { Cell, FlatArray } from "../collections/flat-array";
import { counterTable, MAX_COUNTERS } from "../runtime/counters";
import { WindowLatencies } from "./window-latencies";

export const MAX_WINDOWS: u32 = 128;
const FIRST_WINDOW_REQUESTS: u64 = 16;

/**
 * Samples of every counter, a fixed number of requests apart. The first is the start of the measurement.
 * When the table is full, every other sample goes and the windows double, so its size never grows.
 */
@final
export class Timeline {
  readonly samples: FlatArray<f64> = FlatArray.create<f64>((MAX_WINDOWS + 1) * MAX_COUNTERS);
  readonly latencies: WindowLatencies = new WindowLatencies(MAX_WINDOWS);
  count: u32 = 0;
  windowRequests: u64 = FIRST_WINDOW_REQUESTS;

  restart(): void {
    this.count = 0;
    this.windowRequests = FIRST_WINDOW_REQUESTS;
    this.sample();
  }

  /** Takes a run of cells anew, in the sample of this many requests. */
  amend(requests: u64, first: Cell, cells: u32): void {
    const index = first.indexIn(counterTable);
    this.samples.copyFrom(
      u32(requests / this.windowRequests) * MAX_COUNTERS + index,
      counterTable,
      index,
      cells,
    );
  }

  cellOf(sample: u32, counter: Cell): Cell {
    return Cell.of(this.samples, sample * MAX_COUNTERS + counter.indexIn(counterTable));
  }

  sample(): void {
    this.samples.copyFrom(this.count++ * MAX_COUNTERS, counterTable, 0, MAX_COUNTERS);
    if (this.count <= MAX_WINDOWS) return;
    this.count = MAX_WINDOWS / 2 + 1;
    for (let kept: u32 = 1; kept < this.count; kept++) {
      this.samples.copyFrom(kept * MAX_COUNTERS, this.samples, 2 * kept * MAX_COUNTERS, MAX_COUNTERS);
    }
    this.latencies.halve();
    this.windowRequests *= 2;
  }
}
