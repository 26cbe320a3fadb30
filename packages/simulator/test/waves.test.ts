import { simulate } from "@nandlab/simulator";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { KIB, latenciesOf, readOf, writeOf } from "./support/in-flight.js";

describe("a victim that is collected in waves, worked by hand", () => {
  const GC_US = 1e6;
  const [READ, PROGRAM, ERASE] = [65 + 25, 25 + 500, 3000];
  // Four superblocks of 16 pages, even pages on die 0 and odd ones on die 1, and two spare superblocks.
  const device = { capacity: "256KiB", pagesPerBlock: 8, overProvisioning: 0.5, readUs: 65, transferUs: 25 };
  // These fill one spare, and leave the first superblock with 8 valid pages on die 0 and 2 on die 1.
  const overwritten = [1, 3, 5, 7, 9, 11, 16, 17, 18, 19, 32, 33, 34, 48, 49, 50];

  /** The latencies of the write that starts GC, and of reads at `[page, us after it]`. */
  async function collect(dies, controller = {}, reads = []) {
    const requests = [
      ...overwritten.map((page) => writeOf(page * 4 * KIB, 4 * KIB)),
      writeOf(63 * 4 * KIB, 4 * KIB, GC_US),
      ...reads.map(([page, us]) => readOf(page * 4 * KIB, 4 * KIB, GC_US + us)),
    ];
    const settings = { device: { ...device, programUs: 500, eraseUs: ERASE, ...dies }, controller };
    const [checked, fast] = await Promise.all(
      [true, false].map((verify) => latenciesOf({ ...settings, verify }, requests)),
    );
    expect(fast).toEqual(checked);
    return checked.slice(overwritten.length);
  }
  const queued = { type: "queued" };
  const ALONE = 8 * READ + 5 * PROGRAM + ERASE + PROGRAM;

  test("each wave lasts as long as its busiest die", async () => {
    expect(await collect({ channels: 2 }, queued)).toEqual([ALONE]);
  });

  test("on one channel, the second die's programs are one transfer behind", async () => {
    expect(await collect({ diesPerChannel: 2 }, queued)).toEqual([ALONE + 25]);
  });

  test("a read with priority follows the running operation, and delays the wave only on the busiest die", async () => {
    expect(await collect({ channels: 2 }, queued, [[20, 100]])).toEqual([ALONE + READ, 80 + READ]);
    expect(await collect({ channels: 2 }, queued, [[21, 100]])).toEqual([ALONE, 80 + READ]);
    expect(await collect({ channels: 2 }, queued, [[21, 300]])).toEqual([ALONE, READ]);
  });

  test("a read suspends a wave's program or erase", async () => {
    for (const us of [8 * READ + 100, 8 * READ + 5 * PROGRAM + 100]) {
      const latencies = await collect({ channels: 2 }, { ...queued, suspend: true }, [[21, us]]);
      expect(latencies).toEqual([ALONE + 20 + READ, 20 + READ]);
    }
  });

  test("a read without priority waits for the erase", async () => {
    const latencies = await collect({ channels: 2 }, { ...queued, readPriority: false }, [[21, 100]]);
    expect(latencies).toEqual([ALONE, ALONE - PROGRAM - 100 + READ]);
  });
});

test("waves on random drives pass the checker, with the fast build's times and the in-order counts", async () => {
  const drives = fc.record({
    channels: fc.integer({ min: 1, max: 3 }),
    diesPerChannel: fc.integer({ min: 1, max: 3 }),
    transferUs: fc.constantFrom(0, 30, 400),
  });
  const controllers = fc.record({ readPriority: fc.boolean(), suspend: fc.boolean() });
  const ftls = fc.constantFrom("page", "dftl");
  const depths = fc.integer({ min: 1, max: 32 });
  const property = fc.asyncProperty(
    drives,
    controllers,
    ftls,
    depths,
    async (drive, options, ftl, queueDepth) => {
      const run = (controller, verify) =>
        simulate("gen:uniform,span=32MiB,requests=3000,writeShare=0.4", {
          verify,
          device: { capacity: "32MiB", pagesPerBlock: 16, overProvisioning: 0.2, age: 2, ...drive },
          controller,
          ftl: { type: ftl },
          replay: { queueDepth },
        });
      const checked = await run({ type: "queued", ...options }, true);
      const fast = await run({ type: "queued", ...options }, false);
      expect(checked.flash.blockErases).toBeGreaterThan(0);
      expect({ ...checked, config: fast.config }).toEqual(fast);
      expect(fast.flash.pagePrograms).toBe((await run({ type: "in-order" }, false)).flash.pagePrograms);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 15 });
});
