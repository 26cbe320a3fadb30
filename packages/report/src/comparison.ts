import { formatCount, formatSize } from "@nandlab/config";
import type { Warning } from "@nandlab/simulator";
import { describeComparison } from "./amplification.js";
import { RATE_LEFT_OUT, shortName, TERMS, type Term, WHERE_DEFINED } from "./definitions.js";
import { type Best, bestOf, type Estimate, showEstimate } from "./estimate.js";
import { gapsClosed } from "./gaps.js";
import { distinct } from "./groups.js";
import { compareParts } from "./latency-parts.js";
import { alignColumns, fillLines } from "./lines.js";
import { formatRatio, formatShare, formatTime, formatYears, NO_VALUE } from "./numbers.js";
import {
  baselineNotes,
  baselinesOf,
  hasBaseline,
  hasSeeds,
  type Measure,
  meanOf,
  type Point,
  pointsOf,
  relativeOf,
} from "./points.js";
import { shownSettings } from "./settings.js";
import {
  type ComparedRun,
  describeVaried,
  isAtDrivesPace,
  isClosedLoop,
  SEED,
  showVaried,
  variedAsRun,
} from "./varied.js";

interface Column {
  title: string;
  of: Measure;
  show(value: number): string;
  best: Best;
}

const BEST_MARK = "*";
const NAMED_VARIANTS = 3;

function lowest(term: Term, of: Column["of"], show: Column["show"]): Column {
  return { title: shortName(term), of, show, best: "lowest" };
}

function highest(term: Term, of: Column["of"], show: Column["show"]): Column {
  return { ...lowest(term, of, show), best: "highest" };
}

function hitRatio(term: Term, layer: "ftl" | "buffer" | "hostCache"): Column {
  return highest(term, (result) => result[layer].hitRatio, formatShare);
}

/** Left out where every request is a read. */
const P99 = lowest(TERMS.p99, (result) => result.latencyUs.all.p99, formatTime);

const COLUMNS: readonly Column[] = [
  lowest(TERMS.writeAmplification, (result) => result.writeAmplification, formatRatio),
  lowest(TERMS.erases, (result) => result.flash.blockErases, formatCount),
  lowest(TERMS.maxWear, (result) => result.wear.max, formatCount),
  lowest(TERMS.slcWear, (result) => result.wear.slc?.max, formatCount),
  lowest(TERMS.flashBusy, (result) => result.flash.busyUs, formatTime),
  lowest(TERMS.readMean, (result) => result.latencyUs.read.mean, formatTime),
  lowest(TERMS.writeMean, (result) => result.latencyUs.write.mean, formatTime),
  lowest(TERMS.readP99, (result) => result.latencyUs.read.p99, formatTime),
  P99,
  hitRatio(TERMS.mappingHits, "ftl"),
  hitRatio(TERMS.bufferHits, "buffer"),
  hitRatio(TERMS.hostHits, "hostCache"),
  highest(TERMS.slcShare, (result) => result.slcCache?.cachedShare, formatShare),
];

/** Shown only with a host cache or a link, as otherwise the commands are just the trace's writes. */
const WRITE_COMMANDS = lowest(TERMS.writeCommands, (result) => result.link.writeCommands, formatCount);

/** Shown only in a closed loop, where the IOPS are the drive's and the latencies are what they cost. */
const CLOSED_LOOP: readonly Column[] = [
  highest(TERMS.iops, (result) => (isClosedLoop(result) ? result.throughput.iops : null), formatCount),
  lowest(TERMS.p9999, (result) => result.latencyUs.all.p9999, formatTime),
];

/** In years where every run kept its trace's pace, and otherwise in bytes, which do not hold speed against a drive. */
function lifetime(runs: readonly ComparedRun[]): Column {
  const isInYears = runs.every(
    ({ result }) =>
      typeof result.wear.lifetimeBytesWritten !== "number" ||
      (typeof result.wear.lifetimeYears === "number" && !isAtDrivesPace(result)),
  );
  return highest(
    TERMS.lifetime,
    ({ wear }) => (isInYears ? wear.lifetimeYears : wear.lifetimeBytesWritten),
    isInYears ? formatYears : (bytes) => formatSize(Math.round(bytes)),
  );
}

function hasHostLayer({ result: { config } }: Point): boolean {
  return config.hostCache.type !== "none" || config.link.type !== "none";
}

/** The figures that apply, and are not zero throughout. */
function columnsOf(runs: readonly ComparedRun[], points: readonly Point[]): Column[] {
  const hasOnlyReads = runs.every(({ result: { trace } }) => trace.reads === trace.requests);
  return [
    ...COLUMNS.filter((column) => column !== P99 || !hasOnlyReads),
    ...(points.some(({ result }) => isClosedLoop(result)) ? CLOSED_LOOP : []),
    ...(points.some(hasHostLayer) ? [WRITE_COMMANDS] : []),
    lifetime(runs),
  ].filter(({ of }) => points.some((point) => meanOf(point, of)?.value));
}

/** Those that do not tell the rows apart, unless none does. */
function tiedAmong(columns: readonly Column[], points: readonly Point[]): Column[] {
  const tied = columns.filter(
    ({ of }) => distinct(points.map((point) => meanOf(point, of)?.value)).length === 1,
  );
  return tied.length < columns.length ? tied : [];
}

function describeTied(tied: readonly Column[], point: Point): string[] {
  const figures = tied.map(({ title, of, show }) => `${title} ${showEstimate(meanOf(point, of), show)}`);
  const pieces = figures.map((figure, index) => figure + (index < figures.length - 1 ? "," : "."));
  return tied.length === 0 ? [] : fillLines("The same in every row: ", pieces, 100);
}

/** A column's title and cells. Where all tie, none is marked. */
function cellsOf(
  { title, show, best }: Column,
  values: readonly (Estimate | null)[],
  missing = NO_VALUE,
): string[] {
  const winner = bestOf(values, best);
  const cell = (value: Estimate | null): string =>
    value === null ? `${missing} ` : showEstimate(value, show) + (value.value === winner ? BEST_MARK : " ");
  return [`${title} `, ...values.map(cell)];
}

/** `names` and `figures` are columns. */
function tableOf(names: readonly string[][], figures: readonly string[][]): string[] {
  const columns = [...names, ...figures];
  const rows = (columns[0] ?? []).map((_, row) => columns.map((cells) => cells[row] as string));
  return alignColumns(rows, names.length);
}

function relativeTable(
  names: readonly string[][],
  columns: readonly Column[],
  points: readonly Point[],
): string[] {
  const figures = columns.map((column) =>
    cellsOf(
      { ...column, show: formatRatio },
      points.map((point) => relativeOf(point, column.of)),
      "",
    ),
  );
  const baselines = baselinesOf(points).map((point) => describeVaried(variedAsRun(point)) || "itself");
  return [
    "",
    ...sentences([`Relative to ${distinct(baselines).join(", or to ")}:`]),
    ...tableOf(names, figures),
  ];
}

function sentences(texts: readonly string[]): string[] {
  return texts.flatMap((text) => fillLines("", text.split(" "), 100));
}

/** Names the settings that were not varied and yet differ, as a preset's erase time does with its block's length. */
function followers(keys: readonly string[], points: readonly Point[]): string[] {
  // Presets are expected to differ in everything but the blocks that were fitted to the capacity.
  const isNews = (key: string): boolean =>
    !keys.includes(key) && (!keys.includes("preset") || key === "device.pagesPerBlock");
  const shown = points.map(({ result }) => shownSettings(result.config));
  const all = new Set(shown.flatMap((settings) => [...settings.keys()]));
  return [...all].filter(isNews).flatMap((key) => {
    const values = shown.map((settings) => settings.get(key));
    if (new Set(values.filter((value) => value !== undefined)).size < 2) return [];
    return [`${key} differs too, by row: ${values.map((value) => value ?? NO_VALUE).join(", ")}.`];
  });
}

/** One row a variant, whatever its seeds, and the same again relative to a baseline. `keys` are the varied settings. */
export function formatComparison(keys: readonly string[], runs: readonly ComparedRun[]): string {
  const points = pointsOf(runs);
  const names = keys.map((key) =>
    key === SEED
      ? ["seeds", ...points.map(({ bySeed }) => String(bySeed.size))]
      : [key.replace(/\.type$/, ""), ...points.map((point) => showVaried(variedAsRun(point), key))],
  );
  const all = columnsOf(runs, points);
  const tied = tiedAmong(all, points);
  const columns = all.filter((column) => !tied.includes(column));
  const measures = columns.map((column) =>
    cellsOf(
      column,
      points.map((point) => meanOf(point, column.of)),
    ),
  );
  const gaps = gapsClosed(points);
  const closed = gaps.map(({ title, shares }) => [
    title,
    ...points.map((point) => showEstimate(shares.get(point), formatShare)),
  ]);

  const legend: string[] = [];
  if (measures.flat().some((cell) => cell.endsWith(BEST_MARK)))
    legend.push(`${BEST_MARK} best in its column.`);
  if ([names, measures, closed].flat(2).some((cell) => cell.trim() === NO_VALUE))
    legend.push(`${NO_VALUE} does not apply.`);
  if (hasSeeds(points)) legend.push("± 95% confidence interval over the seeds.");
  const capacities = new Set(runs.map((run) => run.result.config.device.capacity));
  if (capacities.size === 1) legend.push(`Device capacity: ${[...capacities].map(formatSize)}.`);
  const lines = [
    ...tableOf(names, [...measures, ...closed]),
    ...(hasBaseline(points) ? relativeTable(names, columns, points) : []),
    ...compareParts(names, points),
    "",
    legend.join("  "),
    ...describeTied(tied, points[0] as Point),
    ...sentences([
      describeComparison(points),
      ...followers(keys, points),
      ...gaps.map(({ note }) => note),
      ...baselineNotes(
        points,
        columns.map(({ title, of }) => [title, of]),
      ),
      ...(points.every(({ result }) => isClosedLoop(result)) ? [] : [RATE_LEFT_OUT]),
      WHERE_DEFINED,
    ]),
  ];
  return `${lines.join("\n").trimEnd()}\n`;
}

/** One warning of each code, which says whom it concerns. The wording is that of the first of them. */
export function comparisonWarnings(runs: readonly ComparedRun[]): Warning[] {
  const hasSeveralTraces = new Set(runs.map((run) => run.trace)).size > 1;
  const nameOf = (run: ComparedRun): string =>
    `${hasSeveralTraces ? run.trace : ""} ${describeVaried(variedAsRun(run))}`.trim();
  const codes = new Set(runs.flatMap((run) => run.result.warnings.map((warning) => warning.code)));
  return [...codes].map((code) => {
    const warned = runs.flatMap((run) =>
      run.result.warnings.filter((warning) => warning.code === code).map(({ message }) => ({ run, message })),
    );
    const { run, message } = warned[0] as (typeof warned)[number];
    const isAlike = warned.every((other) => other.message === message);
    if (isAlike && warned.length === runs.length) return { code, message };
    if (isAlike && warned.length <= NAMED_VARIANTS)
      return { code, message: `${warned.map((one) => nameOf(one.run)).join("; ")}: ${message}` };
    return { code, message: `${warned.length} of ${runs.length} runs, such as ${nameOf(run)}: ${message}` };
  });
}
