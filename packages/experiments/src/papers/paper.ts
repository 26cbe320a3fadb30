import type { Alternative, Claim, Conclusion, Exhibit, Fit, Sensitivity, StandIn } from "@nandlab/report";
import type { Figure } from "@nandlab/report/html";
import type { Explanation } from "./explanations.js";
import type { Lab } from "./lab.js";
import type { RealTraceTest } from "./real-traces.js";
import { notTestable, type Untestable } from "./rules.js";

export interface Findings {
  /** Built from the runs' own figures, and shown only if `lab.isOurs`. With `chart`, the one figure that shows it best. */
  conclusion?: Conclusion & { chart: Figure };
  /** Which workloads ran, what was scaled, and what the paper leaves open. A paragraph each. */
  notes: string[];
  /** Those of the abstract have `isHeadline`. */
  claims: Claim[];
  /** Why claims differ. The first that fits a claim is given, and only if `lab.isOurs`. */
  explanations: Explanation[];
  fits: Fit[];
  sensitivities: Sensitivity[];
  figures: Figure[];
  alternatives: Alternative[];
  standIns: StandIn[];
}

/** What one experiment adds. */
export type Finding = Partial<Findings>;

export interface Paper {
  /** As typed after `nandlab reproduce`. */
  name: string;
  /** What the manual calls it, such as "C-lash". */
  heading: string;
  /** Authors, year and title. */
  title: string;
  /** What the paper proposes, in three sentences. */
  idea: string;
  /** The experiments, in a line. */
  summary: string;
  /** The names that `--workload` takes. */
  workloads: readonly string[];
  /** The settings that the experiments vary, and a user therefore cannot give. */
  varies: readonly string[];
  /** Every table and figure of results. */
  exhibits: readonly Exhibit[];
  realTraces?: RealTraceTest;
  reproduce(lab: Lab): Promise<Finding>;
}

/** Several experiments as one. Claims come in the order of their sections. */
export async function gather(...experiments: readonly (Finding | Promise<Finding>)[]): Promise<Findings> {
  const all = await Promise.all(experiments);
  return {
    conclusion: all.find((one) => one.conclusion)?.conclusion,
    explanations: all.flatMap((one) => one.explanations ?? []),
    fits: all.flatMap((one) => one.fits ?? []),
    sensitivities: all.flatMap((one) => one.sensitivities ?? []),
    notes: all.flatMap((one) => one.notes ?? []),
    claims: all
      .flatMap((one) => one.claims ?? [])
      .sort((one, other) => one.section.localeCompare(other.section, "en", { numeric: true })),
    figures: all.flatMap((one) => one.figures ?? []),
    alternatives: all.flatMap((one) => one.alternatives ?? []),
    standIns: all.flatMap((one) => one.standIns ?? []),
  };
}

/** The claims of an experiment that is run again, with another choice. */
export async function alternative(
  about: Omit<Alternative, "claims">,
  again: Promise<Finding>,
): Promise<Finding> {
  return { alternatives: [{ ...about, claims: (await again).claims ?? [] }] };
}

export function inSection(section: string, claims: readonly Omit<Claim, "section">[]): Claim[] {
  return claims.map((claim) => ({ section, ...claim }));
}

/** With a reason why the runs prove nothing, no claim gets a verdict. */
export function unless(why: Untestable | string | undefined, claims: readonly Claim[] = []): Claim[] {
  return claims.map(({ control, ...claim }) =>
    why === undefined ? { ...claim, ...(control && { control }) } : notTestable(claim, why),
  );
}

/** Marks each claim that also holds among `ofControl`, the same claims judged on a control. `control` describes it in a sentence. */
export function withControl(claims: readonly Claim[], control: string, ofControl: readonly Claim[]): Claim[] {
  const passed = new Set(ofControl.filter(({ holds }) => holds).map(({ claim }) => claim));
  return claims.map((claim) => (claim.holds && passed.has(claim.claim) ? { ...claim, control } : claim));
}

export function figureTitled(title: string, figures: readonly Figure[] = []): Figure {
  const figure = figures.find((one) => one.title === title);
  if (figure === undefined) throw new RangeError(`No figure has the title "${title}".`);
  return figure;
}

export const exhibitsOf = (...names: string[]): Exhibit[] => names.map((name) => ({ name }));

/** A value as a figure holds it, where an undefined one leaves a gap. */
export const orGap = (value: number): number | null => (Number.isFinite(value) ? value : null);
