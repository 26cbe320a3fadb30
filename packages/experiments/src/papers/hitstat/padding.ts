// Section 5.5: the padding model against fixed thresholds.
import { GIB } from "@nandlab/config";
import type { Lab } from "../lab.js";
import { type Finding, inSection, orGap, unless } from "../paper.js";
import { always, closeToBest, isLess, near, percent } from "../rules.js";
import { neverMerges } from "./guards.js";
import {
  BUFFERS,
  type Buffer,
  type Ftl,
  mainRun,
  secondsAGib,
  THESIS_BYTES,
  type Workload,
} from "./set-up.js";

/** Of the thesis's nineteen. */
const THRESHOLDS = [0, 0.02, 0.04, 0.06, 0.08, 0.11, 0.16, 0.25, 0.5, 1];
export const CLOSE = 0.03;

/** Tables 5 and 6: HitStat's elapsed seconds at each of THRESHOLDS, the best of them, and the model's. */
export const THESIS = {
  bast: {
    exhibits: "Figure 21a and Table 5",
    seconds: [13_711, 12_936, 12_417, 12_305, 12_198, 12_058, 11_700, 11_768, 12_046, 12_818],
    best: 0.16,
    reached: 0.14,
  },
  fast: {
    exhibits: "Figure 21b and Table 6",
    seconds: [13_711, 12_873, 12_032, 11_904, 11_935, 12_132, 12_404, 12_970, 13_912, 14_935],
    best: 0.06,
    reached: 0.07,
  },
};

/** A buffer's time at each fixed threshold, and by the model. */
export async function sweep(lab: Lab, workload: Workload, ftl: Ftl, type: Buffer) {
  const timeAt = async (padding: number | "model"): Promise<number> =>
    secondsAGib(await lab.run(mainRun(workload, ftl, type, padding)));
  const [model, fixed] = await Promise.all([timeAt("model"), Promise.all(THRESHOLDS.map(timeAt))]);
  const least = Math.min(...fixed);
  const best = THRESHOLDS[fixed.indexOf(least)] ?? Number.NaN;
  return { buffer: BUFFERS[type], fixed, least, best, saved: 1 - least / Number(fixed.at(-1)), model };
}

/** The thesis gives the threshold at which the model ends. A whole run's mean would count its start, and its last value the drain. */
export async function settledThreshold(lab: Lab, workload: Workload, ftl: Ftl): Promise<number> {
  const whole = mainRun(workload, ftl, "hitstat");
  const warmup = Math.floor((await lab.run(whole)).trace.requests / 2);
  const { buffer } = await lab.run({ ...whole, settings: { ...whole.settings, "replay.warmup": warmup } });
  return buffer.meanPaddingThreshold ?? Number.NaN;
}

export async function padding(lab: Lab, workload: Workload, ftl: Ftl): Promise<Finding> {
  const [hitstat, bplru, fab, settled, baseline] = await Promise.all([
    sweep(lab, workload, ftl, "hitstat"),
    sweep(lab, workload, ftl, "bplru"),
    sweep(lab, workload, ftl, "fab"),
    settledThreshold(lab, workload, ftl),
    lab.run(mainRun(workload, ftl, "bplru")),
  ]);
  const [name, thesis] = [ftl.toUpperCase(), THESIS[ftl]];
  const claims = inSection("5.5", [
    ...[hitstat, bplru].map(({ buffer, least, model }) => ({
      claim: `${name}, ${buffer}: the model's time over the best fixed threshold's`,
      ...closeToBest(model / least, CLOSE),
    })),
    {
      claim: `${name}, HitStat: the best fixed threshold, of a block`,
      ...near(thesis.best, hitstat.best, percent),
    },
    {
      claim: `${name}, HitStat: the model's mean threshold`,
      note: "The thesis gives the value at which it ends, so ours is of the run's second half",
      ...near(thesis.reached, settled, percent),
    },
    {
      claim: `${name}: padding saves FAB less time than HitStat and BPLRU`,
      ...always([hitstat, bplru].map(({ saved }) => isLess(fab.saved, saved))),
    },
  ]);
  return {
    claims: unless(neverMerges(baseline), claims),
    figures: [
      {
        title: `Padding on ${name}`,
        subtitle: `The thesis's ${thesis.exhibits}`,
        kind: "line",
        x: { name: "Fixed threshold, as a share of a block", values: THRESHOLDS },
        y: { name: "Time of programs and erases", unit: "s for each GiB written" },
        series: [hitstat, bplru, fab].flatMap(({ buffer, fixed, model }) => [
          { name: buffer, values: fixed.map(orGap) },
          { name: `${buffer}, by the model`, x: [0, 1], values: [model, model].map(orGap) },
        ]),
        marks: thesis.seconds.map((seconds, at) => ({
          series: hitstat.buffer,
          x: THRESHOLDS[at] as number,
          y: (seconds * GIB) / THESIS_BYTES,
        })),
      },
    ],
  };
}
