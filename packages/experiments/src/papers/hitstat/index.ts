import type { Lab } from "../lab.js";
import { alternative, exhibitsOf, type Finding, gather, type Paper, unless } from "../paper.js";
import { described } from "../stand-in.js";
import { bufferSizes } from "./buffer-sizes.js";
import { CAUSES } from "./causes.js";
import { logBlocks } from "./log-blocks.js";
import { padding } from "./padding.js";
import { EXPONENTS, ftlOf, givenWorkloads, MAIN_SIZE, runOf, standIn, type Workload } from "./set-up.js";

const DEVICE =
  "The device is that of Table 1: 20 GiB, or more if the trace needs it, and full. BAST has 2,048 logs in chains. " +
  "FAST has 128 random logs and no sequential one, as the counts of Table 6 imply. The sweeps take some of the " +
  "thesis's values: buffers of 4 to 128 MiB, 128 to 2,048 logs, and ten padding thresholds.";

const STAND_IN =
  "The thesis's month of a Windows PC is not public. The stand-in has the three kinds of write of Table 4, with " +
  "their counts, mean sizes and footprints: sequential runs, here of ten requests on average; first writes, here " +
  "uniform; and updates, here by Zipf's law (1.2). The experiments replay its first 300,000 requests.";

const FLATTER = {
  name: "With flatter updates",
  why:
    "Table 4 allows two skews. The exponent 1.2 gives its share of requests that are updates, and 0.77, used here " +
    "for sections 5.2 and 5.3, its counts of updates by sector.",
};

const NO_MERGES =
  "GC never starts: with 32 MB of buffer, the trace does not fill FAST's logs, so no full merge is made. Use a longer trace.";

async function experiments(lab: Lab, workload: Workload): Promise<Finding> {
  const [{ claims, figures }, probe] = await Promise.all([
    gather(
      bufferSizes(lab, workload),
      ...[logBlocks, padding].flatMap((experiment) => [
        experiment(lab, workload, "bast"),
        experiment(lab, workload, "fast"),
      ]),
    ),
    lab.run(runOf(workload, ftlOf("fast"), { type: "bplru", size: MAIN_SIZE })),
  ]);
  const lead = lab.given.length > 1 ? `${workload.name}: ` : "";
  return {
    claims: unless(probe.ftl.fullMerges === 0 ? NO_MERGES : undefined, claims).map((one) => ({
      ...one,
      claim: lead + one.claim,
    })),
    figures: figures.map((one) => ({ ...one, title: lead + one.title })),
  };
}

export const hitstat: Paper = {
  name: "hitstat",
  heading: "HitStat",
  title: "Su, 2009: An Efficient Buffer Management Algorithm for Solid-State Disk",
  summary: "HitStat against FAB and BPLRU on BAST and FAST, and the padding model against fixed thresholds",
  workloads: ["pc"],
  varies: ["buffer.size", "buffer.padding", "ftl.logBlocks"],
  exhibits: [
    ...exhibitsOf(
      ...[14, 15, 16, 17, 18, 19, 20, 21].map((number) => `Figure ${number}`),
      "Table 5",
      "Table 6",
    ),
  ],
  causes: CAUSES,
  async reproduce(lab) {
    if (lab.given.length > 0)
      return gather(
        { notes: [DEVICE] },
        ...(await givenWorkloads(lab)).map((workload) => experiments(lab, workload)),
      );
    return gather(
      { notes: [DEVICE, STAND_IN] },
      experiments(lab, standIn()),
      described(lab, [standIn()]),
      alternative(FLATTER, bufferSizes(lab, standIn(EXPONENTS.bySectors))),
    );
  },
};
