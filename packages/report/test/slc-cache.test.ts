import { formatComparison, formatSummary } from "@nandlab/report";
import { renderReport } from "@nandlab/report/html";
import { simulate } from "@nandlab/simulator";
import { expect, test } from "vitest";
import { figureOf, figuresOf, runsOver } from "./support/reports.js";

const MIB = 2 ** 20;
const pageOf = (runs) => renderReport({ title: "", runs });

/** 8 MiB in order, onto an erased die that programs a page in 200 us, or in 50 us as SLC. */
async function burst(slcCache) {
  const writes = Array.from({ length: 2048 }, (_, page) => ({
    op: "write",
    offset: page * 4096,
    length: 4096,
  }));
  const result = await simulate(writes, {
    device: { capacity: "64MiB", fill: 0 },
    replay: { queueDepth: 1 },
    slcCache,
  });
  return { trace: "t", varied: { "slcCache.type": slcCache.type }, result };
}

const [plain, cached] = [await burst({ type: "none" }), await burst({ type: "dynamic", size: "2MiB" })];

test("the cache's fill stands beside the throughput, which falls at the time when it is full", async () => {
  const [throughput, fill] = figuresOf(await pageOf([cached]));
  expect([throughput.title, fill.title]).toEqual(["Throughput over time", "SLC cache fill over time"]);
  const [{ x, values: rates }, { x: times, values: mebibytes }] = [throughput.series[0], fill.series[0]];
  expect(times).toEqual(x);
  const full = mebibytes.indexOf(2);
  expect(times[full]).toBeCloseTo(512 * 50e-6, 3);
  expect([rates[full], rates[full + 1]]).toEqual(
    [50e-6, 200e-6].map((seconds) => expect.closeTo(4096 / seconds / MIB)),
  );
  expect(formatSummary(cached.result)).toContain("dynamic, 25.0% of writes went in, 2 MiB left to fold");
});

test("a comparison draws the fill of the runs that have a cache, and the throughput of all", async () => {
  const page = await pageOf([plain, cached]);
  expect(figureOf(page, "Throughput over time").series).toHaveLength(2);
  expect(figureOf(page, "SLC cache fill over time").series).toHaveLength(1);
});

test("a run with no true time has the fill along its requests", async () => {
  const timeline = cached.result.timeline.map((window) => ({ ...window, seconds: null }));
  const [first] = figuresOf(await pageOf([{ ...cached, result: { ...cached.result, timeline } }]));
  expect([first.title, first.series[0].x.at(-1)]).toEqual(["SLC cache fill over the run", 2048]);
});

test("a run without a cache says nothing of one", async () => {
  const body = (await pageOf([plain])).split("<footer>")[0];
  expect(formatSummary(plain.result) + body).not.toMatch(/SLC|[Dd]ense/);
});

test("SLC and dense wear are shown apart, and folding is a part of the write amplification", async () => {
  const axes = {
    "device.overProvisioning": [0.5],
    "slcCache.type": ["static"],
    "slcCache.whenFull": ["wait"],
    "slcCache.size": ["256KiB", "512KiB"],
  };
  const runs = await runsOver(axes, "gen:uniform,span=16MiB,requests=9000");
  const { wear } = runs[0].result;
  expect(wear.slc.max).toBeGreaterThan(wear.max);
  const summary = formatSummary(runs[0].result);
  expect(summary).toContain(`erases a dense block, min ${wear.min}, max ${wear.max}\n`);
  expect(summary).toContain(`erases a block as SLC, min ${wear.slc.min}, max ${wear.slc.max}\n`);
  expect(summary).toMatch(/\n +folding +[01]\.\d{3} /);
  expect(formatComparison(["slcCache.size"], runs)).toMatch(/^slcCache.size .* SLC wear /);
  const page = await pageOf([runs[0]]);
  expect(page).toContain(`<dt>Highest wear</dt><dd>${wear.max}<`);
  expect(page).toContain(`<dt>Highest SLC wear</dt><dd>${wear.slc.max}<`);
  expect(page).toMatch(/>max<.*Only dense use counts.*>slc\.max<.*Only use as SLC cache counts/s);
  expect(figureOf(page, "Wear across blocks").x.name).toBe("Dense wear");
});
