// What the warnings and `inspect` tell a user to try.
import { type Geometry, shellWord } from "@nandlab/config";

/** Settings by dotted name. */
export type Advice = Record<string, string | number>;

/** Each collection is a step of 1/n in the copies, so with fewer than this a figure may be 2% out. */
export const LEAST_COLLECTIONS = 50;
const MARGIN = 1.3;
/** Above this, a trace's first writes on an aged device are not relied on to cost so much. */
const MOST_ASSUMED_AMPLIFICATION = 4;

/** Flags to paste. Let a word follow them, and not a stop, which would be pasted too. */
export function asFlags(advice: Advice): string {
  return Object.entries(advice)
    .map(([key, value]) => `--set ${shellWord(`${key}=${value}`)}`)
    .join(" ");
}

/**
 * How often to replay writes of so many bytes, for a device in its steady state to collect enough blocks. Only
 * `freshBytes`, which replace the ageing's data, are sure to make GC copy as random writes do. Repeats are kept
 * few, as they overwrite the same pages, which is easy work for GC.
 */
export function passesForGc(geometry: Geometry, bytes: number, freshBytes: number): number {
  const { superblockBytes, physicalPages, filledPages } = geometry;
  // The usual approximation for greedy GC under uniform writes: (1 + spare) / (2 x spare).
  const uniform = physicalPages / (2 * (physicalPages - filledPages));
  const amplification = Math.max(1, Math.min(uniform, MOST_ASSUMED_AMPLIFICATION));
  const neededBytes = MARGIN * LEAST_COLLECTIONS * superblockBytes;
  return freshBytes * amplification >= neededBytes ? 1 : neededBytes / bytes;
}

export function isAged(age: unknown): boolean {
  return age === "steady" || (age as number) >= 1;
}
