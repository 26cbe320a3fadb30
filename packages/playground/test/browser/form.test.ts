// What was entered is what runs, and stays entered.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { nandlab } from "../../../cli/test/support/command.js";
import {
  buttonOf,
  commandOf,
  drag,
  drop,
  expectCommandsResults,
  folder,
  open,
  outcome,
  run,
  saved,
  tick,
  unfold,
} from "./page.js";

const SMALL = "trace=gen:zipf,span=16MiB,requests=2000";
const SAMPLE = "traces/fat32-copy.csv.gz";
const LAPTOP = { viewport: { width: 1366, height: 650 } };

const field = (page, label) => page.getByLabel(label, { exact: true });
const choose = (page, value) => field(page, "Trace to replay").selectOption(value);
const resultsOf = async (page) => JSON.parse((await saved(page, "Save results as JSON")).text);
const expectCommand = (page, command) =>
  expect.poll(() => commandOf(page), { timeout: 20_000 }).toBe(command);

/** Sweeps the page's plan in a folder that holds nothing else, and returns each run's write amplification. */
async function sweep(page, name) {
  const cwd = `${folder}/${name}`;
  mkdirSync(cwd);
  writeFileSync(`${cwd}/plan.json`, (await saved(page, "Save settings")).text);
  const { status, stderr } = nandlab(["sweep", "plan.json", "--out", "results"], { cwd });
  expect(status, stderr).toBe(0);
  const rows = readFileSync(`${cwd}/results/results.csv`, "utf8").matchAll(/,ok,([^,]+)/g);
  return [...rows].map(([, value]) => Number(value));
}

beforeAll(() => {
  const generated = (requests) => nandlab(["generate", "zipf", "span=16MiB", `requests=${requests}`]).stdout;
  const row = (_, at) => `${at * 8};${at % 3 ? "W" : "R"};x;${at * 4096};4096\n`;
  mkdirSync(`${folder}/other`);
  const files = {
    "a.csv": generated(1000),
    "other/a.csv": generated(500),
    "odd.txt": Array.from({ length: 300 }, row).join(""),
    "letter.txt": "Dear reader,\nthis is no trace.\n",
    "image.png": Buffer.from("89504e470d0a1a0a0000000d49484452".repeat(20), "hex"),
    "broken.json": '{ "ftl.type": ',
    "unknown.toml": "[ftl]\ncolour = 1",
    "drive.toml": '[device]\ncapacity = "64MiB"\n[ftl]\ntype = "dftl"',
    "two.toml": 'traces = ["gen:zipf", "gen:uniform"]\n[vary]\nseed = [1, 2]',
    "load.fio": "[global]\ninclude common.fio\n[replay]\nread_iolog=a.csv\n[reads]\nrw=randread\nsize=4m",
    "common.fio": "iodepth=4\n",
  };
  for (const [name, contents] of Object.entries(files)) writeFileSync(`${folder}/${name}`, contents);
});

test("a number with thousands separators does not run, and stays as typed", async () => {
  const page = await open(SMALL);
  await field(page, "requests").fill("200,000");
  expect(await run(page)).toMatch(/^requests cannot be "200,000".* write 200000\.$/);
  await field(page, "span").fill("8MiB");
  expect(await field(page, "requests").inputValue()).toBe("200,000");
  await field(page, "requests").fill("100");
  await unfold(page, "Replay");
  await field(page, "replay.limit").fill("1,000");
  expect(await run(page)).toMatch(/^replay.limit cannot be "1,000"/);
  expect(await buttonOf(page, "Report").count()).toBe(0);
});

test("a list in a generator is compared, in the page, its link, its picture and its plan", async () => {
  const first = await open(`${SMALL}&device.age=steady`);
  await field(first, "exponent").pressSequentially("0.5,1.2");
  const page = await open(await first.evaluate(() => location.hash.slice(1)));
  expect(await run(page)).toBeUndefined();
  const results = await resultsOf(page);
  const alone = (exponent) =>
    nandlab(["run", `${SMALL.slice(6)},exponent=${exponent}`, "--set", "device.age=steady", "--json"]).stdout;
  expect(results).toEqual([0.5, 1.2].map((exponent) => JSON.parse(alone(exponent))));
  await buttonOf(page, "Flash").click();
  await page.getByRole("heading", { name: "exponent=1.2" }).waitFor();

  expect(await commandOf(page)).toMatch(/^nandlab sweep plan.json --out results/);
  expect(await sweep(page, "lists")).toEqual(results.map((result) => result.writeAmplification));
  await field(page, "exponent").fill("");
  await drag(page, "lists/plan.json");
  await page.getByText("Loaded plan.json").waitFor();
  expect(await field(page, "exponent").inputValue()).toBe("0.5,1.2");
});

test("a generator's and a policy's values come back with them", async () => {
  const page = await open(`${SMALL}&ftl.type=dftl&ftl.mappingCache=8KiB`);
  await field(page, "exponent").fill("bad");
  await drop(page, "a.csv");
  await choose(page, "gen:uniform");
  await choose(page, "gen:zipf");
  expect(await field(page, "exponent").inputValue()).toBe("bad");
  await field(page, "exponent").fill("");
  await unfold(page, "Flash translation layer");
  await page.getByRole("checkbox", { name: "dftl", exact: true }).uncheck();
  await tick(page, "tpftl");
  expect(await commandOf(page)).toBe(
    "nandlab run gen:zipf,requests=2000,span=16MiB --ftl tpftl --set ftl.mappingCache=8KiB",
  );
});

test("advice on columns belongs to its file", async () => {
  const page = await open("seed=2");
  await drop(page, "odd.txt");
  await run(page);
  await page.getByRole("button", { name: /^Run with trace.columns/ }).click();
  expect(await outcome(page)).toBeUndefined();
  const advised = await commandOf(page);
  await choose(page, SAMPLE);
  expect(await commandOf(page)).toBe(`nandlab run ${SAMPLE} --set seed=2`);
  expect(await page.locator(".advice:visible").count()).toBe(0);
  await choose(page, "own");
  expect(await commandOf(page)).toBe(advised);
  await drop(page, "a.csv");
  await expectCommand(page, "nandlab run a.csv --set seed=2");
});

test("a run goes on while the picture of the last one is made", async () => {
  const page = await open(`${SMALL}&device.capacity=16MiB`);
  await run(page);
  await field(page, "requests").fill("1e12");
  await buttonOf(page, "Run").click();
  const progress = page.getByText(/Replaying: [\d,]+ requests/);
  await progress.waitFor();
  await buttonOf(page, "Flash").click();
  await page.getByText("After 0 requests.").waitFor();
  const soFar = await progress.textContent();
  await progress.filter({ hasNotText: soFar }).waitFor();
});

test("another file of the same name marks the results as old", async () => {
  const page = await open();
  const note = page.getByText("These results are of earlier");
  await drop(page, "a.csv");
  await run(page);
  expect(await note.isVisible()).toBe(false);
  await drop(page, "other/a.csv");
  await note.waitFor();
  await run(page);
  expect(await note.isVisible()).toBe(false);
  expect((await resultsOf(page)).trace.requests).toBe(500);
});

test("advice that ends a comparison says so, and other comparisons are kept", async () => {
  const page = await open("trace=gen:uniform,span=64MiB,requests=100&device.age=0,0.1&gc.type=greedy,fifo");
  await run(page);
  await page
    .getByRole("button", { name: /device.age=steady.*, and stop comparing device.age=0,0.1$/ })
    .first()
    .click();
  expect(await outcome(page)).toBeUndefined();
  expect(await resultsOf(page)).toHaveLength(2);
});

test("a plan for a sample is swept anywhere, and loads into the page", async () => {
  const page = await open(
    `trace=${SAMPLE}&hostCache.type=none,cohesive&hostCache.image=traces/fat32-copy.boot`,
  );
  await run(page);
  const results = await resultsOf(page);
  expect(await sweep(page, "sample")).toEqual(results.map((result) => result.writeAmplification));
  const other = await open(SMALL);
  await drag(other, "sample/plan.json");
  await other.getByText("Loaded plan.json").waitFor();
  await run(other);
  expect(await resultsOf(other)).toEqual(results);
  await other.goBack();
  await expectCommand(other, `nandlab run ${SMALL.slice(6)}`);
});

test("settings and a saved result load, and what a plan cannot hold is said", async () => {
  const page = await open();
  await drop(page, "drive.toml", "a.csv");
  await expectCommand(page, "nandlab run a.csv --ftl dftl --set device.capacity=64MiB");
  await run(page);
  const result = await resultsOf(page);
  writeFileSync(`${folder}/result.json`, JSON.stringify(result));
  await drag(page, "result.json");
  await page.getByText("Loaded result.json").waitFor();
  expect(await run(page)).toBeUndefined();
  expect(await resultsOf(page)).toEqual(result);

  await drag(page, "two.toml");
  await page.getByText("left out the trace gen:uniform").waitFor();
  await drop(page, "a.csv", "odd.txt");
  await buttonOf(page, "Save settings").click();
  await page.getByText("A plan replays each file by itself").waitFor();
});

test("bad files get errors that a laptop shows and the page can follow, and lose nothing", async () => {
  const page = await open(`${SMALL}&ftl.type=dftl`, LAPTOP);
  const command = await commandOf(page);
  for (const [name, message] of [
    ["broken.json", "not valid JSON"],
    ["unknown.toml", "no setting ftl.colour"],
  ]) {
    await drag(page, name);
    await page.getByRole("alert").getByText(message).waitFor();
    await expectInSight(page.getByRole("alert").getByText(message));
    expect(await commandOf(page)).toBe(command);
  }
  for (const name of ["letter.txt", "image.png"]) {
    await drop(page, name);
    await expectCommand(page, `nandlab run ${name} --ftl dftl`);
    const message = await run(page);
    expect(message).toContain('"Formats that can be read"');
    expect(message).not.toMatch(/nandlab list|--set/);
    await expectInSight(page.locator(".error:not(:empty)"));
  }
  await unfold(page, "Formats that can be read");
  await page.getByText("The text that blkparse prints").waitFor();
  await choose(page, "gen:zipf");
  expect(await commandOf(page)).toBe(command);
});

/** Its top and its bottom are in the window, and nothing covers them. */
async function expectInSight(locator) {
  const ends = await locator.evaluate((element) => {
    const { left, top, bottom } = element.getBoundingClientRect();
    return [top + 2, bottom - 2].map((y) => element.contains(document.elementFromPoint(left + 8, y)));
  });
  expect(ends).toEqual([true, true]);
}

test.each(["", "&gc.type=greedy,fifo&seed=1,2&device.overProvisioning=0.1,0.2,0.3,0.4,0.5"])(
  "at 1366 x 650 a run's warning and its advice are in sight%s",
  async (lists) => {
    const page = await open(`trace=gen:uniform,span=64MiB,requests=100${lists}`, LAPTOP);
    await run(page);
    await page.locator("figure .chart").first().waitFor();
    const warning = page.locator(".warning:visible").first();
    await expectInSight(warning);
    await expectInSight(warning.locator("+ .advice"));
  },
);

test("a job file runs with the files that it names, and its latency is explained", async () => {
  const page = await open("device.capacity=64MiB");
  await drop(page, "a.csv", "common.fio", "load.fio");
  expect(await commandOf(page)).toBe("nandlab run load.fio --set device.capacity=64MiB");
  expect(await run(page)).toBeUndefined();
  await buttonOf(page, "Explain the latency").click();
  expect(await outcome(page)).toBeUndefined();
  const { jobs, latencyParts } = await expectCommandsResults(page);
  expect(jobs.map(({ read, write }) => read.requests + write.requests)).toEqual([1000, 1024]);
  expect(latencyParts.read.all.flash).toBeGreaterThan(0);
  await buttonOf(page, "Flash").click();
  await page.getByRole("slider").and(page.locator("[max]:not([max='0'])")).press("End");
  await page.getByText("After 2,024 requests.").waitFor();
});

test("a link of the last release opens whole", async () => {
  const page = await open(
    "trace=gen:hot-cold,span=16MiB,requests=2000,hotSpace=0.1&ftl.type=page,dftl&ftl.mappingCache=8KiB&device.overProvisioning=0.28,0.5&trace.timeUnit=us",
  );
  expect(await run(page)).toBeUndefined();
  expect(await commandOf(page)).toBe(
    "nandlab compare gen:hot-cold,span=16MiB,requests=2000,hotSpace=0.1 --ftl page,dftl --set ftl.mappingCache=8KiB --vary device.overProvisioning=0.28,0.5 --set trace.timeUnit=us",
  );
});
