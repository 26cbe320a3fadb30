import { formatCount } from "@nandlab/config";

/** Stands for a value that does not apply. */
export const NO_VALUE = "-";

/** A count whole, and anything else to about four digits. */
export function formatNumber(value: number | null | undefined): string {
  if (value === null || value === undefined) return NO_VALUE;
  return Number.isInteger(value) || Math.abs(value) >= 1000
    ? formatCount(value)
    : String(Number(value.toPrecision(4)));
}

export function formatShare(share: number | null | undefined): string {
  return share === null || share === undefined ? NO_VALUE : `${(share * 100).toFixed(1)}%`;
}

export function formatRatio(ratio: number): string {
  return ratio.toFixed(3);
}

const TIME_UNITS: readonly [unit: string, microseconds: number][] = [
  ["d", 86_400e6],
  ["h", 3600e6],
  ["min", 60e6],
  ["s", 1e6],
  ["ms", 1e3],
];

/** A time in the unit that suits it, to three digits. */
export function formatTime(microseconds: number | null): string {
  if (microseconds === null) return NO_VALUE;
  const [unit, size] = TIME_UNITS.find(([, size]) => microseconds >= size) ?? ["us", 1];
  return `${Number((microseconds / size).toPrecision(3))} ${unit}`;
}

/** In days or less, if it is under a year. */
export function formatYears(years: number): string {
  if (years < 1) return formatTime(years * 365 * 86_400e6);
  const rounded = Number(years.toPrecision(3));
  return `${formatNumber(rounded)} ${rounded === 1 ? "year" : "years"}`;
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}
