import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { createSimulator, readTrace, simulate, TraceError } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { msr, scratchFiles } from "./support/trace-files.js";

const FAT = fileURLToPath(new URL("../../../traces/fat32-copy.csv.gz", import.meta.url));
const save = scratchFiles();
const write = (page, more) => ({ op: "write", offset: page * 4096, length: 4096, ...more });
const writes = (count) => Array.from({ length: count }, (_, index) => write((index * 7919) % 4096));

async function gathered(requests) {
  const all = [];
  for await (const request of requests) all.push(request);
  return all;
}

function* endless(onClose) {
  try {
    for (let page = 0; ; page++) yield write(page % 4096);
  } finally {
    onClose?.();
  }
}

describe("readTrace", () => {
  const volumes = save(
    "two.csv",
    msr([
      ["ForcedWrite", 0, 512, 1],
      ["Read", 4096, 4096, 0],
      ["Flush", 0, 0, 0],
    ]),
  );

  test("gives requests in submit's shape, with the volumes side by side, each time it is looped over", async () => {
    const requests = readTrace(volumes);
    expect(await gathered(requests)).toEqual([
      { op: "write", offset: 4 * 2 ** 20, length: 512, timeUs: 0, volume: "h_1", fua: true },
      { op: "read", offset: 4096, length: 4096, timeUs: 10_000, volume: "h_0" },
      { op: "flush", offset: 0, length: 0, timeUs: 20_000, volume: "h_0" },
    ]);
    expect(await gathered(requests)).toHaveLength(3);
  });

  test.each([
    [FAT, {}],
    [FAT, { preset: "datacenter-tlc", replay: { repeat: 3, warmup: 100 } }],
    [FAT, { device: { capacity: "64MiB" }, ftl: { type: "dftl" }, replay: { limit: 1500 } }],
    [volumes, { buffer: { type: "lru" } }],
    ["gen:uniform,span=8TiB,requests=300", {}],
    ["gen:uniform,span=1GiB,requests=100", { trace: { addresses: "compact" } }],
  ])("replayed, gives the result of %s itself with %j", async (trace, settings) => {
    const { volumes: _, ...direct } = await simulate(trace, settings);
    const { trace: counts, warnings, ...rest } = direct;
    expect(await simulate(readTrace(trace, settings), settings)).toMatchObject({
      ...rest,
      warnings: warnings.map(({ code }) => ({ code })),
      trace: { ...counts, format: "api" },
    });
  });

  test("keeps the reading's warnings for the result", async () => {
    const damaged = save("damaged.csv", `${msr(Array(30).fill(["Write", 0, 512]))}nonsense\n`);
    await expect(gathered(readTrace(damaged))).rejects.toThrow(/damaged.csv:31/);
    const { warnings } = await simulate(readTrace(damaged, { trace: { onError: "skip" } }));
    expect(warnings[0].code).toBe("skipped-lines");
  });
});

describe("simulate over requests", () => {
  test.each([
    ["an iterator", (all) => all.values()],
    ["a set", (all) => new Set(all)],
    ["a stream", (all) => Readable.from(all)],
  ])("takes %s as it does an array, even to fit the device and to repeat", async (_name, wrap) => {
    const settings = { replay: { repeat: 2 } };
    for (const count of [1024, 2500])
      expect(await simulate(wrap(writes(count)), settings)).toEqual(await simulate(writes(count), settings));
  });

  test.each([{}, { preset: "datacenter-tlc" }])(
    "times them as submit does, with or without timeUs: %j",
    async (more) => {
      const requests = writes(3000).map((request, index) =>
        index % 3 ? request : { ...request, timeUs: 1.7e15 + index * 900 },
      );
      const settings = { ...more, device: { capacity: "1GiB", age: "steady" } };
      const ssd = await createSimulator(settings);
      for (const request of requests) ssd.submit(request);
      const { flash, latencyUs, trace } = ssd.finish();
      expect(await simulate(requests, settings)).toMatchObject({ flash, latencyUs, trace });
    },
  );

  test("stops at replay.limit, and closes the iterator", async () => {
    let isClosed = false;
    const { trace } = await simulate(
      endless(() => (isClosed = true)),
      { replay: { limit: 5000 } },
    );
    expect([trace.requests, isClosed]).toEqual([5000, true]);
  });

  test("stops at a signal, even while it waits for a request", async () => {
    async function* stalled() {
      yield write(0);
      await new Promise(() => {});
    }
    for (const requests of [endless(), stalled()]) {
      const running = simulate(
        requests,
        { device: { capacity: "16MiB" } },
        { signal: AbortSignal.timeout(100) },
      );
      await expect(running).rejects.toMatchObject({ name: "TimeoutError" });
    }
  });

  test.each([
    [[write(0), { op: "wirte" }], /^requests:2: A request's op/],
    [[write(0), write(1, { timeUS: 3 })], /^requests:2: .* Did you mean timeUs/],
    [[write(0), "trace.csv"], /^requests:2: A request is an object/],
    [[write(0), write(1), write(4096)], /^requests:3: .* past the 16 MiB device/],
    [[].values(), /no requests/],
  ])("names the request that is wrong in %j", async (requests, message) => {
    const error = await simulate(requests, { device: { capacity: "16MiB" } }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TraceError);
    expect(error.message).toMatch(message);
  });
});
