import { createSimulator, simulate } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { seeded } from "./support/conformance.js";

const PAGE = 4096;
const WEEK_US = 7 * 86_400e6;
// An SLC block has 16 pages. A page takes 50 us to program there, and 10 + 200 us to fold.
const DEVICE = { capacity: 100 * 48 * PAGE, pagesPerBlock: 48, overProvisioning: 0.3, fill: 0 };
const CACHE = { type: "static", size: 40 * PAGE, readUs: 10, programUs: 50 };
const IDLE = { idleUs: 1000 };

const writes = (pages, timeUs, first = 0) =>
  Array.from({ length: pages }, (_, at) => ({
    op: "write",
    timeUs,
    offset: (first + at) * PAGE,
    length: PAGE,
  }));
const read = (timeUs, page = 0) => ({ op: "read", timeUs, offset: page * PAGE, length: PAGE });
const codes = (result) => result.warnings.map(({ code }) => code);

/** The result, and when each request ended. */
async function run(settings, requests) {
  const ssd = await createSimulator({ device: DEVICE, slcCache: CACHE, verify: true, ...settings });
  const ends = requests.map((request) => request.timeUs + ssd.submit(request));
  return { ...ssd.finish(), ends };
}

describe("an SLC cache, by hand:", () => {
  test("writes are fast until it is full, and then go straight to the dense blocks", async () => {
    const { ends, slcCache, flash, warnings } = await run({}, writes(50, 0));
    expect([ends[39], ends[49]]).toEqual([40 * 50, 40 * 50 + 10 * 200]);
    expect(slcCache).toEqual({
      cachedPages: 40,
      bypassedPages: 10,
      foldedPages: 0,
      cachedShare: 0.8,
      heldBytes: 40 * PAGE,
    });
    expect(flash.programsByCause).toMatchObject({ host: 50, fold: 0 });
    expect(warnings.find(({ code }) => code === "unfolded-writes").message).toMatch(
      /^Writes of 200 KiB leave 160 KiB of the SLC cache/,
    );
  });

  test("or each waits until a page is folded", async () => {
    const { ends, slcCache } = await run({ slcCache: { ...CACHE, whenFull: "wait" } }, writes(50, 0));
    expect(ends[49]).toBe(50 * 50 + 10 * 210);
    expect(slcCache).toMatchObject({ cachedPages: 50, bypassedPages: 0, foldedPages: 10 });
  });

  test("data that is folded whole has a write amplification of 2, and is then read from dense blocks", async () => {
    const result = await run({ controller: IDLE }, [...writes(40, 0), read(2000), read(WEEK_US)]);
    expect(result.writeAmplification).toBe(2);
    expect([result.ends[40] - 2000, result.ends[41] - WEEK_US]).toEqual([10, 25]);
    expect(result.flash).toMatchObject({ readsByCause: { fold: 40 }, erasesByCause: { fold: 2, gc: 0 } });
    expect(result.wear).toMatchObject({ max: 0, slc: { max: 1, mean: 2 / 4 } });
    expect(codes(result)).not.toContain("unfolded-writes");
  });

  test("data that is rewritten within it is folded once", async () => {
    const fourTimes = [0, 1, 2, 3].flatMap(() => writes(10, 0));
    const { flash } = await run({ controller: IDLE }, [...fourTimes, read(WEEK_US)]);
    expect(flash.programsByCause).toMatchObject({ host: 40, fold: 10 });
  });

  test.each([
    ["as fast as the first after enough idle time", IDLE, 1e6, 40 * 50],
    // The rest begins at 2,000 and folding at 3,000. The tenth page is folded at 5,100.
    ["partly as fast after a little", IDLE, 5100, 10 * 50 + 30 * 200],
    ["slower without it", {}, 1e6, 40 * 200],
  ])("a second burst is %s", async (_, controller, startUs, lengthUs) => {
    const { ends } = await run({ controller }, [...writes(40, 0), ...writes(40, startUs, 40)]);
    expect(ends[79] - startUs).toBe(lengthUs);
  });

  test("a request waits only for the page that is being folded", async () => {
    const { ends } = await run({ controller: IDLE }, [...writes(40, 0), read(3000 + 5 * 210 + 1, 39)]);
    expect(ends[40]).toBe(3000 + 6 * 210 + 10);
  });

  test("idle time is the same whether it passes at once or bit by bit", async () => {
    const ssd = await createSimulator({
      device: DEVICE,
      slcCache: CACHE,
      controller: { type: "queued", ...IDLE },
    });
    for (const request of writes(40, 0)) ssd.enqueue(request);
    for (let timeUs = 0; timeUs < 9000; timeUs += 77) ssd.advance(timeUs);
    const atOnce = await run({ controller: { type: "queued", ...IDLE } }, [...writes(40, 0), read(9000)]);
    expect(9000 + ssd.submit(read(9000))).toBe(atOnce.ends[40]);
    expect(ssd.finish().slcCache).toEqual(atOnce.slcCache);
  });

  test.each(["static", "dynamic"])("a %s one of size 0 equals none", async (type) => {
    const figures = async (slcCache) => {
      const {
        config,
        slcCache: _,
        ...rest
      } = await simulate("gen:uniform,span=16MiB,requests=20000", { slcCache });
      return rest;
    };
    expect(await figures({ type, size: 0 })).toEqual(await figures({}));
  });

  test("a dynamic one shrinks as the drive fills", async () => {
    const held = async (fill) => {
      const slcCache = { ...CACHE, type: "dynamic", size: 1000 * PAGE };
      const { ends } = await run({ device: { ...DEVICE, fill }, slcCache }, writes(1100, 0));
      return ends.findIndex((endUs, at) => endUs > 50 * (at + 1));
    };
    // Seven of the free blocks stay with the FTL: one to write into, one to collect into, and five for folding.
    expect([await held(0), await held(0.8), await held(1)]).toEqual([1000, (50 - 7) * 16, (30 - 7) * 16]);
  });

  test("the timeline has its fill", async () => {
    const { timeline } = await run({}, writes(64, 0));
    expect(timeline.map(({ slcCacheBytes }) => slcCacheBytes / PAGE)).toEqual([16, 32, 40, 40]);
  });
});

describe("the lifetime counts both kinds of wear:", () => {
  const wearOf = async (slcCache) => {
    const device = { ...DEVICE, age: "steady", fill: 1, endurance: 1000 };
    const settings = {
      device,
      slcCache: { ...CACHE, whenFull: "wait", ...slcCache },
      wearLeveling: { type: "static" },
    };
    const { wear, trace } = await simulate(`gen:uniform,span=${DEVICE.capacity},requests=100000`, settings);
    return { ...wear, passes: wear.lifetimeBytesWritten / trace.bytesWritten };
  };

  test("a static cache that wears out first ends it", async () => {
    const { slc, passes } = await wearOf({ endurance: 5000 });
    // Its four blocks take every write, 16 pages at a time.
    expect(slc.mean).toBeCloseTo(100_000 / 16 / 4, -1);
    expect(passes).toBeCloseTo(5000 / slc.mean, 5);
  });

  test("a borrowed block wears in both uses", async () => {
    const { mean, slc, passes } = await wearOf({ type: "dynamic", endurance: 2000 });
    const even = 1 / (mean / 1000 + slc.mean / 2000);
    expect(passes / even).toBeGreaterThan(0.98);
    expect(passes).toBeLessThanOrEqual(even);
  });
});

describe("GC in idle time", () => {
  const random = seeded(5);
  const bursts = Array.from({ length: 40 * 100 }, (_, at) => ({
    ...writes(1, Math.floor(1 + at / 100) * 1e6 + (at % 100) * 400, Math.floor(random() * 400 * 48))[0],
  }));
  const device = { ...DEVICE, capacity: 400 * 48 * PAGE, fill: 1, age: "steady", overProvisioning: 0.15 };

  test.each(["page", "dftl", "leaftl"])(
    "cuts the p99 of bursts of writes under %s, and costs little",
    async (type) => {
      const ftl = {
        type,
        ...(type === "leaftl" && { sortBuffer: 4 * PAGE }),
        ...(type !== "page" && { mappingCache: "1MiB" }),
      };
      const [busy, idle] = await Promise.all(
        [{}, IDLE].map((controller) => run({ device, ftl, slcCache: {}, controller }, [read(0), ...bursts])),
      );
      expect(idle.latencyUs.write.p99).toBeLessThan(busy.latencyUs.write.p99 / 10);
      expect(idle.writeAmplification).toBeGreaterThan(busy.writeAmplification);
      expect(idle.writeAmplification).toBeLessThan(1.4 * busy.writeAmplification);
    },
  );

  test.each(["page", "dftl"])("holds up a read under %s for one operation at most", async (type) => {
    const reads = Array.from({ length: 300 }, (_, at) => read(10_000 + at * 4013, 0));
    const controller = { ...IDLE, idleFreeShare: 0.9 };
    const { latencyUs, gc } = await run({ device, ftl: { type }, slcCache: {}, controller }, [
      read(0),
      ...reads,
    ]);
    expect(gc.collections).toBeGreaterThan(10);
    expect(latencyUs.read.max).toBeLessThanOrEqual(1500 + 2 * 25);
  });
});

describe("bad input is refused with a value that works:", () => {
  const refusalOf = (settings) =>
    createSimulator(settings).then(
      () => "accepted",
      ({ message }) => message,
    );

  test("a cache that leaves too little spare space", async () => {
    const message = await refusalOf({ device: DEVICE, slcCache: { ...CACHE, size: "8MiB" } });
    const [, size] = /slcCache\.size=(\S+) or less/.exec(message);
    const [, spare] = /overProvisioning to at least ([\d.]+)\.$/.exec(message);
    // Two of the 30 spare blocks are the FTL's, and the cache's oldest may be partly folded.
    expect(size).toBe(`${27 * 16 * 4}KiB`);
    expect(await refusalOf({ device: DEVICE, slcCache: { ...CACHE, size } })).toBe("accepted");
    const roomy = { ...DEVICE, overProvisioning: Number(spare) };
    expect(await refusalOf({ device: roomy, slcCache: { ...CACHE, size: "8MiB" } })).toBe("accepted");
  });

  test.each(["block", "bast", "fast", "direct"])("a cache, or idle work, under %s", async (type) => {
    expect(await refusalOf({ device: DEVICE, ftl: { type }, slcCache: CACHE })).toMatch(
      /maps blocks.*ftl\.type=page/,
    );
    expect(await refusalOf({ device: DEVICE, ftl: { type }, controller: IDLE })).toMatch(/does neither/);
  });
});

test("a preset's cache keeps its share of another capacity", async () => {
  const ssd = await createSimulator({ preset: "980-pro", device: { capacity: "10GB" } });
  expect(ssd.finish().config.slcCache.size).toBe(1.13e9);
});

test("and its blocks are as long without the cache, so that the two compare", async () => {
  const pagesOf = async (type) => {
    const ssd = await createSimulator({
      preset: "980-pro",
      device: { capacity: "4GiB" },
      slcCache: { type },
    });
    return ssd.finish().config.device.pagesPerBlock;
  };
  expect([await pagesOf("dynamic"), await pagesOf("none")]).toEqual([9, 9]);
});

test("a sample is doubted only if its drive worked in idle time", async () => {
  const doubts = async (idleUs) => {
    const settings = {
      device: { capacity: "1GiB", age: "steady" },
      trace: { sample: 2 },
      controller: { idleUs },
    };
    const { warnings } = await simulate("gen:uniform,span=1GiB,requests=20000", settings);
    return warnings.some(({ message }) => message.includes("in idle time"));
  };
  expect([await doubts(1), await doubts(1e9)]).toEqual([true, false]);
});
