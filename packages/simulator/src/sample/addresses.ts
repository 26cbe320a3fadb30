import type { Resolved, Sampling } from "@nandlab/config";
import type { RequestBatch } from "@nandlab/engine";

/** The finaliser of MurmurHash3. */
export function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/**
 * Spatial sampling (Waldspurger et al., 2015): of each group of neighbouring extents a hash keeps one, and the kept
 * ones lie together. So what is kept of a request is one range, or an empty one. No request is dropped, and a
 * warm-up, a limit and the timeline count as they do in a whole run.
 */
export class AddressSample {
  private readonly capacity: number;
  private readonly wraps: boolean;
  private readonly salt: number;

  constructor(
    private readonly sampling: Sampling,
    whole: Resolved,
  ) {
    this.capacity = whole.number("device.capacity");
    this.wraps = whole.value("trace.addresses") === "wrap";
    this.salt = scramble(whole.number("seed"));
  }

  /** Rewrites a batch's ranges. One that is past the whole device is left as it is, for the engine to refuse. */
  apply(batch: RequestBatch): void {
    const { capacity } = this;
    for (let index = 0; index < batch.count; index++) {
      const offset = this.wraps ? batch.offset(index) % capacity : batch.offset(index);
      const end = offset + batch.length(index);
      if (end > capacity && !this.wraps) continue;
      const start = this.keptBelow(offset);
      const laps = end > capacity ? Math.floor(end / capacity) : 0;
      const keptEnd = this.keptBelow(end - laps * capacity) + (laps && laps * this.keptBelow(capacity));
      batch.setRange(index, start, keptEnd - start);
    }
  }

  /** The kept bytes below an address, which is its place on the smaller device. */
  private keptBelow(address: number): number {
    const { parts, extentBytes } = this.sampling;
    const group = Math.floor(address / (parts * extentBytes));
    const keptStart = (group * parts + (scramble(scramble(group) ^ this.salt) % parts)) * extentBytes;
    return group * extentBytes + Math.max(0, Math.min(extentBytes, address - keptStart));
  }
}
