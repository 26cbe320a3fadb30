// Why a claim differs. A reason is given only while its experiment bears it out.
import type { Claim } from "@nandlab/report";

/** For the claims whose words fit the pattern `claims`. */
export type Explanation = (Supported | Unknown) & {
  /** The claims as the experiment judged them. Each one's figure is shown beside that of the main run. */
  again?: readonly Claim[];
};

interface Supported {
  claims: RegExp;
  reason: string;
  /** The experiment that removes the cause, with the figures that it gave in this run. */
  experiment: string;
  /** Whether those figures bear the reason out. If not, the cause is shown as unknown, and the manual is not written. */
  isSupported: boolean;
}

interface Unknown {
  claims: RegExp;
  reason: typeof UNKNOWN;
  /** What was tried in vain, if anything. */
  experiment?: string;
}

export const UNKNOWN = "The cause is unknown.";

/** A reason that stands if its claims all hold `again`, after a `change` that removes its cause, such as "With no cache". */
export function byRemoval(
  claims: RegExp,
  reason: string,
  change: string,
  again: readonly Claim[] = [],
): Explanation {
  const judged = again.filter(({ claim }) => claims.test(claim));
  const isSupported = judged.length > 0 && judged.every(({ holds }) => holds);
  return { ...triedInVain(claims, change, judged), reason, isSupported };
}

/** For claims that a `change` was expected to mend, and did not. */
export function triedInVain(claims: RegExp, change: string, again: readonly Claim[] = []) {
  const experiment = `${change}, we get the figures of the last column.`;
  return { claims, reason: UNKNOWN, experiment, again } as const;
}

export const isRefuted = (explanation: Explanation): boolean =>
  "isSupported" in explanation && !explanation.isSupported;

export function explanationOf(claim: Claim, explanations: readonly Explanation[]): Explanation | undefined {
  return claim.verdict === "differs"
    ? explanations.find(({ claims }) => claims.test(claim.claim))
    : undefined;
}

export function explained(claim: Claim, explanations: readonly Explanation[]): Claim {
  if (claim.verdict !== "differs") return claim;
  const found = explanationOf(claim, explanations);
  if (found === undefined || isRefuted(found)) return { ...claim, reason: UNKNOWN };
  const { reason, experiment, again } = found;
  const oursInExperiment = again?.find((other) => other.claim === claim.claim)?.ours;
  return {
    ...claim,
    reason,
    ...(experiment && { experiment }),
    ...(oursInExperiment && { oursInExperiment }),
  };
}

/** What would leave the manual with a claim that nobody looked into, or a reason that explains nothing. */
export function gapsInExplanations(claims: readonly Claim[], explanations: readonly Explanation[]): string[] {
  const used = claims.map((claim) => explanationOf(claim, explanations));
  return [
    ...claims
      .filter(({ verdict }, at) => verdict === "differs" && used[at] === undefined)
      .map(
        ({ claim, paper, ours }) =>
          `"${claim}" differs (${ours} against ${paper}). Explain it, or mark its cause as unknown.`,
      ),
    ...explanations
      .filter((one) => !used.includes(one))
      .map(({ claims }) => `No claim differs for the explanation of ${claims}. Remove it.`),
    ...explanations.filter(isRefuted).map(({ claims, experiment, again = [] }) => {
      const figures = again.map(({ claim, ours, verdict }) => ` ${claim}: ${ours} (${verdict}).`);
      return `The experiment does not support the reason for ${claims}: ${experiment}${figures.join("")}`;
    }),
  ];
}
