import { createSimulator, simulate } from "@nandlab/simulator";
import { expect, test } from "vitest";

const read = (timeUs, page = 100) => ({ op: "read", offset: page * 4096, length: 4096, timeUs });
const write = (timeUs, page = 0) => ({ op: "write", offset: page * 4096, length: 4096, timeUs });

/** When each request ends, on one die that reads in 25 us and programs in 200. */
async function endsOf(controller, requests) {
  const ssd = await createSimulator({
    device: { capacity: "64MiB" },
    controller: { type: "queued", ...controller },
    verify: true,
  });
  for (const request of requests) ssd.enqueue(request);
  const ends = ssd.advance(Infinity).sort((one, other) => one.id - other.id);
  ssd.finish();
  return ends.map(({ endUs }) => endUs);
}

function expectGamma(times, meanUs, shape) {
  const mean = times.reduce((sum, time) => sum + time) / times.length;
  const variance = times.reduce((sum, time) => sum + (time - mean) ** 2, 0) / times.length;
  expect(Math.abs(mean / meanUs - 1)).toBeLessThan(0.07);
  expect(Math.abs((variance * shape) / meanUs ** 2 - 1)).toBeLessThan(0.2);
}

test.each(["in-order", "queued"])(
  "a third of the pages are slow under the %s controller, and busy time has them",
  async (type) => {
    const { latencyUs, flash } = await simulate("gen:uniform,span=64MiB,writeShare=0,requests=30000", {
      device: { slowReadShare: 1 / 3, slowReadUs: 12 },
      controller: { type },
    });
    expect([latencyUs.read.p50, latencyUs.read.p99]).toEqual([25, 37]);
    expect(latencyUs.read.mean).toBeCloseTo(29, 0.7);
    expect(flash.busyUs).toBeCloseTo(30_000 * latencyUs.read.mean, 3);
  },
);

test("a held program resumes while reads wait, and then runs for its least time", async () => {
  const reads = [10, 10, 10, 10].map((timeUs) => read(timeUs));
  // Suspended from 10 to 30, with 190 left. Four reads end at 130, and the program at 320.
  expect(await endsOf({ suspend: true }, [write(0), ...reads])).toEqual([320, 55, 80, 105, 130]);
  // Two reads pass the limit. It runs from 80 to 180, is suspended until 200, and has 90 left at 250.
  expect(await endsOf({ suspend: true, maxHoldUs: 50, minRunUs: 100 }, [write(0), ...reads])).toEqual([
    340, 55, 80, 225, 250,
  ]);
});

test("with a limit, reads do not starve a program that has yet to start", async () => {
  const requests = [read(0), write(1), ...Array.from({ length: 40 }, () => read(2))];
  expect((await endsOf({}, requests))[1]).toBe(41 * 25 + 200);
  expect((await endsOf({ maxHoldUs: 50 }, requests))[1]).toBe(50 + 200);
});

test.each([1, 3])(
  "a suspension of shape %i has the gamma distribution's mean and variance",
  async (suspendShape) => {
    const pairs = Array.from({ length: 2000 }, (_, at) => [
      write(1000 * at, at % 50),
      read(1000 * at + 1),
    ]).flat();
    const ends = await endsOf({ suspend: true, suspendUs: 10, suspendShape }, pairs);
    const waits = ends.filter((_, at) => at % 2 === 1).map((endUs, at) => endUs - 1000 * at - 26);
    expectGamma(waits, 10, suspendShape);
    // The pulse that it waits for is the program's own work.
    expect(ends[0]).toBeCloseTo(225, 6);
  },
);

test.each([1, 4])(
  "writes that queue for the intake end at intervals of shape %i",
  async (writeIntervalShape) => {
    const writes = Array.from({ length: 2000 }, (_, page) => write(0, page));
    const ends = await endsOf({ writeCache: "16MiB", writeIntervalUs: 10, writeIntervalShape }, writes);
    expectGamma(
      ends.slice(1).map((endUs, at) => endUs - ends[at]),
      10,
      writeIntervalShape,
    );
  },
);

test("past the drive's commands, a read waits behind the writes that came first", async () => {
  const requests = [write(0), write(0, 1), write(0, 2), read(0)];
  expect((await endsOf({}, requests))[3]).toBe(225);
  // It is taken in when the second write ends, and waits for the third's program.
  expect((await endsOf({ maxCommands: 2 }, requests))[3]).toBe(625);
});
