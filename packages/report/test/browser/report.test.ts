import { renderReport, renderStudy } from "@nandlab/report/html";
import { expect, test } from "vitest";
import { figuresOf, MARKUP, runOf, runsOver } from "../support/reports.js";
import { chartOf, open, save, saveCsv, textsOf } from "./pages.js";

test("a report draws every chart, with no request and no error", async () => {
  const source = await renderReport({ title: "One run", runs: [await runOf({ "ftl.type": "dftl" })] });
  const { page, troubles } = await open(source);
  const figures = figuresOf(source);
  expect(figures).toHaveLength(12);
  for (const { title, y } of figures) {
    const chart = chartOf(page, title);
    expect(await textsOf(chart)).toEqual(expect.arrayContaining([title, `${y.name} (${y.unit})`]));
    const drawn = await chart
      .locator('path[fill="#0072b2"], path[stroke="#0072b2"]')
      .evaluateAll((paths) =>
        paths.map((path) => path.getBoundingClientRect()).map(({ width, height }) => Math.max(width, height)),
      );
    expect(Math.max(...drawn), title).toBeGreaterThan(100);
  }
  expect(troubles).toEqual([]);
});

test("a chart saves as a vector file with its title, units and legend", async () => {
  const runs = await runsOver({ "gc.type": ["greedy", "fifo"], "device.pageSize": ["2KiB", "4KiB"] });
  const { page, troubles } = await open(await renderReport({ title: "A curve", runs }));
  const title = "Erases by device.pageSize";
  const { name, texts } = await save(page, chartOf(page, title));
  expect(name).toBe("erases-by-device-pagesize.svg");
  expect(texts).toEqual(
    expect.arrayContaining([title, "Erases (blocks)", "2 KiB", "4 KiB", "greedy", "fifo"]),
  );
  const { source } = await save(page, chartOf(page, "Programs by cause"));
  expect(source).toContain("<pattern");
  expect(source).not.toContain("<image");
  expect(troubles).toEqual([]);
});

test("a chart saves its data, and leaves out of both files a series that is switched off", async () => {
  const runs = await runsOver({ "gc.type": ["greedy", "fifo"], "device.pageSize": ["2KiB", "4KiB"] });
  const { page } = await open(await renderReport({ title: "A curve", runs }));
  const chart = chartOf(page, "Erases by device.pageSize");
  await chart.locator("svg text", { hasText: "greedy" }).click({ force: true });
  const [small, large] = runs.slice(2).map(({ result }) => result.flash.blockErases);
  expect(await saveCsv(page, chart)).toBe(
    `Series,device.pageSize (bytes),Erases (blocks)\nfifo,2048,${small}\nfifo,4096,${large}\n`,
  );
  expect((await save(page, chart)).texts).not.toContain("greedy");
});

test("a paper's value stands on the bar of its series, at its height, even above every bar", async () => {
  const figure = {
    title: "Marked",
    kind: "bar",
    x: { name: "Class", values: ["a", "b"] },
    y: { name: "Time", unit: "ms" },
    series: [
      { name: "first", values: [10, 10] },
      { name: "second", values: [null, 20] },
    ],
    marks: [{ series: "second", x: "b", y: 40 }],
  };
  const { page } = await open(
    await renderStudy({ title: "A study", notes: [], claims: [], figures: [figure] }),
  );
  const boxOf = (selector) =>
    page
      .locator(selector)
      .first()
      .evaluate((shape) => shape.getBoundingClientRect().toJSON());
  const [bar, cross] = [await boxOf('path[fill="#d55e00"]'), await boxOf('path[stroke="#d55e00"]')];
  expect(cross.x + cross.width / 2).toBeCloseTo(bar.x + bar.width / 2, 0);
  expect((bar.bottom - (cross.y + cross.height / 2)) / bar.height).toBeCloseTo(2, 1);
  expect(await textsOf(chartOf(page, "Marked"))).toContain("Paper");
});

test("names that hold markup stay text in the page, a chart, its tooltip and its saved file", async () => {
  const run = await runOf();
  const traces = [`a/${MARKUP}`, `b/${MARKUP}`];
  const { page, troubles } = await open(
    await renderReport({ title: MARKUP, runs: traces.map((trace) => ({ ...run, trace })) }),
  );
  expect(await page.title()).toBe(MARKUP);
  expect(await page.locator(".sortable td:nth-child(2)").allTextContents()).toEqual(traces);
  for (const title of ["Programs by cause", "Write latency distribution"]) {
    const chart = chartOf(page, title);
    await chart.locator("svg").hover({ position: { x: 400, y: 100 } });
    await expect.poll(() => chart.locator(".chart > div").last().textContent()).toContain(traces[0]);
  }
  const { texts } = await save(page, chartOf(page, "Wear across blocks"));
  for (const trace of traces) expect(texts.join(" ")).toContain(trace);
  expect(await page.locator("img").count()).toBe(0);
  expect(troubles).toEqual([]);
});

test("a large comparison draws the group that is chosen, and its table sorts by value", async () => {
  const runs = await runsOver({
    "gc.type": ["greedy", "fifo", "cost-benefit"],
    "device.pageSize": ["4KiB", "16KiB", "2KiB", "8KiB"],
  });
  const { page, troubles } = await open(await renderReport({ title: "Twelve runs", runs }));
  expect(await textsOf(chartOf(page, "Programs by cause"))).toContain("pageSize 4KiB");
  await page.locator("select").selectOption("pageSize 8KiB");
  const texts = await textsOf(chartOf(page, "Programs by cause"));
  expect(texts).toEqual(expect.arrayContaining(["pageSize 8KiB", "greedy", "fifo", "cost-benefit"]));

  const sizes = async () => [...new Set(await page.locator(".sortable td:nth-child(3)").allTextContents())];
  await page.locator(".sortable th").nth(2).click();
  expect(await sizes()).toEqual(["2KiB", "4KiB", "8KiB", "16KiB"]);
  await page.locator(".sortable th").nth(2).click();
  expect(await sizes()).toEqual(["16KiB", "8KiB", "4KiB", "2KiB"]);
  expect(troubles).toEqual([]);
});

test("a study draws each kind of figure, along categories and along numbers", async () => {
  const series = [
    { name: "first", values: [0.5, 20, 4000] },
    { name: "second", values: [0, null, 30] },
  ];
  const figures = ["line", "bar", "stacked-bar"].flatMap((kind) =>
    [
      ["a", "b", "c"],
      [1024, 4096, 16384],
    ].map((values, index) => ({
      title: `${kind} ${index}`,
      kind,
      x: index === 0 ? { name: "Class", values } : { name: "Size", unit: "bytes", scale: "log", values },
      y: { name: "Time", unit: "ms", scale: index === 0 ? "log" : "linear" },
      series,
    })),
  );
  const { page, troubles } = await open(
    await renderStudy({ title: "A study", notes: [], claims: [], figures }),
  );
  for (const { title, x } of figures) {
    const ticks = x.unit === "bytes" ? ["1 KiB", "4 KiB", "16 KiB"] : x.values;
    expect(await textsOf(chartOf(page, title))).toEqual(
      expect.arrayContaining([...ticks, "Time (ms)", "second"]),
    );
    expect(await chartOf(page, title).locator("svg").innerHTML()).not.toContain("NaN");
  }
  expect(troubles).toEqual([]);
});
