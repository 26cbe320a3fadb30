import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { expect, test } from "vitest";
import { simulate } from "../dist/index.js";
import { msr, scratchFiles } from "./support/trace-files.js";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const guide = readFileSync(`${ROOT}docs/embedding.md`, "utf8");
const save = scratchFiles();
const run = (...args) => spawnSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" });

test("the guide to embedding shows every example as it is or links to it, and shows no other code", () => {
  const shown = [...guide.matchAll(/^```js\n(.*?)^```$/gms)].map(([, code]) => code);
  const files = readdirSync(`${ROOT}examples`)
    .filter((name) => name.endsWith(".mjs") && !guide.includes(`(../examples/${name})`))
    .map((name) => readFileSync(`${ROOT}examples/${name}`, "utf8"));
  expect(shown.sort()).toEqual(files.sort());
});

test("the guide to writing a policy starts with an example plugin, as it is", () => {
  const [, first] = /^```js\n(.*?)^```$/ms.exec(readFileSync(`${ROOT}docs/writing-a-policy.md`, "utf8"));
  expect(first).toBe(readFileSync(`${ROOT}examples/plugins/windowed.mjs`, "utf8"));
});

test("journal.mjs prints what the guide shows", () => {
  // A program takes 200 µs. Flushed alone, 7 records of 8 first read their page, in 25 µs.
  const expected = `1 a flush: 800 programs, ${(800 * 200 + 700 * 25) / 1000} ms\n8 a flush: 100 programs, 20 ms\n`;
  expect(run("examples/journal.mjs").stdout).toBe(expected);
  expect(guide).toContain(expected);
});

test("replay.mjs reports its progress and both FTLs", () => {
  const { status, stdout, stderr } = run("examples/replay.mjs");
  expect(stdout).toMatch(/^page: write amplification \d+\.\d\d\ndac: write amplification \d+\.\d\d\n$/);
  expect(stderr).toMatch(/scan: 100%.*replay: 100%/s);
  expect(status).toBe(0);
});

test("requests.mjs shows that widened writes need no reads", () => {
  const trace = save("ragged.csv", msr([["Write", 512, 4096]]));
  expect(run("examples/requests.mjs", trace).stdout).toMatch(/^2 reads.*\n0 reads/);
});

test("event-loop.mjs gets the IOPS of a closed loop at its depth", async () => {
  const reads = Array.from({ length: 20_000 }, (_, index) => ({
    op: "read",
    offset: ((index * 40_503) % 2 ** 18) * 4096,
    length: 4096,
  }));
  const settings = { preset: "datacenter-tlc", device: { capacity: "1GiB" }, replay: { queueDepth: 32 } };
  const { throughput } = await simulate(reads, settings);
  const iops = Number.parseFloat(run("examples/event-loop.mjs").stdout);
  expect(Math.abs(iops / throughput.iops - 1)).toBeLessThan(0.01);
});

test("compare.mjs prints four variants", () => {
  expect(run("examples/compare.mjs").stdout).toMatch(/^((dftl|tpftl), \d+ bytes: 0\.\d\d hits\n){4}$/);
});

test("replay.mjs shows a missing trace as a message, with no stack", () => {
  const { status, stderr } = run("examples/replay.mjs", "missing.csv");
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^Cannot read missing\.csv[^\n]*\n$/)]);
});

test("replay.mjs stops a long run at Ctrl-C", async () => {
  const endless = "gen:uniform,requests=1000000000000";
  const child = spawn(process.execPath, ["examples/replay.mjs", endless], { cwd: ROOT });
  await once(child.stderr, "readable");
  child.kill("SIGINT");
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/Stopped\.\n$/)]);
});

test("simulate runs in a worker thread", async () => {
  const trace = save("one.csv", msr([["Write", 0, 8192]]));
  const program = `
    import { parentPort, workerData } from "node:worker_threads";
    import { simulate } from "${new URL("../../../dist/index.js", import.meta.url)}";
    parentPort.postMessage(await simulate(workerData));`;
  const [result] = await once(new Worker(save("worker.mjs", program), { workerData: trace }), "message");
  expect(result.flash.pagePrograms).toBe(2);
});
