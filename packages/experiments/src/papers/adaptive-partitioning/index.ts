import { formatSize } from "@nandlab/config";
import type { Fit } from "@nandlab/report";
import type { Lab } from "../lab.js";
import { exhibitsOf, type Finding, gather, type Paper, withControl } from "../paper.js";
import { described } from "../stand-in.js";
import { claimsOf } from "./claims.js";
import { conclusion } from "./conclusion.js";
import { explanations } from "./explanations.js";
import { figuresOf } from "./figures.js";
import { growth } from "./growth.js";
import { REAL_TRACES } from "./real-traces.js";
import { AS_PRINTED, CONTROL, MAIN_DRAM, runAllSplits, type Splits, TUNED, varied } from "./splits.js";
import { CAPACITY, KINDS, type Scaled, scaled, standIn } from "./workloads.js";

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
  "Your traces run with their 4 MiB extents packed together. The paper's 64 GiB and its 8 and 16 MB of DRAM are " +
  "halved or doubled together to fit each, and a smaller device is tuned ten times as often. A trace that --workload " +
  "names keeps the paper's sizes if it writes over 6.4 GiB.";
const THE_CONTROL =
  "A split that stays at 50%, where the adaptive one starts. It passes any claim about static splits alone.";

const LONE_EARNER: Fit = {
  name: "A move when one ghost earned nothing",
  value: "One unit, where Algorithm 1 divides by zero",
  holdsOver: "for that reading. To move all the DRAM instead swings the split from end to end",
};
const OUR_DEFAULTS: Fit = {
  name: "Our defaults",
  value:
    "The step, its limit, the smoothing and the ghosts' reach, on which no verdict of the main set-up rests",
  fittedTo: "excerpts of four public traces",
};
const PC_SPAN: Fit = {
  name: "The PC stand-in's address space",
  value: "Its working set over 0.9",
  fittedTo: "the working set in Table V",
};

const DEFAULTS = {
  name: "With our defaults",
  why:
    "By default, nandlab takes larger steps, bounds each move, smooths the profits, shortens the ghosts, discounts " +
    "their false hits and counts what the map saves GC.",
  isShownInFull: true,
};
const FULL_INTERVALS = {
  name: "With the paper's tuning intervals",
  why: "Our shorter intervals make ten times the moves. Here Algorithm 1 runs every 1,000 or 10,000 requests.",
};

async function judged(lab: Lab, workloads: readonly Scaled[], all: readonly Splits[]): Promise<Finding> {
  const { claims, figures } = await gather(...workloads.map((workload) => growth(lab, workload)));
  const [ours = [], ofControl = []] = [AS_PRINTED, CONTROL].map((one) => [...claims, ...claimsOf(all, one)]);
  return {
    claims: withControl(ours, THE_CONTROL, ofControl),
    alternatives: [{ ...DEFAULTS, claims: claimsOf(all, TUNED) }],
    figures: [...figures, ...figuresOf(all)],
  };
}

async function onStandIns(lab: Lab): Promise<Finding> {
  const workloads = KINDS.map((kind) => standIn(kind));
  const [all, facts] = await Promise.all([runAllSplits(lab, workloads), described(lab, workloads)]);
  return gather(
    { ...facts, notes: [SETUP, STAND_INS], fits: [LONE_EARNER, PC_SPAN, OUR_DEFAULTS] },
    judged(lab, workloads, all),
    varied(lab, all, ({ ftl }) => ({ interval: ftl.interval })).then((contender) => ({
      alternatives: [{ ...FULL_INTERVALS, claims: claimsOf(all, contender) }],
    })),
    ...(lab.isOurs ? [explanations(lab, all), conclusion(lab, all)] : []),
  );
}

async function onGiven(lab: Lab): Promise<Finding> {
  const workloads = await Promise.all(lab.given.map((one) => scaled(lab, one)));
  const sizes = workloads.map(
    ({ name, sizeScale }) =>
      `For ${name}, 64 GiB stands for ${formatSize(CAPACITY * sizeScale)}, and 16 MB for ${formatSize(MAIN_DRAM * sizeScale)}.`,
  );
  return gather(
    { notes: [SETUP, [GIVEN, ...sizes].join(" ")], fits: [LONE_EARNER, OUR_DEFAULTS] },
    judged(lab, workloads, await runAllSplits(lab, workloads)),
  );
}

export const adaptivePartitioning: Paper = {
  name: "adaptive-partitioning",
  heading: "Adaptive partitioning",
  title: "Shim et al., 2010: An Adaptive Partitioning Scheme for DRAM-based Cache in Solid State Drives",
  idea:
    "A drive's DRAM holds both its write buffer and its map, and the best split depends on the workload. " +
    "Each side keeps a ghost, a list of what it last evicted, to count the flash time that more room would have saved. " +
    "At each interval, some DRAM moves to the side whose ghost earned more.",
  summary: "Static splits of DRAM against the adaptive one, for DFTL and FAST",
  workloads: KINDS,
  varies: ["partition.dram", "partition.mappingShare", "partition.rules"],
  exhibits: exhibitsOf(...[2, 4, 5, 6, 7, 8, 9, 10].map((number) => `Figure ${number}`)),
  realTraces: REAL_TRACES,
  reproduce: (lab) => (lab.given.length > 0 ? onGiven(lab) : onStandIns(lab)),
};
