import { formatCount, formatSize } from "@nandlab/config";
import type { Result, Warning } from "@nandlab/simulator";
import { gapsClosed } from "./gaps.js";
import { alignColumns, fillLines } from "./lines.js";
import { formatShare, formatTime, NO_VALUE } from "./numbers.js";
import { shownSettings } from "./settings.js";
import { type ComparedRun, describeVaried, isClosedLoop, showVaried, variedAsRun } from "./varied.js";

interface Column {
  title: string;
  of(result: Result): number | null | undefined;
  show(value: number): string;
  best: (one: number, other: number) => number;
}

const BEST_MARK = "*";
const NAMED_VARIANTS = 3;

function lowest(title: string, of: Column["of"], show: Column["show"]): Column {
  return { title, of, show, best: Math.min };
}

function hitRatio(title: string, layer: "ftl" | "buffer" | "hostCache"): Column {
  return { title, of: (result) => result[layer].hitRatio, show: formatShare, best: Math.max };
}

const COLUMNS: readonly Column[] = [
  lowest(
    "write amp",
    (result) => result.writeAmplification,
    (value) => value.toFixed(3),
  ),
  lowest("erases", (result) => result.flash.blockErases, formatCount),
  lowest("max wear", (result) => result.wear.max, formatCount),
  lowest("flash busy", (result) => result.flash.busyUs, formatTime),
  lowest("read mean", (result) => result.latencyUs.read.mean, formatTime),
  lowest("write mean", (result) => result.latencyUs.write.mean, formatTime),
  lowest("p99", (result) => result.latencyUs.all.p99, formatTime),
  hitRatio("map hits", "ftl"),
  hitRatio("buffer hits", "buffer"),
  hitRatio("host hits", "hostCache"),
];

/** Shown only with a host cache or a link, as otherwise the commands are just the trace's writes. */
const WRITE_COMMANDS = lowest("write commands", (result) => result.link.writeCommands, formatCount);

/** Shown only in a closed loop, where the IOPS are the drive's and the latencies are what they cost. */
const CLOSED_LOOP: readonly Column[] = [
  { title: "IOPS", of: (result) => result.throughput.iops, show: formatCount, best: Math.max },
  lowest("p99.99", (result) => result.latencyUs.all.p9999, formatTime),
];

function hasHostLayer({ result: { config } }: ComparedRun): boolean {
  return config.hostCache.type !== "none" || config.link.type !== "none";
}

/** A column's title and cells, or nothing if no variant has a value. Where all tie, none is marked. */
function cellsOf({ title, of, show, best }: Column, runs: readonly ComparedRun[]): string[][] {
  const values = runs.map((run) => of(run.result) ?? undefined);
  const known = values.filter((value) => value !== undefined);
  if (known.length === 0) return [];
  const winner = new Set(known).size > 1 ? known.reduce((one, other) => best(one, other)) : undefined;
  const cell = (value: number | undefined): string =>
    value === undefined ? `${NO_VALUE} ` : show(value) + (value === winner ? BEST_MARK : " ");
  return [[`${title} `, ...values.map(cell)]];
}

/** Names the settings that were not varied and yet differ, as a preset's erase time does with its block's length. */
function followers(keys: readonly string[], runs: readonly ComparedRun[]): string[] {
  // Presets are expected to differ in everything but the blocks that were fitted to the capacity.
  const isNews = (key: string): boolean =>
    !keys.includes(key) && (!keys.includes("preset") || key === "device.pagesPerBlock");
  const shown = runs.map(({ result }) => shownSettings(result.config));
  const all = new Set(shown.flatMap((settings) => [...settings.keys()]));
  return [...all].filter(isNews).flatMap((key) => {
    const values = shown.map((settings) => settings.get(key));
    if (new Set(values.filter((value) => value !== undefined)).size < 2) return [];
    return [`${key} differs too, by row: ${values.map((value) => value ?? NO_VALUE).join(", ")}.`];
  });
}

/** One row a variant. `keys` are the varied settings. */
export function formatComparison(keys: readonly string[], runs: readonly ComparedRun[]): string {
  const names = keys.map((key) => [
    key.replace(/\.type$/, ""),
    ...runs.map((run) => showVaried(variedAsRun(run), key)),
  ]);
  const shown = [
    ...COLUMNS,
    ...(runs.some(({ result }) => isClosedLoop(result)) ? CLOSED_LOOP : []),
    ...(runs.some(hasHostLayer) ? [WRITE_COMMANDS] : []),
  ];
  const measures = shown.flatMap((column) => cellsOf(column, runs));
  const gaps = gapsClosed(runs);
  const closed = gaps.map(({ bound, shares }) => [`gap to ${bound} closed`, ...shares.map(formatShare)]);
  const columns = [...names, ...measures, ...closed];
  const rows = Array.from({ length: runs.length + 1 }, (_, row) =>
    columns.map((cells) => cells[row] as string),
  );

  const legend: string[] = [];
  if (measures.some((cells) => cells.some((cell) => cell.endsWith(BEST_MARK))))
    legend.push(`${BEST_MARK} best in its column.`);
  if (columns.some((cells) => cells.some((cell) => cell.trim() === NO_VALUE)))
    legend.push(`${NO_VALUE} does not apply.`);
  const capacities = new Set(runs.map((run) => run.result.config.device.capacity));
  if (capacities.size === 1) legend.push(`Device capacity: ${[...capacities].map(formatSize)}.`);
  const notes = [...followers(keys, runs), ...gaps.map(({ note }) => note)].flatMap((note) =>
    fillLines("", note.split(" "), 100),
  );
  return `${[...alignColumns(rows, keys.length), "", legend.join("  "), ...notes].join("\n").trimEnd()}\n`;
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
