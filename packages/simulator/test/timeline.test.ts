import { createSimulator, simulate } from "@nandlab/simulator";
import fc from "fast-check";
import { expect, test } from "vitest";

const codes = (result) => result.warnings.map(({ code }) => code);
const sqlite = new URL("../../../traces/sqlite-oltp.csv.gz", import.meta.url);
/** Four channels of 200 MB/s. */
const CHANNELS = { device: { channels: 4, diesPerChannel: 8, pageSize: "16KiB", transferUs: 81.92 } };

test("no window passes the link's or the channels' rate", async () => {
  const loads = fc.record({
    drive: fc.constantFrom([{ preset: "datacenter-tlc" }, 2630e6], [CHANNELS, 800e6]),
    size: fc.constantFrom("16KiB", "128KiB", "1MiB"),
    writeShare: fc.constantFrom(0, 1),
    queueDepth: fc.constantFrom(4, 32, 256),
    warmup: fc.constantFrom(0, 300),
  });
  const property = fc.asyncProperty(
    loads,
    async ({ drive: [settings, rate], size, writeShare, ...replay }) => {
      const trace = `gen:uniform,span=8GiB,requests=1500,size=${size},writeShare=${writeShare}`;
      const { timeline } = await simulate(trace, { ...settings, replay });
      expect(timeline.length).toBeGreaterThan(3);
      for (const window of timeline) expect(window.throughputBytesPerSecond).toBeLessThan(1.001 * rate);
    },
  );
  await fc.assert(property, { numRuns: 16, seed: 25 });
});

test("a window's throughput is what ends in it, and the first starts when the warm-up has ended", async () => {
  const { timeline, throughput } = await simulate("gen:uniform,span=8GiB,writeShare=0,requests=20000", {
    preset: "datacenter-tlc",
    replay: { queueDepth: 256, warmup: 3000 },
  });
  expect(timeline[0].throughputBytesPerSecond / throughput.bytesPerSecond).toBeCloseTo(1, 0.5);
  // Each of the 32 dies senses for 58 us on average, and sends for 8.2.
  const flashRate = (32 * 4096) / 66.2e-6;
  expect(Math.max(...timeline.map((window) => window.throughputBytesPerSecond))).toBeLessThan(flashRate);
});

test("no window has the last drain, or under half of the others' requests", async () => {
  const { timeline, trace } = await simulate(sqlite, { buffer: { type: "bplru" } });
  const [before, last] = timeline.slice(-2);
  expect(last.requests).toBe(trace.requests);
  expect(last.requests - before.requests).toBeGreaterThanOrEqual(timeline[0].requests / 2);
  expect(last.writeAmplification).toBeLessThan(1);
});

test.each(["multi-channel", "datacenter-tlc"])(
  "a burst on %s takes as long 30 days later",
  async (preset) => {
    const latencyAt = async (timeUs) => {
      const burst = Array.from({ length: 3000 }, (_, index) => ({
        op: index % 3 === 0 ? "write" : "read",
        offset: ((index * 7919) % 8192) * 65_536,
        length: 65_536,
        timeUs: timeUs + 100 * Math.floor(index / 8),
      }));
      const first = { op: "flush", offset: 0, length: 0, timeUs: 0 };
      return (await simulate([first, ...burst], { preset, device: { capacity: "8GiB" } })).latencyUs;
    };
    expect(await latencyAt(30 * 86_400e6)).toEqual(await latencyAt(1e6));
  },
);

test("a host whose requests take over a second is not idle", async () => {
  const ssd = await createSimulator({
    preset: "usb-stick",
    device: { capacity: "1GiB" },
    hostCache: { type: "lru" },
  });
  for (let round = 0; round < 20; round++) {
    ssd.submit({ op: "write", offset: round * 8192, length: 4096 });
    expect(ssd.submit({ op: "read", offset: 2 ** 28, length: 48 * 2 ** 20 })).toBeGreaterThan(1e6);
  }
  expect(ssd.finish().hostCache.idleDrains).toBe(0);
});

test("a program's closed loop is not overloaded, and its growing queue is", async () => {
  const drive = async (depth) => {
    const ssd = await createSimulator({ device: { capacity: "1GiB" }, controller: { type: "queued" } });
    for (let sent = 0, outstanding = 0, nowUs = 0; sent < 3000; nowUs += 100) {
      for (let burst = 0; outstanding < depth && burst < 4; burst++, outstanding++)
        ssd.enqueue({ op: "write", offset: 4096 * sent++, length: 4096 });
      outstanding -= ssd.advance(nowUs).length;
    }
    return codes(ssd.finish()).includes("overloaded");
  };
  expect([await drive(32), await drive(Infinity)]).toEqual([false, true]);
});
