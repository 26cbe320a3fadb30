// Section IV-A: eleven static splits and the adaptive one, on each workload, FTL and size of DRAM.
import { MIB, type Tree } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import type { Run } from "../../job.js";
import type { Lab } from "../lab.js";
import { CAPACITY, FAST_SPARE, type Scaled } from "./workloads.js";

export const SHARES = Array.from({ length: 11 }, (_, tenths) => tenths / 10);
export const MAIN_DRAM = 16 * MIB;
export const DRAM_SIZES = [8 * MIB, MAIN_DRAM];
export const FTLS = [
  {
    name: "DFTL",
    type: "dftl",
    overProvisioning: 0.03,
    interval: 1000,
    section: "IV-B",
    figures: { time: 4, effects: 5, erases: 9 },
  },
  {
    name: "FAST",
    type: "fast",
    overProvisioning: FAST_SPARE,
    interval: 10_000,
    section: "IV-C",
    figures: { time: 6, effects: 7, erases: 10 },
  },
] as const;
export type Ftl = (typeof FTLS)[number];

/** The values of `partition.rules`. */
export const RULES = { paper: "as printed", tuned: "our defaults" };
export type Rules = keyof typeof RULES;

export interface Splits {
  workload: Scaled;
  ftl: Ftl;
  /** The paper's size, before scaling. */
  dram: number;
  /** One for each of SHARES. */
  statics: Result[];
  adaptive: Record<Rules, Result>;
}

export const flashUs = (result: Result): number => result.flash.busyUs;

/** The index in SHARES of the static split that takes the least flash time. */
export function bestOf({ statics }: Splits): number {
  const times = statics.map(flashUs);
  return times.indexOf(Math.min(...times));
}

/** The run that claims are judged on. */
export type Contender = (splits: Splits) => Result;
export const AS_PRINTED: Contender = ({ adaptive }) => adaptive.paper;
export const TUNED: Contender = ({ adaptive }) => adaptive.tuned;
/** It stays where the adaptive split starts. */
export const CONTROL: Contender = ({ statics }) => statics[SHARES.indexOf(0.5)] as Result;

export const overBest = (splits: Splits, contender: Contender): number =>
  flashUs(contender(splits)) / Math.min(...splits.statics.map(flashUs));

export function runOf(workload: Scaled, ftl: Ftl, dram: number, partition: Tree): Run {
  return {
    traces: workload.traces,
    settings: {
      preset: "slc",
      device: { capacity: CAPACITY * workload.sizeScale, overProvisioning: ftl.overProvisioning },
      // A stand-in lies within the device as it is.
      trace: { addresses: "exact" },
      // Throughput is then the device's, and not the rate at which the trace's requests came.
      replay: { queueDepth: 1 },
      ftl: { type: ftl.type },
      partition: { ...partition, dram: dram * workload.sizeScale },
      ...workload.settings,
    },
  };
}

export function adaptiveRun(workload: Scaled, ftl: Ftl, dram: number, changes: Tree = {}): Run {
  const interval = ftl.interval * workload.intervalScale;
  return runOf(workload, ftl, dram, { type: "adaptive", interval, ...changes });
}

export async function runSplits(lab: Lab, workload: Scaled, ftl: Ftl, dram: number): Promise<Splits> {
  const [paper, tuned, ...statics] = await Promise.all([
    lab.run(adaptiveRun(workload, ftl, dram, { rules: "paper" })),
    lab.run(adaptiveRun(workload, ftl, dram)),
    ...SHARES.map((mappingShare) => lab.run(runOf(workload, ftl, dram, { type: "static", mappingShare }))),
  ]);
  return { workload, ftl, dram, statics, adaptive: { paper, tuned } };
}

/** Algorithm 1 on the same cases, with some settings of the partition changed. */
export async function varied(
  lab: Lab,
  all: readonly Splits[],
  changes: (splits: Splits) => Tree,
): Promise<Contender> {
  const runs = await lab.grid(all, ["paper"], (one, rules) =>
    adaptiveRun(one.workload, one.ftl, one.dram, { rules, ...changes(one) }),
  );
  return (splits) => runs.at(splits, "paper");
}

export function runAllSplits(lab: Lab, workloads: readonly Scaled[]): Promise<Splits[]> {
  return Promise.all(
    workloads.flatMap((workload) =>
      FTLS.flatMap((ftl) => DRAM_SIZES.map((dram) => runSplits(lab, workload, ftl, dram))),
    ),
  );
}
