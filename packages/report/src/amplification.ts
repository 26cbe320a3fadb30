// Write amplification in words, and split by what causes it.
import { CAUSES, type Result } from "@nandlab/simulator";
import type { Cause } from "./definitions.js";
import { formatNumber, formatTime } from "./numbers.js";
import { type Measure, meanOf, type Point, tracesOf } from "./points.js";
import { describeVaried, variedAsRun, withoutSeed } from "./varied.js";

/** Less than this is a rounding error, and would be shown as 0.000. */
const LEAST_PART = 0.0005;

/**
 * Parts that add up to the write amplification, or null if there is none. The host's pages count as its own up to the
 * bytes that it wrote. Above that they count as small writes, as far as its requests cover pages only in part.
 */
export function amplificationByCause(result: Result): Record<Cause, number> | null {
  const { writeAmplification: total, pageWriteAmplification, flash } = result;
  if (total === null) return null;
  // A stored result may lack a cause.
  const partOf = (cause: Cause): number => (total * flash.programsByCause[cause]) / flash.pagePrograms || 0;
  const parts = Object.fromEntries(CAUSES.map((cause) => [cause, partOf(cause)])) as Record<Cause, number>;
  const small = Math.min(parts.host, total / (pageWriteAmplification ?? total)) - 1;
  return small >= LEAST_PART
    ? { ...parts, host: parts.host - small, partialWrite: parts.partialWrite + small }
    : parts;
}

const rounded = (value: number): string => formatNumber(Number(value.toPrecision(3)));

const PER_BYTE = "for each byte that the host wrote";

function describeAmount(total: number): string {
  const amount = rounded(total);
  const verdict = Number(amount) < 1 ? ", thanks to caches" : "; 1 is ideal";
  return `The drive wrote ${amount} ${amount === "1" ? "byte" : "bytes"} ${PER_BYTE}${verdict}.`;
}

/** The sentence that opens a run's result. */
export function describeRun({ writeAmplification, latencyUs: { read } }: Result): string {
  if (writeAmplification !== null) return describeAmount(writeAmplification);
  const reads = read.mean === null ? "" : `, and a read took ${formatTime(read.mean)} on average`;
  return `No write was measured${reads}.`;
}

/** "from 1 (a) to 2 (b)", or undefined if the points that have a value all show the same one. */
function rangeOf(points: readonly Point[], of: Measure, show: (value: number) => string): string | undefined {
  const hasSeveralTraces = tracesOf(points).length > 1;
  const [least, ...others] = points
    .flatMap((point) => {
      const value = meanOf(point, of)?.value;
      const name = `${hasSeveralTraces ? point.trace : ""} ${describeVaried(withoutSeed(variedAsRun(point)))}`;
      return value === undefined ? [] : { value, shown: show(value), name: name.trim() };
    })
    .sort((one, other) => one.value - other.value);
  const most = others.at(-1);
  if (least === undefined || most === undefined || least.shown === most.shown) return undefined;
  return `from ${least.shown} (${least.name}) to ${most.shown} (${most.name})`;
}

/** The same sentence for a comparison. */
export function describeComparison(points: readonly Point[]): string {
  const amplification: Measure = (result) => result.writeAmplification;
  const bytes = rangeOf(points, amplification, rounded);
  if (bytes !== undefined) return `The drive wrote ${bytes} bytes ${PER_BYTE}; 1 is ideal.`;
  const common = points.map((point) => meanOf(point, amplification)).find(Boolean);
  if (common) return describeAmount(common.value);
  const reads = rangeOf(points, (result) => result.latencyUs.read.mean, formatTime);
  return `No write was measured${reads === undefined ? "" : `, and a read took ${reads} on average`}.`;
}
