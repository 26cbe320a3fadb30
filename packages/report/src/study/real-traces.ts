// A paper's main orderings on real traces.
import type { Lead, RealTraces } from "../claims.js";
import { groupBy } from "../groups.js";
import { counted, NO_VALUE } from "../numbers.js";
import type { StudyPart } from "./part.js";

const TIE_PERCENT = 1;
const OUTCOMES = ["holds", "ties", "fails", "not testable"] as const;

const shown = (ratio: number | null): string => (ratio === null ? NO_VALUE : `${ratio.toFixed(2)}x`);

/** Judges the ratio as it is shown, so that equal figures have equal outcomes. */
function outcomeOf({ ratio, margin }: Lead): (typeof OUTCOMES)[number] {
  if (ratio === null) return "not testable";
  if (margin !== undefined) return ratio * (1 + margin) >= 1 ? "holds" : "fails";
  const leadPercent = Math.round(100 * Number(ratio.toFixed(2))) - 100;
  if (Math.abs(leadPercent) <= TIE_PERCENT) return "ties";
  return leadPercent > 0 ? "holds" : "fails";
}

/** For each ordering, on how many traces it has each outcome. */
export function realTracesSummary({ leads }: RealTraces): StudyPart {
  const rows = groupBy(leads, ({ ordering }) => ordering).map((group) => {
    const counts = OUTCOMES.map((outcome) => group.filter((lead) => outcomeOf(lead) === outcome).length);
    const ratios = group.flatMap(({ ratio }) => ratio ?? []);
    const ends = ratios.length === 0 ? [null] : [Math.min(...ratios), Math.max(...ratios)];
    return [group[0].ordering, ...counts.map(String), [...new Set(ends.map(shown))].join(" to ")];
  });
  const traces = counted(new Set(leads.map(({ trace }) => trace)).size, "real trace");
  return {
    heading: "What real traces show",
    isMinor: true,
    table: [[`On ${traces}`, "Holds", "Ties", "Fails", "Not testable", "Lead"], ...rows],
  };
}

export function realTracesPart({ method, leads }: RealTraces): StudyPart {
  const rows = groupBy(leads, ({ ordering }) => ordering)
    .flat()
    .map((lead) => [lead.ordering, lead.trace, shown(lead.ratio), outcomeOf(lead)]);
  const remarks = (textOf: (lead: Lead) => string | undefined, lead: string): [string, string][] =>
    groupBy(leads, (one) => textOf(one) ?? "").flatMap((group) => {
      const [text, traces] = [textOf(group[0]), new Set(group.map(({ trace }) => trace))];
      return text === undefined ? [] : [[`${lead} ${[...traces].join("; ")}`, text]];
    });
  const sources = leads.some(({ credit }) => credit !== undefined)
    ? "A trace with no source below is one of nandlab's recordings."
    : "These are nandlab's recordings. NANDLAB_TRACES may name a folder of public excerpts to run too.";
  return {
    heading: "Real traces",
    text: [`${method} A lead above 1 favours the paper's policy, and one within 1% is a tie. ${sources}`],
    table: [["Ordering", "Trace", "Lead", "Outcome"], ...rows],
    points: [
      ...remarks(({ reason }) => reason, "Not testable on"),
      ...remarks(({ credit }) => credit, "Source of"),
    ],
  };
}
