import { createSimulator, simulate } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { conform, GEOMETRIES } from "./support/conformance.js";
import { demandDevice, PAGE } from "./support/demand.js";
import { leaFtlModel } from "./support/leaftl-model.js";
import { seeded } from "./support/random.js";

const READ_US = 25;
/** 64 groups, each of which the fill maps with one segment. */
const FILL_BYTES = 64 * (4 + 8);

async function device(ftl = {}, shape = {}) {
  const ssd = await demandDevice({ type: "leaftl", ...ftl }, { pagesPerBlock: 256, ...shape });
  const program = (...pages) => {
    for (const page of pages) ssd.write(page);
    ssd.flush();
  };
  return { ...ssd, program };
}

describe("the sort buffer", () => {
  test("holds distinct pages, serves their reads, and programs them in order when it is full", async () => {
    const { ssd, write, read, counters } = await device({ sortBuffer: 4 * PAGE });
    expect([write(13), write(11), write(13), write(10), read(11)]).toEqual([0, 0, 0, 0, 0]);
    write(12);
    expect(ssd.result().flash.pagePrograms).toBe(4);
    expect(counters()).toMatchObject({ segments: 1, bufferWriteHits: 1, bufferReadHits: 1, lookups: 4 });
  });

  test("is emptied by a forced write", async () => {
    const { ssd, write } = await device();
    write(7);
    ssd.submit({ op: "write", offset: 0, length: PAGE, fua: true });
    expect(ssd.result().flash.programsByCause.host).toBe(2);
  });

  test("never programs a page that was trimmed in it", async () => {
    const { ssd, write, trim, flush } = await device();
    write(1, 3);
    trim(1);
    flush();
    expect(ssd.result().flash.programsByCause.host).toBe(2);
  });

  const run = (requests, settings) =>
    simulate(`gen:disksim,sequential=1,local=0,requests=${requests},span=64MiB,size=4KiB,writeShare=1`, {
      ftl: { type: "leaftl", sortBuffer: 100 * PAGE },
      ...settings,
    });

  test("ends with what it held after the warm-up, and warns if it cannot", async () => {
    const fuller = await run(170, { replay: { warmup: 30 } });
    expect(fuller.flash.programsByCause.host).toBe(140);
    const emptier = await run(110, { replay: { warmup: 90 } });
    expect([emptier.flash.programsByCause.host, emptier.ftl.warmupPages]).toEqual([100, 80]);
    expect(emptier.warnings.find(({ code }) => code === "cached-writes").message).toContain(
      "of the warm-up's data",
    );
  });

  test("starts empty on a device in steady state", async () => {
    const { flash } = await run(100, { device: { age: "steady" } });
    expect(flash.programsByCause.host).toBe(100);
  });
});

describe("fitting", () => {
  test.each([
    ["a lone page", [5], 0, 1, 5],
    ["any two pages", [5, 200], 0, 1, 8],
    ["a stride", [3, 10, 17, 24], 0, 1, 8],
    ["a broken stride", [3, 10, 17, 25], 0, 2, 8 + 5],
    ["a run across two groups", [254, 255, 256, 257], 0, 2, 8 + 8],
    // From the pivot (10.5, 0.5) the second page allows the slopes -1 to 3, and the third 0.2 to 1.
    ["uneven pages within the bound, with two gaps", [10, 11, 13, 20], 1, 1, 8 + 2 * 2],
    // The slope to (23, 3) is 0.2 itself.
    ["a page on the edge of the cone", [10, 11, 13, 23], 1, 2, 8 + 2 + 5],
  ])("%s", async (_, pages, errorBound, segments, bytes) => {
    const { program, counters } = await device({ errorBound });
    program(...pages);
    expect(counters()).toMatchObject({ segments, tableBytes: FILL_BYTES + bytes });
  });

  test("a segment ends with its block", async () => {
    const { write, flush, counters } = await device({}, { pagesPerBlock: 16 });
    write(0, 40);
    flush();
    expect(counters().segments).toBe(3);
  });

  test("a wrong prediction costs one more read", async () => {
    const { program, read, counters } = await device({ errorBound: 1 });
    // The last page narrows the cone to 0.2 to 3.5 / 9.5, so the slope is 0.284: the line gives 0, 1, 1 and 3.
    program(10, 11, 13, 20);
    read(0);
    expect([10, 11, 13, 20].map((page) => read(page) / READ_US)).toEqual([1, 1, 2, 1]);
    expect(counters()).toMatchObject({ mispredictions: 1, mispredictionReads: 1 });
  });
});

describe("levels", () => {
  /** A device of one empty group, whose buffer is programmed by hand. */
  const oneGroup = (ftl) => device(ftl, { capacity: "1MiB", fill: 0, overProvisioning: 8 });

  test("an overlapped segment shrinks, sinks a level or is dropped", async () => {
    const { program, counters } = await oneGroup();
    program(0, 1, 2, 3, 4, 5);
    program(4, 5, 6);
    expect(counters()).toMatchObject({ meanLevels: 1, tableBytes: 4 + 8 + 8 });
    program(1);
    expect(counters()).toMatchObject({ meanLevels: 2, tableBytes: 4 + 8 + 8 + 5 });
    program(4, 5, 6, 7);
    expect(counters()).toMatchObject({ meanLevels: 2, tableBytes: 4 + 8 + 8 + 5 });
  });

  test("compaction strips the lower levels, and lifts what is left", async () => {
    const { program, counters } = await oneGroup({ compactEvery: 7 * PAGE });
    program(0, 1, 2, 3);
    program(1, 2);
    expect(counters()).toMatchObject({ meanLevels: 2, tableBytes: 4 + 8 + 8, compactions: 0 });
    program(0);
    expect(counters()).toMatchObject({ meanLevels: 1, tableBytes: 4 + 5 + 8 + 5, compactions: 1 });
  });
});

describe("the cache of groups", () => {
  test("a write starts a fresh group, which answers for its own pages and loads the rest on a miss", async () => {
    const { write, read, counters } = await device({ sortBuffer: PAGE });
    write(5);
    expect(counters()).toMatchObject({ translationReads: 0, cachedBytes: 4 + 5 });
    expect([read(5), read(6), read(7)]).toEqual([READ_US, 2 * READ_US, READ_US]);
    expect(counters()).toMatchObject({ loadReads: 1, cachedBytes: 4 + 5 + 8, hits: 2, readHitRatio: 2 / 3 });
  });

  test("an evicted fresh group is stacked on its flash copy", async () => {
    const { write, counters } = await device(
      { sortBuffer: PAGE, mappingCache: PAGE },
      { capacity: "512MiB" },
    );
    // 455 groups of 9 bytes fit.
    for (let group = 0; group < 460; group++) write(256 * group);
    expect(counters()).toMatchObject({
      evictions: 5,
      evictionReads: 5,
      evictionWrites: 5,
      cachedBytes: 4095,
    });
  });
});

test.each([
  [0, 512, 16, 40, 700],
  [1, 512, 8, 64, 1e9],
  [4, 2048, 24, 150, 900],
  [16, 2048, 256, 300, 3000],
])(
  "with an error bound of %i it equals a plain model",
  async (errorBound, pageSize, pagesPerBlock, bufferPages, roundPages) => {
    const pages = 1536;
    const [sortBuffer, compactEvery] = [bufferPages * pageSize, roundPages * pageSize];
    const ftl = { type: "leaftl", errorBound, sortBuffer, compactEvery, mappingCache: 2 * pageSize };
    const shape = { capacity: pages * pageSize, pageSize, pagesPerBlock, overProvisioning: 20 };
    const ssd = await createSimulator({ device: shape, ftl, verify: errorBound % 4 === 0 });
    const model = leaFtlModel({ pages, pageSize, pagesPerBlock }, ftl);
    const random = seeded(errorBound + 1);
    for (let request = 1; request <= 5000; request++) {
      const kind = random();
      const op = kind < 0.7 ? "write" : kind < 0.98 ? "read" : "trim";
      const length = op === "trim" || random() < 0.8 ? 1 : 1 + Math.floor(12 * random());
      const first = Math.floor(random() ** 2 * (pages - length));
      ssd.submit({ op, offset: first * pageSize, length: length * pageSize });
      for (let page = first; page < first + length; page++) model[op](page);
      if (request % 500 === 0) expect(ssd.result().ftl).toMatchObject(model.figures());
    }
    const { compactions, evictionWrites, mispredictions } = model.figures();
    expect([compactions > 0, evictionWrites > 0, mispredictions > 0]).toEqual([true, true, errorBound > 0]);
    expect(ssd.result().gc.collections).toBe(0);
  },
);

test("GC sorts a victim's pages, and fits them anew", async () => {
  const ssd = await createSimulator({
    device: { capacity: 64 * PAGE, pagesPerBlock: 8, fill: 0, overProvisioning: 1 },
    ftl: { type: "leaftl", sortBuffer: PAGE },
    gc: { type: "fifo" },
    placement: { type: "sepgc" },
    verify: true,
  });
  const write = (page) => ssd.submit({ op: "write", offset: page * PAGE, length: PAGE });
  for (const page of [6, 40, 2, 8, 40, 0, 4, 40]) write(page);
  while (ssd.result().gc.collections === 0) write(40);
  expect(ssd.result().ftl).toMatchObject({ dataPagesMoved: 5, gcSegments: 1, gcHits: 5 });
  ssd.submit({ op: "read", offset: 0, length: 9 * PAGE });
});

describe("with an error bound and a small buffer, every read finds its data", () => {
  const ftl = ({ pageSize }, errorBound) => ({
    type: "leaftl",
    errorBound,
    sortBuffer: 48 * pageSize,
    compactEvery: 1000 * pageSize,
  });

  test.each(Object.entries(GEOMETRIES))("on %s", async (_, shape) => {
    expect((await conform({ ftl: ftl(shape, 2) }, shape)).ftl.mispredictions).toBeGreaterThan(0);
  });

  test.each(["none", "sepbit"])("on a packed drive in steady state, with the placement %s", async (type) => {
    const settings = {
      preset: "datacenter-tlc",
      device: {
        capacity: "96MiB",
        channels: 2,
        diesPerChannel: 1,
        pagesPerBlock: 6,
        overProvisioning: 0.6,
        age: "steady",
      },
      ftl: ftl({ pageSize: PAGE }, 8),
      placement: { type },
      replay: { queueDepth: 8 },
    };
    const trace = "gen:zipf,requests=20000,span=96MiB,size=4KiB,writeShare=0.7";
    const [fast, checked] = [
      await simulate(trace, settings),
      await simulate(trace, { ...settings, verify: true }),
    ];
    expect({ ...checked, config: fast.config }).toEqual(fast);
    expect(Math.min(fast.ftl.mispredictionReads, fast.ftl.gcSegments)).toBeGreaterThan(0);
  });
});
