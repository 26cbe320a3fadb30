// Section 5.2.5: TPFTL's four techniques, turned on and off.
import type { Tree } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import type { Lab } from "../lab.js";
import type { Finding } from "../paper.js";
import { improvement, judgeImprovement, MEASURES, type Measure, plotted, wording } from "./measures.js";
import { runOf, type Workload } from "./set-up.js";

/** By the paper's monograms. */
const NAMES = {
  dftl: "DFTL",
  "-": "bare TPFTL",
  b: "batch update",
  c: "clean-first",
  bc: "batch update with clean-first",
  r: "request prefetching",
  s: "selective prefetching",
  rs: "request with selective prefetching",
  rsbc: "complete TPFTL",
};
type Variant = keyof typeof NAMES;
const VARIANTS = Object.keys(NAMES) as Variant[];

/** Without a figure, the paper says only that the variant is the better. */
const GAINS: readonly [variant: Variant, base: Variant, measure: Measure, paper?: number][] = [
  ["b", "-", MEASURES.dirty],
  ["bc", "b", MEASURES.dirty, 0.543],
  ["bc", "rsbc", MEASURES.dirty],
  ["-", "dftl", MEASURES.hits],
  ["r", "-", MEASURES.hits, 0.047],
  ["s", "-", MEASURES.hits, 0.056],
  ["rs", "-", MEASURES.hits, 0.11],
  ["bc", "-", MEASURES.response, 0.249],
  ["rs", "-", MEASURES.response, 0.104],
  ["bc", "rsbc", MEASURES.response],
  ["bc", "-", MEASURES.amplification, 0.211],
  ["rs", "-", MEASURES.amplification, 0.091],
];

const PLOTS: readonly [figure: string, measure: Measure, isRelative: boolean][] = [
  ["7b", MEASURES.dirty, false],
  ["7c", MEASURES.hits, false],
  ["8a", MEASURES.response, true],
  ["8b", MEASURES.amplification, false],
];

export function ftlOf(variant: Variant): Tree {
  if (variant === "dftl") return { type: "dftl" };
  if (variant === "rsbc") return { type: "tpftl" };
  return {
    type: "tpftl",
    requestPrefetch: variant.includes("r"),
    selectivePrefetch: variant.includes("s"),
    batchUpdate: variant.includes("b"),
    cleanFirst: variant.includes("c"),
  };
}

export async function ablation(lab: Lab, workload: Workload): Promise<Finding> {
  const runs = await lab.grid([workload], VARIANTS, (_, variant) => runOf(workload, ftlOf(variant)));
  const of = (variant: Variant): Result => runs.at(workload, variant);
  return {
    notes: [
      `Section 5.2.5 runs on the workload ${workload.name}. Bare TPFTL has none of the four techniques.`,
    ],
    claims: GAINS.map(([variant, base, measure, paper]) => ({
      section: "5.2.5",
      claim: `Against ${NAMES[base]}, ${NAMES[variant]} ${wording(measure)}`,
      ...judgeImprovement(measure, improvement(measure, of(variant), of(base)), paper),
    })),
    figures: PLOTS.map(([figure, measure, isRelative]) => ({
      title: `${measure.name}, by technique`,
      subtitle: `The paper's Figure ${figure}: ${workload.name}. Marks are its gains, taken from our baseline`,
      kind: "bar",
      x: { name: "Variant", values: VARIANTS },
      y: { name: isRelative ? "Over DFTL's" : measure.name, unit: measure.unit },
      series: [
        {
          name: measure.name,
          values: VARIANTS.map((variant) =>
            plotted(measure, of(variant), isRelative ? of("dftl") : undefined),
          ),
        },
      ],
      marks: GAINS.flatMap(([x, base, claimed, paper]) => {
        const from = plotted(measure, of(base), isRelative ? of("dftl") : undefined);
        if (claimed !== measure || paper === undefined || from === null) return [];
        return {
          series: measure.name,
          x,
          y: measure === MEASURES.hits ? from + 100 * paper : from * (1 - paper),
          yIs: "derived" as const,
        };
      }),
    })),
  };
}
