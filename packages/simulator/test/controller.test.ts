import { createSimulator, simulate } from "@nandlab/simulator";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { KIB, latenciesOf, readOf, runInFlight, writeOf } from "./support/in-flight.js";
import { seeded } from "./support/random.js";

const TYPES = ["in-order", "queued"];
const read = (page, timeUs) => readOf(page * 4 * KIB, 4 * KIB, timeUs);
const write = (page, timeUs) => writeOf(page * 4 * KIB, 4 * KIB, timeUs);
const queued = (controller = {}, device = {}) => ({
  device: { capacity: "64MiB", readUs: 65, transferUs: 25, programUs: 500, ...device },
  controller: { type: "queued", ...controller },
});

describe("cases worked by hand", () => {
  test.each(TYPES)("%s: two reads on two dies of one channel end at 90 and 115 us", async (type) => {
    expect(await latenciesOf(queued({ type }, { diesPerChannel: 2 }), [read(0), read(1)])).toEqual([90, 115]);
  });

  test("a read with priority waits for the running program, and not for the next", async () => {
    const requests = [write(0), write(1), read(2, 100)];
    expect(await latenciesOf(queued(), requests)).toEqual([525, 525 + 90 + 525, 425 + 90]);
    expect(await latenciesOf(queued({ readPriority: false }), requests)).toEqual([525, 1050, 950 + 90]);
  });

  test("a suspended program goes on where it stopped", async () => {
    const latencies = await latenciesOf(queued({ suspend: true }), [write(0), read(2, 100)]);
    expect(latencies).toEqual([525 + 20 + 90, 20 + 90]);
  });

  test("a read of a page follows its program, whatever its priority", async () => {
    expect(await latenciesOf(queued({ suspend: true }), [write(0), read(0, 100)])).toEqual([525, 425 + 90]);
  });

  test("a write ends in the write cache, and waits only while that is full", async () => {
    const requests = [write(0), write(1), write(2), read(1, 10)];
    expect(await latenciesOf(queued({ writeCache: "8KiB" }), requests)).toEqual([0, 0, 525, 0]);
  });

  test("the controller takes in one write at a time", async () => {
    const controller = { writeCache: "1MiB", writeUs: 10, writeIntervalUs: 4, writeOverlapUs: 1, readUs: 2 };
    const requests = [write(0), write(1), read(5, 9000)];
    expect(await latenciesOf(queued(controller), requests)).toEqual([10, 4 + 10 + 1, 92]);
  });

  test.each(TYPES)("%s: nvme commands overlap, and their data takes the link in turn", async (type) => {
    const settings = {
      ...queued({ type }, { channels: 2 }),
      link: { type: "nvme", bytesPerSecond: 409_600_000 },
    };
    expect(await latenciesOf(settings, [read(0), read(1)])).toEqual([100, 110]);
    expect(await latenciesOf(settings, [write(0), write(1)])).toEqual([535, 545]);
  });
});

describe("on the multi-channel preset", () => {
  const PAGE = 8 * KIB;
  const drive = (type, rest = {}) => ({
    preset: "multi-channel",
    controller: { type },
    ...rest,
    device: { capacity: "12GiB", ...rest.device },
  });
  const iops = async (workload, type, queueDepth, rest) =>
    (await simulate(`gen:uniform,span=8GiB,${workload}`, drive(type, { replay: { queueDepth }, ...rest })))
      .throughput.iops;

  test.each(TYPES)("%s: reads queued on one die do not hold up its channel", async (type) => {
    const requests = [
      ...Array.from({ length: 10 }, (_, row) => readOf(row * 64 * PAGE, PAGE)),
      readOf(8 * PAGE, PAGE),
    ];
    // The first read of die 0 has the channel for one transfer.
    expect((await latenciesOf(drive(type), requests)).at(-1)).toBe(75 + 2 * 24.6);
  });

  test.each(TYPES)(
    "%s: a write of part of a page holds back none of the request's other pages",
    async (type) => {
      // The first page is read on die 5, and programmed on die 0. Dies 1 to 3 program the others meanwhile.
      const requests = [writeOf(5.5 * PAGE, 3.5 * PAGE), readOf(65 * PAGE, PAGE, 774.6)];
      const readUs = type === "queued" ? 75 + 24.6 / 2 : 75 + 24.6;
      expect(await latenciesOf(drive(type), requests)).toEqual(
        [readUs + 774.6, 99.6].map((us) => expect.closeTo(us)),
      );
    },
  );

  test.each(TYPES)("%s: small random writes gain from the dies", async (type) => {
    const [one, many] = [
      await iops("size=4KiB,requests=5000", type, 1),
      await iops("size=4KiB,requests=5000", type, 128),
    ];
    expect(one).toBeCloseTo(1e6 / (99.6 + 774.6), -2);
    expect(many).toBeGreaterThan(30 * one);
  });

  test("a cache hit waits for no die", async () => {
    const requests = [writeOf(0, PAGE), readOf(2 ** 30, 50 * KIB * KIB), readOf(0, PAGE, 1)];
    expect((await latenciesOf(drive("queued", { buffer: { type: "lru" } }), requests)).at(-1)).toBe(0);
  });

  test("a read of part of a page transfers only that part", async () => {
    expect(await latenciesOf(drive("queued"), [readOf(0, 4 * KIB)])).toEqual([75 + 24.6 / 2]);
  });

  test("misses of the map do not hold back one another", async () => {
    const workload = "size=8KiB,writeShare=0,requests=20000";
    const [page, dftl] = [
      await iops(workload, "queued", 128),
      await iops(workload, "queued", 128, { ftl: { type: "dftl" } }),
    ];
    // A miss is a second read, so half is the most that DFTL can reach.
    expect(dftl / page).toBeGreaterThan(0.4);
    expect(dftl / page).toBeLessThan(0.55);
  });

  test("a read behind GC waits for one operation at most", async () => {
    const requests = Array.from({ length: 12_000 }, (_, index) => [
      writeOf(((index * 7919) % 100_000) * PAGE, PAGE, index * 1e6),
      readOf(((index * 104_729) % 100_000) * PAGE, PAGE, index * 1e6 + 2000),
    ]).flat();
    const device = { capacity: "4GiB", overProvisioning: 0.25, age: "steady" };
    const { result } = await runInFlight(drive("queued", { device, verify: false }), requests);
    expect(result.latencyUs.write.max).toBeGreaterThan(100_000);
    expect(result.latencyUs.read.max).toBeLessThan(3800 + 1000);
  });

  test("a write cache drains in idle time", async () => {
    const burst = (timeUs) => writeOf(0, 64 * PAGE, timeUs);
    const settings = { ...drive("queued"), controller: { writeCache: 64 * PAGE } };
    const [first, second, later] = await latenciesOf(settings, [burst(0), burst(0), burst(5000)]);
    expect([first, second, later]).toEqual([0, 8 * 24.6 + 750, 0]);
  });

  test("in steady state, read priority, paced GC and suspension each cut a tail", async () => {
    const run = async (controller) => {
      const device = { capacity: "3GiB", overProvisioning: 0.3334, age: "steady", pagesPerBlock: 64 };
      const ssd = await createSimulator({ ...drive("queued", { device }), controller });
      const random = seeded(3);
      for (let count = 0, timeUs = 0; count < 60_000; count++, timeUs -= 100 * Math.log(1 - random())) {
        ssd.enqueue((random() < 0.7 ? readOf : writeOf)(Math.floor(random() * 393_216) * PAGE, PAGE, timeUs));
      }
      return ssd.finish().latencyUs;
    };
    const plain = await run({ readPriority: false });
    const first = await run({ readPriority: true });
    const paced = await run({ gc: "paced" });
    const suspending = await run({ gc: "paced", suspend: true });
    expect(plain.read.p99).toBeGreaterThan(20 * first.read.p99);
    expect(first.write.p99).toBeGreaterThan(20 * paced.write.p99);
    expect(paced.read.p99).toBeGreaterThan(4 * suspending.read.p99);
  });
});

test("on random loads nothing overlaps, every request ends, and depth = IOPS x mean latency", async () => {
  const controllers = fc.record({
    readPriority: fc.boolean(),
    suspend: fc.boolean(),
    gc: fc.constantFrom("foreground", "paced"),
    writeCache: fc.constantFrom(0, "512KiB"),
  });
  const devices = fc.record({
    channels: fc.integer({ min: 1, max: 3 }),
    diesPerChannel: fc.integer({ min: 1, max: 3 }),
    mappingUnit: fc.constantFrom(1024, 4096),
    planes: fc.integer({ min: 1, max: 2 }),
  });
  const depths = fc.integer({ min: 1, max: 32 });
  const ftls = fc.constantFrom("page", "dftl");
  const property = fc.asyncProperty(
    controllers,
    devices,
    depths,
    ftls,
    fc.nat(999),
    async (controller, device, queueDepth, ftl, seed) => {
      // The checked build fails if a die or a channel does two things at once.
      const result = await simulate(
        "gen:disksim,span=16MiB,requests=4000,size=6KiB,alignment=512,writeShare=0.5",
        {
          verify: true,
          seed,
          device: {
            capacity: "16MiB",
            pagesPerBlock: 4,
            overProvisioning: 0.3,
            transferUs: 30,
            age: "steady",
            ...device,
          },
          controller: { type: "queued", ...controller },
          ftl: { type: ftl },
          link: { type: "nvme" },
          replay: { queueDepth },
        },
      );
      const timed = result.timeline.reduce((sum, { meanLatencyUs }) => sum + Number(meanLatencyUs > 0), 0);
      expect(timed).toBe(result.timeline.length);
      // The queue empties at the end, which is all that the product can fall short by.
      const depth = (result.throughput.iops * result.latencyUs.all.mean) / 1e6;
      expect(depth).toBeLessThanOrEqual(queueDepth + 1e-6);
      expect(depth).toBeGreaterThan(
        queueDepth * (1 - result.latencyUs.all.max / 1e6 / result.simulatedSeconds) - 1e-6,
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test("with no priority, the queued controller of one die is the in-order one", async () => {
  const run = (controller) =>
    simulate("gen:uniform,span=16MiB,requests=20000,writeShare=0.6", {
      controller,
      replay: { queueDepth: 4, warmup: 777 },
    });
  const [inOrder, events] = [await run({}), await run({ type: "queued", readPriority: false })];
  expect({ ...events, config: inOrder.config, controller: inOrder.controller }).toEqual(inOrder);
});

test("a trace that overloads the drive meets the bound on work in flight, and loses no latency to it", async () => {
  const ssd = await createSimulator(queued({}, { transferUs: 0 }));
  const count = 300_000;
  for (let index = 0; index < count; index++) ssd.enqueue(read(index % 1000, 0));
  const { latencyUs, controller, warnings } = ssd.finish();
  expect(controller.stalls).toBeGreaterThan(0);
  expect([latencyUs.read.max, latencyUs.read.mean]).toEqual([65 * count, (65 * (count + 1)) / 2]);
  expect(warnings.map(({ code }) => code)).toContain("overloaded");
});

describe("enqueue and advance", () => {
  test.each(TYPES)(
    "%s: each request is returned once, when it has ended, on the caller's clock",
    async (type) => {
      const ssd = await createSimulator(queued({ type }, { channels: 2 }));
      const start = 1.7e15;
      const ids = [ssd.enqueue(write(9, start)), ssd.enqueue(read(1, start + 10))];
      expect(ssd.advance(start + 99)).toEqual([]);
      expect(ssd.advance(start + 100)).toEqual([{ id: ids[1], endUs: start + 100 }]);
      const untimed = ssd.enqueue({ op: "read", offset: 4096, length: 4096 });
      expect(ssd.advance(start + 1e6)).toEqual([
        { id: untimed, endUs: start + 190 },
        { id: ids[0], endUs: start + 525 },
      ]);
      expect(ssd.advance(Infinity)).toEqual([]);
    },
  );

  test("a request cannot arrive before the time that was advanced to", async () => {
    const ssd = await createSimulator(queued());
    ssd.advance(0);
    ssd.advance(1000);
    ssd.enqueue(read(0, 10));
    expect(ssd.advance(Infinity)).toEqual([{ id: 0, endUs: 1090 }]);
    expect(() => ssd.advance(Number.NaN)).toThrow(/time to advance to is a number/);
  });

  test("submit waits for its own request, and finish for all", async () => {
    const ssd = await createSimulator(queued({}, { channels: 2 }));
    ssd.enqueue(write(9, 0));
    expect(ssd.submit(read(1, 0))).toBe(90);
    expect(ssd.finish().latencyUs.write.mean).toBe(525);
  });

  test("advance lets an idle host cache drain", async () => {
    const ssd = await createSimulator({ ...queued(), hostCache: { type: "lru" } });
    ssd.enqueue(write(0, 0));
    ssd.advance(999_999);
    expect(ssd.result().flash.pagePrograms).toBe(0);
    ssd.advance(1_000_000);
    expect(ssd.result().flash.pagePrograms).toBe(1);
  });

  test("a simulator is in order unless its settings or its preset name the queued controller", async () => {
    const typeOf = async (settings) =>
      (await createSimulator({ device: { capacity: "12GiB" }, ...settings })).result().config.controller.type;
    expect(await typeOf({ preset: "multi-channel" })).toBe("in-order");
    expect(await typeOf({ preset: "multi-channel", controller: { type: "queued" } })).toBe("queued");
    expect(await typeOf({ preset: "datacenter-tlc" })).toBe("queued");
    expect(
      (await simulate("gen:uniform,requests=9", { preset: "multi-channel" })).config.controller.type,
    ).toBe("queued");
  });

  test("a misspelt member of a request is refused, and one of the program's own is not", async () => {
    const ssd = await createSimulator(queued());
    expect(() => ssd.submit({ op: "read", offset: 0, length: 512, timeus: 5 })).toThrow(
      /timeus\. Did you mean timeUs/,
    );
    expect(() => ssd.enqueue({ ...write(0), FUA: true })).toThrow(/Did you mean fua/);
    expect(ssd.submit({ ...read(0), tag: "mine", time: 3 })).toBe(90);
  });
});

test.each(["foreground", "paced"])(
  "a read of a page that %s GC is moving keeps its priority after the victim is reused",
  async (gc) => {
    const { latencyUs } = await simulate("gen:uniform,requests=30000,span=64MiB,writeShare=0.7", {
      device: {
        capacity: "64MiB",
        overProvisioning: 0.28,
        age: "steady",
        channels: 2,
        readUs: 60,
        programUs: 600,
      },
      controller: { type: "queued", writeCache: "1MiB", gc },
      replay: { queueDepth: 32 },
    });
    // At worst it waits for an erase and for the 31 other reads. Behind the cache's programs it would take over 75 ms.
    expect(latencyUs.read.max).toBeLessThanOrEqual(1500 + 32 * 60);
  },
);
