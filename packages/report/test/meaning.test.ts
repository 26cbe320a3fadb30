// A result says what its figures mean.
import { LAYER_NAMES, policiesOf } from "@nandlab/config";
import { formatComparison, formatSummary, formatTopic, listCatalog } from "@nandlab/report";
import { renderReport } from "@nandlab/report/html";
import { simulate } from "@nandlab/simulator";
import { expect, test } from "vitest";
import { LAYER_WORDS } from "../dist/layer-facts.js";
import { figureOf, runOf, runsOver } from "./support/reports.js";

const pageOf = (runs) => renderReport({ title: "", runs });
const words = (text) => text.replace(/\s+/g, " ");
const SMALL = "gen:uniform,size=512,span=16MiB,requests=9000";

/** Twenty writes, 64 KiB apart or all at one place, on a drive that never collects garbage. */
async function twentyWrites(offset, length, settings = {}, step = 65536) {
  const writes = Array.from({ length: 20 }, (_, at) => ({ op: "write", offset: offset + at * step, length }));
  const result = await simulate(writes, { "device.capacity": "64MiB", ...settings });
  return { trace: "t", varied: {}, result };
}

test.each([
  ["whole pages", 0, 8192, "1 byte", { Host: 1 }],
  ["an eighth of a page", 0, 512, "8 bytes", { Host: 1, "Small writes": 7 }],
  ["a page that lies across two", 512, 4096, "2 bytes", { Host: 1, "Small writes": 1 }],
])("writes of %s open with their cost, and the bars add up to it", async (_, offset, length, cost, bars) => {
  const run = await twentyWrites(offset, length);
  const sentence = `The drive wrote ${cost} for each byte that the host wrote; 1 is ideal.`;
  const [summary, page] = [formatSummary(run.result), await pageOf([run])];
  expect(summary.split("\n")[0]).toBe(sentence);
  expect(/<p\b[^>]*>(The[^<]*)/.exec(page)[1]).toBe(sentence);
  const { x, series } = figureOf(page, "Programs by cause");
  expect([x.values, series[0].values]).toEqual([Object.keys(bars), Object.values(bars)]);
  expect(/small writes +(\S+)/.exec(summary)?.[1]).toBe(bars["Small writes"]?.toFixed(3));
});

test("small writes that a buffer absorbs cost nothing, and the sentence credits the cache", async () => {
  const { result } = await twentyWrites(0, 512, { "buffer.type": "lru" }, 0);
  // One page of 4,096 bytes for 20 x 512.
  expect(formatSummary(result)).toMatch(
    /^The drive wrote 0.4 bytes .*, thanks to caches\.\n.*\n +host +0\.400 .*\nLatency/,
  );
});

test("a comparison names its ends, and its stacks have the small writes beside GC", async () => {
  const runs = await runsOver({ "device.age": ["steady"], "device.pageSize": [4096, 8192] }, SMALL);
  const totals = runs.map(({ result }) => result.writeAmplification);
  const [least, most] = totals.map((total) => Number(total.toPrecision(3)));
  const ends = new RegExp(`from ${least} \\(.*pageSize=4KiB\\) to ${most} \\(.*pageSize=8KiB\\) bytes`);
  const page = await pageOf(runs);
  for (const text of [page, words(formatComparison(["device.pageSize"], runs))]) expect(text).toMatch(ends);
  const { series } = figureOf(page, "Programs by cause");
  expect(series.map(({ name, values }) => [name, values])).toEqual([
    ["Host", [1, 1]],
    ["Small writes", [7, 15]],
    ["Garbage collection", [expect.closeTo(totals[0] - 8, 2), expect.closeTo(totals[1] - 16, 2)]],
  ]);
});

test("reads alone open with their latency", async () => {
  const runs = await runsOver(
    { "device.readUs": [10, 20] },
    "gen:uniform,span=16MiB,requests=50,writeShare=0",
  );
  expect(formatSummary(runs[0].result)).toMatch(/^No write was measured, and a read took 10 us on average\./);
  expect(await pageOf(runs)).toContain("from 10 us (device.readUs=10) to 20 us (device.readUs=20)");
});

test("the trace's own rate is labelled in a run, and left out of a comparison", async () => {
  const [paced, closed] = [await runOf(), await runOf({ "replay.queueDepth": 1 })];
  expect(formatSummary(paced.result)).toMatch(/100 IOPS.*the trace's own rate/);
  expect(formatSummary(closed.result)).not.toContain("own rate");
  const [pacedPage, closedPage] = [await pageOf([paced]), await pageOf([closed])];
  expect(pacedPage.match(/<dt>IOPS[^<]*/g)).toEqual(["<dt>IOPS at the trace's pace"]);
  expect(closedPage.match(/<dt>IOPS[^<]*/g)).toEqual(["<dt>IOPS"]);
  expect(figureOf(pacedPage, "Throughput over the run").y.name).toBe("Throughput at the trace's pace");
  expect(figureOf(closedPage, "Throughput over the run").y.name).toBe("Throughput");

  const mixed = [{ ...paced, varied: { "replay.queueDepth": null } }, closed];
  const [table, page] = [formatComparison(["replay.queueDepth"], mixed), await pageOf(mixed)];
  for (const text of [words(table), page]) expect(text).toContain("shows no IOPS");
  expect(table).toMatch(/IOPS\nunset .* -\n1 .* [\d,]+\n/);
  expect(page).not.toMatch(/>100(\.\d+)?<\/td>/);
});

test("an overloaded drive's rate is not called the trace's", async () => {
  const { result } = await runOf({ "replay.speed": 1000 });
  expect(formatSummary(result)).toMatch(/IOPS.*overloaded/);
});

test("list defines every column of a comparison in the terminal", async () => {
  const layers = { "ftl.type": ["dftl", "tpftl"], "buffer.type": ["lru", "fab"], "replay.queueDepth": [1] };
  const runs = await runsOver({ ...layers, "device.age": ["steady"], "hostCache.type": ["none", "lru"] });
  const titles = formatComparison([], runs).split("\n")[0].trim().split(/ {2,}/);
  const listed = formatTopic(listCatalog().figures);
  expect(titles.length).toBeGreaterThan(12);
  expect(titles.filter((title) => !listed.includes(`\n  ${title} `))).toEqual([]);
});

test.each(LAYER_NAMES)("the summary's facts of %s are members of one of its policies", (layer) => {
  const members = policiesOf(layer).flatMap(({ results = {} }) => Object.keys(results));
  expect(members).toEqual(expect.arrayContaining(Object.keys(LAYER_WORDS[layer].facts)));
});

test("a counter that two policies define differently has both meanings", async () => {
  const page = await pageOf(await runsOver({ "ftl.type": ["dftl", "leaftl"] }));
  expect(page).toMatch(/ftl\.evictions<.*?>dftl: Entries, [^<]* leaftl: Groups that left/);
});

test("a plugin's counter keeps its name, and takes no built-in meaning", async () => {
  const { result } = await runOf({ "placement.type": "dac" });
  const plugged = { ...result, plugins: [{ layer: "placement", name: "dac", hash: "" }] };
  expect(formatSummary(result)).toContain("pages promoted");
  expect(formatSummary(plugged)).toMatch(/dac, promotions [\d,]+/);
  expect(await pageOf([{ trace: "t", varied: {}, result: plugged }])).not.toContain("hotter region");
});
