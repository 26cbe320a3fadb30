// The rules by which claims are judged, the same for every paper. A figure that a workload leaves
// undefined, such as a share of no writes, is NaN: it is shown as a dash, and its claim is not testable.
import { type Claim, NO_VALUE, type Verdict } from "@nandlab/report";

export type Judgement = Omit<Claim, "claim" | "section">;
export type Show = (value: number) => string;
/** Whether a statement is true in one case, or undefined if that case cannot tell. */
export type Case = boolean | undefined;

/** Why the runs could not refute a claim. Each member is a sentence. */
export interface Untestable {
  reason: string;
  /** A setting that would test it. If there is none, what would. */
  remedy: string;
}

export const inWords = (why: Untestable | string): string =>
  typeof why === "string" ? why : `${why.reason} ${why.remedy}`;

const MATCHING_FACTOR = 1.25;
const SAME_DIRECTION_FACTOR = 2;
const LEAST_GAIN = 0.01;
const UNDEFINED: Untestable = {
  reason: "The runs leave this figure undefined, as nothing of the kind happened in them.",
  remedy: "Give --trace a longer trace, which both reads and writes.",
};
const BY_FACTOR = `within ${MATCHING_FACTOR}x (same direction: ${SAME_DIRECTION_FACTOR}x)`;

const showing =
  (show: Show): Show =>
  (value) =>
    Number.isFinite(value) ? show(value) : NO_VALUE;
export const percent = showing((share) => `${(share * 100).toFixed(1)}%`);
export const points = showing((share) => `${(share * 100).toFixed(1)} points`);
export const times = showing((ratio) => `${ratio.toFixed(2)}x`);
export const decimal = showing((value) => value.toFixed(2));

export function notTestable<Judged extends Pick<Claim, "paper" | "rule">>(
  judged: Judged,
  why: Untestable | string,
) {
  return { ...judged, ours: NO_VALUE, verdict: "not testable", holds: false, reason: inWords(why) } as const;
}

function judged(paper: string, ours: string, rule: string, verdict: Verdict | undefined): Judgement {
  if (verdict === undefined) return notTestable({ paper, rule }, UNDEFINED);
  return { paper, ours, rule, verdict, holds: verdict === "matches" || verdict === "same direction" };
}

function provided(ours: number, isMet: boolean, verdict: Verdict = "matches"): Verdict | undefined {
  if (!Number.isFinite(ours)) return undefined;
  return isMet ? verdict : "differs";
}

/** Infinite if their signs differ. */
function factorBetween(one: number, other: number): number {
  return one * other > 0 ? Math.max(one / other, other / one) : Number.POSITIVE_INFINITY;
}

function byFactor(ours: number, factor: number): Verdict | undefined {
  return provided(
    ours,
    factor <= SAME_DIRECTION_FACTOR,
    factor <= MATCHING_FACTOR ? "matches" : "same direction",
  );
}

/** For a gain over a baseline, as a share: 0.2 for 20% fewer erases. */
export function gain(paper: number, ours: number, show: Show = percent): Judgement {
  return judged(show(paper), show(ours), `Gain ${BY_FACTOR}`, byFactor(ours, factorBetween(paper, ours)));
}

/** For a figure over its baseline's, where 1 is no change. */
export function relative(paper: number, ours: number, show: Show = times): Judgement {
  const factor = Math.max(factorBetween(paper, ours), factorBetween(paper - 1, ours - 1));
  const rule = `Ratio, and its distance from 1, ${BY_FACTOR}`;
  return judged(show(paper), show(ours), rule, byFactor(ours, factor));
}

/** For a gain of which the paper gives no size. */
export function someGain(ours: number, show: Show = percent): Judgement {
  const rule = "Any gain of 1% or more";
  return judged("some", show(ours), rule, provided(ours, ours >= LEAST_GAIN, "same direction"));
}

/** For a level that the paper measured. It has no direction. */
export function near(paper: number, ours: number, show: Show, factor = MATCHING_FACTOR): Judgement {
  const rule = `Within ${factor}x`;
  return judged(show(paper), showing(show)(ours), rule, provided(ours, factorBetween(paper, ours) <= factor));
}

/** For a share near which the paper says that ours should lie, give or take a `margin` in points. */
export function about(paper: number, ours: number, margin: number): Judgement {
  const rule = `Within ${Math.round(100 * margin)} points`;
  const isMet = Math.abs(ours - paper) <= margin + 1e-9;
  return judged(`about ${percent(paper)}`, percent(ours), rule, provided(ours, isMet));
}

/** For "about as good as the best", which the papers say with no bound. `ours` is a cost over the best's. */
export function closeToBest(ours: number, margin: number): Judgement {
  const rule = `At most ${Math.round(100 * margin)}% above the best (our margin)`;
  const isMet = ours <= 1 + margin;
  // A near miss must not read as the bound itself.
  const shown = !isMet && times(ours) === times(1 + margin) ? `${ours.toFixed(3)}x` : times(ours);
  return judged("about 1x", shown, rule, provided(ours, isMet));
}

const BOUND = "Within the paper's bounds";

export function atMost(bound: number, ours: number, show: Show): Judgement {
  return judged(`at most ${show(bound)}`, showing(show)(ours), BOUND, provided(ours, ours <= bound));
}

export function atLeast(bound: number, ours: number, show: Show): Judgement {
  return judged(`at least ${show(bound)}`, showing(show)(ours), BOUND, provided(ours, ours >= bound));
}

export function between(low: number, high: number, ours: readonly number[], show: Show): Judgement {
  const [least, most] = [Math.min(...ours), Math.max(...ours)];
  const range = (from: number, to: number): string => [...new Set([from, to].map(show))].join(" to ");
  return judged(range(low, high), range(least, most), BOUND, provided(least, least >= low && most <= high));
}

/** Two figures that are both zero, as the erases of two empty runs are, cannot be ranked. */
export function isLess(one: number, other: number): Case {
  return Number.isNaN(one - other) || (one === 0 && other === 0) ? undefined : one < other;
}

/** For a claim about every case, such as "always faster". */
export function always(cases: readonly Case[]): Judgement {
  const told = cases.filter((one) => one !== undefined);
  const held = told.filter(Boolean).length;
  const verdict = provided(held / told.length, held === told.length);
  return judged("always", `${held} of ${told.length}`, "True in every run", verdict);
}

/** For "better above so much", which also says that it is not better below. `wins` has a case for each value. */
export function crossover(
  paper: number,
  values: readonly number[],
  wins: readonly Case[],
  show: Show,
): Judgement {
  const rule = `Crosses in the sweep, at a step ${BY_FACTOR}`;
  const judge = (ours: string, verdict?: Verdict): Judgement =>
    judged(`above ${show(paper)}`, ours, rule, verdict);
  if (wins.every((win) => win === undefined)) return judge(NO_VALUE);
  const lastLoss = wins.lastIndexOf(false);
  const [below, above] = [values[lastLoss], values[lastLoss + 1]];
  if (below === undefined) return judge("always", "differs");
  if (above === undefined) return judge(wins.includes(true) ? `not at ${show(below)}` : "never", "differs");
  const nearest = Math.min(above, Math.max(below, paper));
  return judge(`above ${show(below)}`, byFactor(nearest, factorBetween(paper, nearest)));
}
