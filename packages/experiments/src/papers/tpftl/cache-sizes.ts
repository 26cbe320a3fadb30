// Sections 5.2.6 and 5.2.7: TPFTL's cache, from 1/128 of the map to all of it.
import type { Result } from "@nandlab/simulator";
import type { Lab } from "../lab.js";
import { type Finding, inSection } from "../paper.js";
import { always, atLeast, atMost, type Case, isLess, notTestable, percent } from "../rules.js";
import { MEASURES, type Measure, plotted } from "./measures.js";
import { type Family, PAGE_BYTES, runOf, type Workload } from "./set-up.js";

/** The map's size over the cache's. */
const PARTS = [128, 32, 8, 2, 1];
const ENTRY_BYTES = 8;
/** Room for a few entries, however small the trace. */
const LEAST_BYTES = 64;

const ONE_FAMILY = {
  reason: "It compares two kinds of workload, and the traces are of one.",
  remedy: "Give --trace twice, with --workload financial1 and --workload msr-ts.",
};

/** How many more entries the cache holds at the end than DFTL would in the same bytes. */
const EXTRA_ENTRIES: Measure = {
  name: "Entries beyond DFTL's in the same bytes",
  unit: "%",
  of: ({ ftl }) => ((ftl.cachedEntries ?? 0) * ENTRY_BYTES) / (ftl.cachedBytes ?? 0) - 1,
};

/** With the value that the paper states for the whole map. */
const PLOTS: readonly [figure: string, measure: Measure, isRelative: boolean, stated?: number][] = [
  ["8c", MEASURES.dirty, false, 0],
  ["9a", MEASURES.hits, false, 100],
  ["9b", MEASURES.response, true],
  ["9c", MEASURES.amplification, false],
  ["10", EXTRA_ENTRIES, false, 33],
];

/** A change of under 1% the wrong way is taken for chance. */
function improves(curve: readonly Result[], measure: Measure, sign: 1 | -1): Case {
  const values = curve.map(measure.of).filter(Number.isFinite);
  if (new Set(values).size < 2) return undefined;
  return values.every((value, at) => sign * (value - (values[at - 1] ?? value)) >= -0.01 * value);
}

export async function cacheSizes(lab: Lab, workloads: readonly Workload[]): Promise<Finding> {
  const sized = await Promise.all(
    workloads.map(async (workload) => {
      const span = workload.capacity || (await lab.spanBytes(runOf(workload, {})));
      return { ...workload, mapBytes: Math.ceil(span / PAGE_BYTES) * ENTRY_BYTES };
    }),
  );
  const runs = await lab.grid(sized, PARTS, (one, parts) =>
    runOf(one, { type: "tpftl", mappingCache: Math.max(LEAST_BYTES, Math.ceil(one.mapBytes / parts)) }),
  );
  const curves = sized.map((one) => PARTS.map((parts) => runs.at(one, parts)));
  const trend = (measure: Measure, sign: 1 | -1) => ({
    claim: `A larger cache ${sign > 0 ? "raises" : "lowers"} the ${measure.name.replace(/^./, (first) => first.toLowerCase())}`,
    ...always(curves.map((curve) => improves(curve, measure, sign))),
  });
  const extraOf = (family: Family): number[] =>
    sized.filter((one) => one.family === family).map((one) => EXTRA_ENTRIES.of(runs.at(one, 128)));
  const pairs = extraOf("MSR").flatMap((msr) =>
    extraOf("Financial").map((financial) => isLess(financial, msr)),
  );
  return {
    claims: [
      ...inSection("5.2.6", [
        ...[MEASURES.dirty, MEASURES.response, MEASURES.amplification].map((measure) => trend(measure, -1)),
        trend(MEASURES.hits, 1),
        {
          claim: "With the whole map cached, the share of dirty evictions",
          ...notTestable(atMost(0, 0, percent), {
            reason: "A cache that holds the whole map evicts nothing, so there is no share.",
            remedy: "No setting would test it.",
          }),
        },
        {
          claim: "With the whole map cached, the lowest hit ratio",
          ...atLeast(1, Math.min(...runs.down(1, MEASURES.hits.of)), percent),
        },
      ]),
      ...inSection("5.2.7", [
        {
          claim: "The most entries beyond DFTL's in the same bytes",
          ...notTestable(atMost(0.33, 0, percent), {
            reason: "It is 8 bytes over 6, the sizes that we charge, so no run could refute it.",
            remedy: "No setting would test it.",
          }),
        },
        trend(EXTRA_ENTRIES, 1),
        {
          claim: "With the smallest cache, MSR gains more entries than Financial",
          ...(pairs.length > 0 ? always(pairs) : notTestable(always(pairs), ONE_FAMILY)),
        },
      ]),
    ],
    figures: PLOTS.map(([figure, measure, isRelative, stated]) => ({
      title: `${measure.name}, against TPFTL's cache size`,
      subtitle: `The paper's Figure ${figure}`,
      kind: "line",
      x: { name: "Share of the map cached", values: PARTS.map((parts) => (parts > 1 ? `1/${parts}` : "1")) },
      y: { name: isRelative ? "Over that with the whole map" : measure.name, unit: measure.unit },
      series: sized.map((one) => ({
        name: one.name,
        values: PARTS.map((parts) =>
          plotted(measure, runs.at(one, parts), isRelative ? runs.at(one, 1) : undefined),
        ),
      })),
      marks: stated === undefined ? [] : [{ x: "1", y: stated }],
    })),
  };
}
