import type { Lab } from "../lab.js";
import { alternative, exhibitsOf, type Finding, gather, type Paper } from "../paper.js";
import { described } from "../stand-in.js";
import type { Workload } from "../workloads.js";
import { CAUSES } from "./causes.js";
import { claimsOf } from "./claims.js";
import { figuresOf } from "./figures.js";
import { growth } from "./growth.js";
import { CAPACITY, runAllSplits } from "./splits.js";
import { KINDS, type Kind, type Scaled, standIn } from "./workloads.js";

const SETUP =
  "The device is the paper's: full SLC, with 3% spare under DFTL and 10% under FAST, and a page-level LRU " +
  "buffer. Time is that of all flash operations. The claims are judged on Algorithm 1 as printed " +
  "(partition.rules = paper), against the best of eleven static splits.";
const STAND_INS =
  "Capacity, DRAM and working sets are 1/64 of the paper's, so 8 and 16 MB stand for 128 and 256 KiB of a " +
  "1 GiB device. The tuning interval is 1/10. Four generated workloads have the sizes, write shares and working " +
  "sets of Table V. Their lengths and skews are our choice: 80% of TPC-C's requests go to 20% of its space, and " +
  "the others follow Zipf's law (0.99).";
const GIVEN =
  "Your traces run with their 4 MiB extents packed together, on the paper's 64 GiB with 8 and 16 MiB of DRAM. " +
  "For a trace that needs more, all three are doubled until it fits.";
const DEFAULTS = {
  name: "With our defaults",
  why:
    "By default, nandlab bounds each move, smooths the profits, shortens the ghosts, discounts their false hits " +
    "and counts what the map saves GC.",
  isShownInFull: true,
};

const FULL_INTERVALS = {
  name: "With the paper's tuning intervals",
  why: "Our shorter intervals see fewer hits each. Here Algorithm 1 runs as printed, every 1,000 or 10,000 requests.",
};

async function splits(lab: Lab, workloads: readonly Scaled[]): Promise<Finding> {
  const all = await runAllSplits(lab, workloads);
  return {
    claims: claimsOf(all, "paper"),
    alternatives: [{ ...DEFAULTS, claims: claimsOf(all, "tuned") }],
    figures: figuresOf(all),
  };
}

async function fitted(lab: Lab, { name, trace, kind }: Workload): Promise<Scaled> {
  const traces = [trace];
  const span = await lab.spanBytes({ traces, settings: { trace: { addresses: "compact" } } });
  const sizeScale = 2 ** Math.ceil(Math.log2(Math.max(1, span / CAPACITY)));
  return { name, traces, kind: kind as Kind | undefined, sizeScale, intervalScale: 1 };
}

export const adaptivePartitioning: Paper = {
  name: "adaptive-partitioning",
  heading: "Adaptive partitioning",
  title: "Shim et al., 2010: An Adaptive Partitioning Scheme for DRAM-based Cache in Solid State Drives",
  summary: "Static splits of DRAM against the adaptive one, for DFTL and FAST",
  workloads: KINDS,
  varies: ["partition.dram", "partition.mappingShare", "partition.rules"],
  exhibits: [
    ...exhibitsOf("Figure 2", "Figure 4", "Figure 6", "Figure 8", "Figure 9", "Figure 10"),
    {
      name: "Figure 5",
      omitted: "The map's hit ratio is one line, as results do not part its reads from its writes.",
    },
    { name: "Figure 7", omitted: "The line of write hits in the log blocks, which results do not count." },
  ],
  causes: CAUSES,
  async reproduce(lab) {
    const standIns = lab.given.length > 0 ? [] : KINDS.map(standIn);
    const workloads = [...standIns, ...(await Promise.all(lab.given.map((one) => fitted(lab, one))))];
    return gather(
      { notes: [SETUP, standIns.length > 0 ? STAND_INS : GIVEN] },
      ...workloads.map((workload) => growth(lab, workload)),
      splits(lab, workloads),
      described(lab, standIns),
      standIns.length === 0
        ? {}
        : alternative(
            FULL_INTERVALS,
            splits(
              lab,
              standIns.map((one) => ({ ...one, intervalScale: 1 })),
            ),
          ),
    );
  },
};
