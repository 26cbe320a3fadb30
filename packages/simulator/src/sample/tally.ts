import type { Sampling } from "@nandlab/config";
import { scramble } from "./addresses.js";

const ROWS = 1024;
const MOST_COLUMNS = 16;

/**
 * How far chance moves a sample's share of some weight, such as the bytes written. A sample keeps one extent of each
 * group, so its variance is the sum of the groups' variances. The groups are folded into a small table, each turned
 * by a random step, which leaves that sum as it is on average. So the extents that the sample missed count too.
 */
class Spread {
  private readonly columns: number;
  private readonly table: Float64Array;

  constructor(private readonly parts: number) {
    this.columns = Math.min(parts, MOST_COLUMNS);
    this.table = new Float64Array(ROWS * this.columns);
  }

  add(extent: number, weight: number): void {
    const { parts, columns, table } = this;
    const group = Math.floor(extent / parts);
    const hash = scramble(group + 1);
    const column = (Math.floor(((extent - group * parts) * columns) / parts) + (hash >>> 16)) % columns;
    const cell = (hash % ROWS) * columns + column;
    table[cell] = (table[cell] as number) + weight;
  }

  /** The standard deviation over all seeds, as a share of the mean. */
  get error(): number {
    const { parts, columns, table } = this;
    let [total, variance] = [0, 0];
    for (let row = 0; row < table.length; row += columns) {
      const cells = table.subarray(row, row + columns);
      const sum = cells.reduce((soFar, cell) => soFar + cell);
      total += sum;
      variance += columns * cells.reduce((soFar, cell) => soFar + cell * cell, 0) - sum * sum;
    }
    return total === 0 ? 0 : Math.sqrt((Math.max(0, variance) * (parts - 1)) / (columns - 1)) / total;
  }
}

/** A trace's reads, or its writes, before they were sampled. */
export class Tally {
  bytes = 0;
  pages = 0;
  requests = 0;
  /** The requests of which the sample kept some part. */
  keptRequests = 0;
  private readonly ofBytes: Spread;
  private readonly ofRequests: Spread;

  constructor(
    private readonly sampling: Sampling,
    private readonly pageSize: number,
  ) {
    this.ofBytes = new Spread(sampling.parts);
    this.ofRequests = new Spread(sampling.parts);
  }

  /** By bytes or by requests, whichever is larger: an FTL's work may follow either. */
  get error(): number {
    return Math.max(this.ofBytes.error, this.ofRequests.error);
  }

  add(offset: number, length: number, isKept: boolean): void {
    const { extentBytes } = this.sampling;
    this.bytes += length;
    this.pages += Math.ceil(((offset % this.pageSize) + length) / this.pageSize);
    this.requests++;
    if (isKept) this.keptRequests++;
    for (let extent = Math.floor(offset / extentBytes); extent * extentBytes < offset + length; extent++) {
      const bytes =
        Math.min(offset + length, (extent + 1) * extentBytes) - Math.max(offset, extent * extentBytes);
      this.ofBytes.add(extent, bytes);
      this.ofRequests.add(extent, bytes / length);
    }
  }
}
