import { MIB } from "@nandlab/config";
import type { Claim } from "@nandlab/report";
import type { Result } from "@nandlab/simulator";
import { unless } from "../paper.js";
import { about, always, closeToBest, gain, isLess, type Untestable } from "../rules.js";
import { programmedBytes, spareBytes, tooShort } from "../short-traces.js";
import {
  bestOf,
  type Contender,
  type Ftl,
  flashUs,
  MAIN_DRAM,
  overBest,
  SHARES,
  type Splits,
} from "./splits.js";
import { type Kind, TABLE_V } from "./workloads.js";

/** The paper says "approximates" and "significantly", and gives no bounds. These are ours. */
export const CLOSE = 0.05;
const SIGNIFICANT = 1.1;

/** The best mapping shares that sections IV-B and IV-C state. */
export const BEST_SHARES: Record<Ftl["type"], Partial<Record<Kind, number>>> = {
  dftl: { sysmark: 0.3, financial: 0.5, pc: 0.25, "tpc-c": 1 },
  fast: { sysmark: 0.25, financial: 0.25 },
};

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, one) => sum + one, 0) / values.length;
const erases = ({ flash }: Result): number => flash.blockErases;
export const nameOf = ({ kind, name }: Splits["workload"]): string =>
  kind === undefined ? name : TABLE_V[kind].name;
const spread = ({ statics }: Splits): number =>
  Math.max(...statics.map(flashUs)) / Math.min(...statics.map(flashUs));

/** Why a case has no best split to find, if so. */
export function emptiness(splits: Splits): Untestable | undefined {
  const best = splits.statics[bestOf(splits)] as Result;
  if (splits.ftl.type === "dftl")
    return erases(best) > 0
      ? undefined
      : tooShort(best, "under the best static split, DFTL collects no block");
  if (best.ftl.fullMerges !== 0) return undefined;
  const idle = tooShort(best, "under the best static split, FAST makes no full merge");
  const remedy =
    "Its sequential log takes writes that are in order, and --set ftl.sequentialLog=false would send them to the random logs.";
  return programmedBytes(best) > spareBytes(best) && best.config.ftl.sequentialLog
    ? { ...idle, remedy }
    : idle;
}

/** In the middle window, by how it compares: the time that it takes, over that of the best static split. */
function medianSlowdown(splits: Splits, adaptive: Result): number {
  const best = splits.statics[bestOf(splits)] as Result;
  const ratios = adaptive.timeline
    .map((window, index) => Number(window.meanLatencyUs) / Number(best.timeline[index]?.meanLatencyUs))
    .filter(Number.isFinite)
    .sort((one, other) => one - other);
  return ratios[Math.floor(ratios.length / 2)] ?? Number.NaN;
}

function claimsOfCase(splits: Splits, contender: Contender): Claim[] {
  const { ftl, workload, dram, statics } = splits;
  const adaptive = contender(splits);
  const lead = `${ftl.name}, ${nameOf(workload)}, ${dram / MIB} MB`;
  const nearLeast = (measure: (result: Result) => number) =>
    closeToBest(measure(adaptive) / Math.min(...statics.map(measure)), CLOSE);
  const claims = [
    { section: ftl.section, claim: `${lead}: adaptive time over the best split's`, ...nearLeast(flashUs) },
  ] as Claim[];
  if (dram === MAIN_DRAM) {
    const share = workload.kind && BEST_SHARES[ftl.type][workload.kind];
    if (share !== undefined)
      claims.push({
        section: ftl.section,
        claim: `${lead}: the best mapping share`,
        ...about(share, SHARES[bestOf(splits)] as number, 0.1),
      });
    // Figure 8 has the two long traces.
    if (workload.kind !== "sysmark" && workload.kind !== "financial") {
      const claim = `${lead}: adaptive time over the best split's, in a median period`;
      claims.push({ section: "IV-D", claim, ...closeToBest(medianSlowdown(splits, adaptive), CLOSE) });
    }
    claims.push({ section: "IV-E", claim: `${lead}: adaptive erases over the fewest`, ...nearLeast(erases) });
  }
  return unless(emptiness(splits), claims);
}

function claimsOfFtl(ftl: Ftl, all: readonly Splits[], contender: Contender): Claim[] {
  const own = all.filter((splits) => splits.ftl === ftl);
  const cases = own.filter((splits) => emptiness(splits) === undefined);
  const claims: Claim[] = [
    ...abstract(ftl, cases, contender),
    {
      section: ftl.section,
      claim: `${ftl.name}: the worst static split takes at least 10% longer than the best`,
      ...always(cases.map((splits) => spread(splits) >= SIGNIFICANT)),
    },
  ];
  const ofKind = (kind: Kind): Splits[] => cases.filter(({ workload }) => workload.kind === kind);
  const shareOf = (splits: Splits): number => contender(splits).partition.mappingShare as number;
  const pairs = ofKind("tpc-c").flatMap((large) =>
    ofKind("financial").flatMap((small) =>
      small.dram === large.dram ? [isLess(shareOf(small), shareOf(large))] : [],
    ),
  );
  if (pairs.length > 0)
    claims.push({
      section: ftl.section,
      claim: `${ftl.name}: the adaptive mapping share is larger on TPC-C than on Financial`,
      ...always(pairs),
    });
  if (ftl.type === "dftl") {
    const gains = cases
      .filter(({ dram }) => dram === MAIN_DRAM)
      .map((splits) => Math.max(...splits.statics.map(flashUs)) / flashUs(contender(splits)) - 1);
    claims.push({
      section: "I",
      claim: "DFTL, 16 MB: the most throughput gained over a static split",
      ...gain(0.419, Math.max(...gains)),
      note: "The paper does not say over which. We take the worst, as its Figure 8 does",
    });
  }
  return [
    ...unless(cases.length === 0 ? emptiness(own[0] as Splits) : undefined, claims),
    ...own.flatMap((splits) => claimsOfCase(splits, contender)),
  ];
}

function abstract(ftl: Ftl, cases: readonly Splits[], contender: Contender): Claim[] {
  const ratios = cases.map((splits) => overBest(splits, contender));
  return Object.entries({ "on average": mean(ratios), "at worst": Math.max(...ratios) }).map(
    ([which, ratio]) => ({
      section: "Abstract",
      claim: `${ftl.name}: adaptive time over the best static split's, ${which}`,
      isHeadline: true,
      ...closeToBest(ratio, CLOSE),
    }),
  );
}

export function claimsOf(all: readonly Splits[], contender: Contender): Claim[] {
  return [...new Set(all.map(({ ftl }) => ftl))].flatMap((ftl) => claimsOfFtl(ftl, all, contender));
}
