import type { Lab } from "../lab.js";
import { alternative, exhibitsOf, type Finding, gather, type Paper, unless } from "../paper.js";
import { described } from "../stand-in.js";
import { ablation } from "./ablation.js";
import { cacheSizes } from "./cache-sizes.js";
import { CAUSES } from "./causes.js";
import { cacheCensus } from "./census.js";
import { comparison } from "./comparison.js";
import { type Choices, givenWorkloads, KINDS, runOf, standIn, type Workload } from "./set-up.js";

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

const COLD = {
  name: "From a cold start",
  why: "Without FlashSim's warm-up, the device starts filled in order, and the cache empty.",
};
const AGED = {
  name: "With the Financial devices full",
  why:
    "The paper gives no footprint for the Financial traces, and at full length our stand-ins would touch nearly all " +
    "512 MiB. Here those devices start full and aged, for Table 2 and sections 5.2.1 to 5.2.4.",
};
const SWAPPED = {
  name: "With the hot pages placed the other way",
  why:
    "Where they lie is our assumption. Here the Financial stand-ins' hot pages lie side by side, and MSR's are scattered. " +
    "Real traces may lie nearer to this: on FlashSim's sample trace (--workload financial1 --set device.fill=1), S-FTL leads TPFTL.",
};

const forAblation = (workloads: readonly Workload[]): Workload =>
  workloads.find(({ kind }) => kind === "financial1") ?? (workloads[0] as Workload);

function evaluation(lab: Lab, workloads: readonly Workload[]): Promise<Finding>[] {
  return [comparison(lab, workloads), ablation(lab, forAblation(workloads))];
}

function onStandIns(lab: Lab): Promise<Finding> {
  const chosen = (choices?: Choices) => KINDS.map((kind) => standIn(kind, choices));
  const [workloads, cold] = [chosen(), chosen({ start: "cold" })];
  return gather(
    { notes: [DEVICE, STAND_INS] },
    ...evaluation(lab, workloads),
    cacheSizes(lab, workloads),
    cacheCensus(lab, workloads),
    described(lab, workloads),
    alternative(COLD, gather(...evaluation(lab, cold), cacheSizes(lab, cold))),
    alternative(AGED, comparison(lab, chosen({ start: "aged" }))),
    alternative(SWAPPED, gather(...evaluation(lab, chosen({ swapsLocality: true })))),
  );
}

function experiments(lab: Lab, workloads: readonly Workload[]): Promise<Finding> {
  return gather(...evaluation(lab, workloads), cacheSizes(lab, workloads), cacheCensus(lab, workloads));
}

/** Traces on which GC never starts are kept out of the means. If there is no other, no claim gets a verdict. */
async function onGiven(lab: Lab): Promise<Finding> {
  const workloads = await givenWorkloads(lab);
  const runs = await lab.grid(workloads, ["page"], (workload, type) => runOf(workload, { type }));
  const idle = workloads.filter((workload) => runs.at(workload, "page").flash.blockErases === 0);
  const reason =
    `GC never starts on ${idle.map(({ name }) => name).join(", ")}, and the paper's figures are of a device that ` +
    "collects. Use a longer trace, or start full with --set device.fill=1. Without --workload, the device may also be too large.";
  const notes = [DEVICE, GIVEN];
  if (idle.length === workloads.length) {
    const found = await experiments(lab, workloads);
    return gather({ notes }, { ...found, claims: unless(reason, found.claims) });
  }
  const tested = workloads.filter((workload) => !idle.includes(workload));
  if (idle.length > 0) notes.push(`Left out as not testable: ${reason}`);
  return gather({ notes }, experiments(lab, tested));
}

export const tpftl: Paper = {
  name: "tpftl",
  heading: "TPFTL",
  title: "Zhou et al., 2015: An Efficient Page-level FTL to Optimize Address Translation in Flash Memory",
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
  causes: CAUSES,
  reproduce: (lab) => (lab.given.length > 0 ? onGiven(lab) : onStandIns(lab)),
};
