// Workloads of independent requests of one size, which differ in how they spread over the span.
import { flag, real, type SettingTable, size, sizeLiteral, whole } from "@nandlab/config";
import { MAX_REQUEST_BYTES, Op, SettingsError } from "@nandlab/engine";
import type { GeneratorValues, NextRequest, WorkloadGenerator } from "./generator.js";
import type { Random } from "./random.js";

export const COMMON_SETTINGS: SettingTable = {
  requests: whole("How many requests.", { default: 1_000_000, min: 1, max: Number.MAX_SAFE_INTEGER }),
  span: size("The address space.", { default: "1GiB", min: 512, max: 2 ** 52 }),
  start: size("The offset at which the span starts.", { default: 0, max: 2 ** 51 }),
  size: size("The size of a request.", { default: "4KiB", min: 1, max: MAX_REQUEST_BYTES }),
  writeShare: real("The share of requests that write.", { default: 1, max: 1 }),
  gapUs: real("The time from one request to the next.", { default: 10_000 }),
};

/** How many requests fit side by side in the span. */
export function slotsOf(values: GeneratorValues): number {
  const [span, size] = [values.number("span"), values.number("size")];
  if (span >= size) return Math.floor(span / size);
  throw new SettingsError(
    `A span of ${sizeLiteral(span)} cannot hold a size of ${sizeLiteral(size)}. Raise it.`,
  );
}

function inSlots(values: GeneratorValues, random: Random, drawSlot: () => number): NextRequest {
  const [requests, size] = [values.number("requests"), values.number("size")];
  const [writeShare, gapNs] = [values.number("writeShare"), values.number("gapUs") * 1000];
  const start = values.number("start");
  let made = 0;
  return (batch) => {
    if (made === requests) return false;
    const op = random.chance(writeShare) ? Op.write : Op.read;
    batch.push(op, Math.round(made * gapNs), start + drawSlot() * size, size, 0, ++made);
    return true;
  };
}

/** Draws ranks 1 to `count` in constant time and space, by rejection-inversion (Hormann and Derflinger, 1996). */
export function zipfRanks(count: number, exponent: number, random: Random): () => number {
  const rise = 1 - exponent;
  const integral = (x: number): number => (rise === 0 ? Math.log(x) : Math.expm1(rise * Math.log(x)) / rise);
  const inverse = (area: number): number => Math.exp(rise === 0 ? area : Math.log1p(rise * area) / rise);
  const [least, most] = [integral(1.5) - 1, integral(count + 0.5)];
  return () => {
    for (;;) {
      const area = least + random.next() * (most - least);
      const rank = Math.min(count, Math.max(1, Math.round(inverse(area))));
      if (area >= integral(rank + 0.5) - rank ** -exponent) return rank;
    }
  };
}

function greatestDivisor(one: number, other: number): number {
  return other === 0 ? one : greatestDivisor(other, one % other);
}

/** A permutation of the slots that takes neighbours far apart: steps of about the golden section of them all. */
function scattering(slots: number): (slot: number) => number {
  let step = Math.ceil((slots * (Math.sqrt(5) - 1)) / 2);
  while (greatestDivisor(step, slots) !== 1) step++;
  if (Number.isSafeInteger(slots * step)) return (slot) => (slot * step) % slots;
  return (slot) => Number((BigInt(slot) * BigInt(step)) % BigInt(slots));
}

export const uniform: WorkloadGenerator = {
  name: "uniform",
  summary: "Every address is as likely as any other.",
  settings: COMMON_SETTINGS,
  start(values, random) {
    const slots = slotsOf(values);
    return inSlots(values, random, () => random.below(slots));
  },
};

export const hotCold: WorkloadGenerator = {
  name: "hot-cold",
  summary: "Most requests go to a hot region at the start of the span.",
  settings: {
    ...COMMON_SETTINGS,
    hotSpace: real("The share of the span that is hot.", { default: 0.2, max: 1 }),
    hotRequests: real("The share of requests that go there.", { default: 0.8, max: 1 }),
  },
  start(values, random) {
    const slots = slotsOf(values);
    const hot = Math.max(1, Math.round(slots * values.number("hotSpace")));
    const hotRequests = hot === slots ? 1 : values.number("hotRequests");
    const draw = (): number =>
      random.chance(hotRequests) ? random.below(hot) : hot + random.below(slots - hot);
    return inSlots(values, random, draw);
  },
};

export const zipf: WorkloadGenerator = {
  name: "zipf",
  summary: "The k-th address is asked for in proportion to 1 / k^exponent.",
  settings: {
    ...COMMON_SETTINGS,
    exponent: real("The skew: 0 is uniform.", { default: 0.99, max: 10 }),
    scatter: flag("Spread the hot addresses over the span. Without it, they lie side by side at its start.", {
      default: false,
    }),
  },
  start(values, random) {
    const drawRank = zipfRanks(slotsOf(values), values.number("exponent"), random);
    if (!values.value("scatter")) return inSlots(values, random, () => drawRank() - 1);
    const scatter = scattering(slotsOf(values));
    return inSlots(values, random, () => scatter(drawRank() - 1));
  },
};
