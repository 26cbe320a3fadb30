import { readFile } from "node:fs/promises";
import { renderReport, renderStudy, reportFigures } from "@nandlab/report/html";
import { createSimulator } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { figureOf, figuresOf, MARKUP, runOf, runsOver } from "./support/reports.js";

const render = (runs) => renderReport({ title: "A report", runs });
const titlesOf = (page) => figuresOf(page).map(({ title }) => title);
const namesOf = (figure) => figure.series.map(({ name }) => name);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const closeTo = (value) => expect.closeTo(value, 3);

/** Twenty requests, each of one page and each alone on the device. */
async function byHand(op) {
  const ssd = await createSimulator({ device: { capacity: "64MiB", programUs: 300, readUs: 40 } });
  for (let page = 0; page < 20; page++) ssd.submit({ op, offset: page * 4096, length: 4096 });
  return render([{ trace: "by hand", varied: {}, result: ssd.finish() }]);
}

describe("the report of one run", () => {
  test("draws twenty writes as twenty host programs, each at the program time", async () => {
    const page = await byHand("write");
    const programs = figureOf(page, "Programs by cause");
    expect([programs.x.values, programs.series[0].values]).toEqual([["Host"], [1]]);
    expect(page).toContain("<td>programsByCause.host</td><td>20</td>");
    const latency = figureOf(page, "Latency distribution");
    expect(namesOf(latency)).toEqual(["Writes"]);
    expect(latency.y.unit).toBe("µs");
    expect(new Set(latency.series[0].values)).toEqual(new Set([300]));
    // Twenty requests say nothing of percentiles past the 95th.
    expect(latency.series[0].x.at(-1)).toBe(0.95);
  });

  test("draws a plain CDF: each latency against the share of the requests that stay within it", async () => {
    const ssd = await createSimulator({ device: { capacity: "64MiB", programUs: 300 } });
    for (let at = 0; at < 20; at++)
      ssd.submit({ op: "write", offset: at * 8192, length: at < 15 ? 4096 : 8192 });
    const page = await render([{ trace: "by hand", varied: {}, result: ssd.finish() }]);
    const { x, y, series } = figureOf(page, "Latency CDF");
    expect([x.unit, y.unit, y.max]).toEqual(["µs", "%", 100]);
    const latencyAt = (share) => series[0].x[series[0].values.indexOf(share)];
    expect([5, 75, 80, 100].map(latencyAt)).toEqual([300, 300, 600, 600]);
  });

  test("leaves out the figures that do not apply", async () => {
    const reads = titlesOf(await byHand("read"));
    expect(reads).toContain("Latency distribution");
    expect(reads.filter((title) => /Programs|amplification|hit ratio/.test(title))).toEqual([]);
    const demandPaged = await render([await runOf({ "ftl.type": "dftl" })]);
    expect(titlesOf(demandPaged)).toContain("Mapping hit ratio over the run");
  });

  test("counts every block in the wear histogram, and gives every measured axis a unit", async () => {
    const page = await render([await runOf({ "device.capacity": "16MiB", "device.overProvisioning": 0.25 })]);
    expect(sum(figureOf(page, "Wear across blocks").series[0].values)).toBe(64 * 1.25);
    expect(figuresOf(page).filter(({ y }) => y.unit === undefined)).toEqual([]);
  });

  test("lists the reads and the writes of each job that has any", async () => {
    const run = await runOf();
    const traffic = (requests) => ({
      requests,
      iops: 50,
      bytesPerSecond: 2048,
      latencyUs: { mean: 20, p99: 30, p9999: 40 },
    });
    run.result.jobs = [0, 7].map((reads) => ({ name: "log", read: traffic(reads), write: traffic(9) }));
    const rows = (await render([run])).match(/<tr><td>log.*/g).map((row) => row.match(/[^>]+(?=<\/td>)/g));
    expect(rows.map(([name]) => name)).toEqual(["log: writes", "log#2: reads", "log#2: writes"]);
    expect(rows[1].slice(1)).toEqual(["7", "50", "2 KiB/s", "20 µs", "30 µs", "40 µs"]);
  });

  test("shows the settings as they are typed, the counters and the warnings", async () => {
    const run = await runOf({ "device.pageSize": 8192 });
    run.result.warnings.push({ code: "no-gc", message: "Nothing was collected." });
    const page = await render([run]);
    expect(page).toContain("<td>pageSize</td><td>8KiB</td>");
    expect(page).toContain("<td>requests</td><td>4,000</td>");
    expect(page).toContain("<b>no-gc</b>: Nothing was collected.");
  });
});

describe("the report of a comparison", () => {
  test("stacks each variant's causes to its write amplification", async () => {
    const runs = await runsOver({ "ftl.type": ["page", "dftl"] });
    const { x, series } = figureOf(await render(runs), "Programs by cause");
    expect(x.values).toEqual(["page", "dftl"]);
    const totals = runs.map((_, at) => sum(series.map(({ values }) => values[at])));
    expect(totals).toEqual(runs.map(({ result }) => closeTo(result.writeAmplification)));
    expect(series.find(({ name }) => name === "Translation").values[0]).toBeNull();
  });

  test("draws a varied size as a curve in order, and a variant without it as a level line", async () => {
    const sizes = { "ftl.mappingCache": ["64KiB", "8KiB", "16KiB"] };
    const runs = [
      await runOf({ "ftl.type": "page" }),
      ...(await runsOver({ "ftl.type": ["dftl"], ...sizes })),
    ];
    const [page, large, small, middle] = runs.map(({ result }) => closeTo(result.writeAmplification));
    expect(figureOf(await render(runs), "Write amplification by ftl.mappingCache")).toMatchObject({
      x: { unit: "bytes", scale: "log", values: [8192, 16384, 65536] },
      series: [
        { name: "page", values: [page, page, page] },
        { name: "dftl", values: [small, middle, large] },
      ],
    });
  });

  test("draws five FTLs at four sizes as five lines, and sets the five side by side at each size", async () => {
    const [ftls, sizes] = [
      ["dftl", "cdftl", "sftl", "tpftl"],
      ["16KiB", "32KiB", "64KiB", "128KiB"],
    ];
    const runs = [
      await runOf({ "ftl.type": "page" }),
      ...(await runsOver({ "ftl.type": ftls, "ftl.mappingCache": sizes })),
    ];
    const figures = figuresOf(await render(runs));
    const titled = (title) => figures.filter((figure) => figure.title === title);
    expect(titled("Write amplification by ftl.mappingCache").map(namesOf)).toEqual([["page", ...ftls]]);
    expect(titled("Wear across blocks").map((figure) => [figure.subtitle, namesOf(figure)])).toEqual(
      sizes.map((size) => [`mappingCache ${size}`, ["page", ...ftls]]),
    );
    expect(reportFigures(runs).map(({ title, subtitle }) => [title, subtitle])).toEqual(
      figures.map(({ title, subtitle }) => [title, subtitle]),
    );
  });

  test("gives a curve a series for each combination of the other settings, and a gap for a missing run", async () => {
    const runs = await runsOver({
      "gc.type": ["greedy", "fifo"],
      "ftl.type": ["page", "dftl"],
      "device.overProvisioning": [0.1, 0.2],
    });
    const page = await render(runs.slice(1));
    const curve = figureOf(page, "Write amplification by device.overProvisioning");
    expect(namesOf(curve)).toEqual(["gc greedy, page", "gc greedy, dftl", "gc fifo, page", "gc fifo, dftl"]);
    expect(curve.series[0].values[0]).toBeNull();
  });

  test.each([
    [
      ["a/web.csv", "b/mail.csv"],
      ["web.csv", "mail.csv"],
    ],
    [
      ["a/web.csv", "b/web.csv"],
      ["a/web.csv", "b/web.csv"],
    ],
    [
      ["gen:zipf,span=1GiB,size=4KiB", "gen:zipf,span=1GiB,size=8KiB"],
      ["gen:zipf,size=4KiB", "gen:zipf,size=8KiB"],
    ],
  ])("calls the traces %j by the short names %j", async (traces, names) => {
    const run = await runOf();
    const page = await render(traces.map((trace) => ({ ...run, trace })));
    expect(figureOf(page, "Write amplification by trace").x.values).toEqual(names);
  });

  test.each([
    [1, 2, 1],
    [1, 3, 3],
    [3, 4, 6],
    [5, 4, 25],
    [60, 1, 1],
  ])(
    "shows each of %i traces x %i x %i variants once, with ten series a chart at most",
    async (...counts) => {
      const { result } = await runOf();
      const [traces, erasures, times] = counts.map((length) =>
        Array.from({ length }, (_, index) => index + 1),
      );
      const runs = traces.flatMap((trace) =>
        erasures.flatMap((eraseUs) =>
          times.map((readUs) => ({
            trace: `${trace}.csv`,
            varied: { "device.eraseUs": eraseUs, "device.readUs": readUs },
            result: {
              ...result,
              config: { ...result.config, device: { ...result.config.device, eraseUs, readUs } },
            },
          })),
        ),
      );
      const figures = figuresOf(await render(runs));
      expect(Math.max(...figures.map(({ series }) => series.length))).toBeLessThanOrEqual(10);
      const shown = figures
        .filter(({ title }) => title === "Wear across blocks")
        .flatMap((figure) => namesOf(figure).map((name) => `${figure.subtitle}: ${name}`));
      expect([shown.length, new Set(shown).size]).toEqual([runs.length, runs.length]);
    },
  );

  test("says so when there is no run", async () => {
    expect(await render([])).toContain("No run has a result.");
  });
});

describe("every page", () => {
  test("holds names as text, in its elements and in its figures", async () => {
    const run = await runOf();
    run.result.config.trace.volume = MARKUP;
    run.result.warnings.push({ code: "compacted", message: MARKUP });
    const claims = [
      {
        claim: MARKUP,
        section: MARKUP,
        rule: MARKUP,
        paper: MARKUP,
        ours: MARKUP,
        holds: true,
        note: MARKUP,
      },
    ];
    const pages = await Promise.all([
      renderReport({ title: MARKUP, runs: [{ ...run, trace: MARKUP }] }),
      renderReport({
        title: MARKUP,
        runs: ["a", "b"].map((folder) => ({ ...run, trace: `${folder}/${MARKUP}` })),
      }),
      renderStudy({ title: MARKUP, notes: [MARKUP], claims, figures: [] }),
    ]);
    for (const page of pages) {
      expect(page).not.toContain("<img src=x");
      expect(page).toContain(
        "&quot;&gt;&lt;/script&gt;&lt;img src=x onerror=alert(1)&gt;&amp;amp; {a|b} $&amp;'",
      );
    }
    expect(figureOf(pages[1], "Programs by cause").x.values[0]).toBe(`a/${MARKUP}`);
  });

  test("credits ECharts, as the package does", async () => {
    const licences = await readFile(
      new URL("../../../dist/THIRD-PARTY-LICENSES.txt", import.meta.url),
      "utf8",
    );
    for (const text of [licences, await render([])])
      expect(text).toMatch(/== echarts \S+ \(Apache-2.0\)[\s\S]+Apache License[\s\S]+== zrender/);
  });
});

test("a study counts the claims that hold, and carries its figures as given", async () => {
  const figure = {
    title: "Erases",
    kind: "bar",
    x: { name: "FTL", values: ["a", "b"] },
    y: { name: "Erases", unit: "blocks" },
    series: [{ name: "ours", values: [3, null] }],
  };
  const claims = [true, false, true].map((holds) => ({
    claim: "Fewer erases",
    section: "5.1",
    rule: "at least half of the gain",
    paper: "9%",
    ours: "7%",
    holds,
    verdict: holds ? "matches" : "differs",
  }));
  const page = await renderStudy({ title: "A study", notes: [], claims, figures: [figure] });
  expect(page).toContain("Claims that hold: 2 of 3");
  expect(page.match(/&cross; differs/g)).toHaveLength(1);
  expect(figuresOf(page)).toEqual([figure]);
});
