import { simulate } from "@nandlab/simulator";
import { expect, test } from "vitest";
import { msr, scratchFiles } from "./support/trace-files.js";

const save = scratchFiles();
const warning = (result, wanted) => result.warnings.find(({ code }) => code === wanted)?.message;

test.each([
  { hostCache: { type: "lru", size: "1MiB" } },
  { buffer: { type: "lru", size: "1MiB" } },
  { buffer: { type: "clash" } },
  { ftl: { type: "leaftl", sortBuffer: "1MiB" } },
  { ftl: { type: "dftl" }, partition: { type: "static", dram: "2MiB" } },
  { controller: { type: "queued", writeCache: "1MiB" } },
])("a run that ends with much of its data in %j warns, and its advice ends that", async (stack) => {
  const run = (requests) =>
    simulate(`gen:uniform,span=256MiB,requests=${requests}`, { ...stack, replay: { queueDepth: 1 } });
  const [, requests] = /requests=(\d+)/.exec(warning(await run(1000), "cached-writes"));
  expect(warning(await run(requests), "cached-writes")).toBeUndefined();
});

test("writes that only replace what the warm-up left in a cache warn too", async () => {
  const settings = { ftl: { type: "leaftl" }, replay: { warmup: 5000, queueDepth: 1 } };
  const result = await simulate("gen:uniform,span=1MiB,requests=6000", settings);
  expect(warning(result, "cached-writes")).toMatch(/hold 1 MiB.*use smaller ones/);
});

test("repeats that a cache absorbs are neither advised nor passed over", async () => {
  const trace = save(
    "loop.csv",
    msr(Array.from({ length: 4000 }, (_, at) => ["Write", ((at * 7919) % 4001) * 16_384, 4096])),
  );
  const run = (repeat) =>
    simulate(trace, {
      buffer: { type: "lru" },
      device: { age: "steady", endurance: 3000 },
      replay: { repeat },
    });
  const [once, repeated] = [await run(1), await run(30)];
  expect(warning(repeated, "repeated-requests")).toContain("the caches still hold");
  for (const result of [once, repeated]) {
    expect(warning(result, "little-wear")).toContain("use smaller ones");
    expect(JSON.stringify(result.warnings)).not.toMatch(/replay.repeat=(?!1 )/);
  }
});

test("a run that is short beside FAST's cycle warns, and its advice comes within 3% of a long run", async () => {
  const run = (requests) =>
    simulate(`gen:uniform,span=512MiB,requests=${requests}`, {
      ftl: { type: "fast" },
      device: { age: "steady" },
    });
  const [, requests] = /FAST's cycle.*requests=(\d+)/.exec(warning(await run(4000), "few-collections"));
  const [advised, long] = [await run(requests), await run(600_000)];
  expect(advised.warnings).toEqual([]);
  expect(Math.abs(advised.writeAmplification / long.writeAmplification - 1)).toBeLessThan(0.03);
});
