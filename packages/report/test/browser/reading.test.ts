// What a reader sees on a page is right, can be reached, and is what gets saved.
import { readdirSync, readFileSync } from "node:fs";
import { renderReport, renderStudy } from "@nandlab/report/html";
import { expect, test } from "vitest";
import { nandlab } from "../../../cli/test/support/command.js";
import { scratchFiles } from "../../../simulator/test/support/trace-files.js";
import { figuresOf, runOf, runsOver, WORKLOAD } from "../support/reports.js";
import { chartOf, open, save, saveCsv, textsOf } from "./pages.js";

const scratch = scratchFiles();
const report = (runs) => renderReport({ title: "A report", runs });
const study = (figure) => renderStudy({ title: "A study", notes: [], claims: [], figures: [figure] });
const shown = (value) => String(Number(value.toPrecision(4)));
const boxOf = (shape) => shape.evaluate((element) => element.getBoundingClientRect().toJSON());

test("a hidden cause leaves the totals of the page and of the saved chart alike, also after a resize", async () => {
  const runs = await runsOver({ "ftl.type": ["page", "dftl"] });
  const { page, troubles } = await open(await report(runs));
  const chart = chartOf(page, "Programs by cause");
  const { writeAmplification, flash } = runs[1].result;
  const whole = shown(writeAmplification);
  const rest = shown(writeAmplification * (1 - flash.programsByCause.gc / flash.pagePrograms));
  const totals = async () =>
    [await textsOf(chart), (await save(page, chart)).texts].map((texts) =>
      [whole, rest].filter((total) => texts.includes(total)),
    );
  const toggle = () => chart.locator("svg text", { hasText: "Garbage collection" }).click({ force: true });

  await toggle();
  expect(await totals()).toEqual([[rest], [rest]]);
  await page.setViewportSize({ width: 700, height: 800 });
  await expect.poll(() => chart.locator("svg").getAttribute("width")).toBe("652");
  expect(await totals()).toEqual([[rest], [rest]]);
  await toggle();
  expect(await totals()).toEqual([[whole], [whole]]);
  expect(troubles).toEqual([]);
});

test("the labels of three varied settings are whole, in a saved chart and in --charts", async () => {
  const axes = {
    "gc.type": ["greedy", "cost-benefit"],
    "device.overProvisioning": [0.2, 0.25],
    "device.pagesPerBlock": [32, 64],
  };
  const varied = Object.entries(axes).flatMap(([key, values]) => ["--vary", `${key}=${values}`]);
  nandlab([
    "compare",
    WORKLOAD,
    "--jobs",
    "1",
    ...varied,
    "--html",
    scratch("three.html"),
    "--charts",
    scratch("three"),
  ]);
  const { page } = await open(readFileSync(scratch("three.html"), "utf8"));
  const labels = axes["gc.type"].flatMap((type) =>
    [0.2, 0.25].flatMap((spare) =>
      [32, 64].map((pages) => `${type}, overProvisioning ${spare}, pagesPerBlock ${pages}`),
    ),
  );
  for (const title of ["Programs by cause", "Wear across blocks"]) {
    const { name, texts } = await save(page, chartOf(page, title));
    const written = readFileSync(scratch(`three/${name}`), "utf8").match(/[^>]+(?=<\/text>)/g);
    for (const lines of [texts, written])
      expect(
        labels.filter((label) => !lines.join(" ").includes(label)),
        title,
      ).toEqual([]);
  }
});

test("a paper's report saves only the paper's values under its name, and its verdicts fit a phone", async () => {
  const flags = ["--html", scratch("clash.html"), "--charts", scratch("clash")];
  expect(nandlab(["reproduce", "clash", ...flags]).status).toBe(0);
  const source = readFileSync(scratch("clash.html"), "utf8");
  const { page } = await open(source, { viewport: { width: 390, height: 800 } });
  const { title } = figuresOf(source).find(({ x, marks }) => x.name === "Sequentiality" && marks?.length);
  // The paper states the sequentiality from which C-lash is the faster, and no time.
  expect((await saveCsv(page, chartOf(page, title).first())).match(/^Paper.*/gm)).toEqual([
    "Paper: DFTL,40,",
  ]);
  const saved = readdirSync(scratch("clash")).filter((name) => name.endsWith(".csv"));
  const stated = saved.flatMap(
    (name) => readFileSync(scratch(`clash/${name}`), "utf8").match(/^"?Paper.*/gm) ?? [],
  );
  expect(stated.length).toBeGreaterThan(5);
  expect(stated.filter((row) => !row.endsWith(","))).toEqual([]);

  const rights = await page
    .locator(".holds, .fails")
    .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().right));
  expect(rights.length).toBeGreaterThan(20);
  expect(
    Math.max(...rights, await page.evaluate(() => document.documentElement.scrollWidth)),
  ).toBeLessThanOrEqual(390);
  await page.getByText("What the columns mean").first().press("Enter");
  expect(await page.locator("dt:visible").allTextContents()).toEqual(["Paper", "Ours", "Verdict"]);
}, 240_000);

test("our value with a paper's gain applied is not saved as the paper's", async () => {
  const marks = [
    { x: "a", y: 2 },
    { x: "b", y: 3, yIs: "derived" },
  ];
  const x = { name: "Class", values: ["a", "b"] };
  const { page } = await open(
    await study({ title: "Gains", kind: "bar", x, y: { name: "Time" }, series: [], marks }),
  );
  expect(await saveCsv(page, chartOf(page, "Gains"))).toBe(
    "Series,Class,Time\nPaper,a,2\nOurs with the stated gain,b,3\n",
  );
});

test("a zero in one series leaves the log scale, and the chart says that it is left out", async () => {
  const runs = await runsOver({ "gc.type": ["greedy", "fifo"], "device.readUs": [10, 20] });
  for (const [index, erases] of [0, 5, 300, 40_000].entries()) runs[index].result.flash.blockErases = erases;
  const { page, troubles } = await open(await report(runs));
  const chart = chartOf(page, "Erases by device.readUs");
  expect(await textsOf(chart)).toEqual(
    expect.arrayContaining(["100", "1,000", "10,000", "Zeros are left out of the log scale"]),
  );
  expect(await saveCsv(page, chart)).toContain("greedy,10,0\n");
  expect(troubles).toEqual([]);
});

test("the keyboard reaches a legend, which then shows, and switches a series off", async () => {
  const series = ["first", "second"].map((name) => ({ name, values: [1, 2] }));
  const { page } = await open(
    await study({ title: "Two", kind: "line", x: { name: "x", values: [1, 2] }, y: { name: "y" }, series }),
  );
  const chart = chartOf(page, "Two");
  const drawn = () => chart.locator('path[stroke="#d55e00"]').count();
  expect(await drawn()).toBeGreaterThan(0);
  for (const key of ["Tab", "Tab", "Space"]) await page.keyboard.press(key);
  expect(await page.getByRole("checkbox", { name: "Show second" }).isChecked()).toBe(false);
  const clipOf = (legend) => getComputedStyle(legend).clipPath;
  expect(await page.getByRole("group", { name: "Legend: Two" }).evaluate(clipOf)).toBe("none");
  expect(await drawn()).toBe(0);
  expect(await saveCsv(page, chart)).toBe("Series,x,y\nfirst,1,1\nfirst,2,2\n");
});

test.each([[{}], [{ "gc.type": ["greedy", "fifo"] }], [{ "device.readUs": [10, 20] }]])(
  "reads alone, over %j, give no empty chart",
  async (axes) => {
    const { page } = await open(
      await report(await runsOver(axes, "gen:uniform,requests=500,span=16MiB,writeShare=0")),
    );
    const titles = await page.getByRole("img").evaluateAll((all) => all.map((one) => one.ariaLabel));
    expect(titles.join()).toMatch(/atency CDF/);
    expect(titles.filter((title) => /wear|erases|programs|write/i.test(title))).toEqual([]);
  },
);

test("a curve beside a level line has a name", async () => {
  const { page } = await open(await report(await runsOver({ "device.age": [0, 1, "steady"] })));
  expect(await textsOf(chartOf(page, "Erases by device.age"))).toEqual(
    expect.arrayContaining(["age 0 to 1", "age steady"]),
  );
});

test("a comparison marks the best of each column on each trace, but no tie and no rate of the trace", async () => {
  const { result } = await runOf();
  const runs = [
    ["a", "greedy", 2, 0.5],
    ["a", "fifo", 3, 0.6],
    ["b", "greedy", 5, 0.9],
    ["b", "fifo", 4, 0.8],
  ].map(([trace, type, writeAmplification, hitRatio]) => ({
    trace,
    varied: { "gc.type": type },
    result: {
      ...result,
      config: { ...result.config, gc: { type } },
      writeAmplification,
      ftl: { hitRatio },
      throughput: { iops: hitRatio, bytesPerSecond: null },
    },
  }));
  const { page } = await open(await report(runs));
  const marked = await page
    .locator(".sortable td")
    .evaluateAll((cells) =>
      cells
        .filter((cell) => getComputedStyle(cell, "::before").content.includes("*"))
        .map((cell) => cell.textContent),
    );
  expect(marked).toEqual(["2.000", "60.0%", "90.0%", "4.000"]);
});

test.each([
  ["stand", "a"],
  ["lie", "a name that is too long to stand below the bars of its group, ".repeat(2)],
])("a whisker spans its interval on its own bar, where bars %s", async (pose, label) => {
  const series = [
    { name: "first", values: [10] },
    { name: "second", values: [20], errors: [5] },
  ];
  const { page } = await open(
    await study({ title: "Seeds", kind: "bar", x: { name: "", values: [label] }, y: { name: "y" }, series }),
  );
  const bar = await boxOf(page.locator('path[fill="#d55e00"]').first());
  const whisker = await boxOf(page.locator('path[stroke="#1b1f24"][fill="none"]'));
  const [across, breadth, length] = pose === "stand" ? ["x", "width", "height"] : ["y", "height", "width"];
  expect(whisker[across] + whisker[breadth] / 2).toBeCloseTo(bar[across] + bar[breadth] / 2, 0);
  expect(whisker[length] / bar[length]).toBeCloseTo(0.5, 1);
});
