import { formatComparison } from "@nandlab/report";
import { renderReport } from "@nandlab/report/html";
import { expect, test } from "vitest";
import { figureOf, runOf, runsOver } from "./support/reports.js";

const { result } = await runOf();

function placed(type, writeAmplification, others = {}) {
  const config = { ...result.config, placement: { type } };
  return {
    trace: "t",
    varied: { "placement.type": type, ...others },
    result: { ...result, config, writeAmplification },
  };
}

function cached(type, replacement, misses) {
  const config = { ...result.config, ftl: { type, replacement } };
  const varied = { "ftl.type": type, ...(replacement && { "ftl.replacement": replacement }) };
  const ftl = misses === undefined ? {} : { lookups: 1000, hits: 1000 - misses };
  return { trace: "t", varied, result: { ...result, config, ftl } };
}

function lastColumn(runs) {
  const rows = formatComparison(Object.keys(runs[0].varied), runs).split("\n");
  return rows.slice(1, runs.length + 1).map((row) => row.split(" ").at(-1));
}

test("the gap to oracle starts at no placement, and a policy may fall outside it", async () => {
  const runs = [placed("none", 4), placed("sepgc", 3.5), placed("fk", 4.2), placed("oracle", 2)];
  expect(lastColumn(runs)).toEqual(["0.0%", "25.0%", "-10.0%", "100.0%"]);
  const page = await renderReport({ title: "Placements", runs });
  expect(page).toContain('data-value="0.25">25.0%');
  expect(page).toContain("from no placement (0%) to oracle");
});

test("each run is held against the bound that has its other settings", () => {
  const runs = [
    [1, 5, 4, 1],
    [2, 3, 2, 1],
  ].flatMap(([choices, ...amplifications]) =>
    ["none", "dac", "oracle"].map((type, index) =>
      placed(type, amplifications[index], { "gc.choices": choices }),
    ),
  );
  expect(lastColumn(runs)).toEqual(["0.0%", "25.0%", "100.0%", "0.0%", "50.0%", "100.0%"]);
});

test("without the plain policy the gap starts at the worst, and says so", () => {
  const runs = [placed("sepgc", 3), placed("dac", 2.5), placed("oracle", 2)];
  expect(lastColumn(runs)).toEqual(["0.0%", "50.0%", "100.0%"]);
  expect(formatComparison(["placement.type"], runs)).toContain("from the worst policy (0%)");
});

test("the gap to optimal is in misses, and an FTL that has none is left out", () => {
  const runs = [
    cached("dftl", "lru", 500),
    cached("dftl", "optimal", 300),
    cached("tpftl", undefined, 200),
    cached("page"),
  ];
  expect(lastColumn(runs)).toEqual(["0.0%", "100.0%", "150.0%", "-"]);
});

test("the gap to optimal is found for both caches at once, each against its own bound", async () => {
  const both = (map, misses, data, hitRatio) => {
    const { varied, result } = cached("dftl", map, misses);
    const config = { ...result.config, buffer: { type: "cache", replacement: data } };
    return {
      trace: "t",
      varied: { ...varied, "buffer.replacement": data },
      result: { ...result, config, buffer: { hitRatio } },
    };
  };
  const runs = [
    ["lru", 500],
    ["optimal", 300],
  ].flatMap((map) =>
    [
      ["lru", 0.2],
      ["sieve", 0.3],
      ["optimal", 0.6],
    ].map((data) => both(...map, ...data)),
  );
  expect(lastColumn(runs)).toEqual(["0.0%", "25.0%", "100.0%", "0.0%", "25.0%", "100.0%"]);
  const barsOf = (page, measure) => figureOf(page, `Gap to optimal closed in ${measure}`).series[0].values;
  const page = await renderReport({ title: "Both", runs });
  expect(barsOf(page, "mapping misses")).toEqual([0, 0, 0, 100, 100, 100]);
  expect(barsOf(page, "buffer misses")).toEqual([0, 25, 100, 0, 25, 100]);
});

test("a bound that gains nothing has no column", () => {
  expect(formatComparison(["placement.type"], [placed("none", 1), placed("oracle", 1)])).not.toContain("gap");
});

test.each([
  [{ "placement.type": ["none", "oracle"] }],
  [{ "ftl.type": ["dftl"], "ftl.mappingCache": [8192], "ftl.replacement": ["lru", "optimal"] }],
  [{ "buffer.type": ["cache"], "buffer.size": ["1MiB"], "buffer.replacement": ["lru", "optimal"] }],
])("real runs of %j span the gap", async (axes) => {
  const runs = await runsOver(axes, "gen:zipf,span=32MiB,requests=20000");
  expect(lastColumn(runs)).toEqual(["0.0%", "100.0%"]);
});
