import { Resolved } from "@nandlab/config";
import { OP_NAMES, PARTS, PARTS_STRIDE, STEPS } from "@nandlab/engine";
import { createSimulator, Device, simulate, simulatorOf } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { accepted, atLeastSpare, CONTROLLERS, GEOMETRIES, PACKED, workload } from "./support/conformance.js";

const read = (timeUs, page = 100) => ({ op: "read", offset: page * 4096, length: 4096, timeUs });
const write = (timeUs, page = 0) => ({ op: "write", offset: page * 4096, length: 4096, timeUs });
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The parts that are not zero, of the last request. A die reads in 25 us, programs in 200 and erases in 1,500. */
async function partsOf(settings, requests) {
  const ssd = await createSimulator({
    ...settings,
    explain: true,
    device: { capacity: "64MiB", ...settings.device },
    replay: { warmup: requests.length - 1 },
  });
  for (const request of requests) ssd.enqueue(request);
  const { all } = ssd.finish().latencyParts[requests.at(-1).op];
  return Object.fromEntries(Object.entries(all).filter(([, us]) => us !== 0));
}

describe.each([
  ["one sum", { controller: { type: "in-order" } }],
  ["in-order", { controller: { type: "in-order" }, device: { slowReadShare: 1e-9, slowReadUs: 1 } }],
  ["queued", { controller: { type: "queued", readPriority: false } }],
])("a known wait falls in its part: %s", (_name, stack) => {
  test("behind another's data", async () => {
    expect(await partsOf(stack, [write(0), read(50)])).toEqual({ behindHost: 150, flash: 25 });
  });

  test("its own translation page, and behind another's", async () => {
    const dftl = { ...stack, ftl: { type: "dftl" } };
    expect(await partsOf(dftl, [read(0)])).toEqual({ map: 25, flash: 25 });
    expect(await partsOf(dftl, [read(0), read(5)])).toEqual({ behindMap: 20, behindHost: 25, flash: 25 });
  });

  test("behind GC", async () => {
    // Rewriting in order empties a block with no copy, and the eighth block of spare space starts GC.
    const device = { ...stack.device, capacity: "8MiB", overProvisioning: 0.25 };
    const writes = Array.from({ length: 7 * 64 + 1 }, (_, page) => write(1000 * page, page));
    expect(await partsOf({ ...stack, device }, writes)).toEqual({ behindGc: 1500, flash: 200 });
  });

  test("room in a buffer", async () => {
    expect(
      await partsOf({ ...stack, buffer: { type: "lru", size: "4KiB" } }, [write(0), write(0, 1)]),
    ).toEqual({ cacheFull: 200 });
  });

  test("the link", async () => {
    const link = { type: "usb", commandUs: 400, bytesPerSecond: 40_960_000 };
    expect(await partsOf({ ...stack, link }, [read(0)])).toEqual({ link: 500, flash: 25 });
  });
});

test.each([
  ["queued", {}],
  ["in-order", { behindHost: 125 }],
])("a wait for a channel counts for what holds it: %s", async (type, more) => {
  // The last read asks for the channel at 1,035 us, and a translation page holds it until 1,125.
  // In order, the data of that page's request has already booked it from 1,150 to 1,250.
  const settings = {
    controller: { type },
    ftl: { type: "dftl" },
    device: { diesPerChannel: 8, transferUs: 100 },
  };
  const parts = await partsOf(settings, [read(0, 5003), read(1000, 0), read(1010, 5003)]);
  expect(parts).toEqual({ behindMap: 90, flash: 125, ...more });
});

test("the queued controller's own times, its cache, its commands and a suspension each fall in their part", async () => {
  const queued = (controller, ...requests) =>
    partsOf({ controller: { type: "queued", ...controller } }, requests);
  expect(await queued({ readUs: 3 }, read(0))).toEqual({ controller: 3, flash: 25 });
  expect(await queued({ writeUs: 10, writeCache: "4KiB" }, write(0), write(20, 1))).toEqual({
    controller: 10,
    cacheFull: 180,
  });
  expect(await queued({ maxCommands: 1 }, write(0), read(0))).toEqual({ host: 200, flash: 25 });
  expect(await queued({ suspend: true }, read(0), write(100), read(110))).toEqual({
    behindHost: 20,
    flash: 25,
  });
});

describe("under every controller and layer", () => {
  const layers = [
    {},
    { "ftl.type": "tpftl" },
    { "ftl.type": "leaftl", "link.type": "nvme" },
    { "buffer.type": "bplru", "link.type": "usb" },
    { "hostCache.type": "cohesive", "link.type": "nvme" },
  ];
  const shapes = Object.values(GEOMETRIES);
  const cases = [
    ...CONTROLLERS.flatMap((controller) => layers.map((layer) => [{ ...layer, controller }, PACKED])),
    ...shapes.flatMap((shape) => [...layers, { "ftl.type": "fast" }].map((layer) => [layer, shape])),
  ].filter(([stack, shape]) => accepted(stack, shape));

  test.each(cases)(
    "the parts add up, no die does two things at once, and no figure changes with %j",
    async (stack, shape) => {
      const { selection, geometry } = atLeastSpare(accepted(stack, shape), shape);
      const requests = [...workload(geometry, 7, 1)].map(([op, timeNs, offset, length]) => ({
        op: OP_NAMES[op],
        timeUs: timeNs / 1000,
        offset,
        length,
      }));
      const faults = [];
      const steps = Array.from({ length: geometry.dies }, () => []);
      const run = async (explain) => {
        const device = await Device.create(Resolved.of(selection.with({ explain })));
        if (explain) {
          device.engine.observe((batch, outcomes, parts) => {
            for (let at = 0; at < batch.count; at++) {
              const own = [...parts.subarray(at * PARTS_STRIDE, at * PARTS_STRIDE + PARTS.length)];
              if (Math.abs(sum(own) - outcomes[2 * at + 1]) > 0.5 || own.some((ns) => ns < -0.5))
                faults.push(own);
            }
          });
          device.engine.watchDies((die, step, _cause, startNs, endNs) => {
            if (STEPS[step] === "cut") steps[die].at(-1).endNs = endNs;
            else steps[die].push({ step: STEPS[step], startNs, endNs });
          });
        }
        const ssd = simulatorOf(device);
        for (const request of requests) ssd.enqueue(request);
        const { config, latencyParts, distributions, ...figures } = ssd.finish();
        return figures;
      };
      const explained = await run(true);
      expect(faults.slice(0, 3)).toEqual([]);
      expect(explained).toEqual(await run(false));
      for (const ofDie of steps) ofDie.sort((one, other) => one.startNs - other.startNs);
      expect(
        steps
          .flatMap((ofDie) => ofDie.filter(({ startNs }, at) => startNs < (ofDie[at - 1]?.endNs ?? 0) - 0.5))
          .slice(0, 3),
      ).toEqual([]);
      const workNs = sum(
        steps.flat().map(({ step, startNs, endNs }) => (step === "suspension" ? 0 : endNs - startNs)),
      );
      // A read of part of a unit moves more or less than the whole page that busyUs counts, by the controller.
      expect(Math.abs(workNs / 1000 / explained.flash.busyUs - 1)).toBeLessThan(0.02);
    },
  );
});

test("removing a cause removes its part, and the parts are the mean latency", async () => {
  const run = (age, mappingCache) =>
    simulate("gen:uniform,span=4MiB,writeShare=0.5,requests=20000", {
      preset: "datacenter-tlc",
      explain: true,
      device: { age, capacity: "2GiB" },
      ftl: { type: "dftl", mappingCache },
      replay: { queueDepth: 8, warmup: 15_000 },
    });
  const [busy, calm] = [await run("steady", "1KiB"), await run(0, "16MiB")];
  expect(Math.min(busy.latencyParts.read.all.behindGc, busy.latencyParts.read.all.map)).toBeGreaterThan(0);
  expect(calm.latencyParts.read.all).toMatchObject({ behindGc: 0, map: 0, behindMap: 0, host: 0 });
  expect(sum(Object.values(busy.latencyParts.write.all))).toBeCloseTo(busy.latencyUs.write.mean, 6);
  expect(sum(Object.values(busy.latencyParts.read.tail))).toBeGreaterThan(0.99 * busy.latencyUs.read.p99);
});

test("a sample cannot be explained", async () => {
  await expect(simulate("gen:uniform,span=1GiB", { explain: true, trace: { sample: 4 } })).rejects.toThrow(
    "Leave out explain",
  );
});

test("the timeline has each window's p99, and the dies' busy share", async () => {
  const { timeline } = await simulate("gen:uniform,span=64MiB,writeShare=0,requests=5000,gapUs=100");
  expect(timeline[5]).toMatchObject({ writeP99Us: null, busyShare: 0.25, gcShare: 0 });
  expect(Math.abs(timeline[5].readP99Us / 25 - 1)).toBeLessThan(0.032);
  const steady = await simulate("gen:uniform,span=64MiB,requests=200000", {
    device: { age: "steady" },
    replay: { queueDepth: 1 },
  });
  const { busyShare, gcShare, writeAmplification } = steady.timeline[50];
  expect(busyShare).toBeCloseTo(1, 6);
  expect(gcShare).toBeCloseTo(
    1 - 200 / (200 + (writeAmplification - 1) * 225 + (writeAmplification * 1500) / 64),
    2,
  );
});
