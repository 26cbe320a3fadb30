import { formatComparison, formatResultsCsv, formatSummary } from "@nandlab/report";
import { renderReport } from "@nandlab/report/html";
import { simulate } from "@nandlab/simulator";
import { expect, test } from "vitest";
import { figureOf } from "./support/reports.js";

/** Of 100 reads of 25 us, one comes 50 us into a program. */
async function runOf(programUs, explain = true) {
  const request = (op, timeUs, page) => ({ op, timeUs, offset: page * 4096, length: 4096 });
  const reads = Array.from({ length: 100 }, (_, at) => request("read", 50 + 1000 * at, 9));
  const result = await simulate([request("write", 0, 0), ...reads], {
    explain,
    device: { capacity: "16MiB", programUs },
  });
  return { trace: "t", varied: { "device.programUs": programUs }, result };
}

const [fast, slow, plain] = [await runOf(200), await runOf(400), await runOf(300, false)];
const words = (text) => text.replace(/\s+/g, " ");
const pageOf = (...runs) => renderReport({ title: "t", runs });

test("the summary has the parts, and says what makes the tail", () => {
  expect(words(formatSummary(fast.result))).toContain(
    "Latency parts read mean slowest 1% write mean slowest 1% own flash work 25 us 25 us 200 us 200 us " +
      "behind data 1.5 us 150 us 0 us 0 us total 26.5 us 175 us 200 us 200 us " +
      "The slowest 1% of reads spend 86% of their time behind other requests' data; " +
      "the slowest 1% of writes spend 100% of their time on their own flash work.",
  );
});

test("a report draws the parts by percentile, as far as there are requests", async () => {
  const page = await pageOf(fast);
  const { x, series } = figureOf(page, "Parts of read latency by percentile");
  expect([x.values[0], x.values.at(-1), x.values.length]).toEqual(["p0–50: 25 µs", "p99–99.9: 175 µs", 6]);
  expect(series.map(({ name }) => name)).toEqual(["Own flash work", "Behind data"]);
  expect(series[1].values.at(-1)).toBeCloseTo((100 * 150) / 175, 3);
  expect(page).toContain("reads spend 86% of their time");
  expect(figureOf(page, "Read p99 over the run")).toBeDefined();
  expect(figureOf(page, "Busy share of the dies over the run")).toBeDefined();
});

test("a comparison has the parts side by side, even if one run has none", async () => {
  expect(words(formatComparison(["device.programUs"], [fast, plain, slow]))).toContain(
    "slowest 1% 200 25 us 150 us 300 - - 400 25 us 350 us",
  );
  const { series } = figureOf(await pageOf(fast, plain, slow), "Parts of read latency: slowest 1%");
  expect(series[1].values.filter(Boolean)).toEqual([150, 350]);
  const [header, row] = formatResultsCsv([], [fast, plain])
    .split("\n")
    .map((line) => line.split(","));
  expect(Number(row[header.indexOf("latencyParts.read.tail.behindHost")])).toBeCloseTo(150, 6);
});

test("a stored result with no parts and an older timeline shows none of them", async () => {
  const timeline = plain.result.timeline.map(
    ({ readP99Us, writeP99Us, busyShare, gcShare, ...older }) => older,
  );
  const old = { ...plain, result: { ...plain.result, timeline } };
  const page = await pageOf(old);
  expect(figureOf(page, "Mean latency over the run")).toBeDefined();
  expect(figureOf(page, "Read p99 over the run")).toBeUndefined();
  const texts = [page, formatSummary(old.result), formatComparison([], [old]), formatResultsCsv([], [old])];
  expect(texts.join()).not.toMatch(/Parts of|Latency parts|latencyParts/);
});
