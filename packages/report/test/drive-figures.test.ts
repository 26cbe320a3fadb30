import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { formatComparison, formatResultsCsv, formatSummary } from "@nandlab/report";
import { renderReport } from "@nandlab/report/html";
import { expect, test } from "vitest";
import { figureOf, runOf, runsOver } from "./support/reports.js";

const READS = "gen:uniform,span=16MiB,requests=1000,writeShare=0";

/** The cells of the table that follows a heading or a summary. */
function tableAfter(page, title) {
  const [rows] = /<table>.*?<\/table>/s.exec(page.slice(page.indexOf(`>${title}</`)));
  return rows
    .match(/<tr>.*?<\/tr>/gs)
    .map((row) => [...row.matchAll(/<t[dh]\b[^>]*>(.*?)</g)].map(([, text]) => text));
}

test("one die that reads in 25 us gives 40,000 IOPS at any depth, and the latency grows with the depth", async () => {
  const runs = await runsOver({ "replay.queueDepth": [1, 2, 4] }, READS);
  const page = await renderReport({ title: "", runs });
  expect(figureOf(page, "IOPS by replay.queueDepth")).toMatchObject({
    x: { values: [1, 2, 4] },
    series: [{ values: [40_000, 40_000, 40_000] }],
  });
  const [{ x, values }] = figureOf(page, "p99 latency by IOPS").series;
  expect(x).toEqual([40_000, 40_000, 40_000]);
  expect(values).toEqual([25, 50, 100].map((us) => expect.closeTo(us, 0)));
  const table = formatComparison(["replay.queueDepth"], runs);
  expect(table).toMatch(/^replay.queueDepth +read mean +read p99 +p99\.99\n1( +25 us\*){3}\n/);
  expect(table).toContain("The same in every row: flash busy 25 ms, IOPS 40,000.");
  expect(formatResultsCsv([], runs)).toContain("throughput.iops");
});

test("latency is drawn against the speed, and against the IOPS that it brings", async () => {
  const page = await renderReport({ title: "", runs: await runsOver({ "replay.speed": [1, 2, 4] }, READS) });
  expect(figureOf(page, "p99 latency by replay.speed").x.values).toEqual([1, 2, 4]);
  const [{ x }] = figureOf(page, "p99 latency by IOPS").series;
  expect(x.map((iops) => iops / x[0])).toEqual([1, 2, 4].map((speed) => expect.closeTo(speed, 1)));
});

test("a lifetime is compared in years on a trace's clock, and in bytes where the drive sets the pace", async () => {
  const worn = { "device.age": ["steady"], "device.endurance": [3000], "wearLeveling.type": ["static"] };
  const over = (axes) => runsOver({ ...worn, ...axes }, "gen:uniform,span=16MiB,requests=9000");
  const clocked = await over({ "replay.speed": [0.00001, 0.00002] });
  expect(formatComparison(["replay.speed"], clocked)).toMatch(/lifetime\n.* years\*\n.* years\n/);
  expect(formatSummary(clocked[0].result)).toMatch(/[\d.]+ years at this run's [\d.]+ \w+\/s/);
  for (const pace of [{ "replay.queueDepth": [1] }, { "replay.speed": [1000] }]) {
    const runs = await over({ ...pace, "device.overProvisioning": [0.1, 0.3] });
    expect(formatComparison(["device.overProvisioning"], runs)).toMatch(/lifetime\n.* GiB\n.* GiB\*\n/);
    expect(formatSummary(runs[0].result)).toMatch(/if it writes [\d.]+ MiB\/s nonstop/);
  }
});

test("a trace's own rate is not drawn as if it were the drive's", async () => {
  const page = await renderReport({ title: "", runs: await runsOver({ "device.readUs": [25, 50] }, READS) });
  expect(figureOf(page, "p99.99 latency by device.readUs")).toBeDefined();
  expect(figureOf(page, "IOPS by device.readUs")).toBeUndefined();
});

test("a placement's streams get a table, alone and in a comparison", async () => {
  const trace = "gen:uniform,span=16MiB,requests=5000";
  const [plain, placed] = await runsOver({ "placement.type": ["none", "sepgc"] }, trace);
  const moved = placed.result.flash.programsByCause.gc.toLocaleString("en");
  const alone = tableAfter(await renderReport({ title: "", runs: [placed] }), "Streams");
  expect(alone.map((row) => row.slice(0, 3))).toEqual([
    ["Stream", "Pages written", "Pages moved in"],
    ["0", "5,000", "0"],
    ["1", "0", moved],
  ]);
  const beside = tableAfter(await renderReport({ title: "", runs: [plain, placed] }), "Streams");
  expect(beside.slice(1)).toEqual(alone.slice(1).map((row) => ["sepgc", ...row]));
  expect(await renderReport({ title: "", runs: [await runOf()] })).not.toContain(">Streams<");
});

test("the fifty busiest volumes get a row each, and the others are counted", async () => {
  const folder = mkdtempSync(`${tmpdir()}/nandlab-volumes-`);
  // Host n has n writes, a second apart.
  const hosts = Array.from({ length: 52 }, (_, host) => Array(host + 1).fill(`h${host + 1}`)).flat();
  const lines = hosts.map((host, second) => `${12816637200 + second}0000000,${host},0,Write,0,4096,1\n`);
  writeFileSync(`${folder}/t.csv`, lines.join(""));
  const run = await runOf({ "device.capacity": "1GiB" }, `${folder}/t.csv`);
  rmSync(folder, { recursive: true });
  const rows = tableAfter(await renderReport({ title: "", runs: [run] }), "Volumes");
  expect(rows).toHaveLength(52);
  expect(rows).toContainEqual([
    "h3_0",
    "3",
    "12 KiB",
    "0 B",
    expect.stringMatching(/ B\/s$/),
    "200 µs",
    "200 µs",
    "200 µs",
    "-",
    "200 µs",
  ]);
  expect(rows.map(([name]) => name)).not.toContain("h2_0");
  expect(rows.at(-1)).toEqual(["and 2 less busy, in the JSON result"]);
});
