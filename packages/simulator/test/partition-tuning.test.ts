import { simulate } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { PAGE, script, undrained, uniform } from "./support/partitions.js";

// The ghosts take 128 + 8 of 8,000 bytes, and the buffer has one page. Tr = 25, Tw = 200 and Te = 1500.
const SHARED = 7864;
const tiny = (mappingBytes, interval, more = {}) => ({
  type: "adaptive",
  dram: 8000,
  mappingShare: (mappingBytes + 0.5) / SHARED,
  interval,
  ghostMap: "exact",
  ghostReach: 1,
  smoothing: 0,
  step: 8,
  maxStep: 2000,
  ...more,
});

describe("DFTL with two entries", () => {
  // request  to the FTL  CMT after (* is dirty)  evicted            hits
  // W0
  // W1       W0 miss     0*
  // W2       W1 miss     0* 1*
  // W3       W2 miss     1  2*                   0, a batch of two
  // W2       W3 miss     2* 3*                   1                  ghost buffer write
  // R3       R3 hit      2* 3*                                      ghost buffer read
  // R0       R0 miss     3  0                    2, a batch of two  ghost map read
  // W1       W2 miss     0  2*                   3                  ghost map write
  // W0       W1 miss     2* 1*                   0                  ghost map write
  // W1       W0 miss     1  0*                   2, a batch of two  both ghosts write
  // W0       W1 hit      0* 1*                                      ghost buffer write
  const requests = script("W0 W1 W2 W3 W2 R3 R0 W1 W0 W1 W0");
  const run = async (more) => (await undrained("dftl", tiny(16, 11, more), requests)).partition;

  test("counts the ghosts' hits, and prices them by Table IV", async () => {
    expect(await run()).toMatchObject({
      ghostBufferReadHits: 1,
      ghostBufferWriteHits: 3,
      ghostMapReadHits: 1,
      ghostMapWriteHits: 3,
      mapReadProfitUs: 25,
      mapWriteProfitUs: (25 + 200) / 2,
      bufferReadProfitUs: 25 + 25 * (1 / 2),
      bufferWriteProfitUs: 200 + 112.5 * (7 / 8),
    });
  });

  test("parts the map's hits by reads and writes, with or without a ghost", async () => {
    for (const partition of [tiny(16, 99), { type: "static", dram: 8000, mappingShare: 16.5 / 8000 }]) {
      const { ftl } = await undrained("dftl", partition, requests);
      expect(ftl).toMatchObject({ readHitRatio: 1 / 2, writeHitRatio: 1 / 8 });
    }
  });

  test("moves by the step times the ratio of the benefits, up to the largest step", async () => {
    // The ghost map ends with two entries, and the ghost buffer with one page.
    const ratio = (25 + 3 * 112.5) / 16 / ((37.5 + 3 * 298.4375) / PAGE);
    expect(await run()).toMatchObject({ mappingBytes: 16 + Math.floor(8 * ratio), movesToMap: 1 });
    expect((await run({ step: 2 })).mappingBytes).toBe(16 + Math.floor(2 * ratio));
    expect((await run({ maxStep: 100 })).mappingBytes).toBe(116);
  });

  test("does not move before the interval ends", async () => {
    expect(await run({ interval: 12 })).toMatchObject({ mappingBytes: 16, movesToMap: 0 });
  });

  test("a write miss that reads its translation page earns that read too", async () => {
    const { partition } = await undrained("dftl", tiny(16, 11), requests, { "ftl.readOnWriteMiss": true });
    expect(partition).toMatchObject({ ghostMapReadHits: 4, ghostMapWriteHits: 3 });
  });

  test("adds the measured cost of GC: T_two to a translation page, and T_dwo to a data page", async () => {
    // One request more than a whole interval would be counted in `ftl` and not in the factors.
    const settings = tiny(16, 3000, { maxStep: 1 });
    const more = { "ftl.batchUpdate": false, "device.pageSize": 512, "device.overProvisioning": 0.02 };
    const { ftl, partition } = await undrained(
      "dftl",
      { ...settings, mappingShare: 0.01 },
      uniform("write", 3000, 256),
      more,
    );
    expect(Math.min(ftl.dataPagesMoved, ftl.translationPagesMoved, ftl.gcWrites)).toBeGreaterThan(0);
    const translationGcUs = 1500 + (225 * ftl.translationPagesMoved) / ftl.translationVictims;
    const dataGcUs = 1500 + (225 * (ftl.dataPagesMoved + ftl.gcWrites)) / ftl.dataVictims;
    const writeBackUs = 225 + translationGcUs / 4;
    expect(partition.mapWriteProfitUs).toBeCloseTo(writeBackUs, 0);
    expect(partition.bufferWriteProfitUs).toBeCloseTo(
      200 + dataGcUs / 4 + writeBackUs * (1 - ftl.hitRatio),
      0,
    );
  });
});

describe("FAST with one random log", () => {
  const LEAST = 4 * 64 + 2 * 16;
  // The log fills with 1 2 5 1: three valid pages of two blocks. Page 9 reclaims it, and page 2 comes back.
  const requests = script("W1 W2 W5 W1 W9 W2 W10");
  const fullMergeUs = 4 * (25 + 200) + 1500;

  test("counts the rewrite of a merged page, and prices it by Table IV", async () => {
    const { partition } = await undrained("fast", tiny(0, 7), requests);
    expect(partition).toMatchObject({
      ghostMapReadHits: 0,
      ghostMapWriteHits: 1,
      mapReadProfitUs: 0,
      mapWriteProfitUs: fullMergeUs / (3 / 2),
      bufferReadProfitUs: 25,
      bufferWriteProfitUs: 200 + (2 * fullMergeUs + 1500) / 4,
    });
  });

  test("with profit on one side alone it takes the largest step, as far as there are spare blocks", async () => {
    expect((await undrained("fast", tiny(0, 7, { maxStep: 48 }), requests)).partition.mappingBytes).toBe(
      LEAST + 48,
    );
    // Of 32 spare blocks, 31 may be logs.
    expect((await undrained("fast", tiny(0, 7), requests)).partition.mappingBytes).toBe(4 * 64 + 31 * 16);
  });

  test("keeps the logs that it has yet to fill", async () => {
    const { partition } = await undrained("fast", tiny(LEAST + 16, 3), script("W1 W2 W1"));
    expect(partition).toMatchObject({ ghostBufferWriteHits: 1, mappingBytes: LEAST + 16 });
  });

  test("giving up a log merges it", async () => {
    // Two logs hold 1 2 3 5 and 6. The last write hits the ghost buffer, and sends page 7 to the second log.
    const writes = script("W1 W2 W3 W5 W6 W7 W6");
    const before = await undrained("fast", tiny(LEAST + 16, 8), writes);
    const after = await undrained("fast", tiny(LEAST + 16, 7), writes);
    expect(before.ftl.fullMerges).toBe(0);
    expect(after.partition).toMatchObject({ mappingBytes: LEAST, movesToBuffer: 1 });
    expect(after.flash.busyUs - before.flash.busyUs).toBe(2 * fullMergeUs + 1500);
  });
});

describe("shrinking is paid for", () => {
  test("by the map, which writes back its dirty entries", async () => {
    // Three entries are dirty when the ghost buffer's hit takes the map down to one.
    const writes = script("W0 W1 W2 W1");
    const before = await undrained("dftl", tiny(800, 5), writes);
    const after = await undrained("dftl", tiny(800, 4), writes);
    expect(after.ftl).toMatchObject({ cachedEntries: 1, evictions: 2, evictionWrites: 1 });
    expect(after.flash.busyUs - before.flash.busyUs).toBe(25 + 200);
  });

  test("by the buffer, which flushes its oldest pages", async () => {
    // The buffer has three pages and the map one entry, until the ghost map's hit leaves the buffer one.
    const settings = { ...tiny(0, 6), dram: 13_000, mappingShare: 0, maxStep: 13_000 };
    const { buffer } = await undrained("dftl", settings, script("W0 W1 W2 R8 R9 R8"));
    expect(buffer.flushedPages).toBe(2);
  });
});

describe.each(["dftl", "fast"])("%s stays where it is", (ftl) => {
  const still = { mappingBytes: 400, movesToMap: 0, movesToBuffer: 0 };

  test("while the ghosts are empty", async () => {
    expect((await undrained(ftl, tiny(400, 1), script("W1 W1 R1 R2 R2"))).partition).toMatchObject(still);
  });

  test("while the ghosts fill and earn nothing", async () => {
    const once = Array.from({ length: 200 }, (_, page) => `W${page}`).join(" ");
    expect((await undrained(ftl, tiny(400, 5), script(once))).partition).toMatchObject(still);
  });

  test("when flash costs no time, so that hits are worth nothing", async () => {
    const free = { device: { readUs: 0, programUs: 0, eraseUs: 0 } };
    const { partition } = await undrained(ftl, tiny(400, 5), uniform("write", 2000, 100), free);
    expect(Math.min(partition.ghostBufferWriteHits, partition.ghostMapWriteHits)).toBeGreaterThan(0);
    expect(partition).toMatchObject(still);
  });
});

describe("the controller", () => {
  // The map's ghost has one hit, in the first interval. The reads of the second are all new.
  const first = "R1 R2 R3 R1";
  const run = async (text, more) =>
    (await undrained("dftl", tiny(16, 4, { maxStep: 8, ...more }), script(text))).partition;

  test.each([0, 0.5])("stays through an interval with no profit, at a smoothing of %d", async (smoothing) => {
    expect((await run(`${first} R4 R5 R6 R7`, { smoothing })).mappingBytes).toBe(24);
  });

  test("weighs earlier profits against new ones only with smoothing", async () => {
    // The buffer then earns 0.1 us a byte of its ghost. Half of the map's one read is still several times that.
    const writes = `${first} W10 W11 W10 W11`;
    expect((await run(writes)).mappingBytes).toBe(16);
    expect((await run(writes, { smoothing: 0.5 })).mappingBytes).toBe(32);
  });

  test("gives no more to a cache that has not used its room", async () => {
    expect(await run(`${first} R2 R1 R2 R1`)).toMatchObject({ ghostMapReadHits: 2, mappingBytes: 24 });
  });
});

describe("Algorithm 1 as printed", () => {
  const LEAST = 4 * 64 + 2 * 16;
  const printed = (mappingBytes, interval) => ({
    type: "adaptive",
    rules: "paper",
    dram: 8000,
    mappingShare: (mappingBytes + 0.5) / SHARED,
    interval,
    ghostMap: "exact",
  });
  // The buffer and its ghost have a page each.
  const roomy = (interval) => ({ ...printed(0, interval), dram: 13_000, mappingShare: 0.6 });
  const run = async (ftl, settings, text) => (await undrained(ftl, settings, script(text))).partition;

  test("takes Table IV's unit, and has no cap, no memory and no profit from GC", async () => {
    const { config } = await undrained("fast", printed(0, 7), script("W1"));
    const paper = { step: 16, maxStep: 8000, smoothing: 0, ghostReach: 1, gcProfit: false };
    expect(config.partition).toMatchObject(paper);
  });

  test("has no ghost for a cache that lacks less than a page of the DRAM", async () => {
    expect((await run("dftl", printed(16, 99), "W0 W1 W0")).ghostBufferWriteHits).toBe(0);
    expect((await run("dftl", tiny(16, 99), "W0 W1 W0")).ghostBufferWriteHits).toBe(1);
  });

  test("divides a merge among a victim's written pages, and gives a lone earner one log", async () => {
    // The log held 1 2 5 1: four written pages of two blocks.
    expect(await run("fast", printed(0, 7), "W1 W2 W5 W1 W9 W2 W10")).toMatchObject({
      mapWriteProfitUs: (4 * (25 + 200) + 1500) / 2,
      mappingBytes: LEAST + 16,
    });
  });

  test("gives a lone earner one entry under DFTL", async () => {
    expect((await run("dftl", printed(16, 4), "R1 R2 R3 R1")).mappingBytes).toBe(16 + 8);
  });

  test("takes a log from FAST before it has filled them", async () => {
    const start = (await run("fast", roomy(99), "W1 W2 W1")).mappingBytes;
    expect((await run("fast", roomy(3), "W1 W2 W1")).mappingBytes).toBe(start - 16);
  });

  test("keeps the ghost buffer through a flush", async () => {
    expect((await run("dftl", roomy(99), "W1 W2 F W1")).ghostBufferWriteHits).toBe(1);
  });
});

test.each([
  ["hot pages", new URL("../../../traces/sqlite-oltp.csv.gz", import.meta.url), 10],
  // Most of its logged pages are merged along with another log's, and so are strangers that the ghost has seen.
  ["long writes over much space", "gen:zipf,size=14KiB,span=150MiB,requests=120000", 1],
])(
  "FAST discounts false hits, and does nearly as well as with the exact ghost, on %s",
  async (_, trace, repeat) => {
    const run = (ghostMap) =>
      simulate(trace, {
        preset: "slc",
        device: { capacity: "1GiB", overProvisioning: 0.1 },
        ftl: { type: "fast" },
        replay: { repeat },
        partition: { type: "adaptive", dram: "256KiB", interval: 1000, ghostMap },
      });
    const [bits, exact] = [await run("bits"), await run("exact")];
    expect(bits.partition.ghostMapWriteHits).toBeGreaterThan(2 * exact.partition.ghostMapWriteHits);
    expect(bits.flash.busyUs / exact.flash.busyUs).toBeLessThan(1.1);
  },
);

describe("the ghosts", () => {
  test("stand for what their cache lacks of the DRAM, up to ghostReach", async () => {
    // Ten writes go round pages 0 to 7 past a buffer of one page, so the last two need a ghost of seven.
    const hits = async (more) => {
      const settings = { type: "adaptive", dram: 9 * PAGE, mappingShare: 1, ...more };
      const { partition } = await undrained("dftl", settings, script("W0 W1 W2 W3 W4 W5 W6 W7 W0 W1"));
      return partition.ghostBufferWriteHits;
    };
    expect(await hits({ ghostReach: 1 })).toBe(2);
    expect(await hits({ ghostReach: 0.75 })).toBe(0);
  });

  test.each(["W1 W2 F W1 W2", "W1 W2 T1 W1"])(
    "forget what a larger buffer would have lost too: %s",
    async (text) => {
      expect((await undrained("dftl", tiny(400, 99), script(text))).partition.ghostBufferWriteHits).toBe(0);
    },
  );

  test("see nothing of ageing", async () => {
    const { partition } = await undrained("dftl", tiny(16, 99), script("R1 R2 R3"), { "device.age": 2 });
    expect(partition.ghostMapReadHits).toBe(0);
  });

  test.each(["sftl", "cdftl"])("remember %s's whole translation pages", async (ftl) => {
    // The cache holds one page of 1,024 entries. Entry 5 was never asked for, but its page was cached.
    const settings = { type: "adaptive", dram: 20_000, mappingShare: 0, ghostReach: 1, ghostMap: "exact" };
    const more = { "device.capacity": 4096 * PAGE, ...(ftl === "sftl" && { "ftl.compressBelow": 0 }) };
    const { partition } = await undrained(ftl, settings, script("R0 R1024 R2048 R5"), more);
    expect(partition.ghostMapReadHits).toBe(1);
  });

  test("the bit array takes strangers for victims, as often as its bits are set", async () => {
    const random = uniform("read", 20_000, 2 ** 22);
    const run = async (ghostMap) => {
      const more = { "device.capacity": 2 ** 22 * PAGE, "device.pagesPerBlock": 64, verify: false };
      const { partition } = await undrained("dftl", tiny(16, 99_999, { ghostMap }), random, more);
      return partition.ghostMapReadHits / random.length;
    };
    // Up to 981 victims are remembered, among four million pages. At least a third of them have a bit, of 1,024.
    expect(await run("exact")).toBeLessThan(0.001);
    expect(await run("bits")).toBeGreaterThan(0.9 * (981 / 3 / 1024));
    expect(await run("bits")).toBeLessThan(981 / 1024);
  });
});
