// Section V-D: one property of the workload at a time.
import { formatCount, GIB } from "@nandlab/config";
import type { Finding } from "../paper.js";
import { always, atMost, isLess, near, type Show, times } from "../rules.js";
import { type Bench, PAGE_BYTES, Sweep, traceOf } from "./sweep.js";
import { ERASES, settingsOf, TIME, WEAR } from "./systems.js";

/** At full size, the large requests would take as long as all the other experiments. */
const SIZE_SCALE = 1 / 4;

function steps(first: number, last: number, step: number): number[] {
  return Array.from({ length: (last - first) / step + 1 }, (_, index) => first + index * step);
}

const inPercent: Show = (value) => `${value}%`;

/** Up to `last` percent. The abstract claims fewer erases, given some sequentiality. */
export async function sequentiality(bench: Bench, last = 100): Promise<Finding> {
  const x = { name: "Sequentiality", unit: "%", values: steps(0, last, 5) };
  const sweep = await Sweep.over(bench, x, inPercent, (value) => ({ sequential: value / 100 }));
  return sweep.findings("V-D-1", 3, [
    { ...sweep.beatsAbove(40, TIME, "DFTL"), isHeadline: true },
    { ...sweep.beatsAbove(50, ERASES, "DFTL"), isHeadline: true },
    sweep.beatsAlways(TIME, "FAST"),
    { ...sweep.beatsAlways(ERASES, "FAST"), isHeadline: true },
    sweep.beatsAlways(WEAR, "DFTL"),
    sweep.beatsAlways(WEAR, "FAST"),
    {
      claim: `Sequentiality of ${last}%: C-lash's response time over the page map's`,
      ...near(1, sweep.at(last, "C-lash", TIME) / sweep.at(last, "the page map", TIME), times),
    },
  ]);
}

/** A result includes the last drain of the cache, which the paper does not describe. */
async function erasesBeforeDrain({ lab }: Bench, trace: string): Promise<number> {
  let erases = Number.NaN;
  await lab.watch({ traces: [trace], settings: settingsOf("C-lash", GIB) }, (device) => () => {
    erases = device.result({ format: "generated", skippedLines: 0, warnings: [] }).flash.blockErases;
  });
  return erases;
}

export async function locality(bench: Bench): Promise<Finding> {
  const x = { name: "Locality", unit: "%", values: steps(0, 100, 10) };
  const sweep = await Sweep.over(bench, x, inPercent, (value) => ({ local: value / 100 }));
  const erases = await erasesBeforeDrain(bench, traceOf({ local: 1 }));
  return sweep.findings("V-D-2", 3, [
    sweep.beatsAlways(TIME, "FAST"),
    sweep.beatsAbove(10, TIME, "DFTL"),
    sweep.beatsAbove(20, ERASES, "DFTL"),
    sweep.beatsAbove(85, TIME, "the page map"),
    sweep.beatsAbove(85, ERASES, "the page map"),
    { claim: "Locality of 100%: C-lash's erases, before the last drain", ...atMost(9, erases, formatCount) },
  ]);
}

export async function requestSize(bench: Bench): Promise<Finding> {
  const values = [1, 2, 4, 8, 16, 32, 64, 128];
  const x = { name: "Request size", unit: "pages", scale: "log" as const, values };
  const show: Show = (pages) => (pages === 1 ? "1 page" : `${pages} pages`);
  const sweep = await Sweep.over(
    bench,
    x,
    show,
    (pages) => ({ size: pages * PAGE_BYTES, local: 0.2 }),
    SIZE_SCALE,
  );
  return sweep.findings(
    "V-D-3",
    3,
    [TIME, ERASES].flatMap((metric) => [
      sweep.beatsAbove(6, metric, "DFTL"),
      sweep.beatsAbove(16, metric, "the page map"),
    ]),
  );
}

/** `threshold` is the count above which the paper's C-lash was faster than DFTL. */
async function requestCount(
  bench: Bench,
  name: string,
  sequential: number,
  threshold: number,
): Promise<Finding> {
  const x = { name, values: [5000, 10_000, ...steps(20_000, 100_000, 20_000)] };
  const sweep = await Sweep.over(bench, x, formatCount, (requests) => ({
    requests,
    sequential,
    size: 6 * PAGE_BYTES,
  }));
  const own = sweep.along("C-lash", TIME);
  return sweep.findings("V-D-4", 4, [
    sweep.beatsAbove(threshold, TIME, "DFTL"),
    {
      claim: `${name}: C-lash's slowest mean response over its fastest`,
      ...near(1, Math.max(...own) / Math.min(...own), times),
    },
    ...(["DFTL", "the page map"] as const).map((system) => {
      const [first = 0, ...later] = sweep.along(system, TIME);
      return {
        claim: `${name}: ${system} is slower than at 5,000`,
        ...always(later.map((time) => isLess(first, time))),
      };
    }),
    // The paper excepts very few requests.
    sweep.beatsAlways(WEAR, "DFTL", 1),
    sweep.beatsAlways(WEAR, "FAST", 1),
  ]);
}

export const randomCount = (bench: Bench): Promise<Finding> =>
  requestCount(bench, "Random requests", 0, 60_000);
export const sequentialCount = (bench: Bench, sequential = 1): Promise<Finding> =>
  requestCount(bench, "Sequential requests", sequential, 20_000);
