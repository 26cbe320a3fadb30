import { describe, expect, it } from "vitest";
import { createSimulator, readTrace, simulate } from "../dist/index.js";
import { scratchFiles } from "./support/trace-files.js";

const save = scratchFiles();
const device = { capacity: "64MiB", readUs: 50, programUs: 500, transferUs: 0 };
/** So many writes of a page, `gapMs` apart. */
const writes = (count, gapMs) =>
  save(
    `${count}-${gapMs}.spc`,
    Array.from(
      { length: count },
      (_, row) => `0,${8 * row},4096,w,${((row * gapMs) / 1000).toFixed(6)}\n`,
    ).join(""),
  );
const figures = ({ config, warnings, ...result }) => result;
const job = (name, text) => save(name, `[global]\ndirect=1\nrw=randread\nsize=16m\n${text}\n`);

describe("replay.speed", () => {
  it.each([{}, { repeat: 3 }, { repeat: 3, warmup: "30ms", limit: "60ms" }])(
    "gives the run of a trace whose times are divided by it, with %j",
    async (replay) => {
      const fast = await simulate(writes(100, 1), { device, replay: { ...replay, speed: 4 } });
      expect(figures(fast)).toEqual(figures(await simulate(writes(100, 0.25), { device, replay })));
    },
  );

  it("builds a queue once requests come faster than programs end", async () => {
    const at = (speed) => simulate(writes(1000, 1), { device, replay: { speed } });
    expect((await at(0.5)).trace.durationSeconds).toBeCloseTo(1.998, 9);
    expect((await at(2)).latencyUs.write.max).toBe(500);
    const { latencyUs, warnings } = await at(4);
    expect(latencyUs.write.max).toBe(500 + 999 * 250);
    expect(warnings.find(({ code }) => code === "overloaded").message).toContain("--set replay.speed=1");
  });

  it("is refused where no trace's clock sets the pace", async () => {
    const replay = { speed: 2 };
    await expect(simulate(writes(9, 1), { replay: { ...replay, queueDepth: 2 } })).rejects.toThrow(
      /replay.speed .* replay.queueDepth ignores. Leave out/,
    );
    await expect(simulate(job("a.fio", "[a]"), { replay })).rejects.toThrow(/replay.speed has no meaning/);
    await expect(createSimulator({ device, replay })).rejects.toThrow("replay.speed needs a trace");
    await expect(simulate(writes(9, 1), { replay: { speed: 0 } })).rejects.toThrow(
      "replay.speed cannot be 0",
    );
  });
});

describe("replay.limit as a time", () => {
  it.each([
    [{ limit: "10ms" }, 10],
    [{ limit: "10.5ms", repeat: 5 }, 11],
    [{ limit: "250ms", repeat: 5 }, 250],
    [{ limit: "10ms", speed: 2 }, 20],
    [{ limit: "10ms", warmup: "4ms" }, 6],
    [{ limit: "1h" }, 100],
    // A write takes 500 us. Each of the 19 that end before 10 ms lets one more be sent.
    [{ limit: "10ms", queueDepth: 1 }, 20],
    [{ limit: "10ms", queueDepth: 4 }, 23],
    [{ limit: "100ms", queueDepth: 1, repeat: 5 }, 200],
  ])("%j replays %i requests", async (replay, requests) => {
    for (const type of ["in-order", "queued"]) {
      const { trace, config } = await simulate(writes(100, 1), { device, replay, controller: { type } });
      expect([trace.requests, config.replay.limit]).toEqual([requests, replay.limit]);
    }
  });

  it("starts no repeat in a pause that the limit falls into", async () => {
    const requests = [0, 1, 2, 1000].map((ms) => ({
      op: "write",
      offset: 0,
      length: 4096,
      timeUs: ms * 1000,
    }));
    const file = save("pause.spc", requests.map(({ timeUs }) => `0,0,4096,w,${timeUs / 1e6}\n`).join(""));
    for (const source of [file, requests, requests.values()])
      expect((await simulate(source, { replay: { limit: "500ms", repeat: 9 } })).trace.requests).toBe(3);
  });

  it("gives a closed loop on many dies the run of that many requests", async () => {
    const run = (limit) =>
      simulate("gen:uniform,span=64MiB,requests=9000,writeShare=0.3", {
        device: { ...device, channels: 4, overProvisioning: 0.3 },
        replay: { queueDepth: 16, limit },
      });
    const timed = await run("100ms");
    expect(figures(timed)).toEqual(figures(await run(timed.trace.requests)));
    expect(timed.simulatedSeconds).toBeGreaterThan(0.1);
    expect(timed.simulatedSeconds).toBeLessThan(0.1 + 16 * 500e-6);
  });

  it("ends an endless iterator, with times or without, and the reading of a trace", async () => {
    function* endless(gapUs) {
      for (let index = 0; ; index++)
        yield { op: "write", offset: 0, length: 4096, timeUs: gapUs && index * gapUs };
    }
    const replay = { limit: "1024ms" };
    expect((await simulate(endless(1000), { replay })).trace.requests).toBe(1024);
    expect((await simulate(endless(), { device, replay })).trace.requests).toBe(2048);
    const times = [];
    for await (const { timeUs } of readTrace(writes(100, 1), { replay: { limit: "3ms" } }))
      times.push(timeUs);
    expect(times).toEqual([0, 1000, 2000]);
  });

  it("serves a policy that knows the future, unless the device sets the pace", async () => {
    const run = (replay) => simulate(writes(100, 1), { device, placement: { type: "oracle" }, replay });
    expect((await run({ limit: "150ms", repeat: 2 })).trace.requests).toBe(150);
    await expect(run({ limit: "10ms", queueDepth: 1 })).rejects.toThrow("Give replay.limit in requests");
  });

  it("stops jobs, also after a stonewall", async () => {
    const file = job(
      "three.fio",
      "[a]\nnumber_ios=100\n[b]\nstonewall\ntime_based\nruntime=9\n[c]\nstonewall",
    );
    const run = async (limit) =>
      (await simulate(file, { device, replay: { limit } })).jobs.map(({ read }) => read);
    // A read takes 50 us.
    expect(await run("2ms")).toMatchObject([
      { requests: 40, iops: 20_000 },
      { requests: 0 },
      { requests: 0 },
    ]);
    expect(await run("8ms")).toMatchObject([
      { requests: 100 },
      { requests: 61, iops: 20_000 },
      { requests: 0 },
    ]);
  });

  it("gives way to a count in a warning's advice, and cannot be zero", async () => {
    const run = (limit) =>
      simulate(writes(100, 1), { device: { ...device, age: "steady" }, replay: { limit } });
    const { warnings } = await run("50ms");
    expect(warnings.map(({ message }) => message).join()).toMatch(/--set replay.limit=\d+ /);
    await expect(run("0s")).rejects.toThrow("replay.limit is 0s, so no request is replayed");
  });
});

describe("wear.lifetimeYears", () => {
  const YEAR_SECONDS = 365 * 86_400;
  const worn = { capacity: "64MiB", age: "steady", endurance: 3000 };
  // A page every 10 ms.
  const load = Array.from({ length: 30_000 }, (_, index) => ({
    op: "write",
    offset: ((index * 40_503 + (index ** 2 % 9973)) % 16_384) * 4096,
    length: 4096,
    timeUs: index * 10_000,
  }));
  const run = (settings) => simulate(load, { device: worn, wearLeveling: { type: "static" }, ...settings });

  it("is the lifetime's bytes at the trace's rate, and halves at twice the speed", async () => {
    for (const speed of [1, 2]) {
      const { wear } = await run({ replay: { speed } });
      const years = wear.lifetimeBytesWritten / (409_600 * speed) / YEAR_SECONDS;
      expect(wear.lifetimeYears / years).toBeCloseTo(1, 3);
    }
  });

  it("takes the whole trace's rate in a sample, and is null where that has no true time", async () => {
    const sampled = { device: { ...worn, pagesPerBlock: 16 }, trace: { sample: 2 } };
    const { wear } = await run(sampled);
    expect(wear.lifetimeYears / (wear.lifetimeBytesWritten / 409_600 / YEAR_SECONDS)).toBeCloseTo(1, 3);
    const paced = await run({ ...sampled, replay: { queueDepth: 1 } });
    expect(paced.wear).toMatchObject({ lifetimeBytesWritten: expect.any(Number), lifetimeYears: null });
  });
});
