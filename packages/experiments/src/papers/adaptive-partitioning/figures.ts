import { MIB } from "@nandlab/config";
import type { Figure } from "@nandlab/report/html";
import type { Result } from "@nandlab/simulator";
import { orGap } from "../paper.js";
import { BEST_SHARES } from "./claims.js";
import { bestOf, flashUs, MAIN_DRAM, RULES, type Rules, SHARES, type Splits } from "./splits.js";

type Measure = (result: Result) => number | null | undefined;

const percentOf = (share: number): number => Math.round(share * 1000) / 10;
const SHARE_AXIS = { name: "Mapping share of DRAM", unit: "%", values: SHARES.map(percentOf), max: 100 };

const adaptiveRuns = ({ adaptive }: Splits): [name: string, result: Result][] =>
  (Object.keys(RULES) as Rules[]).map((rules) => [`adaptive, ${RULES[rules]}`, adaptive[rules]]);

/** The static splits as a line, and each adaptive run as a point at its mean share. */
function againstSplit(splits: Splits, measure: (result: Result) => number): Figure["series"] {
  const size = `${splits.dram / MIB} MB`;
  return [
    { name: `static, ${size}`, values: splits.statics.map(measure) },
    ...adaptiveRuns(splits).map(([name, result]) => ({
      name: `${name}, ${size}`,
      x: [percentOf(result.partition.mappingShare as number)],
      values: [measure(result)],
    })),
  ];
}

/** `sizes` are one workload and FTL, with each size of DRAM. */
function operationTime(main: Splits, sizes: readonly Splits[]): Figure {
  const { ftl, workload, statics } = main;
  const longestUs = Math.max(
    1,
    ...sizes.flatMap((one) => [...one.statics, ...Object.values(one.adaptive)].map(flashUs)),
  );
  const best = workload.kind && BEST_SHARES[ftl.type][workload.kind];
  const y = flashUs(statics[bestOf(main)] as Result) / longestUs;
  return {
    title: `Operation time against the split: ${ftl.name}, ${workload.name}`,
    subtitle: `The paper's Figure ${ftl.figures.time}${best ? ". The mark is its best share, at our least time" : ""}`,
    kind: "line",
    x: SHARE_AXIS,
    y: { name: "Flash time over the longest" },
    series: sizes.flatMap((one) => againstSplit(one, (result) => flashUs(result) / longestUs)),
    marks: best ? [{ series: "static, 16 MB", x: percentOf(best), y, yIs: "ours" }] : [],
  };
}

const RATIOS: Record<string, Measure> = {
  "buffer read hits": ({ buffer, host }) => Number(buffer.readHits) / host.pageReads,
  "buffer write hits": ({ buffer, host }) => Number(buffer.writeHits) / host.pageWrites,
  "map read hits": ({ ftl }) => ftl.readHitRatio,
  "map write hits": ({ ftl }) => ftl.writeHitRatio,
  "log write hits": ({ ftl }) => ftl.logWriteHitRatio,
};
const COUNTS: Record<string, Measure> = {
  "flash reads": ({ flash }) => flash.pageReads,
  "flash writes": ({ flash }) => flash.pagePrograms,
  "data pages copied": ({ ftl }) => ftl.dataPagesMoved,
  "translation pages copied": ({ ftl }) => ftl.translationPagesMoved,
  "pages copied by merges": ({ flash }) => flash.programsByCause.merge,
};

function effects({ ftl, workload, statics }: Splits): Figure {
  const series = Object.entries({ ...RATIOS, ...COUNTS }).flatMap(([name, measure]) => {
    const values = statics.map((result) => measure(result) ?? Number.NaN);
    const whole = name in COUNTS ? Math.max(...values) : 1;
    return values.some((value) => value > 0)
      ? { name, values: values.map((value) => orGap(value / whole)) }
      : [];
  });
  return {
    title: `Effects of the split: ${ftl.name}, ${workload.name}`,
    subtitle: `The paper's Figure ${ftl.figures.effects}, with 16 MB`,
    kind: "line",
    x: SHARE_AXIS,
    y: { name: "Hit ratio, or count over the largest", max: 1 },
    series,
  };
}

function throughput(splits: Splits): Figure {
  const { ftl, workload, statics } = splits;
  const worst = statics.reduce((slowest, one) => (flashUs(one) > flashUs(slowest) ? one : slowest));
  const runs = [
    ...adaptiveRuns(splits),
    ["best static", statics[bestOf(splits)] as Result],
    ["worst static", worst],
  ] as const;
  return {
    title: `Throughput by period: ${ftl.name}, ${workload.name}`,
    subtitle: "The paper's Figure 8, with 16 MB",
    kind: "line",
    x: { name: "Requests", values: worst.timeline.map((window) => window.requests) },
    y: { name: "Throughput", unit: "MiB/s" },
    series: runs.map(([name, { timeline }]) => ({
      name,
      values: timeline.map(({ throughputBytesPerSecond: rate }) => (rate === null ? null : rate / MIB)),
    })),
  };
}

function erases(splits: Splits): Figure {
  return {
    title: `Erases against the split: ${splits.ftl.name}, ${splits.workload.name}`,
    subtitle: `The paper's Figure ${splits.ftl.figures.erases}`,
    kind: "line",
    x: SHARE_AXIS,
    y: { name: "Block erases" },
    series: againstSplit(splits, ({ flash }) => flash.blockErases),
  };
}

export function figuresOf(all: readonly Splits[]): Figure[] {
  const main = all.filter(({ dram }) => dram === MAIN_DRAM);
  const sizesOf = ({ ftl, workload }: Splits): Splits[] =>
    all.filter((one) => one.ftl === ftl && one.workload === workload);
  return [
    ...main.map((splits) => operationTime(splits, sizesOf(splits))),
    ...[effects, throughput, erases].flatMap((draw) => main.map(draw)),
  ];
}
