// What a fit is worth, for the terminal and the page, and the settings file that it leaves.
import { formatCount, printable } from "@nandlab/config";
import { counted, formatNumber, NO_VALUE, type StudyPart } from "@nandlab/report";
import type { Figure } from "@nandlab/report/html";
import type { Warning } from "@nandlab/simulator";
import type { Fit, FittedFigure } from "./fit.js";
import { isSteady, METRICS, type Metric } from "./load.js";
import { isWriteTail } from "./search.js";

const NAMES: Record<Metric, string> = { iops: "IOPS", meanUs: "mean", p99Us: "p99" };
/** A fit is poor if the median error passes this, or one figure's passes 2.5 times this. */
const POOR: Record<Metric, number> = { iops: 0.1, meanUs: 0.1, p99Us: 0.2 };
const MOST_NAMED = 3;

const nameOf = ({ flow, metric }: FittedFigure): string => `${flow.op} ${NAMES[metric]}`;
const errorOf = (figure: FittedFigure): number => figure.fitted / figure.measured - 1;
const percent = (share: number): string => `${Math.round(100 * share)}%`;
const signed = (share: number): string => (share >= 0.005 ? "+" : "") + percent(share);

/** With the job's name, where the load has several that read or that write. */
function loadNameOf({ load, flow }: FittedFigure): string {
  return load.flows.filter(({ op }) => op === flow.op).length > 1
    ? `${load.name}, job ${flow.job + 1}`
    : load.name;
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((one, other) => one - other);
  return ((sorted[(sorted.length - 1) >> 1] as number) + (sorted[sorted.length >> 1] as number)) / 2;
}

function errorsOf(figures: readonly FittedFigure[], metric: Metric, side: "fitted" | "leftOut"): number[] {
  return figures.flatMap((figure) => {
    const value = figure[side];
    return figure.metric === metric && value !== undefined ? [Math.abs(value / figure.measured - 1)] : [];
  });
}

/** Above 1, the figure is missed. A sheet has few figures, and each must be met. */
function severityOf(figure: FittedFigure): number {
  return (
    Math.abs(Math.log1p(errorOf(figure))) /
    Math.log1p(POOR[figure.metric] * (figure.load.isFromSheet ? 1 : 2.5))
  );
}

function worstOf(figures: readonly FittedFigure[]): string {
  return figures
    .toSorted((one, other) => severityOf(other) - severityOf(one))
    .slice(0, MOST_NAMED)
    .map((figure) => `the ${nameOf(figure)} of ${loadNameOf(figure)} by ${signed(errorOf(figure))}`)
    .join(", ");
}

export function warningsOf(fit: Fit): Warning[] {
  const warnings = [...fit.evidence.warnings];
  const figures = fit.figures.filter((figure) => !isWriteTail(figure));
  const missed = figures.filter((figure) => severityOf(figure) > 1);
  const isOff = METRICS.some((metric) => median(errorsOf(figures, metric, "fitted")) > POOR[metric]);
  if (isOff || missed.length > 0) {
    const extent = isOff ? "" : ` for ${missed.length} of ${counted(fit.figures.length, "figure")}`;
    const message =
      `The fit is poor${extent}. It misses ${worstOf(isOff ? figures : missed)}. Do not rely on it for such loads. ` +
      "Check that all figures are of one drive in one state, and that no held setting stands in the way.";
    warnings.push({ code: "poor-fit", message });
  }
  const tails = fit.figures.filter((figure) => isWriteTail(figure) && severityOf(figure) > 1);
  if (tails.length > 0) {
    const message = `The fit misses ${worstOf(tails)}. The model has few of the causes of slow writes, so do not rely on their tail.`;
    warnings.push({ code: "write-tail", message });
  }
  return warnings;
}

function figuresPart({ figures, evidence }: Fit): StudyPart {
  const hasLeftOut = figures.some(({ leftOut }) => leftOut !== undefined);
  const rows = figures.map((figure) => {
    const { load, flow, metric, measured, fitted, leftOut } = figure;
    const isRate = load.name.startsWith("sheet.sequential");
    const shown = (value: number): string =>
      isRate
        ? `${formatCount((value * flow.bytes) / 1e6)} MB/s`
        : metric === "iops"
          ? formatCount(value)
          : `${formatNumber(value)} us`;
    const unseen = leftOut === undefined ? NO_VALUE : signed(leftOut / measured - 1);
    return [
      loadNameOf(figure),
      isRate ? `${flow.op} rate` : nameOf(figure),
      shown(measured),
      shown(fitted),
      signed(errorOf(figure)),
      ...(hasLeftOut ? [unseen] : []),
    ];
  });
  const text = [
    evidence.loads.some(isSteady) &&
      "Random writes are taken as measured in steady state. To run the drive in that state, use --set device.age=steady.",
    evidence.sheet.slcCache !== undefined &&
      "The sheet's sequentialWrite and randomWriteIops are taken as measured within the SLC cache. To run the drive erased, as they were, use --set device.fill=0.",
    evidence.outranked.length > 0 && `Measurements outrank the sheet's ${evidence.outranked.join(", ")}.`,
    rows.length === 0 && "The input has no figure of speed, so every time and rate is assumed.",
  ].filter((sentence) => sentence !== false);
  const header = ["Load", "Figure", "Measured", "Fitted", "Error", ...(hasLeftOut ? ["Left out"] : [])];
  return { heading: "Measured and fitted", text, table: rows.length > 0 ? [header, ...rows] : undefined };
}

function errorsPart(fit: Fit): StudyPart[] {
  const rows = (["fitted", "leftOut"] as const).flatMap((side) =>
    METRICS.flatMap((metric) => {
      const errors = errorsOf(fit.figures, metric, side);
      const loads = side === "fitted" ? "all" : "left out";
      return errors.length === 0
        ? []
        : [
            [
              loads,
              NAMES[metric],
              String(errors.length),
              percent(median(errors)),
              percent(Math.max(...errors)),
            ],
          ];
    }),
  );
  const text = fit.figures.some(({ leftOut }) => leftOut !== undefined)
    ? "A load that is left out is predicted by a fit to the others. Its error is what to expect on a similar load that you did not measure. A load that alone decides a setting is never left out."
    : "There are too few measured loads to leave one out, so the error on other loads is not known.";
  return rows.length === 0
    ? []
    : [
        {
          heading: "Errors",
          text: [text],
          table: [["Loads", "Figure", "Count", "Median", "Worst"], ...rows],
        },
      ];
}

export function partsOf(fit: Fit): StudyPart[] {
  const text = ["The fitted drive may be far off on the loads that are named here."];
  const table = [["Setting", "What would decide it"], ...fit.undecided.map(({ key, needs }) => [key, needs])];
  return [
    figuresPart(fit),
    ...errorsPart(fit),
    ...(fit.undecided.length > 0 ? [{ heading: "Not decided by the input", text, table }] : []),
  ];
}

export function titleOf({ settings, evidence }: Fit): string {
  const capacity = settings.find(({ key, origin }) => key === "device.capacity" && origin === "held");
  return `A drive${capacity ? ` of ${capacity.value}` : ""}, fitted to ${counted(evidence.loads.length, "load")}`;
}

export function chartsOf(fit: Fit): Figure[] {
  return METRICS.flatMap((metric) =>
    (["read", "write"] as const).flatMap((op): Figure[] => {
      const figures = fit.figures.filter((figure) => figure.metric === metric && figure.flow.op === op);
      if (figures[0] === undefined) return [];
      const series = [
        { name: "Measured", values: figures.map(({ measured }) => measured) },
        { name: "Fitted", values: figures.map(({ fitted }) => fitted) },
        { name: "Left out", values: figures.map(({ leftOut }) => leftOut ?? null) },
      ].filter(({ values }) => values.some((value) => value !== null));
      const y = metric === "iops" ? { name: "IOPS" } : { name: "Latency", unit: "us" };
      return [
        {
          title: `Measured and fitted ${nameOf(figures[0])}`,
          kind: "bar",
          x: { name: "Load", values: figures.map(loadNameOf) },
          y,
          series,
        },
      ];
    }),
  );
}

/** TOML for --config. */
export function settingsText(fit: Fit): string {
  const sections = new Map<string, string[]>([["", []]]);
  for (const { key, value, origin } of fit.settings) {
    const [, section = "", name] = /^(?:(\w+)\.)?(.*)/.exec(key) as RegExpExecArray;
    const needs = fit.undecided.find((one) => one.key === key)?.needs;
    const line = `${`${name} = ${JSON.stringify(value)}`.padEnd(30)} # ${origin}${needs ? `; to decide it: ${needs}` : ""}`;
    sections.set(section, [...(sections.get(section) ?? (section ? ["", `[${section}]`] : [])), line]);
  }
  const notes = [
    `${titleOf(fit)}. Give this file to --config.`,
    "A value is fitted to the input's figures, held as --set or the data sheet gave it, or assumed as usual for such a drive.",
    "The preset supplies what is not listed, such as the blocks' length and erase time.",
    ...warningsOf(fit).map(({ code, message }) => `Warning: ${message} [${code}]`),
  ];
  return `${[...notes.map((note) => `# ${printable(note)}`), "", ...[...sections.values()].flat()].join("\n")}\n`;
}
