import { readFileSync, statSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { LAYER_NAMES, policiesOf } from "@nandlab/config";
import { beforeAll, expect, test } from "vitest";
import { nandlab } from "../../../cli/test/support/command.js";
import { EXAMPLES } from "../../src/samples.js";
import {
  buttonOf,
  downloaded,
  drop,
  expectCommandsResults,
  FILE,
  folder,
  open,
  outcome,
  run,
  saved,
  shownCommand,
  tick,
  unfold,
  violations,
} from "./page.js";

const SMALL = "trace=gen:hot-cold,span=16MiB,requests=20000";
const ENDLESS = "trace=gen:uniform,requests=1e12&device.capacity=1GiB";
const MARKUP = `<img src=x onerror=alert(1)>"'&amp;`;

const blocksOf = ({ text }) =>
  text
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").map(Number));
const sumOf = (blocks, column) => blocks.reduce((sum, block) => sum + block[column], 0);

beforeAll(() => {
  const { stdout } = nandlab(["generate", "zipf", "span=16MiB", "requests=20000"]);
  for (const name of ["mine.csv.gz", MARKUP]) writeFileSync(`${folder}/${name}`, gzipSync(stdout));
});

test("the file is under 3.5 MiB, and offers every policy of the catalog", async () => {
  expect(statSync(FILE).size).toBeLessThan(3.5 * 2 ** 20);
  const page = await open();
  for (const layer of LAYER_NAMES) {
    const boxes = page.locator("fieldset", { hasText: `${layer}.type:` }).locator("b");
    expect(await boxes.allTextContents()).toEqual(policiesOf(layer).map(({ name }) => name));
  }
});

test("three policies on a dropped trace give the command line's figures, report and charts", async () => {
  const page = await open();
  await drop(page, "mine.csv.gz");
  await unfold(page, "Flash translation layer");
  for (const name of ["page", "dftl", "tpftl"]) await tick(page, name);
  await page.getByLabel("ftl.mappingCache").fill("8KiB");
  expect(await run(page)).toBeUndefined();
  expect(await page.locator(".command").textContent()).toBe(
    "nandlab compare mine.csv.gz --ftl page,dftl,tpftl --set ftl.mappingCache=8KiB",
  );
  expect(await expectCommandsResults(page)).toHaveLength(3);

  await shownCommand(page, "--charts", "charts", "--html", "report.html");
  for (const ending of ["SVG", "CSV"]) {
    const { name, text } = await saved(page, `Save ${ending}: Programs by cause`);
    // A browser measures its own fonts, so only the words and numbers are the same.
    const words = (source) => source.replace(/<style.*<\/style>|<[^>]*>/gs, " ").split(/\s+/);
    expect(words(text)).toEqual(words(readFileSync(`${folder}/charts/${name}`, "utf8")));
  }
  const report = await page.context().browser().newPage();
  await report.goto(`file://${folder}/report.html`);
  const textsOf = (one) =>
    one.locator(".opening, .glossary, table, p.warning:not([hidden]), details.warning").allTextContents();
  expect(await textsOf(page)).toEqual(await textsOf(report));
});

test("a run shows its progress and can be stopped, and the next one works", async () => {
  const page = await open(ENDLESS);
  await buttonOf(page, "Run").click();
  await page.getByText(/Replaying: [\d,]+ requests/).waitFor();
  const [worker] = page.workers();
  await Promise.all([worker.waitForEvent("close"), buttonOf(page, "Stop").click()]);
  expect(await page.getByRole("status").textContent()).toBe("Stopped.");
  await page.getByLabel("requests", { exact: true }).fill("1000");
  await run(page);
  expect((await expectCommandsResults(page)).trace.requests).toBe(1000);
});

test("the picture steps from the filled drive to the run's wear, zooms in and plays", async () => {
  const page = await open(`${SMALL}&placement.type=dac`);
  await run(page);
  const { flash } = await expectCommandsResults(page);
  await buttonOf(page, "Flash").click();
  await page.getByText("After 0 requests. A step is 100 requests.").waitFor();
  const first = blocksOf(await saved(page, "Save CSV: blocks"));
  expect([sumOf(first, 1), sumOf(first, 3)]).toEqual([4096, 0]);
  const pixels = () => page.locator("canvas").evaluate((canvas) => canvas.toDataURL());
  const before = await pixels();
  await buttonOf(page, "Step forward").click();
  await page.getByText("After 100 requests.").waitFor();
  expect(await pixels()).not.toBe(before);
  await buttonOf(page, "Step back").click();
  expect(await pixels()).toBe(before);

  await page.getByRole("slider").press("End");
  const last = blocksOf(await saved(page, "Save CSV: blocks"));
  expect([sumOf(last, 1), sumOf(last, 3)]).toEqual([4096, flash.blockErases]);
  await page.getByLabel("Colour by").selectOption("Stream");
  expect((await saved(page, "Save SVG: blocks")).text).toMatch(
    /Blocks by stream after 20,000 requests.*Stream 1/s,
  );

  await buttonOf(page, "Zoom in here").click();
  await page.getByText("After 19,005 requests. A step is 5 requests.").waitFor();
  await page.getByRole("slider").press("End");
  expect(blocksOf(await saved(page, "Save CSV: blocks"))).toEqual(last);
  await buttonOf(page, "Play").click();
  await page.getByText(/After 19,0[1-9]\d requests/).waitFor();
});

test("the picture of a sampled drive is of its sample", async () => {
  const page = await open("trace=gen:uniform,span=1GiB,requests=20000&trace.sample=8");
  await run(page);
  await expectCommandsResults(page);
  await buttonOf(page, "Flash").click();
  await page.getByText("A sample of one part in 8").waitFor();
  expect(sumOf(blocksOf(await saved(page, "Save CSV: blocks")), 1)).toBe(2 ** 30 / 8 / 4096);
});

test("the address repeats a study, and the saved settings do so on the command line", async () => {
  const page = await open(SMALL);
  await unfold(page, "Write buffer");
  await tick(page, "bplru");
  await page.getByLabel("buffer.size").fill("1MiB");
  const again = await open(await page.evaluate(() => location.hash.slice(1)));
  await run(again);
  const result = await expectCommandsResults(again);
  expect(result.config.buffer).toMatchObject({ type: "bplru", size: 2 ** 20 });
  writeFileSync(`${folder}/settings.json`, (await saved(page, "Save settings")).text);
  const { stdout } = nandlab(["run", SMALL.slice(6), "--config", "settings.json", "--json"], { cwd: folder });
  expect(JSON.parse(stdout)).toEqual(result);

  await tick(page, "fab");
  writeFileSync(`${folder}/plan.json`, (await saved(page, "Save settings")).text);
  expect(nandlab(["sweep", "plan.json", "--out", "sweep"], { cwd: folder }).status).toBe(0);
  expect(readFileSync(`${folder}/sweep/results.csv`, "utf8").match(/,(bplru|fab),ok,/g)).toHaveLength(2);
});

test.each(["trace=traces/ext4-build.csv.gz", "trace=gen:uniform,span=64MiB,requests=100&ftl.type=page,dftl"])(
  "on %s, at most two clicks on advice end the warnings about GC",
  async (address) => {
    const page = await open(address);
    await run(page);
    const warning = page.locator(".warning", { hasText: /^(no-gc|few-collections|trivial-gc)/ });
    expect(await warning.count()).toBeGreaterThan(0);
    for (let clicks = 0; clicks < 2 && (await warning.count()) > 0; clicks++) {
      await warning.first().locator("+ .advice button").first().click();
      expect(await outcome(page)).toBeUndefined();
    }
    expect(await warning.count()).toBe(0);
    expect(await page.evaluate(() => location.hash)).toContain("device.age=steady");
  },
);

test("a policy's settings go with it", async () => {
  const page = await open(`${SMALL}&ftl.type=dftl&ftl.mappingCache=8KiB`);
  await unfold(page, "Flash translation layer");
  await page.getByRole("checkbox", { name: "dftl", exact: true }).uncheck();
  expect(await page.getByLabel("ftl.mappingCache").isVisible()).toBe(false);
  expect(await run(page)).toBeUndefined();
});

test.each([
  [`${SMALL}&device.pageSize=3000`, "device.pageSize"],
  [`${SMALL}&device.capacity=lots`, "device.capacity"],
  [`${SMALL}&ftl.type=page,dftl&ftl.mappingCache=1`, "ftl.mappingCache"],
  [`${SMALL}&ftl.type=dfl`, "ftl.type"],
  [`${SMALL}&seed=1,,2`, "seed"],
  [`${SMALL}&plugin=policy.mjs`, "plugin"],
  [`${SMALL},hotSpace=2`, "hotSpace"],
  ["trace=gen:nothing", "Trace to replay"],
])("%s gets the command line's error, beside %s", async (address, label) => {
  const page = await open(address);
  const message = await run(page);
  expect(`error: ${message}\n`).toBe((await shownCommand(page)).stderr.replaceAll("--set ", ""));
  const field = page.locator(".field:focus-within");
  expect(await field.locator("> label, legend").textContent()).toContain(label);
  expect(await field.getByRole("alert").textContent()).toBe(message);
});

test("a bad value is refused as its field is left", async () => {
  const page = await open(SMALL);
  await page.getByLabel("span", { exact: true }).fill("big");
  await page.keyboard.press("Tab");
  expect(await outcome(page)).toMatch(/^span cannot be "big"/);
});

test("a file's name and an address stay text", async () => {
  const text = encodeURIComponent(MARKUP);
  const bad = await open(`trace=${text}&ftl.type=${text}&${text}=${text}&__proto__=1&constructor=x`);
  expect(await run(bad)).toContain(MARKUP);
  const page = await open("ftl.type=page,dac");
  await drop(page, MARKUP);
  expect(await run(page)).toBeUndefined();
  await page.getByText(`2 runs of ${MARKUP}`).waitFor();
  for (const one of [bad, page]) expect(await one.locator("img").count()).toBe(0);
});

// That one shows a burst on a new drive, and is rightly warned of it.
const CLIFF = "The SLC cliff";

test("the example of the SLC cliff slows down as the cache fills, and draws the cache", async () => {
  const page = await open();
  await page.getByRole("link", { name: CLIFF }).click();
  expect(await outcome(page)).toBeUndefined();
  await page.getByRole("img", { name: "Throughput over time" }).waitFor();
  const { timeline, config } = JSON.parse((await saved(page, "Save results as JSON")).text);
  const full = timeline.findIndex(({ slcCacheBytes }) => slcCacheBytes >= config.slcCache.size);
  const [before, after] = [full - 2, full + 10].map((at) => timeline[at].throughputBytesPerSecond);
  // The dies set the pace, and an SLC program takes 1,090 us where a dense one takes 3,050.
  expect(before / after).toBeGreaterThan(2);
  await buttonOf(page, "Flash").click();
  await page.getByText("After 0 requests.").waitFor();
  await page.getByRole("slider").press("End");
  expect((await saved(page, "Save CSV: blocks")).text).toMatch(/,1,0,SLC cache,/);
});

test.each(EXAMPLES.filter(([name]) => name !== CLIFF))(
  "the example %s runs with no warning",
  async (name) => {
    const page = await open();
    await page.getByRole("link", { name }).click();
    expect(await outcome(page)).toBeUndefined();
    expect(await page.locator(".warning:visible").allTextContents()).toEqual([]);
  },
);

test("the keyboard alone runs a comparison, saves a chart and steps the picture", async () => {
  const page = await open(SMALL);
  const press = async (name, key) => {
    const focused = () =>
      page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
    for (let tabs = 0; !(await focused()).startsWith(name); tabs++) {
      expect(tabs, `Tab never reaches ${name}`).toBeLessThan(150);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press(key);
  };
  await press("Garbage collection", "Enter");
  await press("greedy", "Space");
  await press("fifo", "Space");
  await press("Run", "Enter");
  await page.getByText("Finished 2 runs").waitFor();
  expect((await downloaded(page, () => press("Save SVG", "Enter"))).text).toContain("fifo");
  while (!(await buttonOf(page, "Flash").evaluate((tab) => tab === document.activeElement)))
    await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Enter");
  await page.getByText("After 0 requests.").waitFor();
  await press("Time", "ArrowRight");
  await page.getByText("After 100 requests.").waitFor();
});

test.each([
  ["light", 1400],
  ["dark", 360],
])("in %s mode at %i pixels, nothing overflows and axe finds nothing", async (colorScheme, width) => {
  const page = await open(`${SMALL},gapUs=1&ftl.type=dac,dftl,bast`, {
    colorScheme,
    viewport: { width, height: 800 },
  });
  const check = async () => {
    expect(await violations(page)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
  };
  await run(page);
  await page.locator("figure:last-child .chart").last().waitFor();
  await page.locator("details").evaluateAll((all) => all.map((details) => details.setAttribute("open", "")));
  await check();
  await buttonOf(page, "Flash").click();
  await page.getByText("After 0 requests.").waitFor();
  await page.getByLabel("device.fill").fill("7");
  await page.keyboard.press("Tab");
  await check();
  const paper = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(paper).toBe(colorScheme === "dark" ? "rgb(23, 23, 23)" : "rgb(255, 255, 255)");
});
