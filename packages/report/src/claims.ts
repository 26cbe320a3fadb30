// What a paper's reproduction finds, as plain data. study/ lays it out.

export const VERDICTS = ["matches", "same direction", "differs", "not testable"] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface Claim {
  claim: string;
  /** Where the paper makes it, such as "5.2.1". */
  section: string;
  /** The paper's figure and ours, each with its unit. */
  paper: string;
  ours: string;
  /** How our figure is judged. */
  rule: string;
  verdict: Verdict;
  /** Whether the verdict is "matches" or "same direction". */
  holds: boolean;
  /** Why it differs. Or why it cannot be tested, and what would test it. */
  reason?: string;
  /** The experiment that supports the reason why it differs, and what it showed. */
  experiment?: string;
  /** Our figure in that experiment. */
  oursInExperiment?: string;
  /** A control that lacks the paper's idea, and for which the claim holds too. */
  control?: string;
  /** Whether the abstract makes it. The conclusion shows these. */
  isHeadline?: boolean;
  /** How the paper was read, where that is open. */
  note?: string;
}

/** The claims again, with another choice where the paper is silent. */
export interface Alternative {
  name: string;
  why: string;
  claims: readonly Claim[];
  /** Whether to show every figure that changes, and not only the claims that start or cease to hold. */
  isShownInFull?: boolean;
}

/** A figure that its source does not give is left out. */
export interface WorkloadFacts {
  requests?: number;
  writeShare?: number;
  meanBytes?: number;
  footprintBytes?: number;
}

export interface StandIn {
  name: string;
  ours: WorkloadFacts;
  /** The paper's workload, before any scaling. */
  paper: WorkloadFacts;
  /** The share of the paper's footprint that ours is meant to have. */
  scale: number;
}

/** A table or figure of the paper. */
export interface Exhibit {
  name: string;
  /** What of it is not run, and why. */
  omitted?: string;
}

/** A value that the paper leaves open, and that we did not choose blindly. */
export type Fit = { name: string; value: string } & (
  | {
      /** What it was fitted to. That may be the paper's figures of a baseline or a workload, and never those of its idea. */
      fittedTo: string;
    }
  | {
      /** It was chosen after seeing the verdicts. This is the range of values over which the conclusion holds. */
      holdsOver: string;
    }
);

/** How some figures move with a value that the paper leaves open. */
export interface Sensitivity {
  heading: string;
  text: string;
  /** The first row is the header. */
  table: string[][];
}

/** Whether an idea works, and when. Each member is a sentence or two. */
export interface Conclusion {
  wins: string;
  loses: string;
  /** Of our assumptions, the one that decides most. */
  assumption: string;
}

/** How far a paper's policy leads a rival on one real trace. */
export interface Lead {
  /** Such as "TPFTL is faster than DFTL". */
  ordering: string;
  trace: string;
  /** For a public excerpt, whose it is. Our own recordings have none. */
  credit?: string;
  /** The rival's cost over the policy's, or null if the trace cannot tell. */
  ratio: number | null;
  /** Set if the ordering holds while the policy costs at most this share more than the rival. */
  margin?: number;
  /** Why it cannot tell, and what would test it. */
  reason?: string;
}

export interface RealTraces {
  /** How the traces were run, and what the ratios are of. */
  method: string;
  leads: readonly Lead[];
}

export interface JudgedClaims {
  title: string;
  /** The paper's idea, in three sentences. */
  idea?: string;
  conclusion?: Conclusion;
  notes: readonly string[];
  claims: readonly Claim[];
  fits?: readonly Fit[];
  sensitivities?: readonly Sensitivity[];
  realTraces?: RealTraces;
  alternatives?: readonly Alternative[];
  standIns?: readonly StandIn[];
  exhibits?: readonly Exhibit[];
}
