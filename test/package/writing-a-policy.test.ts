import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { ROOT, scratchFolder, shell } from "./shell.js";

const copy = scratchFolder();
const guide = readFileSync(`${ROOT}docs/writing-a-policy.md`, "utf8");
const [, inTheEngine] = guide.split("## A policy in the engine");
let printed = "";

/** A diff's lines without their marks, as they are before it and after it. */
function sidesOf(diff) {
  const lines = diff.trimEnd().split("\n");
  const unmarked = (kept) => kept.map((line) => line.slice(1)).join("\n");
  return [unmarked(lines.filter((line) => !line.startsWith("+"))), unmarked(lines)];
}

/** Follows a block of the guide. One that is not commands names its file in its first line. */
function follow(language, code) {
  if (language === "sh") {
    printed += shell(code, copy, { NO_COLOR: "1" });
    return;
  }
  const [, name, body] = code.match(/^\/\/ (\S+)\n(.*)$/s);
  const file = path.join(copy, name);
  if (language === "ts") return writeFileSync(file, body, { flag: "wx" });
  const [source, [before, after]] = [readFileSync(file, "utf8"), sidesOf(body)];
  expect(source).toContain(before);
  writeFileSync(file, source.replace(before, after));
}

beforeAll(() => {
  shell(`git clone -q "${ROOT}" .`, copy);
  for (const [, language, code] of inTheEngine.matchAll(/^```(\w+)\n(.*?)^```$/gms)) follow(language, code);
});

test("the guide's policy passes the conformance suite, and its setting matters", () => {
  expect(printed).toMatch(/Test Files +4 passed \| 1 skipped \(5\)/);
});

test("it reaches the reference, and is in the project's style", () => {
  expect(readFileSync(path.join(copy, "docs/settings.md"), "utf8")).toContain("`gc.window`");
  shell("npm run lint", copy);
});

test("it is FIFO with a window of one, and writes less with a wider one", () => {
  const run = (flags) =>
    JSON.parse(
      shell(`node dist/cli/main.js run gen:uniform,requests=100000,span=64MiB --json ${flags}`, copy),
    );
  const windowed = (window) => run(`--set gc.type=windowed --set gc.window=${window}`);
  const [fifo, wide] = [run("--set gc.type=fifo"), windowed(32)];
  expect(windowed(1).flash).toEqual(fifo.flash);
  expect(wide.flash.pagePrograms).toBeLessThan(fifo.flash.pagePrograms);
  expect(wide.gc.comparisons).toBe(31 * wide.gc.collections);
});
