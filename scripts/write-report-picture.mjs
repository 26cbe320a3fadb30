// Takes docs/report.png: the top of the report that the command in docs/reports.md writes. It needs Chromium.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const WIDTH = 1200;
const CHARTS_SHOWN = 2;

const [, command] = /^nandlab (compare .*) --html \S+$/m.exec(readFileSync("docs/reports.md", "utf8")) ?? [];
if (command === undefined)
  throw new Error("docs/reports.md has no nandlab compare that ends in --html FILE.");

const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
const folder = mkdtempSync(path.join(tmpdir(), "nandlab-picture-"));
try {
  const report = path.join(folder, "report.html");
  execFileSync(process.execPath, ["dist/cli/main.js", ...command.split(" "), "--html", report]);
  const page = await browser.newPage({ viewport: { width: WIDTH, height: 800 }, deviceScaleFactor: 1.5 });
  await page.goto(pathToFileURL(report).href);
  const last = await page
    .locator("figure")
    .nth(CHARTS_SHOWN - 1)
    .boundingBox();
  if (last === null) throw new Error("The report shows too few charts.");
  const clip = { x: 0, y: 0, width: WIDTH, height: last.y + last.height + 12 };
  await page.screenshot({ path: "docs/report.png", fullPage: true, clip });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
