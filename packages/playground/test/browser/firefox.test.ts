// Playwright drives only its own build of Firefox, so Puppeteer drives the system's.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import puppeteer from "puppeteer-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { nandlab } from "../../../cli/test/support/command.js";
import { programOnPath } from "../../../report/test/browser/chromium.js";

const cwd = mkdtempSync(path.join(tmpdir(), "nandlab-firefox-"));
const troubles = [];
let browser;

beforeAll(async () => {
  const { stdout } = nandlab(["generate", "zipf", "span=16MiB", "requests=20000"]);
  writeFileSync(`${cwd}/mine.csv.gz`, gzipSync(stdout));
  nandlab(["compare", "mine.csv.gz", "--ftl", "page,dftl", "--html", "report.html"], { cwd });
  nandlab(["playground", "--out", "playground.html"], { cwd });
  browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: programOnPath("firefox-esr", "firefox"),
    defaultViewport: { width: 1400, height: 1000 },
    extraPrefsFirefox: { "network.dns.disabled": true },
    timeout: 120_000,
  });
});

afterEach(() => expect(troubles.splice(0)).toEqual([]));

afterAll(async () => {
  await browser?.close();
  rmSync(cwd, { recursive: true });
});

async function open(name, address = "") {
  const page = await browser.newPage();
  page.setDefaultTimeout(100_000);
  page.on("pageerror", (error) => troubles.push(error.message));
  await page.goto(`${pathToFileURL(`${cwd}/${name}`)}#${address}`);
  return page;
}

const shows = (page, text) =>
  page.waitForFunction((text) => document.querySelector("#playground").textContent.includes(text), {}, text);
const press = (page, text) => page.locator(`::-p-xpath(//button[.="${text}"])`).click();
const tableOf = (page) => page.$eval("table", (table) => table.textContent);

async function expectCharts(page) {
  await page.waitForSelector("figure .chart svg text");
  expect(await page.$eval("figure .chart svg", (svg) => svg.clientWidth)).toBeGreaterThan(300);
}

test("a report draws its charts and sorts its table", async () => {
  const page = await open("report.html");
  await expectCharts(page);
  await press(page, "ftl.type");
  expect(await page.$eval(".sortable tbody tr", (row) => row.textContent)).toContain("dftl");
});

test("the playground gives that report's figures for a dropped file, and draws its flash", async () => {
  const expected = await tableOf(await open("report.html"));
  const page = await open("playground.html", "ftl.type=page,dftl");
  await page.evaluate(
    (bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(bytes)], "mine.csv.gz"));
      const drop = Object.defineProperty(new Event("drop"), "dataTransfer", { value: dataTransfer });
      dispatchEvent(drop);
    },
    [...readFileSync(`${cwd}/mine.csv.gz`)],
  );
  await shows(page, "read from your disk");
  await press(page, "Run");
  await shows(page, "Finished 2 runs");
  expect(await tableOf(page)).toBe(expected);
  await expectCharts(page);
  await press(page, "Flash");
  await shows(page, "After 0 requests.");
  expect(await page.$$eval("canvas", (all) => all.map(({ width }) => width > 300))).toEqual([true, true]);
});
