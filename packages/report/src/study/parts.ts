// A paper's claims beside our figures, with the conclusion first.
import { formatCount, formatSize } from "@nandlab/config";
import {
  type Alternative,
  type Claim,
  type Exhibit,
  type Fit,
  type JudgedClaims,
  type StandIn,
  VERDICTS,
  type WorkloadFacts,
} from "../claims.js";
import { groupBy } from "../groups.js";
import { NO_VALUE } from "../numbers.js";
import type { StudyPart } from "./part.js";
import { realTracesPart, realTracesSummary } from "./real-traces.js";

export function tally(claims: readonly Claim[]): string {
  const count = (isCounted: (claim: Claim) => boolean): number => claims.filter(isCounted).length;
  const counts = VERDICTS.map((name) => `${name} ${count(({ verdict }) => verdict === name)}`);
  const controlled = count(({ control }) => control !== undefined);
  const control = controlled === 0 ? "" : ` A control passes ${controlled} of them too.`;
  return `Claims that hold: ${count(({ holds }) => holds)} of ${claims.length} (${counts.join(", ")}).${control}`;
}

const verdictOf = ({ verdict, control }: Claim): string =>
  control === undefined ? verdict : `${verdict}, as does the control`;

export function conclusionParts({ idea, conclusion, claims, realTraces }: JudgedClaims): StudyPart[] {
  const rows = claims
    .filter(({ isHeadline }) => isHeadline)
    .map((one) => [one.claim, one.paper, one.ours, verdictOf(one)]);
  const points = [
    ["When it wins", conclusion?.wins],
    ["When it loses", conclusion?.loses],
    ["What decides most", conclusion?.assumption],
  ] as const;
  const part = {
    heading: "Conclusion",
    text: idea === undefined ? [] : [idea],
    ...(rows.length > 0 && { table: [["Headline claim", "Paper", "Ours", "Verdict"], ...rows] }),
    points: points.flatMap(([label, text]) => (text === undefined ? [] : [[label, text] as const])),
  };
  return realTraces === undefined ? [part] : [part, realTracesSummary(realTraces)];
}

function claimsTable(claims: readonly Claim[]): string[][] {
  const wasRetried = claims.some(({ oursInExperiment }) => oursInExperiment !== undefined);
  const rows = claims.map((one) => [
    one.section,
    one.note === undefined ? one.claim : `${one.claim}. ${one.note}.`,
    one.paper,
    one.ours,
    one.rule,
    verdictOf(one),
    ...(wasRetried ? [one.oursInExperiment ?? NO_VALUE] : []),
  ]);
  const header = ["Section", "Claim", "Paper", "Ours", "Rule", "Verdict"];
  return [wasRetried ? [...header, "Experiment"] : header, ...rows];
}

/** The claims that hold, and then the others, each with those that share its reason. */
function claimParts(claims: readonly Claim[]): StudyPart[] {
  const held = claims.filter(({ holds }) => holds);
  const controls = new Set(held.flatMap(({ control }) => control ?? []));
  const byReason = (verdict: Claim["verdict"], heading: string): StudyPart[] =>
    groupBy(
      claims.filter((claim) => claim.verdict === verdict),
      ({ reason, experiment }) => `${reason} ${experiment}`,
    ).map((group) => {
      const [{ reason, experiment }] = group;
      const sections = new Set(group.map(({ section }) => section));
      return {
        heading: `${heading}: ${[...sections].join(", ")}`,
        isMinor: true,
        table: claimsTable(group),
        points: [
          ...(reason === undefined ? [] : [["Why", reason] as const]),
          ...(experiment === undefined ? [] : [["Experiment", experiment] as const]),
        ],
      };
    });
  return [
    {
      heading: "Claims",
      text: [tally(claims)],
      ...(held.length > 0 && { table: claimsTable(held) }),
      points: [...controls].map((control) => ["The control", control]),
    },
    ...byReason("differs", "Differs"),
    ...byReason("not testable", "Not testable"),
  ];
}

function fitPart(fits: readonly Fit[]): StudyPart {
  return {
    heading: "Fitted values",
    points: fits.map((fit) => [
      fit.name,
      "fittedTo" in fit
        ? `${fit.value}. Fitted to ${fit.fittedTo}.`
        : `${fit.value}. Chosen after seeing the verdicts. The conclusion holds ${fit.holdsOver}.`,
    ]),
  };
}

function standInPart(standIns: readonly StandIn[]): StudyPart {
  const shown = (value: number | undefined, show: (value: number) => string): string =>
    value === undefined ? "not given" : show(value);
  const cells = ({ requests, writeShare, meanBytes, footprintBytes }: WorkloadFacts): string[] => [
    shown(requests, formatCount),
    shown(writeShare, (share) => `${(100 * share).toFixed(1)}%`),
    shown(meanBytes, (bytes) => `${(bytes / 1024).toFixed(1)} KiB`),
    shown(footprintBytes, formatSize),
  ];
  const rows = standIns.flatMap(({ name, ours, paper, scale }) => [
    [name, "the original", ...cells(paper)],
    ["", scale === 1 ? "ours" : `ours, at 1/${1 / scale}`, ...cells(ours)],
  ]);
  return {
    heading: "Stand-ins",
    table: [["Workload", "Version", "Requests", "Writes", "Mean size", "Footprint"], ...rows],
  };
}

function alternativePart(
  main: readonly Claim[],
  { name, why, claims, isShownInFull }: Alternative,
): StudyPart {
  const pairs = main.map((first) => ({
    first,
    other: claims.find(({ claim }) => claim === first.claim) ?? first,
  }));
  const rows = pairs
    .filter(({ first, other }) => first.holds !== other.holds || (isShownInFull && first.ours !== other.ours))
    .map(({ first, other }) => [
      first.claim,
      first.paper,
      first.ours,
      first.verdict,
      other.ours,
      other.verdict,
    ]);
  const changed = isShownInFull ? "These figures change:" : "These start or cease to hold:";
  const lead = rows.length > 0 ? changed : "They are the same ones.";
  return {
    heading: name,
    text: [`${why} ${tally(pairs.map(({ other }) => other))} ${lead}`],
    ...(rows.length > 0 && {
      table: [["Claim", "Paper", "Main set-up", "Its verdict", "Here", "Verdict here"], ...rows],
    }),
  };
}

function exhibitPart(exhibits: readonly Exhibit[]): StudyPart {
  const run = exhibits.filter(({ omitted }) => omitted === undefined).map(({ name }) => name);
  const rows = exhibits.flatMap(({ name, omitted }) => (omitted === undefined ? [] : [[name, omitted]]));
  return {
    heading: "The paper's tables and figures",
    text: [`Run: ${run.join(", ")}.`],
    ...(rows.length > 0 && { table: [["Table or figure", "What is left out, and why"], ...rows] }),
  };
}

/** All but the title. */
export function studyParts(study: JudgedClaims): StudyPart[] {
  const { notes, claims, fits = [], realTraces, alternatives = [], standIns = [], exhibits = [] } = study;
  const parts = [
    ...(study.idea === undefined ? [] : conclusionParts(study)),
    notes.length > 0 && { heading: "Set-up", text: notes },
    fits.length > 0 && fitPart(fits),
    ...(study.sensitivities ?? []).map((one) => ({ ...one, text: [one.text], isMinor: true })),
    standIns.length > 0 && standInPart(standIns),
    ...(claims.length > 0 ? claimParts(claims) : []),
    realTraces !== undefined && realTracesPart(realTraces),
    ...alternatives.map((alternative) => alternativePart(claims, alternative)),
    exhibits.length > 0 && exhibitPart(exhibits),
  ];
  return parts.filter((part) => part !== false);
}
