import type { Fit } from "@nandlab/report";
import type { Lab } from "../lab.js";
import { alternative, exhibitsOf, type Finding, gather, type Paper } from "../paper.js";
import { described } from "../stand-in.js";
import { abstract } from "./abstract.js";
import { bufferSizes } from "./buffer-sizes.js";
import { conclusion, tuning } from "./conclusion.js";
import { explanations } from "./explanations.js";
import { logBlocks } from "./log-blocks.js";
import { padding } from "./padding.js";
import { REAL_TRACES } from "./real-traces.js";
import { EXPONENTS, givenWorkloads, standIn, type Workload } from "./set-up.js";

const DEVICE =
  "The device is that of Table 1: 20 GiB, or more if the trace needs it, and full. BAST has 2,048 logs in chains. " +
  "FAST has 128 random logs. The sweeps take some of the thesis's values: buffers of 4 to 128 MiB, 128 to 2,048 " +
  "logs, and ten padding thresholds.";

const STAND_IN =
  "The thesis's month of a Windows PC is not public. The stand-in has the three kinds of write of Table 4, with " +
  "their counts, mean sizes and footprints: sequential runs, here of ten requests on average; first writes, here " +
  "uniform; and updates, here by Zipf's law (1.2). The experiments replay its first 300,000 requests. Table 4 allows a " +
  "flatter skew too, under which more claims hold. The main set-up keeps the steeper, and the other is shown below.";

const FLATTER = {
  name: "With flatter updates",
  why:
    "Table 4 allows two skews. The exponent 1.2 gives its share of requests that are updates, and 0.77, used here " +
    "for the abstract and sections 5.2 and 5.3, its counts of updates by sector.",
};

const SKEW: Fit = {
  name: "The updates' skew",
  value: `Zipf's exponent is ${EXPONENTS.byRequests}`,
  fittedTo: "Table 4, in which nine in ten random writes are updates",
};
const SEQUENTIAL_LOG: Fit = {
  name: "FAST's sequential log",
  value: "It is not used",
  fittedTo: "the counts of Table 6, in which no partial merge occurs",
};
const TUNING: Fit = {
  name: "HitStat's tuning",
  value: "Its levels move by 4 every 4,096 writes, where the thesis gives no step or period",
  fittedTo:
    "excerpts of five public traces. Of twelve settings it flushed the fewest groups there, so the excerpts below may flatter HitStat",
};

async function experiments(lab: Lab, workload: Workload): Promise<Finding> {
  const { claims, figures } = await gather(
    abstract(lab, workload),
    bufferSizes(lab, workload),
    ...[logBlocks, padding].flatMap((experiment) => [
      experiment(lab, workload, "bast"),
      experiment(lab, workload, "fast"),
    ]),
  );
  const lead = lab.given.length > 1 ? `${workload.name}: ` : "";
  return {
    claims: claims.map((one) => ({ ...one, claim: lead + one.claim })),
    figures: figures.map((one) => ({ ...one, title: lead + one.title })),
  };
}

function onStandIn(lab: Lab): Promise<Finding> {
  const flatter = standIn({ exponent: EXPONENTS.bySectors });
  const onFlatter = gather(abstract(lab, flatter), bufferSizes(lab, flatter));
  return gather(
    { notes: [DEVICE, STAND_IN], fits: [SKEW, SEQUENTIAL_LOG, TUNING] },
    experiments(lab, standIn()),
    described(lab, [standIn()]),
    alternative(FLATTER, onFlatter),
    ...(lab.isOurs ? [explanations(lab, onFlatter), conclusion(lab), tuning(lab)] : []),
  );
}

export const hitstat: Paper = {
  name: "hitstat",
  heading: "HitStat",
  title: "Su, 2009: An Efficient Buffer Management Algorithm for Solid-State Disk",
  idea:
    "A write buffer above a hybrid FTL saves merges if it flushes few groups of pages, and large ones. " +
    "HitStat flushes the group with the least chance of a hit for its size, judged by the ages of recent hits. " +
    "It pads a group to a whole block when a model of the FTL's merges says that this is cheaper.",
  summary: "HitStat against FAB and BPLRU on BAST and FAST, and the padding model against fixed thresholds",
  workloads: ["pc"],
  varies: ["buffer.size", "buffer.padding"],
  exhibits: [
    ...exhibitsOf(
      ...[14, 15, 16, 17, 18, 19, 20, 21].map((number) => `Figure ${number}`),
      "Table 5",
      "Table 6",
    ),
  ],
  realTraces: REAL_TRACES,
  async reproduce(lab) {
    if (lab.given.length === 0) return onStandIn(lab);
    const workloads = await givenWorkloads(lab);
    return gather(
      { notes: [DEVICE], fits: [SEQUENTIAL_LOG, TUNING] },
      ...workloads.map((workload) => experiments(lab, workload)),
    );
  },
};
