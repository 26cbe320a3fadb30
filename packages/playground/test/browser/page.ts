// The playground as a user has it: written by the command, opened from a file, with no network.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { nandlab } from "../../../cli/test/support/command.js";
import { launchChromium } from "../../../report/test/browser/chromium.js";

export const folder = mkdtempSync(path.join(tmpdir(), "nandlab-playground-"));
export const FILE = path.join(folder, "playground.html");
const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

let browser;
/** Requests, errors and dialogs. A fetch that the page's policy blocks is an error on its console. */
const troubles = [];

beforeAll(async () => {
  expect(nandlab(["playground", "--out", FILE]).status).toBe(0);
  browser = await launchChromium();
});

afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(troubles.splice(0)).toEqual([]);
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

export async function open(address = "", options = {}) {
  const page = await browser.newPage({ offline: true, viewport: { width: 1400, height: 1000 }, ...options });
  const { href } = pathToFileURL(FILE);
  const isOwn = (url) => url.startsWith(href) || /^(blob|data):/.test(url);
  page.on("request", (request) => isOwn(request.url()) || troubles.push(request.url()));
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
  await page.goto(`${href}#${address}`);
  return page;
}

export const buttonOf = (page, name) => page.getByRole("button", { name, exact: true });
export const unfold = (page, title) => page.locator("summary", { hasText: title }).click();
export const tick = (page, name) => page.getByRole("checkbox", { name, exact: true }).check();
/** Waits for the run that is starting, and returns its error, or undefined. */
export async function outcome(page) {
  const end = page.locator("[role=status]:has-text('Finished'), .error:not(:empty)").first();
  await end.waitFor({ timeout: 100_000 });
  return (await page.locator(".error:not(:empty)").allTextContents())[0];
}

export async function run(page) {
  await buttonOf(page, "Run").click();
  return outcome(page);
}

/** Drags files from the disk onto the page, as the browser's own input would. */
export async function drag(page, ...names) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: names.map((name) => path.join(folder, name)), dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await session.send("Input.dispatchDragEvent", { type, x: 700, y: 60, data });
}

export async function drop(page, ...traces) {
  await drag(page, ...traces);
  await page.getByText("read from your disk").waitFor();
}

export async function downloaded(page, act) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
}

export function saved(page, name) {
  return downloaded(page, () => buttonOf(page, name).click());
}

export const commandOf = (page) => page.locator(".command").textContent();

/** Runs the command that the page shows, whose words must need no quotes. */
export async function shownCommand(page, ...flags) {
  const words = (await commandOf(page)).split(" ").slice(1);
  return nandlab([...words, ...flags], { cwd: folder });
}

/** The page saves what its command prints, byte for byte. */
export async function expectCommandsResults(page) {
  const { stdout, stderr } = await shownCommand(page, "--json");
  expect((await saved(page, "Save results as JSON")).text, stderr).toBe(stdout);
  return JSON.parse(stdout);
}

/** What axe finds, of any weight. */
export async function violations(page) {
  await page.evaluate(AXE);
  const found = await page.evaluate("axe.run().then(({ violations }) => violations)");
  return found.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}
