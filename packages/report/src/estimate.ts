// Figures over several seeds, with their 95% intervals.
import { distinct } from "./groups.js";
import { NO_VALUE } from "./numbers.js";

/**
 * A figure, and what it would be without each of its seeds. The interval follows from those by the jackknife
 * (Tukey, 1958). For a mean that is exactly Student's interval, and for a ratio it pairs the runs of each seed.
 */
export interface Estimate {
  value: number;
  withoutSeed: ReadonlyMap<unknown, number>;
}

export type Sample = number | null | undefined;

/** Student's t at 97.5%, for 1 to 10 degrees of freedom. */
const FIRST_T = [
  12.706205, 4.302653, 3.182446, 2.776445, 2.570582, 2.446912, 2.364624, 2.306004, 2.262157, 2.228139,
];
/** Beyond those, its series in 1 / degrees (Abramowitz and Stegun, 26.7.5) is right to five digits. */
const T_SERIES = [1.959964, 2.372271, 2.822499, 2.55585, 1.589534];

function studentsT(degrees: number): number {
  return FIRST_T[degrees - 1] ?? T_SERIES.reduce((sum, factor, power) => sum + factor / degrees ** power, 0);
}

/** Exact where all are equal, so that such values have an interval of just 0. */
export function average(values: readonly number[]): number {
  const [first = 0] = values;
  return first + values.reduce((sum, value) => sum + (value - first), 0) / values.length;
}

/** The mean over the seeds that have a value, or null if none has. */
export function meanOver<Item>(
  bySeed: ReadonlyMap<unknown, Item>,
  of: (item: Item) => Sample,
): Estimate | null {
  const samples = [...bySeed].flatMap(([seed, item]) => {
    const sample = of(item);
    return typeof sample === "number" ? { seed, sample } : [];
  });
  if (samples.length === 0) return null;
  const value = average(samples.map(({ sample }) => sample));
  const others = samples.length - 1;
  const spared = others === 0 ? [] : samples;
  return {
    value,
    withoutSeed: new Map(spared.map(({ seed, sample }) => [seed, value + (value - sample) / others])),
  };
}

/** A function of estimates. Null if one is missing, or if the function has no finite value. */
export function derived(
  parts: readonly (Estimate | null | undefined)[],
  of: (...values: number[]) => number,
): Estimate | null {
  if (!parts.every((part) => part !== null && part !== undefined)) return null;
  const value = of(...parts.map((part) => part.value));
  if (!Number.isFinite(value)) return null;
  const seeds = distinct(parts.flatMap(({ withoutSeed }) => [...withoutSeed.keys()]));
  const without = (seed: unknown): number =>
    of(...parts.map((part) => part.withoutSeed.get(seed) ?? part.value));
  return { value, withoutSeed: new Map(seeds.map((seed) => [seed, without(seed)])) };
}

/** Half the width of the 95% confidence interval. One seed gives none. */
export function ci95(estimate: Estimate | null | undefined): number | null {
  const values = [...(estimate?.withoutSeed.values() ?? [])];
  if (values.length < 2 || !values.every(Number.isFinite)) return null;
  const [centre, degrees] = [average(values), values.length - 1];
  return studentsT(degrees) * Math.sqrt(degrees * average(values.map((value) => (value - centre) ** 2)));
}

export function showEstimate(estimate: Estimate | null | undefined, show: (value: number) => string): string {
  if (!estimate) return NO_VALUE;
  const margin = ci95(estimate);
  if (margin === null) return show(estimate.value);
  // A margin far below the last digit of its figure would only be noise.
  return `${show(estimate.value)} ± ${show(margin < Math.abs(estimate.value) * 5e-5 ? 0 : margin)}`;
}

export type Best = "lowest" | "highest";

/** The best of the values, or undefined where they all tie. */
export function bestOf(estimates: readonly (Estimate | null)[], best: Best): number | undefined {
  const values = distinct(estimates.flatMap((estimate) => estimate?.value ?? []));
  if (values.length < 2) return undefined;
  return values.reduce((one, other) => (best === "lowest" ? Math.min(one, other) : Math.max(one, other)));
}
