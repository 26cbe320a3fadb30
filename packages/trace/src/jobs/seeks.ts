// Where a job's random requests go within one region.
import type { Op } from "@nandlab/engine";
import type { Random } from "../generators/random.js";
import { zipfRanks } from "../generators/skewed.js";
import { bytesOf, leastSizeOf } from "./clones.js";
import { type Job, jobError, sizesOf } from "./job.js";
import type { Distribution, Share } from "./mixes.js";
import { Permutation } from "./permutation.js";
import { RandomMap } from "./random-map.js";

/** Draws offsets from the region's start. */
export interface Seeker {
  next(): number;
  /** How much of a request at the offset just drawn is to be sent. */
  claim?(offset: number, length: number): number;
}

/** fio's normal distribution is the mean of so many uniform draws. */
const NORMAL_DRAWS = 12;

export function drawShare<Item>(shares: readonly Share<Item>[], random: Random): Item {
  let left = random.next() * 100;
  for (const { item, percent } of shares) {
    left -= percent;
    if (left < 0) return item;
  }
  return (shares.at(-1) as Share<Item>).item;
}

/** Whether the job's random requests visit every block once before any twice. */
export function visitsEachOnce(job: Job): boolean {
  const isPlain = (op: Op): boolean => {
    const { least } = sizesOf(job, op);
    return job.distributions[op as 0].kind === "random" && (job.alignment[op as 0] ?? least) === least;
  };
  return job.isRandom && (job.hasRandomMap || job.isLfsr) && job.ops.every(isPlain);
}

/** For requests of one size, which need no map. */
function shuffled(slots: number, size: number, random: Random): Seeker {
  let order = new Permutation(slots, random);
  let made = 0;
  return {
    next() {
      if (made === slots) [order, made] = [new Permutation(slots, random), 0];
      return order.at(made++) * size;
    },
  };
}

/** As in fio, a draw that meets a used block goes on to the next free one, and a request is cut short at a used one. */
function mapped(blocks: number, size: number, random: Random): Seeker {
  let map = new RandomMap(blocks);
  return {
    next() {
      if (map.isFull) map = new RandomMap(blocks);
      return map.nextFree(random.below(blocks)) * size;
    },
    claim: (offset, length) => Math.min(length, map.take(offset / size, Math.ceil(length / size)) * size),
  };
}

function skewedSlots(
  { kind, skew, centre }: Extract<Distribution, { skew: number }>,
  slots: number,
  random: Random,
): () => number {
  const power = Math.log(skew) / Math.log(1 - skew);
  const zipf = zipfRanks(slots, skew, random);
  const normal = (): number => {
    let share = (random.next() - 0.5) * Math.min(0.5, skew / 100);
    for (let draw = 0; draw < NORMAL_DRAWS; draw++) share += random.next() / NORMAL_DRAWS;
    return Math.floor((share + 0.5) * slots) % slots;
  };
  const drawRank = {
    zipf: () => zipf() - 1,
    pareto: () => Math.floor((slots - 1) * random.next() ** power),
    normal,
  }[kind];
  // fio hashes the ranks, so that the likely blocks lie all over the region.
  const order = new Permutation(slots, random);
  const shift = Math.floor((centre ?? random.next()) * (slots - 1)) + slots - order.at(0);
  return () => (order.at(drawRank()) + shift) % slots;
}

function independent(job: Job, op: Op, bytes: number, random: Random): Seeker {
  const { least } = sizesOf(job, op);
  const step = job.alignment[op as 0] ?? least;
  const slots = Math.floor((bytes - least) / step) + 1;
  const distribution = job.distributions[op as 0];
  if (distribution.kind === "random") return { next: () => random.below(slots) * step };
  if (distribution.kind !== "zoned") {
    const drawSlot = skewedSlots(distribution, slots, random);
    return { next: () => drawSlot() * step };
  }
  let end = 0;
  const zones = distribution.zones.map(({ item, percent }) => {
    const first = Math.min(slots - 1, Math.floor(end / step));
    end += bytesOf(item, bytes);
    return { item: { first, count: Math.min(slots, Math.floor(end / step)) - first }, percent };
  });
  if (end > bytes)
    throw jobError(
      job,
      ["random_distribution"],
      "has zones that reach past its size. Shrink them, or raise size.",
    );
  return {
    next() {
      const { first, count } = drawShare(zones, random);
      return (first + random.below(count)) * step;
    },
  };
}

/** One for each of the job's operations, by their codes. */
export function seekersOf(job: Job, bytes: number, random: Random): Seeker[] {
  const least = leastSizeOf(job);
  const sizes = job.ops.map((op) => sizesOf(job, op));
  const isOnce = visitsEachOnce(job);
  let shared: Seeker | undefined;
  if (isOnce && sizes.some((one) => one.least < one.most))
    shared = mapped(Math.floor(bytes / least), least, random);
  else if (isOnce && sizes.every((one) => one.least === least))
    shared = shuffled(Math.floor(bytes / least), least, random);
  const seekers: Seeker[] = [];
  for (const op of job.ops) {
    const size = sizesOf(job, op).least;
    seekers[op] =
      shared ??
      (isOnce ? shuffled(Math.floor(bytes / size), size, random) : independent(job, op, bytes, random));
  }
  return seekers;
}
