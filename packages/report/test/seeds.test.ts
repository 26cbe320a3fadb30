import { formatComparison, summaryCsv } from "@nandlab/report";
import { renderReport, reportFigures } from "@nandlab/report/html";
import { expect, test } from "vitest";
import { ci95, meanOver } from "../dist/estimate.js";
import { runOf, runsOver } from "./support/reports.js";

const { result } = await runOf();
const KEYS = ["gc.type", "seed"];
const near = (value) => expect.closeTo(value, 4);

/** A run for each of the write amplifications, held against greedy. */
function seeded(trace, type, amplifications) {
  return amplifications.map((writeAmplification, seed) => ({
    trace,
    varied: { "gc.type": type, seed },
    baseline: { "gc.type": "greedy" },
    result: { ...result, config: { ...result.config, seed, gc: { type } }, writeAmplification },
  }));
}

function amplifications(runs) {
  const rows = summaryCsv(KEYS, runs)
    .csv.split("\n")
    .map((line) => line.split(","));
  return rows
    .filter(([, , metric]) => metric === "writeAmplification")
    .map(([trace, type, , ...cells]) => [
      trace,
      type,
      ...cells.map((cell) => (cell === "" ? null : Number(cell))),
    ]);
}

const figureOf = (runs, title) => reportFigures(runs).find((figure) => figure.title === title);

// Student's t at 97.5%, from the NIST Engineering Statistics Handbook, 1.3.6.7.2.
test.each([
  [2, 12.706],
  [3, 4.303],
  [5, 2.776],
  [11, 2.228],
  [12, 2.201],
  [31, 2.042],
  [101, 1.984],
])("the interval of %i seeds is %f standard errors", (count, t) => {
  // The numbers 1 to n have a sample variance of n (n + 1) / 12.
  const seeds = new Map(Array.from({ length: count }, (_, seed) => [seed, seed + 1]));
  expect(ci95(meanOver(seeds, Number)) / Math.sqrt((count + 1) / 12)).toBeCloseTo(t, 3);
});

// fifo takes twice as much as greedy on trace a, seed for seed, and eight times as much on b.
const RUNS = [
  ...seeded("a", "greedy", [1, 2, 3]),
  ...seeded("a", "fifo", [2, 4, 6]),
  ...seeded("b", "greedy", [1, 1, 1]),
  ...seeded("b", "fifo", [8, 8, 8]),
];
const MARGIN = 4.302653 / Math.sqrt(3);

test("the summary has each mean, its interval, its ratio to the baseline's, and their geometric mean", () => {
  expect(amplifications(RUNS)).toEqual([
    ["a", "greedy", 2, near(MARGIN), 1],
    ["a", "fifo", 4, near(2 * MARGIN), 2],
    ["b", "greedy", 1, 0, 1],
    ["b", "fifo", 8, 0, 8],
    ["geomean", "greedy", null, null, 1],
    ["geomean", "fifo", null, null, near(4)],
  ]);
});

test("the relative chart has a group for each trace, and the geometric mean last", () => {
  expect(figureOf(RUNS, "Write amplification relative to greedy")).toMatchObject({
    x: { values: ["a", "b", "geomean"] },
    series: [
      { name: "greedy", values: [1, 1, 1] },
      // What a seed does to both runs alike leaves their ratio certain.
      { name: "fifo", values: [2, 8, near(4)], errors: [0, 0, 0] },
    ],
  });
});

test("a ratio to a steady baseline has the interval of its own runs", () => {
  const runs = [...seeded("a", "greedy", [2, 2, 2]), ...seeded("a", "fifo", [2, 4, 6])];
  expect(figureOf(runs, "Write amplification relative to greedy").series[1].errors).toEqual([near(MARGIN)]);
  const rows = formatComparison(KEYS, runs).match(/^fifo +3 +\S+ ± \S+/gm);
  expect(rows.map((row) => row.split(/ {2,}/)[2])).toEqual(["4.000 ± 4.968", "2.000 ± 2.484"]);
});

test("a baseline of zero gives empty cells and a note, and no geometric mean of the other traces", async () => {
  const runs = [...seeded("a", "greedy", [0]), ...seeded("a", "fifo", [3]), ...RUNS.slice(6)];
  const relatives = amplifications(runs).map((row) => row.at(-1));
  expect(relatives).toEqual([null, null, 1, 8, null, null]);
  const texts = [
    summaryCsv(KEYS, runs).notes.join(),
    formatComparison(KEYS, runs.slice(0, 2)),
    (await renderReport({ title: "Zero", runs })).split("<footer>")[0],
  ];
  for (const text of texts) {
    expect(text).toMatch(/left empty where the baseline is zero: write ?amp/i);
    expect(text).not.toMatch(/Infinity|NaN|∞/);
  }
});

test("a baseline whose runs failed gives empty cells and a note", () => {
  const runs = RUNS.slice(3);
  expect(amplifications(runs).map((row) => row.at(-1))).toEqual([null, 1, 8, null, null]);
  expect(summaryCsv(KEYS, runs).notes).toContain(
    "Relative values are left empty where the baseline failed: a.",
  );
});

test("seeds are one point with an interval in every chart and table", async () => {
  const runs = await runsOver({
    "placement.type": ["none", "sepgc"],
    "replay.queueDepth": [1, 4],
    seed: [1, 2, 3],
  });
  const figures = reportFigures(runs);
  expect(figures.map(({ title }) => title)).toEqual(
    expect.arrayContaining(["Mean latency by IOPS", "Programs by cause", "Write latency CDF"]),
  );
  const bare = figures.filter(({ series }) => !series.every((one) => one.errors ?? one.xErrors));
  expect(bare.map(({ title }) => title)).toEqual([]);
  expect(JSON.stringify(figures)).not.toContain("seed");
  const tables = (await renderReport({ title: "Seeds", runs })).match(/<table>.*?<\/table>/gs);
  for (const heading of ["Write amplification", "Stream", "flash.blockErases"])
    expect(
      tables.find((table) => table.includes(`>${heading}<`)),
      heading,
    ).toContain(" ± ");
  expect(tables[0].match(/<tr>/g)).toHaveLength(1 + 4);
});

test("seeds alone are one row", async () => {
  const runs = seeded("a", "fifo", [1, 2, 3]).map(({ baseline: _, ...run }) => ({
    ...run,
    varied: { seed: run.varied.seed },
  }));
  expect(formatComparison(["seed"], runs)).toMatch(/^seeds .*\n3 +2\.000 ± 2\.484 .*\n\n/);
  expect(figureOf(runs, "Programs by cause").x.values).toEqual(["mean of 3 seeds"]);
});
