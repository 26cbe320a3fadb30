import { expect, test } from "vitest";
import { buttonOf, expectCommandsResults, open, run, saved } from "./page.js";

const SKEWED = "trace=gen:hot-cold,span=16MiB,requests=20000&device.overProvisioning=0.5";
const RED = "rgb(178,24,43)";
const BLUE = "rgb(27,79,156)";

async function showFlash(page) {
  expect(await run(page)).toBeUndefined();
  await buttonOf(page, "Flash").click();
  await page.getByText("After 0 requests.").waitFor({ timeout: 100_000 });
}

async function blocksOf(page) {
  const [, ...lines] = (await saved(page, "Save CSV: blocks")).text.trim().split(/\r?\n/);
  return lines
    .map((line) => line.split(","))
    .map(([, valid, stream, erases, , role]) => ({
      valid: Number(valid),
      stream,
      erases: Number(erases),
      role,
    }));
}

test("streams are named, and the hottest is red whatever its number", async () => {
  const page = await open(`${SKEWED}&placement.type=dac,sepbit&ftl.type=dftl`);
  await showFlash(page);
  await page.getByLabel("Colour by").selectOption("Stream");
  const keyOf = (run) =>
    page
      .locator(".key")
      .nth(run)
      .locator("span")
      .evaluateAll((all) =>
        all.map((one) => [one.textContent, one.querySelector("rect").getAttribute("fill")]),
      );
  const [dac, sepbit] = [await keyOf(0), await keyOf(1)];
  expect([dac[0], dac[3]]).toEqual([
    ["Stream 3: region 3 (hottest)", RED],
    ["Stream 0: region 0 (coldest)", BLUE],
  ]);
  expect([sepbit[0], sepbit[5]]).toEqual([
    ["Stream 0: short-lived writes (hottest)", RED],
    ["Stream 5: copies of oldest pages (coldest)", BLUE],
  ]);
  expect(sepbit[6][0]).toBe("Stream 6: translation pages");
});

test("each stream has one open block, and greedy's victim is the emptiest and is erased next", async () => {
  const page = await open(`${SKEWED}&placement.type=sepgc&device.age=steady`);
  await showFlash(page);
  await buttonOf(page, "Zoom in here").click();
  await page.getByText("A step is 5 requests.").waitFor();
  const before = await blocksOf(page);
  const opened = before.filter(({ role }) => role === "open").map(({ stream }) => stream);
  expect(opened.sort()).toEqual(["0", "1"]);
  const victim = before.findIndex(({ role }) => role === "victim");
  const closed = before.filter(({ role, stream }) => role !== "open" && stream !== "");
  // Writes before GC starts may still change which block is the emptiest.
  expect(before[victim].valid).toBeLessThanOrEqual(Math.min(...closed.map(({ valid }) => valid)) + 3);
  expect((await saved(page, "Save SVG: blocks")).text).toMatch(/Open for writes.*GC's next victim/s);
  await page.getByRole("slider").fill("20");
  expect((await blocksOf(page))[victim].erases).toBe(before[victim].erases + 1);
});

test("a preset at full size gives the command line's result, and is drawn in superblocks", async () => {
  const page = await open("trace=gen:uniform,span=1TiB,requests=20000&preset=p5520&device.age=steady");
  await showFlash(page);
  expect((await expectCommandsResults(page)).config.device.capacity).toBeGreaterThanOrEqual(1.92e12);
  // 8 channels of 7 dies, each with 2 planes.
  await page.getByText(/superblocks of 112 blocks each/).waitFor();
  expect((await saved(page, "Save SVG: blocks")).text).toContain("Superblocks by valid share");
});
