// Table 2 and sections 5.2.1 to 5.2.4: TPFTL against DFTL, CDFTL, S-FTL and a page map that is all in DRAM.
import type { Claim } from "@nandlab/report";
import type { Figure } from "@nandlab/report/html";
import type { Grid, Lab } from "../lab.js";
import { type Finding, inSection } from "../paper.js";
import {
  always,
  atLeast,
  atMost,
  between,
  closeToBest,
  decimal,
  gain,
  isLess,
  near,
  percent,
  points,
} from "../rules.js";
import { improvement, judgeImprovement, MEASURES, type Measure, plotted, wording } from "./measures.js";
import { type Family, type Kind, runOf, TABLE_4, type Workload } from "./set-up.js";

const NAMES = { dftl: "DFTL", cdftl: "CDFTL", sftl: "S-FTL", tpftl: "TPFTL", page: "optimal" };
type Ftl = keyof typeof NAMES;
const FTLS = Object.keys(NAMES) as Ftl[];
type Runs = Grid<Workload, Ftl>;
type Group = Family | Kind | "All";

/** TPFTL's gains. Those of a group of workloads are means. */
const GAINS: readonly [
  section: string,
  group: Group,
  measure: Measure,
  overDftl: number,
  overSftl?: number,
][] = [
  ["5.2.1", "Financial", MEASURES.hits, 0.148, 0.155],
  ["5.2.1", "MSR", MEASURES.hits, 0.164],
  ["5.2.2", "Financial", MEASURES.reads, 0.442, 0.349],
  ["5.2.2", "Financial", MEASURES.writes, 0.505, 0.314],
  ["5.2.2", "MSR", MEASURES.reads, 0.877, 0.133],
  ["5.2.2", "MSR", MEASURES.writes, 0.988, 0.926],
  ["5.2.3", "Financial", MEASURES.response, (0.235 + 0.209) / 2, (0.241 + 0.117) / 2],
  ["5.2.3", "MSR", MEASURES.response, 0.576],
  ["5.2.4", "Financial", MEASURES.amplification, 0.262, 0.131],
  ["5.2.4", "MSR", MEASURES.amplification, 0.138, 0.023],
  ["5.2.4", "All", MEASURES.erases, 0.345, 0.118],
];

/** What the optimal FTL saves of DFTL's response time and erases. */
const TABLE_2: Record<Kind, [response: number, erases: number]> = {
  financial1: [0.634, 0.459],
  financial2: [0.526, 0.526],
  "msr-ts": [0.594, 0.304],
  "msr-src": [0.582, 0.562],
};
/** Section 5.2.3: what TPFTL saves of DFTL's response time. */
const RESPONSE_GAINS: Partial<Record<Kind, number>> = { financial1: 0.235, financial2: 0.209 };

const PLOTS: readonly [figure: string, measure: Measure, isRelative: boolean][] = [
  ["6a", MEASURES.dirty, false],
  ["6b", MEASURES.hits, false],
  ["6c", MEASURES.reads, true],
  ["6d", MEASURES.writes, true],
  ["6e", MEASURES.response, true],
  ["6f", MEASURES.amplification, false],
  ["7a", MEASURES.erases, true],
];

const within = ({ rows }: Runs, group: Group): Workload[] =>
  rows.filter(({ family, kind }) => group === "All" || group === family || group === kind);

export const runFtls = (lab: Lab, workloads: readonly Workload[]): Promise<Runs> =>
  lab.grid(workloads, FTLS, (workload, type) => runOf(workload, { type }));

export const gainsOf = (runs: Runs, group: Group, measure: Measure, base: Ftl): number[] =>
  within(runs, group).map((one) => improvement(measure, runs.at(one, "tpftl"), runs.at(one, base)));

/** TPFTL's mean gain over a rival, on a group of workloads. */
export function meanGain(runs: Runs, group: Group, measure: Measure, base: Ftl): number {
  const gains = gainsOf(runs, group, measure, base);
  return gains.reduce((sum, one) => sum + one, 0) / gains.length;
}

/** The abstract names no rival. Its figures are those of sections 5.2.2 and 5.2.3 against S-FTL. */
function abstractClaims(runs: Runs): Claim[] {
  return inSection("Abstract", [
    {
      claim: "TPFTL cuts translation writes, on average, against S-FTL",
      note: "The abstract names no rival, and 62% is the mean of section 5.2.2's figures against S-FTL",
      isHeadline: true,
      ...gain(0.62, meanGain(runs, "All", MEASURES.writes, "sftl")),
    },
    {
      claim: "TPFTL cuts response time, at best, against S-FTL",
      isHeadline: true,
      ...gain(0.24, Math.max(...gainsOf(runs, "All", MEASURES.response, "sftl"))),
    },
  ]);
}

function gainClaims(runs: Runs): Claim[] {
  return GAINS.flatMap(([section, group, measure, ...papers]) =>
    (["dftl", "sftl"] as const).flatMap((base, index) => {
      if (papers[index] === undefined || within(runs, group).length === 0) return [];
      const mean = meanGain(runs, group, measure, base);
      const claim = `${group}: TPFTL ${wording(measure)}, against ${NAMES[base]}`;
      return { section, claim, ...judgeImprovement(measure, mean, papers[index]) };
    }),
  );
}

function deviationClaims(runs: Runs): Claim[] {
  return runs.rows.flatMap((one) =>
    [MEASURES.response, MEASURES.erases].flatMap((measure, index) => {
      if (one.kind === undefined) return [];
      const ours = improvement(measure, runs.at(one, "page"), runs.at(one, "dftl"));
      const claim = `${TABLE_4[one.kind].name}: the optimal FTL ${wording(measure)}, against DFTL (Table 2)`;
      return { section: "3.3", claim, ...gain(TABLE_2[one.kind][index] as number, ours) };
    }),
  );
}

function levelClaims(runs: Runs): Claim[] {
  const { dirty, hits, response, amplification } = MEASURES;
  const of = (group: Group, ftl: Ftl, measure: Measure): number[] =>
    within(runs, group).map((one) => measure.of(runs.at(one, ftl)));
  const isBelow = (group: Group, measure: Measure, ftl: Ftl, other: Ftl) =>
    always(
      within(runs, group).map((one) =>
        isLess(measure.of(runs.at(one, ftl)), measure.of(runs.at(one, other))),
      ),
    );
  const about = (group: Group, claims: Claim[]): Claim[] =>
    within(runs, group).length === 0
      ? []
      : claims.map((one) => ({ ...one, claim: `${group}: ${one.claim}` }));
  const dirtyCuts = runs.rows
    .filter((one) => runs.at(one, "page").trace.writes > runs.at(one, "page").trace.reads)
    .flatMap((one) =>
      (["dftl", "sftl"] as const).map(
        (base) => dirty.of(runs.at(one, base)) - dirty.of(runs.at(one, "tpftl")),
      ),
    );
  const overOptimal = of("MSR", "page", response).map(
    (best, at) => Number(of("MSR", "tpftl", response)[at]) / best,
  );
  const amplifications = (["dftl", "sftl", "tpftl", "page"] as const).flatMap((ftl) =>
    of("Financial", ftl, amplification),
  );
  return [
    ...about("All", [
      {
        section: "5.1",
        claim: "CDFTL responds more slowly than S-FTL",
        ...isBelow("All", response, "sftl", "cdftl"),
      },
      ...inSection("5.2.1", [
        {
          claim: "TPFTL's highest share of dirty evictions",
          ...atMost(0.04, Math.max(...of("All", "tpftl", dirty)), percent),
        },
        {
          claim: "where writes dominate, how far that share lies below DFTL's and S-FTL's",
          ...between(0.58, 0.884, dirtyCuts, points),
        },
      ]),
    ]),
    ...about("Financial", [
      {
        section: "5.2.1",
        claim: "S-FTL's share of dirty evictions is below DFTL's",
        ...isBelow("Financial", dirty, "sftl", "dftl"),
      },
      {
        section: "5.2.4",
        claim: "the range of the FTLs' write amplification",
        ...between(2.4, 5.1, amplifications, decimal),
      },
    ]),
    ...about("MSR", [
      {
        section: "5.2.1",
        claim: "S-FTL's share of dirty evictions is above DFTL's",
        ...isBelow("MSR", dirty, "dftl", "sftl"),
      },
      {
        section: "5.2.1",
        claim: "TPFTL's lowest hit ratio",
        ...atLeast(0.95, Math.min(...of("MSR", "tpftl", hits)), percent),
      },
      {
        section: "5.2.3",
        claim: "TPFTL's response time over the optimal FTL's, at worst",
        ...closeToBest(Math.max(...overOptimal), 0.05),
      },
      {
        section: "5.2.4",
        claim: "TPFTL's highest write amplification",
        ...near(1, Math.max(...of("MSR", "tpftl", amplification)), decimal),
      },
    ]),
  ];
}

function marksOf({ name: x, kind }: Workload, measure: Measure): NonNullable<Figure["marks"]> {
  if (kind === undefined) return [];
  const [response, erases] = TABLE_2[kind];
  if (measure === MEASURES.erases) return [{ series: NAMES.page, x, y: 1 - erases }];
  if (measure !== MEASURES.response) return [];
  const saved = RESPONSE_GAINS[kind];
  return [
    { series: NAMES.page, x, y: 1 - response },
    ...(saved ? [{ series: NAMES.tpftl, x, y: 1 - saved }] : []),
  ];
}

function figureOf(runs: Runs, [figure, measure, isRelative]: (typeof PLOTS)[number]): Figure {
  return {
    title: measure.name,
    subtitle: `The paper's Figure ${figure}`,
    kind: "bar",
    x: { name: "Workload", values: runs.rows.map(({ name }) => name) },
    y: { name: isRelative ? "Over DFTL's" : measure.name, unit: measure.unit },
    series: FTLS.map((ftl) => ({
      name: NAMES[ftl],
      values: runs.rows.map((one) =>
        plotted(measure, runs.at(one, ftl), isRelative ? runs.at(one, "dftl") : undefined),
      ),
    })),
    marks: runs.rows.flatMap((one) => marksOf(one, measure)),
  };
}

export async function comparison(lab: Lab, workloads: readonly Workload[]): Promise<Finding> {
  const runs = await runFtls(lab, workloads);
  return {
    claims: [...deviationClaims(runs), ...levelClaims(runs), ...gainClaims(runs), ...abstractClaims(runs)],
    figures: PLOTS.map((plot) => figureOf(runs, plot)),
  };
}
