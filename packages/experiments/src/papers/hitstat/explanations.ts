// Why claims differ on the stand-in. Each experiment removes the supposed cause.
import { byRemoval, type Explanation, triedInVain } from "../explanations.js";
import type { Lab } from "../lab.js";
import { type Finding, gather } from "../paper.js";
import { percent, times } from "../rules.js";
import { bufferSizes } from "./buffer-sizes.js";
import { CLOSE, settledThreshold, sweep, THESIS } from "./padding.js";
import { MAIN_SIZE, standIn } from "./set-up.js";

const FLATTER = "With flatter updates";
const CLUSTERED = "With four in five first writes near the one before";

async function ofBuffers(lab: Lab, onFlatter: Promise<Finding>): Promise<Explanation[]> {
  const [flatter, clustered] = await Promise.all([
    onFlatter,
    gather(bufferSizes(lab, standIn({ firstWrites: "clustered" }), [MAIN_SIZE])),
  ]);
  return [
    byRemoval(
      /flushed groups, of|FAB's group updates|^BAST, 32 MB: HitStat's throughput|overtakes|over BPLRU alone/,
      "The stand-in's updates have the steeper of the two skews that Table 4 allows.",
      FLATTER,
      flatter.claims,
    ),
    byRemoval(
      /(BPLRU|HitStat)'s groups of at least/,
      "The stand-in scatters its first writes, so they stay small and alone in their blocks.",
      CLUSTERED,
      clustered.claims,
    ),
    triedInVain(/FAB's groups of at least|overhead/, FLATTER, flatter.claims),
    triedInVain(/HitStat.*erases that full merges cause/, CLUSTERED, clustered.claims),
  ];
}

async function ofPadding(lab: Lab): Promise<Explanation[]> {
  const [varied, clustered] = [standIn({ firstWrites: "varied" }), standIn({ firstWrites: "clustered" })];
  const [onBast, onFast, { best }, settled] = await Promise.all([
    sweep(lab, varied, "bast", "bplru"),
    sweep(lab, varied, "fast", "bplru"),
    sweep(lab, clustered, "bast", "hitstat"),
    settledThreshold(lab, clustered, "bast"),
  ]);
  const overBest = [onBast, onFast].map(({ model, least }) => model / least);
  return [
    {
      claims: /BPLRU: the model's time/,
      reason:
        "The stand-in's first writes all have one size. A threshold just below it pads them all, and is sharply the best.",
      experiment: `With first writes of five sizes, ours are ${overBest.map(times).join(" and ")}.`,
      isSupported: overBest.every((ratio) => ratio <= 1 + CLOSE),
    },
    {
      claims: /^BAST, HitStat: the (best fixed|model's mean) threshold/,
      reason:
        "The stand-in scatters its first writes, so few share a log block, and padding pays for smaller groups.",
      experiment: `${CLUSTERED}, the best threshold is ${percent(best)}, and the model's ${percent(settled)}.`,
      isSupported: best >= THESIS.bast.best / 1.25 && settled >= THESIS.bast.reached / 1.25,
    },
  ];
}

/** `onFlatter` is what the flatter updates find. */
export async function explanations(lab: Lab, onFlatter: Promise<Finding>): Promise<Finding> {
  return { explanations: (await Promise.all([ofBuffers(lab, onFlatter), ofPadding(lab)])).flat() };
}
