// Every tile, column and counter has its definition at hand, for a pointer, a finger and the keyboard.
import { renderReport } from "@nandlab/report/html";
import { expect, test } from "vitest";
import { runOf, runsOver } from "../support/reports.js";
import { open } from "./pages.js";

const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };
const SENTENCE = /^\S.{10,}\.$/;
const LAYERS = {
  "ftl.type": "dftl",
  "placement.type": "sepgc",
  "buffer.type": "lru",
  "hostCache.type": "lru",
  "link.type": "nvme",
  "slcCache.type": "dynamic",
  "device.endurance": 3000,
  explain: true,
};
const report = (runs) => renderReport({ title: "A report", runs });

test("on a phone, each tile and counter of a run shows its definition", async () => {
  const { page, troubles } = await open(await report([await runOf(LAYERS)]), PHONE);
  const counters = page.locator("section", { has: page.getByRole("heading", { name: "Counters" }) });
  for (const [items, least] of [
    [page.locator(".headline > div"), 10],
    [counters.locator("tbody tr"), 80],
  ]) {
    const texts = await items.evaluateAll((all) =>
      all.map((one) => [...one.children].map((part) => (part.checkVisibility() ? part.textContent : ""))),
    );
    expect(texts.length).toBeGreaterThan(least);
    expect(texts.filter(([, , meaning]) => !SENTENCE.test(meaning) || /plugin/.test(meaning))).toEqual([]);
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
  expect(troubles).toEqual([]);
});

test.each([
  ["a finger", PHONE, (summary) => summary.tap()],
  ["the keyboard", {}, (summary) => summary.press("Enter")],
])("%s opens the definition of every column of a comparison", async (_, options, use) => {
  const fixed = Object.fromEntries(Object.entries(LAYERS).map(([key, value]) => [key, [value]]));
  const runs = await runsOver({ ...fixed, "gc.type": ["greedy", "fifo"], seed: [1, 2] });
  const { seed: _seed, ...baseline } = runs[0].varied;
  const { page } = await open(await report(runs.map((run) => ({ ...run, baseline }))), options);
  const tables = await page.locator(".scroll:visible:has(table)").all();
  expect(tables).toHaveLength(4);
  for (const table of tables) {
    const glossary = table.locator("xpath=following-sibling::details[1]");
    expect(await glossary.locator("dd").first().isVisible()).toBe(false);
    await use(glossary.locator("summary"));
    const headings = table.locator("th");
    expect(await glossary.locator("dt:visible").allTextContents()).toEqual(await headings.allTextContents());
    const definitions = await glossary.locator("dd:visible").allTextContents();
    expect(definitions.filter((text) => !SENTENCE.test(text) || /plugin/.test(text))).toEqual([]);
    expect(await headings.evaluateAll((all) => all.map((one) => one.title))).toEqual(definitions);
  }
});
