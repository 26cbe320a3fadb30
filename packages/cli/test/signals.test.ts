import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { msr, scratchFiles } from "../../simulator/test/support/trace-files.js";
import { CLI, nandlab } from "./support/command.js";

const row = msr([["Write", 0, 4096]]);
const trace = scratchFiles()("one.csv", row);
const scratch = scratchFiles();
const start = (...args) => spawn(process.execPath, [CLI, ...args]);

test("an interrupt ends a run that waits for its input, and leaves no draft", async () => {
  const child = start("run", "-", "--html", `${trace}.html`);
  // More than a pipe holds, so the run has begun to read by the time that it is all sent.
  await new Promise((sent) => child.stdin.write(row.repeat(50_000), sent));
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  expect(readdirSync(dirname(trace))).toEqual(["one.csv"]);
});

test("a run succeeds though nobody reads its warnings", async () => {
  const child = start("run", trace, "--json");
  child.stderr.destroy();
  expect(await once(child, "exit")).toEqual([0, null]);
});

test.each(["", "-"])("%j is not taken for the name of a log", (name) => {
  const { status, stderr } = nandlab(["run", trace, "--requests-log", name], { cwd: dirname(trace) });
  expect([status, stderr]).toEqual([2, expect.stringContaining("names no file")]);
});

test("a run that prints to no terminal goes on after a hang-up", async () => {
  const child = start("run", "-", "--json", "--timeline", scratch("timeline.csv", ""));
  child.stdout.resume();
  await new Promise((sent) => child.stdin.write(row.repeat(50_000), sent));
  child.kill("SIGHUP");
  child.stdin.end();
  expect(await once(child, "exit")).toEqual([0, null]);
});
