import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll } from "vitest";
import { launchChromium } from "./chromium.js";

let browser: Browser;
let folder: string;

beforeAll(async () => {
  browser = await launchChromium();
  folder = await mkdtemp(path.join(tmpdir(), "nandlab-report-"));
});

afterAll(async () => {
  await browser?.close();
  if (folder) await rm(folder, { recursive: true });
});

/** Opens a page from a file. A fetch that its policy blocks is no request, but it is among the `troubles`. */
export async function open(source, options = {}) {
  const file = path.join(folder, "report.html");
  await writeFile(file, source);
  const { href } = pathToFileURL(file);
  const page = await browser.newPage({ offline: true, ...options });
  const troubles = [];
  page.on("request", (request) => request.url() === href || troubles.push(request.url()));
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
  await page.goto(href);
  return { page, troubles };
}

export const chartOf = (page, title) =>
  page.locator("figure", { has: page.getByRole("img", { name: title, exact: true }) });
export const textsOf = (chart) => chart.locator("svg text").allTextContents();

/** Saves a chart, and returns the file's name and source, and the texts that an XML parser finds in it. */
export async function save(page, chart) {
  const [download] = await Promise.all([page.waitForEvent("download"), chart.getByText("Save SVG").click()]);
  const source = await readFile(await download.path(), "utf8");
  const texts = await page.evaluate((source) => {
    const svg = new DOMParser().parseFromString(source, "image/svg+xml");
    if (svg.querySelector("parsererror")) throw new Error("The saved chart is not well-formed.");
    return [...svg.querySelectorAll("text")].map((text) => text.textContent);
  }, source);
  return { name: download.suggestedFilename(), source, texts };
}

export async function saveCsv(page, chart) {
  const [download] = await Promise.all([page.waitForEvent("download"), chart.getByText("Save CSV").click()]);
  return readFile(await download.path(), "utf8");
}
