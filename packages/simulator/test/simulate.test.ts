import { GIB, MIB, Selection } from "@nandlab/config";
import { runTraces, SettingsError, simulate, TraceError } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { msr, scratchFiles } from "./support/trace-files.js";

const save = scratchFiles();
const codes = (result) => result.warnings.map((warning) => warning.code);

/** The result, and the offsets at which the device saw the requests. */
async function placed(rows, settings = {}) {
  let offsets;
  const observe = () => {
    offsets = [];
    return (served) =>
      offsets.push(...Array.from({ length: served.count }, (_, index) => served.offset(index)));
  };
  const result = await runTraces([save("placed.csv", msr(rows))], Selection.strict(settings), { observe });
  return { offsets, result };
}

describe("counts", () => {
  const rows = [
    ["Write", 0, 4096],
    ["Write", 4096 + 512, 4096],
    ["Read", 100, 8192],
    ["Write", 12288, 0],
    ["Trim", 0, 4096],
    ["Flush", 0, 0],
  ];

  test("follow from a small trace worked by hand", async () => {
    const result = await simulate(save("hand.csv", msr(rows)));
    expect(result).toMatchObject({
      trace: { requests: 6, reads: 1, writes: 3, trims: 1, flushes: 1, bytesRead: 8192, bytesWritten: 8192 },
      host: { pageReads: 3, pageWrites: 3 },
      flash: { pagePrograms: 3, pageReads: 5, busyUs: 725, readsByCause: { host: 3, partialWrite: 2 } },
      writeAmplification: 1.5,
      pageWriteAmplification: 1,
    });
    expect(result.trace.durationSeconds).toBe(0.05);
  });

  test("are null, not NaN, for a trace with no writes", async () => {
    const result = await simulate(save("reads.csv", msr([["Read", 0, 512]])));
    expect(result).toMatchObject({ writeAmplification: null, latencyUs: { write: { mean: null } } });
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  test("restart after the warm-up, whose state is kept", async () => {
    const trace = save(
      "warm.csv",
      msr([
        ["Write", 0, 4096],
        ["Read", 0, 4096],
        ["Read", 4096, 4096],
      ]),
    );
    const result = await simulate(trace, { device: { fill: 0 }, replay: { warmup: 1 } });
    expect(result).toMatchObject({
      trace: { requests: 2, writes: 0 },
      flash: { pagePrograms: 0, pageReads: 1 },
    });
    expect(result.latencyUs.all.max).toBe(25);
    await expect(simulate(trace, { replay: { warmup: 3 } })).rejects.toThrow(/none is measured/);
  });

  test("grow with repeats, which keep the trace's pace, up to the limit", async () => {
    const trace = save("repeat.csv", msr(rows));
    expect((await simulate(trace, { replay: { repeat: 3 } })).trace).toMatchObject({
      requests: 18,
      durationSeconds: 0.17,
    });
    expect((await simulate(trace, { replay: { repeat: 3, limit: 8 } })).trace).toMatchObject({
      requests: 8,
      writes: 5,
    });
  });

  test("count the first pass's reads as writes, if it is to write", async () => {
    const trace = save(
      "first-pass.csv",
      msr([
        ["Read", 0, 4096],
        ["Write", 4096, 4096],
      ]),
    );
    const counts = async (warmup) =>
      (await simulate(trace, { replay: { repeat: 2, warmup, firstPassWrites: true } })).trace;
    expect([await counts(0), await counts(2)]).toMatchObject([
      { reads: 1, writes: 3 },
      { reads: 1, writes: 1 },
    ]);
  });

  test("end at the limit, before a line that cannot be read", async () => {
    const trace = save("limit.csv", `${msr(rows)}rubbish\n`);
    expect((await simulate(trace, { replay: { limit: 6 } })).trace.requests).toBe(6);
  });
});

describe("addresses", () => {
  const twoVolumes = [
    ["Write", 4096, 4096, 10],
    ["Write", 5 * MIB, 4096, 2],
  ];

  test.each(["auto", "64MiB"])(
    "volumes lie side by side in the order of their names, with capacity %s",
    async (capacity) => {
      expect((await placed(twoVolumes, { device: { capacity } })).offsets).toEqual([8 * MIB + 4096, 5 * MIB]);
    },
  );

  test("volumes can be merged, or one kept", async () => {
    expect((await placed(twoVolumes, { trace: { volumes: "merge" } })).offsets).toEqual([4096, 5 * MIB]);
    expect((await placed(twoVolumes, { trace: { volume: 2 } })).offsets).toEqual([5 * MIB]);
  });

  test("an automatic capacity is the span in whole blocks, and never too small to run", async () => {
    expect((await placed([["Write", GIB, 1]])).result.config.device.capacity).toBe(GIB + 64 * 4096);
    const tiny = await placed([["Write", 0, 512]], { device: { overProvisioning: 0.001 } });
    expect(tiny.result.flash.pagePrograms).toBe(1);
  });

  test("compaction packs the touched extents in order, and keeps a request across two in one piece", async () => {
    const rows = [
      ["Write", 900 * GIB + 512, 512],
      ["Write", 44 * MIB - 512, 1024],
    ];
    expect((await placed(rows, { trace: { addresses: "compact" } })).offsets).toEqual([
      8 * MIB + 512,
      4 * MIB - 512,
    ]);
  });

  test("a span past the engine's limit is compacted with a warning, unless exact is asked for", async () => {
    const rows = [
      ["Write", 0, 512],
      ["Write", 8000 * GIB, 512],
    ];
    const { offsets, result } = await placed(rows);
    expect([offsets, codes(result)]).toEqual([[0, 4 * MIB], expect.arrayContaining(["compacted"])]);
    expect((await placed(rows, result.config)).result).toEqual(result);
    await expect(placed(rows, { trace: { addresses: "exact" } })).rejects.toThrow(
      /past the engine's limit.*compact/,
    );
  });

  test("an address past a given capacity names its line, and wraps only on request", async () => {
    const rows = [
      ["Write", 0, 4096],
      ["Write", 32 * MIB - 4096, 8192],
      ["Read", 16 * MIB + 4096, 4096],
    ];
    const settings = { device: { capacity: "16MiB", fill: 0 } };
    const error = await placed(rows, settings).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TraceError);
    expect(error.message).toMatch(
      /placed\.csv:2: offset 32 MiB is past the 16 MiB device\. Raise device\.capacity/,
    );
    const { result } = await placed(rows, { ...settings, trace: { addresses: "wrap" }, verify: true });
    expect(result.flash).toMatchObject({ pagePrograms: 3, pageReads: 0 });
  });
});

describe("warnings", () => {
  const writes = (gapUs) => `gen:uniform,requests=5000,span=16MiB,gapUs=${gapUs}`;

  test("a run in a steady state has none", async () => {
    expect(codes(await simulate(writes(5000)))).toEqual([]);
  });

  test("no-gc goes once the device is aged", async () => {
    expect(codes(await simulate(writes(5000), { device: { capacity: "256MiB" } }))).toEqual(["no-gc"]);
    expect(codes(await simulate(writes(5000), { device: { capacity: "256MiB", age: 1 } }))).toEqual([]);
  });

  test("overloaded goes in a closed loop", async () => {
    expect(codes(await simulate(writes(100)))).toEqual(["overloaded"]);
    expect(codes(await simulate(writes(100), { replay: { queueDepth: 4 } }))).toEqual([]);
  });

  test("unwritten-reads counts reads of an empty device", async () => {
    const result = await simulate("gen:uniform,requests=7,span=16MiB,writeShare=0", { device: { fill: 0 } });
    expect(result.warnings).toEqual([
      { code: "unwritten-reads", message: expect.stringMatching(/^7 reads/) },
    ]);
  });
});

describe("a run", () => {
  const trace = "gen:zipf,requests=30000,span=16MiB,writeShare=0.7";
  const settings = { preset: "mlc", gc: { type: "d-choices" }, device: { age: 0.5, endurance: 3000 } };

  test("is repeated byte for byte by its own config, and changed by the seed", async () => {
    const first = await simulate(trace, settings);
    expect(JSON.stringify(await simulate(trace, first.config))).toBe(JSON.stringify(first));
    expect((await simulate(trace, { ...settings, seed: 2 })).flash).not.toEqual(first.flash);
  });

  test("has a timeline of at most 129 windows that add up to it", async () => {
    const { timeline, latencyUs, wear, trace: counts } = await simulate(trace, settings);
    expect(timeline.length).toBeLessThanOrEqual(129);
    expect(timeline.at(-1).requests).toBe(30_000);
    const weighted = timeline.map(
      (window, index) => window.meanLatencyUs * (window.requests - (timeline[index - 1]?.requests ?? 0)),
    );
    expect(weighted.reduce((sum, part) => sum + part) / 30_000).toBeCloseTo(latencyUs.all.mean, 6);
    expect(wear.lifetimeBytesWritten).toBe(Math.round((counts.bytesWritten * 3000) / wear.max));
  });

  test("reports each phase to its end", async () => {
    const reports = [];
    await simulate(trace, {}, { onProgress: (progress) => reports.push(progress) });
    expect(reports.filter(({ fraction }) => fraction === 1)).toEqual([
      { phase: "scan", requests: 30_000, fraction: 1 },
      { phase: "replay", requests: 30_000, fraction: 1 },
    ]);
  });

  test("stops when its signal is aborted from the event loop", async () => {
    const running = simulate(
      "gen:uniform,requests=1e12",
      { device: { capacity: "1GiB" } },
      { signal: AbortSignal.timeout(20) },
    );
    await expect(running).rejects.toMatchObject({ name: "TimeoutError" });
  });

  test("throws typed errors", async () => {
    await expect(simulate(save("missing.csv"))).rejects.toThrow(TraceError);
    await expect(simulate(trace, { ftl: { type: "pgae" } })).rejects.toThrow(SettingsError);
  });
});

test("a request past the capacity is reported before a long ageing", async () => {
  const phases = new Set();
  const run = simulate(
    "gen:uniform,span=128GiB,requests=1000",
    { device: { capacity: "64GiB", age: 1 } },
    { onProgress: ({ phase }) => phases.add(phase) },
  );
  await expect(run).rejects.toThrow(/past the 64 GiB device/);
  expect(phases).not.toContain("age");
});
