// Whether the split finds its place on the stand-ins, and whether it would at the paper's full size.
import { formatCount, MIB } from "@nandlab/config";
import type { Figure } from "@nandlab/report/html";
import type { Result } from "@nandlab/simulator";
import type { Lab } from "../lab.js";
import type { Finding } from "../paper.js";
import { percent, times } from "../rules.js";
import { CLOSE, mean, nameOf } from "./claims.js";
import {
  AS_PRINTED,
  adaptiveRun,
  CONTROL,
  type Contender,
  FTLS,
  MAIN_DRAM,
  overBest,
  type Splits,
  TUNED,
} from "./splits.js";
import { standIn } from "./workloads.js";

const CONTENDERS = { "Algorithm 1": AS_PRINTED, "control, at 50%": CONTROL, "our defaults": TUNED };
const FULL_SIZE_REQUESTS = 2_000_000;

const caseName = ({ ftl, workload, dram }: Splits): string =>
  `${ftl.name}, ${nameOf(workload)}, ${dram / MIB} MB`;
const shareOf = ({ partition }: Result): string => percent(Number(partition.mappingShare));

function chartOf(all: readonly Splits[]): Figure {
  const main = FTLS.flatMap((ftl) => all.filter((one) => one.ftl === ftl && one.dram === MAIN_DRAM));
  return {
    title: "Flash time beyond the best static split's",
    subtitle: "With 16 MB",
    kind: "bar",
    x: {
      name: "FTL and workload",
      values: main.map(({ ftl, workload }) => `${ftl.name}, ${nameOf(workload)}`),
    },
    y: { name: "Extra time", unit: "%" },
    series: Object.entries(CONTENDERS).map(([name, contender]) => ({
      name,
      values: main.map((splits) => 100 * (overBest(splits, contender) - 1)),
    })),
  };
}

export async function conclusion(lab: Lab, all: readonly Splits[]): Promise<Finding> {
  const fullSize = await lab.grid(["financial", "tpc-c"], ["paper", "tuned"], (kind, rules) =>
    adaptiveRun(standIn(kind, { sizeScale: 1, requests: FULL_SIZE_REQUESTS }), FTLS[0], MAIN_DRAM, { rules }),
  );
  const ratios = (contender: Contender, cases = all): number[] =>
    cases.map((one) => overBest(one, contender));
  const close = (contender: Contender): number => ratios(contender).filter((one) => one <= 1 + CLOSE).length;
  const worst = (contender: Contender, cases = all): string => times(Math.max(...ratios(contender, cases)));
  const ofKind = (kind: string): Splits[] => all.filter(({ workload }) => workload.kind === kind);
  return {
    conclusion: {
      wins:
        `Where the map needs most of the DRAM. On the TPC-C stand-in, it takes at most ${worst(AS_PRINTED, ofKind("tpc-c"))} the best ` +
        `split's time, and a control that stays at 50% takes up to ${worst(CONTROL, ofKind("tpc-c"))}. It is within 5% of the best ` +
        `in ${close(AS_PRINTED)} of ${all.length} cases, and the control in ${close(CONTROL)}.`,
      loses:
        `Where the map is larger than it need be, as the split then creeps. On the SYSmark stand-in, it takes up to ` +
        `${worst(AS_PRINTED, ofKind("sysmark"))}, and the control ${worst(CONTROL, ofKind("sysmark"))}. ` +
        `nandlab's own rules take at most ${worst(TUNED)} in any case.`,
      assumption:
        "Our DRAM is 1/64 of the paper's, but DFTL's step is still 8 bytes. At full size, on the Financial stand-in, the map's mean " +
        `share over ${formatCount(FULL_SIZE_REQUESTS)} requests is ${shareOf(fullSize.at("financial", "paper"))}, from a start of 50%.`,
      chart: chartOf(all),
    },
    sensitivities: [
      {
        heading: "Against the control",
        text: "Each figure is a flash time over that of the best static split. The control stays at 50%.",
        table: [
          ["Case", ...Object.keys(CONTENDERS)],
          ...all.map((one) => [
            caseName(one),
            ...Object.values(CONTENDERS).map((each) => times(overBest(one, each))),
          ]),
          ["Mean", ...Object.values(CONTENDERS).map((each) => times(mean(ratios(each))))],
        ],
      },
      {
        heading: "At the paper's full size",
        text:
          `These are the map's mean shares under DFTL over ${formatCount(FULL_SIZE_REQUESTS)} requests, with 64 GiB of flash, ` +
          "16 MiB of DRAM, Table V's working sets and the paper's interval. Each run starts at 50%.",
        table: [
          ["Workload", "Algorithm 1", "our defaults"],
          ...fullSize.rows.map((kind) => [
            standIn(kind).name,
            ...fullSize.columns.map((rules) => shareOf(fullSize.at(kind, rules))),
          ]),
        ],
      },
    ],
  };
}
