import { alternative, exhibitsOf, type Finding, gather, type Paper } from "../paper.js";
import { described } from "../stand-in.js";
import { locality, randomCount, requestSize, sequentialCount, sequentiality } from "./experiments.js";
import { explanations } from "./explanations.js";
import { openValues } from "./open-values.js";
import { onGiven, REAL_TRACES } from "./real-traces.js";
import { type Bench, STAND_IN } from "./sweep.js";
import { FITTED } from "./systems.js";

const DEVICE =
  "The flash and the 512 KiB C-lash are those of section V-B, and the flash starts full. The paper gives no " +
  "spare space, logs or mapping cache. The FTLs have 5% spare and FAST 16 logs, both chosen after seeing the " +
  "verdicts, and DFTL has FlashSim's 64 KiB. The paper does not define its weighted standard deviation of erases, so " +
  "wear is the plain one.";

const WORKLOADS =
  "The paper's workloads are DiskSim's. Ours come from gen:disksim at the settings of Table 1, but " +
  "requests have one size, where the paper gives a mean. Only the sweep of that size is scaled: its device, " +
  "number of requests and mapping cache are a quarter of the paper's. Its largest requests overload DFTL and " +
  "the page map, whose times there measure a queue.";

const UNFITTED = {
  name: "With 3% spare, all of it as FAST's logs",
  why: "These values were not fitted. The paper says only that embedded flash has little free space.",
};

function sweeps(bench: Bench): Promise<Finding> {
  const all = [sequentiality, locality, requestSize, randomCount, sequentialCount];
  return gather(...all.map((sweep) => sweep(bench)));
}

export const clash: Paper = {
  name: "clash",
  heading: "C-lash",
  title:
    "Boukhobza et al., 2011: A Cache Management Strategy to Replace Wear Leveling Techniques for Embedded Flash Memory",
  idea:
    "Embedded flash can do without an FTL's map, garbage collection and wear levelling if a small cache absorbs the erases. " +
    "C-lash gathers single pages in one part of its cache, and the fullest blocks' pages in another. " +
    "It writes only whole blocks, each in its own place.",
  summary: "C-lash against three FTLs, by sequentiality, locality, request size and count",
  workloads: [],
  varies: [],
  exhibits: exhibitsOf("Figure 3", "Figure 4"),
  realTraces: REAL_TRACES,
  reproduce(lab) {
    if (lab.given.length > 0) return gather({ notes: [DEVICE] }, onGiven(lab));
    return gather(
      { notes: [DEVICE, WORKLOADS] },
      sweeps({ lab, ...FITTED }),
      described(lab, [STAND_IN]),
      alternative(UNFITTED, sweeps({ lab, spare: 0.03 })),
      ...(lab.isOurs ? [openValues(lab), explanations(lab)] : []),
    );
  },
};
