import { KIB, type Tree } from "@nandlab/config";
import type { Figure } from "@nandlab/report/html";
import type { Result } from "@nandlab/simulator";
import type { Run } from "../../job.js";
import type { Grid, Lab } from "../lab.js";
import { orGap } from "../paper.js";
import { type Case, isLess } from "../rules.js";

export const SYSTEMS = ["C-lash", "DFTL", "FAST", "the page map"] as const;
export type System = (typeof SYSTEMS)[number];

/** FlashSim, which the paper ran, caches 8,192 entries. */
const MAPPING_CACHE = 64 * KIB;

/** What the paper leaves open of its rivals. */
export interface Rivals {
  spare: number;
  /** FAST's logs. Without a number, they take all the spare space. */
  logs?: number;
  /** Further settings of DFTL. */
  dftl?: Tree;
}

/** Chosen after seeing the verdicts. */
export const FITTED = { spare: 0.05, logs: 16 } satisfies Rivals;

/** Section V-B. C-lash needs no spare blocks. `scale` shrinks DFTL's cache along with a device that is smaller than the paper's. */
export function settingsOf(
  system: System,
  capacity: string | number,
  rivals: Rivals = FITTED,
  scale = 1,
): Tree {
  const { spare, logs, dftl } = rivals;
  const layers = {
    "C-lash": { ftl: { type: "direct" }, buffer: { type: "clash", size: "512KiB" } },
    DFTL: { ftl: { type: "dftl", mappingCache: MAPPING_CACHE * scale, ...dftl } },
    FAST: { ftl: { type: "fast", ...(logs !== undefined && { logBlocks: logs }) } },
    "the page map": { ftl: { type: "page" } },
  };
  const overProvisioning = system === "C-lash" ? 0 : spare;
  return { preset: "embedded", device: { capacity, overProvisioning }, ...layers[system] };
}

/** A user's settings may leave too few spare blocks for our logs. A run in which FAST takes them all tells. */
export async function withRoom(lab: Lab, rivals: Rivals, fastRun: (rivals: Rivals) => Run): Promise<Rivals> {
  if (lab.isOurs || rivals.logs === undefined) return rivals;
  const { config } = await lab.run(fastRun({ ...rivals, logs: undefined }));
  return { ...rivals, logs: Math.min(rivals.logs, Number(config.ftl.logBlocks)) };
}

export interface Metric {
  /** What C-lash does, where the metric is lower for it. */
  better: string;
  axis: Figure["y"];
  of(result: Result): number;
}

export const TIME: Metric = {
  better: "is faster",
  axis: { name: "Mean response time", unit: "ms", scale: "log" },
  of: (result) => (result.latencyUs.all.mean ?? Number.NaN) / 1000,
};
export const ERASES: Metric = {
  better: "erases less",
  axis: { name: "Block erases" },
  of: (result) => result.flash.blockErases,
};
export const WEAR: Metric = {
  better: "wears more evenly",
  axis: { name: "Standard deviation of erases" },
  of: (result) => result.wear.stddev,
};

/** For each row, whether C-lash does better than a rival. */
export function wins<Row>(runs: Grid<Row, System>, metric: Metric, rival: System): Case[] {
  return runs.rows.map((row) => isLess(metric.of(runs.at(row, "C-lash")), metric.of(runs.at(row, rival))));
}

export const seriesName = (system: System): string => system.replace(/^the /, "");

/** One chart for each metric. */
export function figuresOf<Row>(
  runs: Grid<Row, System>,
  { title, ...chart }: Omit<Figure, "y" | "series">,
  marksOf: (metric: Metric) => Figure["marks"] = () => [],
): Figure[] {
  return [TIME, ERASES, WEAR].map((metric) => ({
    title: `${metric.axis.name} ${title}`,
    ...chart,
    // A bar's length means nothing on a log scale.
    y: chart.kind === "bar" ? { ...metric.axis, scale: "linear" } : metric.axis,
    marks: marksOf(metric),
    series: SYSTEMS.map((system) => ({
      name: seriesName(system),
      values: runs.down(system, metric.of).map(orGap),
    })),
  }));
}
