// Sections 5.2 and 5.3: the buffers at several sizes, on BAST and on FAST.
import { formatSize, MIB } from "@nandlab/config";
import type { Claim } from "@nandlab/report";
import type { Figure } from "@nandlab/report/html";
import type { Result } from "@nandlab/simulator";
import type { Grid, Lab } from "../lab.js";
import { type Finding, inSection, orGap, unless } from "../paper.js";
import { always, atMost, type Case, crossover, isLess, near, percent, relative } from "../rules.js";
import { neverFills, neverMerges } from "./guards.js";
import { BUFFERS, type Buffer, ftlOf, MAIN_SIZE, runOf, throughput, type Workload } from "./set-up.js";

const SIZES = [4, 8, 16, 32, 64, 128].map((size) => size * MIB);
const BASELINES = ["fab", "bplru"] as const;
const ON_BAST = [...BASELINES, "hitstat"] as const;
const ON_FAST = [...ON_BAST, "hitstat-adj"] as const;
type Runs = Grid<number, Buffer>;
type Measure = (result: Result) => number;

// The figures at 32 MB, from sections 5.2, 5.4 and 6.
const GROUPS = { fab: 0.581, bplru: 0.713 };
const SOON_UPDATED = { fab: 0.59, bplru: 0.287, hitstat: 0.257 };
const OF_40_PAGES = { fab: 0.178, bplru: 0.255, hitstat: 0.387 };
export const SPEEDUPS = { bast: { fab: 1.139, bplru: 1.28 }, fast: { fab: 1.332, bplru: 1.386 } };
const FULL_MERGE_ERASES = { fab: 0.899, bplru: 0.761, hitstat: 0.148, "hitstat-adj": 0.161 };

const ofBuffer =
  (name: string): Measure =>
  ({ buffer }) =>
    buffer[name] ?? Number.NaN;
const quotient =
  (part: Measure, whole: Measure): Measure =>
  (result) =>
    part(result) / whole(result);
const inPercent =
  (measure: Measure): Measure =>
  (result) =>
    100 * measure(result);
const groups = ofBuffer("flushedGroups");
const sectorHits = ofBuffer("sectorHitRatio");
const updatedWithin = (flushes: number) =>
  quotient(ofBuffer(`updatedWithin${flushes}`), ofBuffer("updatedGroups"));
const largeGroups = quotient(ofBuffer("groupsOfAQuarter"), groups);
const utilization: Measure = ({ ftl }) => ftl.logUtilization ?? Number.NaN;
const overhead: Measure = ({ ftl }) => ftl.overheadPageShare ?? Number.NaN;
const erases: Measure = ({ flash }) => flash.blockErases;
const programs: Measure = ({ flash }) => flash.pagePrograms;
const mibPerSecond: Measure = (result) => throughput(result) / MIB;

function ratio(runs: Runs, measure: Measure, buffer: Buffer, base: Buffer): number {
  return measure(runs.at(MAIN_SIZE, buffer)) / measure(runs.at(MAIN_SIZE, base));
}

/** For each size, whether `buffer` has less of the measure than all the others. */
function isBelow(runs: Runs, measure: Measure, buffer: Buffer, others: readonly Buffer[]): Case[] {
  return runs.rows.map((size) =>
    isLess(measure(runs.at(size, buffer)), Math.min(...others.map((other) => measure(runs.at(size, other))))),
  );
}

/** Judges the sizes at which BPLRU does the work in question, which must include 32 MB. */
function guarded(runs: Runs, guard: typeof neverFills, claimsOf: (runs: Runs) => Claim[]): Claim[] {
  const why = guard(runs.at(MAIN_SIZE, "bplru"));
  if (why !== undefined) return unless(why, claimsOf(runs));
  return claimsOf(runs.only((size) => guard(runs.at(size, "bplru")) === undefined));
}

function bufferClaims(runs: Runs): Claim[] {
  return inSection("5.2", [
    ...BASELINES.map((base) => ({
      claim: `32 MB: HitStat's flushed groups, of ${BUFFERS[base]}'s`,
      ...relative(GROUPS[base], ratio(runs, groups, "hitstat", base), percent),
    })),
    { claim: "HitStat flushes the fewest groups", ...always(isBelow(runs, groups, "hitstat", BASELINES)) },
    ...ON_BAST.map((buffer) => ({
      claim: `32 MB: ${BUFFERS[buffer]}'s group updates that come within 2,000 flushes`,
      ...near(SOON_UPDATED[buffer], updatedWithin(2000)(runs.at(MAIN_SIZE, buffer)), percent),
    })),
    ...ON_BAST.map((buffer) => ({
      claim: `32 MB: ${BUFFERS[buffer]}'s groups of at least 40 pages (ours: 32)`,
      ...near(OF_40_PAGES[buffer], largeGroups(runs.at(MAIN_SIZE, buffer)), percent),
    })),
    {
      claim: "HitStat's sector hit ratio is above FAB's",
      ...always(isBelow(runs, sectorHits, "fab", ["hitstat"])),
    },
    {
      claim: "HitStat's sector hit ratio is below BPLRU's",
      ...always(isBelow(runs, sectorHits, "hitstat", ["bplru"])),
    },
  ]);
}

function blockMapClaims(block: Runs): Claim[] {
  return inSection("5.3.1", [
    {
      claim: "Block map, 32 MB: HitStat is faster than BPLRU",
      ...always(isBelow(block, throughput, "bplru", ["hitstat"])),
    },
    {
      claim: "Block map, 32 MB: BPLRU is faster than FAB",
      ...always(isBelow(block, throughput, "fab", ["bplru"])),
    },
  ]);
}

function bastClaims(bast: Runs): Claim[] {
  const used = ON_BAST.flatMap((buffer) => bast.down(buffer, utilization)).filter(Number.isFinite);
  return inSection("5.3.2", [
    ...BASELINES.map((base) => ({
      claim: `BAST, 32 MB: HitStat's throughput over ${BUFFERS[base]}'s`,
      ...relative(SPEEDUPS.bast[base], ratio(bast, throughput, "hitstat", base)),
    })),
    { claim: "BAST: the highest utilisation of log blocks", ...atMost(0.45, Math.max(...used), percent) },
  ]);
}

function fastClaims(fast: Runs): Claim[] {
  return [
    ...inSection("5.3.3", [
      ...BASELINES.map((base) => ({
        claim: `FAST, 32 MB: HitStat(adj)'s throughput over ${BUFFERS[base]}'s`,
        ...relative(SPEEDUPS.fast[base], ratio(fast, throughput, "hitstat-adj", base)),
      })),
      {
        claim: "FAST: HitStat(adj) erases less than FAB and BPLRU",
        ...always(isBelow(fast, erases, "hitstat-adj", BASELINES)),
      },
      {
        claim: "FAST: HitStat(adj) has the least share of overhead pages",
        ...always(isBelow(fast, overhead, "hitstat-adj", BASELINES)),
      },
      {
        claim: "FAST: the buffer size at which FAB overtakes BPLRU",
        ...crossover(20 * MIB, fast.rows, isBelow(fast, throughput, "bplru", ["fab"]), formatSize),
      },
    ]),
    ...ON_FAST.map((buffer) => {
      const { ftl, flash } = fast.at(MAIN_SIZE, buffer);
      return {
        section: "5.4",
        claim: `FAST, 32 MB: the share of ${BUFFERS[buffer]}'s erases that full merges cause`,
        ...near(FULL_MERGE_ERASES[buffer], 1 - (ftl.switchMerges ?? 0) / flash.blockErases, percent),
      };
    }),
  ];
}

function curves(runs: Runs, figure: string, title: string, y: Figure["y"], measure: Measure): Figure {
  return {
    title,
    subtitle: `The thesis's Figure ${figure}`,
    kind: "line",
    x: { name: "Buffer size", unit: "bytes", scale: "log", values: runs.rows },
    y,
    series: runs.columns.map((buffer) => ({
      name: BUFFERS[buffer],
      values: runs.down(buffer, measure).map(orGap),
    })),
  };
}

/** Marks the baselines at 32 MB, where the thesis's ratios put them beside our `reference`. */
function withRatios(
  figure: Figure,
  reference: number,
  ratios: Record<(typeof BASELINES)[number], number>,
): Figure {
  if (!Number.isFinite(reference)) return figure;
  return {
    ...figure,
    subtitle: `${figure.subtitle}. Marks are its ratios, taken from our HitStat`,
    marks: BASELINES.map((base) => ({
      series: BUFFERS[base],
      x: MAIN_SIZE,
      y: reference / ratios[base],
      yIs: "derived",
    })),
  };
}

/** Figures 14, 15b and 16a, which describe the groups that a buffer of 32 MB flushes. */
function groupFigures(bast: Runs): Figure[] {
  const each = (series: (result: Result) => Omit<Figure["series"][number], "name">): Figure["series"] =>
    ON_BAST.map((buffer) => ({ name: BUFFERS[buffer], ...series(bast.at(MAIN_SIZE, buffer)) }));
  const marks = (x: number, y: (buffer: (typeof ON_BAST)[number]) => number): Figure["marks"] =>
    ON_BAST.map((buffer) => ({ series: BUFFERS[buffer], x, y: 100 * y(buffer) }));
  const intervals = [200, 2000, 20_000];
  const atLeast = ["AnEighth", "AQuarter", "AHalf", "ABlock"].map((size) =>
    quotient(ofBuffer(`groupsOf${size}`), groups),
  );
  return [
    {
      title: "Flushed groups against their update interval",
      subtitle: "The thesis's Figure 14, with 32 MB",
      kind: "line",
      x: { name: "Flushed groups", values: [] },
      y: { name: "Updates within 2,000 flushes", unit: "%", max: 100 },
      series: each((result) => ({ x: [groups(result)], values: [orGap(100 * updatedWithin(2000)(result))] })),
    },
    {
      title: "Group update interval",
      subtitle: "The thesis's Figure 15b, with 32 MB",
      kind: "line",
      x: { name: "Flushes since the block's last, at most", scale: "log", values: intervals },
      y: { name: "Group updates", unit: "%", max: 100 },
      series: each((result) => ({
        values: intervals.map((flushes) => orGap(100 * updatedWithin(flushes)(result))),
      })),
      marks: marks(2000, (buffer) => SOON_UPDATED[buffer]),
    },
    {
      title: "Size of flushed groups",
      subtitle: "The thesis's Figure 16a, with 32 MB",
      kind: "line",
      x: { name: "Pages, fewer than", values: [16, 32, 64, 128] },
      y: { name: "Groups", unit: "%", max: 100 },
      series: each((result) => ({ values: atLeast.map((share) => orGap(100 - 100 * share(result))) })),
      marks: marks(40, (buffer) => 1 - OF_40_PAGES[buffer]),
    },
  ];
}

function figuresOf(bast: Runs, fast: Runs): Figure[] {
  const speed = { name: "Write throughput", unit: "MiB/s" };
  const share = (name: string) => ({ name, unit: "%" });
  return [
    withRatios(
      curves(bast, "15a", "Flushed groups", { name: "Groups" }, groups),
      groups(bast.at(MAIN_SIZE, "hitstat")),
      GROUPS,
    ),
    ...groupFigures(bast),
    curves(bast, "16b", "Sector hit ratio", share("Hits"), inPercent(sectorHits)),
    curves(bast, "17a", "Erases on BAST", { name: "Block erases" }, erases),
    curves(bast, "17b", "Page writes on BAST", { name: "Pages" }, programs),
    withRatios(
      curves(bast, "17c", "Throughput on BAST", speed, mibPerSecond),
      mibPerSecond(bast.at(MAIN_SIZE, "hitstat")),
      SPEEDUPS.bast,
    ),
    curves(bast, "17d", "BAST's log blocks", share("Used"), inPercent(utilization)),
    curves(fast, "18a", "Erases on FAST", { name: "Block erases" }, erases),
    curves(fast, "18b", "Page writes on FAST", { name: "Pages" }, programs),
    withRatios(
      curves(fast, "18c", "Throughput on FAST", speed, mibPerSecond),
      mibPerSecond(fast.at(MAIN_SIZE, "hitstat-adj")),
      SPEEDUPS.fast,
    ),
    curves(fast, "18d", "Overhead pages in FAST's logs", share("Logged pages"), inPercent(overhead)),
  ];
}

export async function bufferSizes(lab: Lab, workload: Workload, sizes = SIZES): Promise<Finding> {
  const [block, bast, fast] = await Promise.all([
    lab.grid<number, Buffer>([MAIN_SIZE], ON_BAST, (size, type) =>
      runOf(workload, { type: "block" }, { type, size }),
    ),
    lab.grid<number, Buffer>(sizes, ON_BAST, (size, type) => runOf(workload, ftlOf("bast"), { type, size })),
    lab.grid<number, Buffer>(sizes, ON_FAST, (size, type) => runOf(workload, ftlOf("fast"), { type, size })),
  ]);
  return {
    claims: [
      ...guarded(bast, neverFills, bufferClaims),
      ...unless(neverFills(bast.at(MAIN_SIZE, "bplru")), blockMapClaims(block)),
      ...guarded(bast, neverMerges, bastClaims),
      ...guarded(fast, neverMerges, fastClaims),
    ],
    figures: figuresOf(bast, fast),
  };
}
