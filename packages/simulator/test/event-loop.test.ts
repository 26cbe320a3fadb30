import { expect, test } from "vitest";
import { createSimulator, simulate } from "../dist/index.js";

const DEPTH = 32;
const device = { capacity: "128MiB", channels: 4, diesPerChannel: 2, pagesPerBlock: 32, age: "steady" };
const REQUESTS = Array.from({ length: 4000 }, (_, index) => ({
  op: index % 3 === 0 ? "write" : "read",
  offset: ((index * 40_503) % 32_768) * 4096,
  length: 4096,
}));

test.each([
  [{ controller: { type: "in-order" } }, 0],
  [{ controller: { type: "queued" } }, 0],
  [{ controller: { type: "queued" } }, 1.7e15],
  [{ controller: { type: "queued", suspend: true, maxCommands: 8 } }, 0],
  [{ controller: { type: "queued" }, hostCache: { type: "lru", size: "256KiB", flushPeriodUs: 5000 } }, 0],
])(
  "an event loop misses no end, and gets the IOPS of a closed loop, with %j from %d us",
  async (more, startUs) => {
    const settings = { device, ...more };
    const ssd = await createSimulator(settings);
    expect(ssd.nextEventUs()).toBe(Infinity);
    let [sent, ended, late, turns] = [0, 0, 0, 0];
    while (sent < DEPTH) ssd.enqueue({ ...REQUESTS[sent++], timeUs: startUs });
    for (let nowUs = ssd.nextEventUs(); nowUs < Infinity && turns++ < 1e6; nowUs = ssd.nextEventUs()) {
      for (const { endUs } of ssd.advance(nowUs)) {
        ended++;
        if (endUs !== nowUs) late++;
        if (sent < REQUESTS.length) ssd.enqueue(REQUESTS[sent++]);
      }
    }
    expect([ended, late, ssd.nextEventUs()]).toEqual([REQUESTS.length, 0, Infinity]);
    const { throughput } = await simulate(REQUESTS, { ...settings, replay: { queueDepth: DEPTH } });
    expect(Math.abs(ssd.finish().throughput.iops / throughput.iops - 1)).toBeLessThan(0.01);
  },
);
