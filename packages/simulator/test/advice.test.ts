import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseLiteral } from "@nandlab/config";
import { createSimulator, simulate } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { msr, scratchFiles } from "./support/trace-files.js";

const TRACES = fileURLToPath(new URL("../../../traces/", import.meta.url));
const OWN = readdirSync(TRACES).filter((name) => name.endsWith(".csv.gz"));
const ABOUT_GC = ["no-gc", "trivial-gc", "few-collections", "late-gc"];

const save = scratchFiles();
const codes = (result) => result.warnings.map(({ code }) => code);

/** Does as a user would, until no warning of these codes is left: pastes the flags, and edits a generator. */
async function follow(trace, settings, wanted) {
  for (const followed = []; ; ) {
    const result = await simulate(trace, settings);
    const warning = result.warnings.find(({ code }) => wanted.includes(code));
    if (warning === undefined) return { result, followed };
    expect(followed.push(warning.code), warning.message).toBeLessThanOrEqual(2);
    for (const [, key, value] of warning.message.matchAll(/--set (\S+?)=(\S+)/g))
      settings = { ...settings, [key]: parseLiteral(value) };
    trace = trace.replace(/requests=\d+/, (old) => /requests=\d+/.exec(warning.message)?.[0] ?? old);
  }
}

describe.each([
  ["the default device", {}],
  ["a roomy device", { "device.capacity": "1GiB" }],
  ["large blocks", { "device.pagesPerBlock": 512, "device.channels": 2 }],
  ["a warm-up and a limit", { "replay.warmup": 100, "replay.limit": 300 }],
  ["dftl on an empty device", { "ftl.type": "dftl", "device.fill": 0 }],
])("with %s", (_name, settings) => {
  test.each(OWN)("the advice for %s leads to a sound GC figure", async (name) => {
    const { result } = await follow(TRACES + name, settings, ABOUT_GC);
    expect(result.gc.collections / result.config.device.channels).toBeGreaterThanOrEqual(50);
  });
});

describe("under uniform writes, which amplify 3.8 times in the long run", () => {
  const uniform = (requests) => `gen:uniform,span=256MiB,requests=${requests}`;

  // The device has 9,856 free pages.
  test.each([
    ["no-gc", 100, {}],
    ["no-gc", 5000, {}],
    ["few-collections", 9900, {}],
    ["few-collections", 200, { "device.age": 2 }],
    ["late-gc", 20_000, {}],
    ["repeated-requests", 5000, { "replay.repeat": 100 }],
  ])("%s comes for %i requests with %j, and its advice leads there", async (code, requests, settings) => {
    const base = { "device.capacity": "256MiB", ...settings };
    expect(codes(await simulate(uniform(requests), base))).toContain(code);
    const { result } = await follow(uniform(requests), base, [...ABOUT_GC, "repeated-requests"]);
    expect(Math.abs(result.writeAmplification / 3.8 - 1)).toBeLessThan(0.06);
  });
});

test("GC that finds empty blocks beside untouched data is trivial, and under whole overwrites is not", async () => {
  const sequential = async (pages) => {
    const ssd = await createSimulator({ device: { capacity: "64MiB" } });
    for (let page = 0; page < 40_000; page++)
      ssd.submit({ op: "write", offset: (page % pages) * 4096, length: 4096 });
    return codes(ssd.finish());
  };
  expect(await sequential(1024)).toEqual(["trivial-gc"]);
  expect(await sequential(16_384)).toEqual([]);
});

test("a short trace in a loop on an aged device says so", async () => {
  const trace = save("loop.csv", msr([["Write", 0, 32_768]]));
  const settings = {
    ftl: { type: "dac" },
    device: { capacity: "64MiB", age: 2 },
    replay: { repeat: 1000, queueDepth: 1 },
  };
  expect(codes(await simulate(trace, settings))).toEqual(["repeated-requests"]);
});

test("bursts overload a device even if the queue is empty at the end", async () => {
  const inBurstsOf = async (burst) => {
    const ssd = await createSimulator({ device: { capacity: "1GiB" } });
    for (let index = 0; index <= 1000; index++)
      ssd.submit({ op: "write", offset: 0, length: 4096, timeUs: Math.floor(index / burst) * 1e6 });
    return codes(ssd.finish());
  };
  // The mean request of a burst of n waits for (n + 1) / 2 programs.
  expect(await inBurstsOf(10)).not.toContain("overloaded");
  expect(await inBurstsOf(25)).toContain("overloaded");
});

describe("the lifetime", () => {
  const device = { "device.capacity": "64MiB", "device.age": 2, "device.endurance": 3000 };
  const trace = "gen:uniform,span=64MiB,requests=1500";
  // Every physical byte can be programmed 3,000 times, and a host's byte costs 3.85.
  const even = (64 * 2 ** 20 * 1.15 * 3000) / 3.85;

  test("is null after one erase a block, and the advice leads to an estimate", async () => {
    const short = await simulate(trace, device);
    expect(short.wear).toMatchObject({ max: 1, lifetimeBytesWritten: null, driveWritesPerDay: null });
    const { result, followed } = await follow(trace, device, ["little-wear"]);
    expect(followed).toEqual(["little-wear"]);
    expect(result.wear.lifetimeBytesWritten / even).toBeGreaterThan(0.8);
    expect(result.wear.lifetimeBytesWritten / even).toBeLessThan(1);
  });

  test("under static levelling follows the mean block, and is given in drive writes a day too", async () => {
    const { wear } = await simulate(trace, { ...device, "wearLeveling.type": "static" });
    expect(wear.lifetimeBytesWritten / even).toBeCloseTo(1, 1);
    expect(wear.driveWritesPerDay).toBeCloseTo(wear.lifetimeBytesWritten / (64 * 2 ** 20) / 1825, 6);
  });
});

test("a generator whose length is not a number of requests is not told to take more", async () => {
  const { warnings } = await simulate("gen:fat,count=20", { device: { capacity: "1GiB" } });
  expect(warnings.map(({ code }) => code)).toContain("no-gc");
  expect(JSON.stringify(warnings)).not.toContain("requests=");
});

test("spare space of 15 is 1,500%, and the advice makes it 15%", async () => {
  const run = (spare) =>
    follow("gen:uniform,span=16MiB,requests=10", { "device.overProvisioning": spare }, ["large-spare"]);
  const { result, followed } = await run(15);
  expect([followed, result.config.device.overProvisioning]).toEqual([["large-spare"], 0.15]);
  expect((await run(1)).followed).toEqual([]);
});

test("where short blocks raise FDP's write amplification, the advice lowers it", async () => {
  const trace = "gen:uniform,span=4800MiB,requests=200000";
  const drive = { preset: "datacenter-tlc", "device.capacity": "4800MiB", "device.age": "steady" };
  const settings = {
    ...drive,
    "placement.type": "fdp",
    "placement.handleBy": "address",
    "placement.handles": 8,
  };
  const { result, followed } = await follow(trace, settings, ["short-blocks"]);
  expect(followed).toEqual(["short-blocks"]);
  expect((await simulate(trace, settings)).writeAmplification).toBeGreaterThan(
    1.1 * result.writeAmplification,
  );
});
