import type { Lab } from "../lab.js";
import { exhibitsOf, type Finding, gather, type Paper, unless } from "../paper.js";
import { inWords, type Untestable } from "../rules.js";
import { described } from "../stand-in.js";
import { ablation } from "./ablation.js";
import { alternatives } from "./alternatives.js";
import { cacheSizes } from "./cache-sizes.js";
import { cacheCensus } from "./census.js";
import { comparison } from "./comparison.js";
import { conclusion, dirtyBuffer } from "./conclusion.js";
import { explanations } from "./explanations.js";
import { neverCollects, neverEvicts } from "./guards.js";
import { REAL_TRACES } from "./real-traces.js";
import { givenWorkloads, KINDS, runOf, standIns, type Workload } from "./set-up.js";

const DEVICE =
  "The device is that of Table 3. The cache is the paper's, 1/128 of the map, but at least 8 KiB. The paper ran " +
  "FlashSim, which starts empty, replays the whole trace once as writes, and then resets its counters. We do the " +
  "same, though the paper does not say that it kept that warm-up. Gains are means over the workloads of a group.";

const STAND_INS =
  "Four generated workloads have the write share, mean size and sequential shares of Table 4. The table gives no " +
  "more, so their random requests follow Zipf's law (0.99), their runs are ten requests long on average, and a " +
  "request comes every 10 ms. Hot pages are scattered in the Financial stand-ins and side by side in MSR's, after " +
  "the spatial locality that section 5.2.1 describes. The originals' request counts and footprints are from public " +
  "inventories of the traces. All are 1/8 as long as the originals, and MSR's device and footprint are 1/8 too.";

const GIVEN =
  "A trace named with --workload has the paper's capacity: its volumes share one address space, and wrap around " +
  "it. Any other gets a device as large as its addresses, and counts as Financial if its mean request is at most " +
  "5 KiB, and otherwise as MSR.";

function experiments(lab: Lab, workloads: readonly Workload[]): Promise<Finding> {
  const forAblation = workloads.find(({ kind }) => kind === "financial1") ?? (workloads[0] as Workload);
  return gather(
    comparison(lab, workloads),
    ablation(lab, forAblation),
    cacheSizes(lab, workloads),
    cacheCensus(lab, workloads),
  );
}

function onStandIns(lab: Lab): Promise<Finding> {
  return gather(
    { notes: [DEVICE, STAND_INS] },
    experiments(lab, standIns()),
    described(lab, standIns()),
    alternatives(lab),
    ...(lab.isOurs ? [explanations(lab), conclusion(lab), dirtyBuffer(lab)] : []),
  );
}

/** Traces on which a baseline has no work are kept out of the means. If there is no other, no claim gets a verdict. */
async function onGiven(lab: Lab): Promise<Finding> {
  const workloads = await givenWorkloads(lab);
  const runs = await lab.grid(workloads, ["page", "dftl"], (workload, type) => runOf(workload, { type }));
  const whyNot = (one: Workload): Untestable | undefined =>
    neverCollects(runs.at(one, "page")) ?? neverEvicts(runs.at(one, "dftl"));
  const tested = workloads.filter((one) => whyNot(one) === undefined);
  const leftOut = workloads.flatMap((one) => {
    const why = whyNot(one);
    return why === undefined ? [] : `${one.name} is left out as not testable. ${inWords(why)}`;
  });
  const notes = [DEVICE, GIVEN, ...leftOut];
  if (tested.length > 0) return gather({ notes }, experiments(lab, tested));
  const found = await experiments(lab, workloads);
  return gather({ notes }, { ...found, claims: unless(whyNot(workloads[0] as Workload), found.claims) });
}

export const tpftl: Paper = {
  name: "tpftl",
  heading: "TPFTL",
  title: "Zhou et al., 2015: An Efficient Page-level FTL to Optimize Address Translation in Flash Memory",
  idea:
    "A drive that keeps its page map on flash pays a read for each miss in its map cache, and a write for each dirty eviction. " +
    "TPFTL groups the cached entries by translation page, so that one write cleans them all, and it evicts clean entries first. " +
    "It also prefetches the entries of a large request or a sequential run.",
  summary: "TPFTL against DFTL, CDFTL and S-FTL, its four techniques, and cache sizes",
  workloads: KINDS,
  varies: [
    ...["mappingCache", "requestPrefetch", "selectivePrefetch", "batchUpdate", "cleanFirst"].map(
      (key) => `ftl.${key}`,
    ),
    ...["repeat", "warmup", "limit"].map((key) => `replay.${key}`),
  ],
  exhibits: [
    ...exhibitsOf(
      "Table 2",
      "Figure 1",
      "Figure 2b",
      "Figure 6",
      "Figure 7",
      "Figure 8",
      "Figure 9",
      "Figure 10",
    ),
    {
      name: "Figure 2a",
      omitted: "All. It plots the addresses of Financial1 itself, and involves no simulation.",
    },
  ],
  realTraces: REAL_TRACES,
  reproduce: (lab) => (lab.given.length > 0 ? onGiven(lab) : onStandIns(lab)),
};
