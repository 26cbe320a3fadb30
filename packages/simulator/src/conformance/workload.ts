import type { Geometry } from "@nandlab/config";
import { Op, RequestBatch } from "@nandlab/engine";

export type PlainRequest = [
  op: Op,
  timeNs: number,
  offset: number,
  length: number,
  isForced?: boolean,
  handle?: number,
];

/** Seeded numbers from 0 up to 1 (mulberry32). */
export function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Fills the device, then overwrites it with unaligned writes of every size, among reads, trims and flushes. */
export function* workload(
  { logicalPages, pageSize, superblockBytes }: Geometry,
  seed = 1,
  overwrites = 10,
): Generator<PlainRequest> {
  const random = seeded(seed);
  const below = (bound: number): number => Math.floor(random() * bound);
  const capacity = logicalPages * pageSize;
  let [timeNs, cursor] = [0, 0];
  for (let offset = 0; offset < capacity; offset += 3 * pageSize) {
    yield [Op.write, timeNs, offset, Math.min(3 * pageSize, capacity - offset)];
  }
  for (let written = 0; written < overwrites * capacity; ) {
    timeNs += random() < 0.002 ? 2e9 : below(2e6);
    const [kind, place, size] = [random(), random(), random()];
    let length = 1 + below(size < 0.5 ? pageSize : size < 0.97 ? 4 * pageSize : 3 * superblockBytes);
    let offset = place < 0.3 ? cursor % capacity : below(place < 0.65 ? capacity / 10 : capacity);
    const grain = [1, 512, 512, pageSize, pageSize][below(5)] as number;
    offset -= offset % (random() < 0.05 ? superblockBytes : grain);
    length = Math.min(Math.ceil(length / grain) * grain, capacity - offset);
    const op = kind < 0.7 ? Op.write : kind < 0.98 ? Op.read : kind < 0.998 ? Op.trim : Op.flush;
    if (op === Op.write) [written, cursor] = [written + length, offset + length];
    yield op === Op.flush ? [op, timeNs, 0, 0] : [op, timeNs, offset, length];
  }
}

export function batchOf(requests: readonly PlainRequest[]): RequestBatch {
  const batch = new RequestBatch(requests.length);
  for (const [op, timeNs, offset, length, isForced = false, handle = 0] of requests) {
    batch.push(op, timeNs, offset, length);
    batch.setHints(batch.count - 1, isForced, handle);
  }
  return batch;
}

/** The suite has a few devices and seeds, and thousands of runs on them. */
const hintedWorkloads = new Map<string, RequestBatch>();

/** The workload with placement handles, and with one write in fifty forced. It is shared, so do not change it. */
export function hintedWorkload(geometry: Geometry, seed: number): RequestBatch {
  const key = String([geometry.logicalPages, geometry.pageSize, geometry.superblockBytes, seed]);
  let batch = hintedWorkloads.get(key);
  if (batch === undefined) {
    batch = batchOf([...workload(geometry, seed)]);
    const random = seeded(seed + 1);
    for (let index = 0; index < batch.count; index++)
      batch.setHints(index, random() < 0.02, Math.floor(random() * 5));
    hintedWorkloads.set(key, batch);
  }
  return batch;
}
