// How the verdicts move with the two values that the paper leaves open, and our conclusion.
import { GIB } from "@nandlab/config";
import type { Claim, Fit, Sensitivity } from "@nandlab/report";
import type { Lab } from "../lab.js";
import { type Finding, figureTitled, gather } from "../paper.js";
import { times } from "../rules.js";
import { locality, sequentiality } from "./experiments.js";
import { traceOf } from "./sweep.js";
import { ERASES, FITTED, type Metric, type Rivals, settingsOf, TIME } from "./systems.js";

const SPARES = [0.03, 0.04, FITTED.spare, 0.06, 0.07, 0.1, 0.15];
const LOGS = [4, FITTED.logs, 32, 64, undefined];

/** The claims against one rival, for each value of something. */
type Columns = (readonly [value: string, claims: Claim[]])[];

const spareInWords = (spare: number): string => `${Math.round(100 * spare)}%`;
const find = (claims: readonly Claim[], words: string): Claim =>
  claims.find(({ claim }) => claim === words) as Claim;

async function against(lab: Lab, rivals: Rivals, pattern: RegExp): Promise<Claim[]> {
  const { claims } = await gather(sequentiality({ lab, ...rivals }), locality({ lab, ...rivals }));
  return claims.filter(({ claim }) => pattern.test(claim));
}

function tableOf(columns: Columns): Sensitivity["table"] {
  return [
    ["Claim", "Paper", ...columns.map(([value]) => value)],
    ...(columns[0]?.[1] ?? []).map(({ claim, paper }) => [
      claim,
      paper,
      ...columns.map(([, claims]) => find(claims, claim).ours),
    ]),
  ];
}

/** The first and last of the values whose claims pass a test. */
function rangeOf(columns: Columns, isMet: (claims: Claim[]) => boolean): string {
  const values = columns.filter(([, claims]) => isMet(claims)).map(([value]) => value);
  return `from ${values[0]} to ${values.at(-1)}`;
}

/** DFTL's cost over C-lash's. */
async function lead(lab: Lab, sequential: number, metric: Metric): Promise<number> {
  const runs = await lab.grid([traceOf({ sequential })], ["C-lash", "DFTL"], (trace, system) => ({
    traces: [trace],
    settings: settingsOf(system, GIB),
  }));
  const [[ours], [theirs]] = [runs.down("C-lash", metric.of), runs.down("DFTL", metric.of)];
  return Number(theirs) / Number(ours);
}

export async function openValues(lab: Lab): Promise<Finding> {
  const [bySpare, byLogs, main, faster, fewer, slower] = await Promise.all([
    Promise.all(
      SPARES.map(
        async (spare) =>
          [spareInWords(spare), await against(lab, { ...FITTED, spare }, /(faster|less) than DFTL/)] as const,
      ),
    ),
    Promise.all(
      LOGS.map(
        async (logs) =>
          [`${logs ?? "all"} logs`, await against(lab, { ...FITTED, logs }, /than FAST/)] as const,
      ),
    ),
    sequentiality({ lab, ...FITTED }),
    lead(lab, 0.9, TIME),
    lead(lab, 0.9, ERASES),
    lead(lab, 0, TIME),
  ]);
  const ours = (columns: Columns, value: string, words: string): string =>
    find(columns.find(([name]) => name === value)?.[1] ?? [], `Sequentiality: C-lash ${words}`).ours;
  const fewerThanFast = (claims: Claim[]): string =>
    find(claims, "Sequentiality: C-lash erases less than FAST").ours;
  const fits: Fit[] = [
    {
      name: "The FTLs' spare space",
      value: spareInWords(FITTED.spare),
      holdsOver: `${rangeOf(bySpare, (claims) => claims.every(({ isHeadline, holds }) => holds || !isHeadline))}, for the two crossovers in sequentiality`,
    },
    {
      name: "FAST's logs",
      value: `${FITTED.logs} blocks`,
      holdsOver: `${rangeOf(byLogs, (claims) => fewerThanFast(claims) === fewerThanFast(main.claims ?? []))}, for the erases`,
    },
  ];
  return {
    fits,
    sensitivities: [
      {
        heading: "Against the spare space",
        text: "More spare space makes DFTL's GC cheaper, so C-lash needs a more orderly workload to overtake it.",
        table: tableOf(bySpare),
      },
      {
        heading: "Against FAST's logs",
        text: "More logs let one merge gather more writes to a block. A cell counts the workloads that C-lash wins.",
        table: tableOf(byLogs),
      },
    ],
    conclusion: {
      wins:
        "On sequential or large writes, against an FTL with little spare space. At 90% sequentiality, DFTL takes " +
        `${times(faster)} its time and ${times(fewer)} its erases.`,
      loses:
        `On small random writes, each of which costs it a block: it takes ${times(1 / slower)} DFTL's time. ` +
        "It erases in place, so its wear is as uneven as the workload.",
      assumption:
        `The FTLs' ${spareInWords(FITTED.spare)} of spare space and FAST's ${FITTED.logs} logs, which we chose after seeing the verdicts. ` +
        `With 3% spare it is ${ours(bySpare, "3%", "is faster than DFTL")} faster than DFTL, and with 10% only ` +
        `${ours(bySpare, "10%", "is faster than DFTL")} sequentiality. With every spare block a log, it erases less than ` +
        `FAST in ${ours(byLogs, "all logs", "erases less than FAST")} workloads.`,
      chart: figureTitled("Block erases against sequentiality", main.figures),
    },
  };
}
