// A paper's claims beside our figures, as tables that the terminal, the page and the manual all print.
import { formatCount, formatSize } from "@nandlab/config";
import { alignColumns, fillLines } from "./lines.js";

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
  /** Why it differs, or cannot be tested. */
  reason?: string;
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

export interface JudgedClaims {
  title: string;
  notes: readonly string[];
  claims: readonly Claim[];
  alternatives?: readonly Alternative[];
  standIns?: readonly StandIn[];
  exhibits?: readonly Exhibit[];
}

export interface StudyPart {
  heading: string;
  text?: string;
  /** The first row is the header. */
  table?: string[][];
  /** Numbered from 1. */
  list?: readonly string[];
}

const WIDTH = 110;
const NARROWEST_CLAIM = 30;

const distinct = (texts: readonly (string | undefined)[]): string[] => [
  ...new Set(texts.flatMap((text) => text ?? [])),
];

/** The distinct rules, which a table of claims refers to by their numbers from 1. */
export const rulesOf = (claims: readonly Claim[]): string[] => distinct(claims.map(({ rule }) => rule));

export function countVerdicts(claims: readonly Claim[]): number[] {
  return VERDICTS.map((verdict) => claims.filter((claim) => claim.verdict === verdict).length);
}

function tally(claims: readonly Claim[]): string {
  const counts = countVerdicts(claims).map((count, at) => `${VERDICTS[at]} ${count}`);
  return `Claims that hold: ${claims.filter(({ holds }) => holds).length} of ${claims.length} (${counts.join(", ")}).`;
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
    text: `${why} ${tally(pairs.map(({ other }) => other))} ${lead}`,
    ...(rows.length > 0 && {
      table: [["Claim", "Paper", "Above", "Verdict above", "Here", "Verdict here"], ...rows],
    }),
  };
}

function exhibitPart(exhibits: readonly Exhibit[]): StudyPart {
  const run = exhibits.filter(({ omitted }) => omitted === undefined).map(({ name }) => name);
  const rows = exhibits.flatMap(({ name, omitted }) => (omitted === undefined ? [] : [[name, omitted]]));
  return {
    heading: "The paper's tables and figures",
    text: `Run: ${run.join(", ")}.`,
    ...(rows.length > 0 && { table: [["Table or figure", "What is left out, and why"], ...rows] }),
  };
}

/** All but the title and the notes. With `sharedRules`, the claims refer to that list, and the caller prints it. */
export function studyParts(study: JudgedClaims, sharedRules?: readonly string[]): StudyPart[] {
  const { claims, alternatives = [], standIns = [], exhibits = [] } = study;
  const rules = sharedRules ?? rulesOf(claims);
  const reasons = distinct(claims.map(({ reason }) => reason));
  const rows = claims.map(({ section, claim, note, paper, ours, rule, verdict, reason }) => [
    section,
    note === undefined ? claim : `${claim}. ${note}.`,
    paper,
    ours,
    String(rules.indexOf(rule) + 1),
    verdict,
    reason === undefined ? "" : String(reasons.indexOf(reason) + 1),
  ]);
  const header = ["Section", "Claim", "Paper", "Ours", "Rule", "Verdict", "Reason"];
  const parts = [
    standIns.length > 0 && standInPart(standIns),
    claims.length > 0 && { heading: "Claims", text: tally(claims), table: [header, ...rows] },
    reasons.length > 0 && { heading: "Reasons", list: reasons },
    sharedRules === undefined && rules.length > 0 && { heading: "Rules", list: rules },
    ...alternatives.map((alternative) => alternativePart(claims, alternative)),
    exhibits.length > 0 && exhibitPart(exhibits),
  ];
  return parts.filter((part) => part !== false);
}

function paragraph(lead: string, text: string, width = WIDTH): string[] {
  return fillLines(lead, text.split(" "), width);
}

/** The widest column wraps in the room that the others leave. */
function tableLines(table: readonly string[][]): string[] {
  const widths = (table[0] ?? []).map((_, column) =>
    Math.max(...table.map((row) => row[column]?.length ?? 0)),
  );
  const widest = widths.indexOf(Math.max(...widths));
  const others = widths.reduce((sum, width, column) => sum + (column === widest ? 0 : width + 2), 0);
  const rows = table.flatMap((row) =>
    paragraph("", row[widest] ?? "", Math.max(NARROWEST_CLAIM, WIDTH - others)).map((line, at) =>
      row.map((cell, column) => (column === widest ? line : at === 0 ? cell : "")),
    ),
  );
  return alignColumns(rows, widths.length);
}

export function formatClaims(study: JudgedClaims): string {
  const blocks = [
    ...[study.title, ...study.notes].map((text) => paragraph("", text)),
    ...studyParts(study).map(({ heading, text, table, list = [] }) => [
      heading.toUpperCase(),
      ...(text === undefined ? [] : paragraph("", text)),
      ...(table === undefined ? [] : tableLines(table)),
      ...list.flatMap((item, index) => paragraph(`  ${index + 1}. `, item)),
    ]),
  ];
  return `${blocks.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
