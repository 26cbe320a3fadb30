import { createSimulator } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { conform, GEOMETRIES } from "./support/conformance.js";
import { BastModel, FastModel } from "./support/log-ftl-models.js";
import { costOf, runPages, smallDevice } from "./support/page-writes.js";
import { seeded } from "./support/random.js";

const run = (ftl, steps, device) => runPages({ ...smallDevice(device), ftl }, steps);
const cost = async (ftl, steps, device) => costOf(await run(ftl, steps, device));
const bast = (logBlocks, chains = false) => ({ type: "bast", logBlocks, chains });
const fast = (logBlocks) => ({ type: "fast", logBlocks });
const times = (count, step) => Array(count).fill(step);

describe.each(["block", "direct"])("%s", (type) => {
  test("rewrites a block once for a request, not once for each page", async () => {
    // Pages 1 to 3 of block 0, all of block 1, and page 0 of block 2.
    const result = await run({ type }, [[1, 8]]);
    expect(costOf(result)).toEqual({ merges: [1, 0, 2], programs: 12, erases: 3 });
    expect(result.flash.programsByCause).toMatchObject({ host: 8, merge: 4 });
    expect(result.flash.busyUs).toBe(4 * 25 + 12 * 200 + 3 * 1500);
  });

  test("reads a page that is partly written", async () => {
    const { flash } = await run({ type }, [[1, 0.5]]);
    expect(flash.readsByCause).toMatchObject({ partialWrite: 1, merge: 3 });
  });

  test.each([4, 70, 130])("reuses the erased end of a block of %i pages", async (pagesPerBlock) => {
    const steps = [[2, pagesPerBlock - 2, "trim"], 0, 2, pagesPerBlock - 1];
    expect(await cost({ type }, steps, { pagesPerBlock })).toMatchObject({ programs: 4, erases: 1 });
  });

  test("counts physical blocks on several dies", async () => {
    const expected = { merges: [0, 0, 2], programs: 8, erases: 2 };
    expect(await cost({ type }, [1], { channels: 2 })).toEqual(expected);
  });
});

test("direct wears only the block that is written, and needs no spare space", async () => {
  const { wear } = await run({ type: "direct" }, times(10, 5), { overProvisioning: 0 });
  expect(wear).toMatchObject({ min: 0, max: 10, mean: 10 / 16 });
});

describe.each(["block", "bast", "fast", "direct"])("%s", (type) => {
  test("fills an empty device in order with no merge", async () => {
    const pages = Array.from({ length: 64 }, (_, page) => page);
    expect(await cost({ type }, pages, { fill: 0 })).toEqual({ merges: [0, 0, 0], programs: 64, erases: 0 });
  });

  test("switches a complete block", async () => {
    expect(await cost({ type }, [[4, 4]])).toEqual({ merges: [1, 0, 0], programs: 4, erases: 1 });
  });

  test("refuses a choice of GC victim", async () => {
    const settings = { ...smallDevice(), ftl: { type }, gc: { type: "fifo" } };
    await expect(createSimulator(settings)).rejects.toThrow(`gc.type has no meaning with ftl.type = ${type}`);
  });
});

describe("bast", () => {
  test.each([
    ["switches a log that was filled in order", [0, 1, 2, 3], [1, 0, 0], 4, 1],
    ["completes a log that holds the first pages", [0, 1, 5], [0, 1, 0], 3 + 2, 1],
    ["fully merges any other log", [1, 0, 5], [0, 0, 1], 3 + 4, 2],
    ["merges a full log when its block is written again", times(5, 1), [0, 0, 1], 5 + 4, 2],
    ["erases the log of a block that is replaced", [1, [0, 4]], [1, 0, 0], 5, 2],
    ["does not copy trimmed pages", [1, [2, 2, "trim"], 5], [0, 0, 1], 2 + 2, 2],
  ])("%s", async (_, steps, merges, programs, erases) => {
    expect(await cost(bast(1), steps)).toEqual({ merges, programs, erases });
  });

  test("merges the oldest log, not the least recently used", async () => {
    // Block 0's log holds 2 of its 4 pages, and block 1's holds 1.
    expect((await run(bast(2), [1, 5, 2, 9])).ftl.logUtilization).toBe(0.5);
  });

  test("with chains, merges a block's logs when it needs a fifth", async () => {
    expect((await run(bast(8, true), times(16, 1))).ftl.fullMerges).toBe(0);
    const result = await run(bast(8, true), times(17, 1));
    expect(costOf(result)).toEqual({ merges: [0, 0, 1], programs: 17 + 4, erases: 5 });
    expect(result.ftl).toMatchObject({ logBlocksPerMerge: 4, dataBlocksPerMerge: 1, logUtilization: 1 });
    expect((await run(bast(8), times(17, 1))).ftl.fullMerges).toBe(4);
  });

  test.each([
    [49, 2],
    [50, 1],
  ])("with chains, and %i short ones before a long one, merges %i logs", async (shortChains, logs) => {
    const short = Array.from({ length: shortChains }, (_, block) => 4 * block + 1);
    const steps = [...short, ...times(5, 4 * 60 + 1), 4 * 61 + 1];
    const { ftl } = await run(bast(shortChains + 2, true), steps, { blocks: 64 });
    expect(ftl).toMatchObject({ fullMerges: 1, logBlocksPerMerge: logs });
  });
});

describe("fast", () => {
  test.each([
    ["switches a sequential log that fills", [0, 1, 2, 3], [1, 0, 0], 4, 1],
    ["merges the sequential log at the next offset 0", [0, 1, 4], [0, 1, 0], 3 + 2, 1],
    ["merges the sequential log when its owner skips a page", [0, 2], [0, 1, 0], 2 + 3, 1],
    ["takes a page from a random log into a partial merge", [3, 0, 4], [0, 1, 0], 3 + 3, 1],
    ["merges every block that has a page in a random log", [1, 5, 6, 9, 13], [0, 0, 1], 5 + 3 * 4, 4],
    ["only erases a random log that holds nothing valid", [1, 2, 3, 1, [0, 4], 5], [1, 0, 1], 9, 2],
    ["erases the sequential log of a block that is merged", [1, 2, 3, 3, 0, 5], [0, 0, 1], 6 + 4, 3],
  ])("%s", async (_, steps, merges, programs, erases) => {
    expect(await cost(fast(2), steps)).toEqual({ merges, programs, erases });
  });

  test("without a sequential log, logs a block's first page like any other, and switches a whole block", async () => {
    // Su's Table 6 at 0.01 and 0.02: each group that is not padded costs its own pages, and no erase.
    const ftl = { ...fast(2), sequentialLog: false };
    expect(await cost(ftl, [0, 4, 8])).toEqual({ merges: [0, 0, 0], programs: 3, erases: 0 });
    expect(await cost(fast(2), [0, 4, 8])).toEqual({ merges: [0, 2, 0], programs: 3 + 2 * 3, erases: 2 });
    expect(await cost(ftl, [[0, 4]])).toEqual({ merges: [1, 0, 0], programs: 4, erases: 1 });
  });

  test("a full merge invalidates its blocks' pages in the younger logs", async () => {
    // The first log has block 0, and the second has blocks 0 and 1, of which only block 1 is left by its turn.
    const { ftl } = await run(fast(3), [1, 1, 1, 1, 2, 3, 5, 6, ...times(5, 9)]);
    expect(ftl).toMatchObject({ fullMerges: 2, dataBlocksPerMerge: 1, logBlocksPerMerge: 1 });
  });
});

describe.each([
  [4, 2, 8],
  [6, 7, 20],
  [5, 70, 120],
  [70, 3, 5],
])("with %i pages a block, %i logs and %i blocks", (pagesPerBlock, logs, blocks) => {
  const random = seeded(logs);
  const total = pagesPerBlock * blocks;
  let last = 0;
  const pages = Array.from({ length: 4000 }, () => {
    last = random() < 0.6 ? (last + 1) % total : Math.floor(random() ** 3 * total);
    return last;
  });

  test.each([
    ["bast", bast(logs), new BastModel(pagesPerBlock, logs, false)],
    ["bast with chains", bast(logs, true), new BastModel(pagesPerBlock, logs, true)],
    ["fast", fast(logs), new FastModel(pagesPerBlock, logs)],
  ])("%s agrees with a plain model", async (_, ftl, model) => {
    for (const page of pages) model.write(page);
    const { merges, programs, erases } = model;
    expect(merges[2]).toBeGreaterThan(0);
    const result = await run(ftl, pages, { pagesPerBlock, blocks });
    expect(costOf(result)).toEqual({ merges, programs, erases });
    expect(result.ftl.logWriteHitRatio).toBe(model.logHits / pages.length);
  });
});

describe.each(["bast", "fast"])("the log blocks of %s", (type) => {
  test("are every spare block but one by default", async () => {
    expect((await run({ type }, [])).config.ftl.logBlocks).toBe(15);
  });

  test("are hit by a write that replaces a page of theirs", async () => {
    // The second write of page 1, and then pages 1 and 2 of a whole block: three of eight pages.
    expect((await run({ type }, [1, 2, 1, 5, [0, 4]])).ftl.logWriteHitRatio).toBe(3 / 8);
  });

  test("are refused past the spare space, with the limit", async () => {
    await expect(run({ type, logBlocks: 16 }, [])).rejects.toThrow(
      "ftl.logBlocks is 16, and the limit on this device is 15",
    );
  });

  test("are refused below the least that works", async () => {
    await expect(run({ type, logBlocks: 0 }, [])).rejects.toThrow(`${type} needs at least`);
  });
});

describe.each([{ type: "block" }, bast(6), bast(6, true), fast(6)])("wear levelling of %o", (ftl) => {
  const wearWith = async (wearLeveling, steps) =>
    (await runPages({ ...smallDevice({ overProvisioning: 0.5 }), ftl, wearLeveling }, steps)).wear;

  test("static levels a hot block against cold data and idle logs", async () => {
    const steps = [5, 9, 12, ...times(3000, [0, 4])];
    expect((await wearWith({ type: "none" }, steps)).min).toBe(0);
    const { min, max } = await wearWith({ type: "static", threshold: 8 }, steps);
    expect(max - min).toBeLessThanOrEqual(8 + 1);
  });

  test("dynamic lets a block that was cold catch up", async () => {
    const steps = [...times(900, [0, 4]), ...times(80, [4, 4])];
    // Block 0's writes wear 9 blocks 100 times each. Block 1 then adds one unworn block, which takes
    // every second write, where first in, first out would give it every ninth.
    const dynamic = await wearWith({ type: "dynamic" }, steps);
    expect(dynamic.max).toBeLessThanOrEqual(100 + 40 / 8 + 1);
    expect((await wearWith({ type: "none" }, steps)).max).toBe(109);
  });

  test.each(Object.entries(GEOMETRIES))("static keeps the data on %s", async (_, device) => {
    const result = await conform({ ftl, wearLeveling: { type: "static", threshold: 1 } }, device);
    expect(result.flash.programsByCause.wearLeveling).toBeGreaterThan(0);
  });
});
