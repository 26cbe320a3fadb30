import { LAYERS, Resolved, Selection } from "@nandlab/config";
import { createSimulator, SettingsError, simulate, TraceError } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { NEEDS_TRACES, SHARED_TRACES, sharedTrace } from "./support/shared-traces.js";
import { msr, scratchFiles } from "./support/trace-files.js";

const [MIB, GIB, TIB] = [2 ** 20, 2 ** 30, 2 ** 40];
const save = scratchFiles();
const codes = (result) => result.warnings.map(({ code }) => code);
const error = (one, other) => Math.abs(one / other - 1);

/** Four streams of 192 KiB writes, some of which cross from one extent into the next. */
const sequential = Array.from({ length: 6000 }, (_, index) => ({
  op: "write",
  offset: (index % 4) * GIB + Math.floor(index / 4) * 196_608,
  length: 196_608,
  timeUs: index * 1e6,
}));

describe.each(["page", "dac", "dftl"])("one part in 8 is within 3% of the whole run under %s", (type) => {
  test.each([
    ["Zipf", "gen:zipf,span=4GiB,requests=300000,exponent=0.8"],
    ["hot and cold", "gen:hot-cold,span=4GiB,requests=20000,size=64KiB,gapUs=1000000"],
    ["sequential", sequential],
  ])("with %s writes", async (_name, trace) => {
    const settings = { device: { capacity: "4GiB", age: "steady" }, ftl: { type } };
    const whole = await simulate(trace, settings);
    const sampled = await simulate(trace, { ...settings, trace: { sample: 8 } });
    expect(error(sampled.writeAmplification, whole.writeAmplification)).toBeLessThan(0.03);
    expect(error(sampled.flash.blockErases, whole.flash.blockErases)).toBeLessThan(0.03);
    expect(error(sampled.wear.mean, whole.wear.mean)).toBeLessThan(0.03);
  });
});

test.each([1234, "20s"])("the trace's own counts are exact, after a warm-up of %s", async (warmup) => {
  const trace = "gen:uniform,span=2GiB,requests=30000,size=6000,writeShare=0.7";
  const settings = { device: { capacity: "2GiB" }, replay: { warmup } };
  const whole = await simulate(trace, settings);
  const sampled = await simulate(trace, { ...settings, trace: { sample: 4 }, verify: true });
  expect([sampled.trace, sampled.host]).toEqual([whole.trace, whole.host]);
  expect(error(sampled.flash.pageReads, whole.flash.pageReads)).toBeLessThan(0.03);
});

test("a sampled run says so, has no times, scales its DRAM and lifetime, and is repeated by its config", async () => {
  const trace = "gen:uniform,span=2GiB,requests=400000";
  const settings = {
    device: { capacity: "2GiB", age: "steady", endurance: 3000 },
    wearLeveling: { type: "static" },
    buffer: { type: "lru", size: "256MiB" },
  };
  const whole = await simulate(trace, settings);
  const sampled = await simulate(trace, { ...settings, trace: { sample: 8 } });
  expect(codes(sampled)).toEqual(["sampled", ...codes(whole)]);
  expect(sampled.config).toEqual({ ...whole.config, trace: { ...whole.config.trace, sample: 8 } });
  expect([sampled.latencyUs.all.mean, sampled.throughput.iops, sampled.timeline[0].meanLatencyUs]).toEqual([
    null,
    null,
    null,
  ]);
  expect(error(sampled.buffer.hitRatio, whole.buffer.hitRatio)).toBeLessThan(0.05);
  expect(error(sampled.wear.lifetimeBytesWritten, whole.wear.lifetimeBytesWritten)).toBeLessThan(0.03);
  expect(error(sampled.wear.driveWritesPerDay, whole.wear.driveWritesPerDay)).toBeLessThan(0.03);
  expect(await simulate(trace, sampled.config)).toEqual(sampled);
});

test.each([
  ["16TB", { device: { capacity: "16TB" } }],
  ["256TiB", { device: { capacity: "256TiB" } }],
  ["16TB", { trace: { addresses: "exact" } }],
])("a span of %s runs with %j", async (span, settings) => {
  const result = await simulate(`gen:uniform,span=${span},requests=20000`, settings);
  expect(result.config.device.capacity).toBeGreaterThan(14 * TIB);
  expect([codes(result)[0], result.flash.pagePrograms]).toEqual(["sampled", 20_000]);
});

test("an aged leaftl, whose segments take more memory than a map, is sampled sooner", () => {
  const partsOf = (type, age) =>
    Resolved.of(Selection.strict({ ftl: { type }, device: { capacity: "1TiB", age } })).sampleParts;
  expect([partsOf("dftl", "steady"), partsOf("leaftl", 0), partsOf("leaftl", "steady")]).toEqual([1, 1, 8]);
});

test("wrapped addresses are sampled where they land", async () => {
  const settings = { device: { capacity: "1GiB" }, trace: { sample: 4, addresses: "wrap" }, verify: true };
  const result = await simulate([{ op: "write", offset: 3 * GIB - 8 * MIB, length: 16 * MIB }], settings);
  expect(result.flash.pagePrograms).toBe(4096);
});

test.each([
  ["gen:uniform,span=4GiB,requests=2000", {}, /it kept \d+ writes/],
  ["gen:zipf,span=4GiB,requests=50000,exponent=1.2", {}, /a few hot extents/],
  ["gen:uniform,span=128MiB,requests=50000", {}, /holds back 2 of its 10 spare blocks/],
  ["gen:uniform,span=4GiB,requests=50000", { ftl: { type: "tpftl" } }, /its map fills few blocks/],
  [
    "gen:uniform,span=4GiB,requests=50000",
    { buffer: { type: "lru", size: "8KiB" } },
    /buffer.size cannot shrink/,
  ],
])("a sample of %s with %j is too thin", async (trace, settings, reason) => {
  const { warnings } = await simulate(trace, { ...settings, trace: { sample: 8 } });
  const { message } = warnings.find(({ code }) => code === "thin-sample");
  expect(message).toMatch(reason);
  expect(message).toContain("--set trace.sample=1 ");
});

const policies = Object.entries(LAYERS).flatMap(([layer, { policies }]) =>
  policies.map((policy) => [layer, policy]),
);

test("every size and count of a policy says how it scales", () => {
  const silent = policies.flatMap(([layer, { settings }]) =>
    Object.entries(settings)
      .filter(([, { expected, scale }]) => /size|whole number/.test(expected) && scale === undefined)
      .map(([name]) => `${layer}.${name}`),
  );
  expect(silent).toEqual([]);
});

const stackOf = (layer, { name }) => ({
  ...(layer === "partition" && { ftl: { type: "dftl" } }),
  [layer]: { type: name },
});

test.each(policies.filter(([, { results }]) => results).map((one) => [stackOf(...one), one[0]]))(
  "a sample of %j has each member that the whole has, and a quarter of none",
  async (stack, layer) => {
    const trace = "gen:uniform,span=512MiB,requests=40000,writeShare=0.5,size=16KiB";
    const settings = { ...stack, device: { age: stack.ftl?.type === "block" ? 0 : "steady" } };
    const [whole, sampled] = [
      await simulate(trace, settings),
      await simulate(trace, { ...settings, trace: { sample: 4 } }),
    ];
    if (codes(sampled).includes("thin-sample"))
      return expect(Object.keys(sampled[layer])).toEqual(Object.keys(whole[layer]));
    for (const [name, value] of Object.entries(whole[layer])) {
      if (value > 1000) expect(Math.abs(Math.log2(sampled[layer][name] / value)), name).toBeLessThan(1);
      else expect(sampled[layer][name] === null, name).toBe(value === null);
    }
  },
);

test("leaftl's sort buffer shrinks with the device", async () => {
  const run = (capacity) =>
    simulate("gen:uniform,span=64MiB,requests=100000", { ftl: { type: "leaftl" }, device: { capacity } });
  expect(
    error((await run("16TiB")).writeAmplification, (await run("64GiB")).writeAmplification),
  ).toBeLessThan(0.03);
});

test.each([1, 2, 3, 4])(
  "reads of one hot page make a sample thin, kept or not, with seed %i",
  async (seed) => {
    const trace = Array.from({ length: 80_000 }, (_, at) =>
      at % 4 === 0
        ? { op: "write", offset: ((at * 7919) % 2 ** 20) * 4096, length: 4096 }
        : { op: "read", offset: 0, length: 4096 },
    );
    const { warnings } = await simulate(trace, { seed, device: { capacity: "4GiB" }, trace: { sample: 4 } });
    expect(warnings.find(({ code }) => code === "thin-sample").message).toMatch(/reads/);
  },
);

test("flushes that pad a sample's programs make it thin", async () => {
  const trace = Array.from({ length: 50_000 }, (_, at) =>
    at % 5 === 4
      ? { op: "flush", offset: 0, length: 0 }
      : { op: "write", offset: ((at * 104_729) % 2 ** 20) * 4096, length: 4096 },
  );
  const device = { capacity: "4GiB", pageSize: "16KiB", mappingUnit: "4KiB" };
  const { warnings } = await simulate(trace, { device, trace: { sample: 4 } });
  expect(warnings.find(({ code }) => code === "thin-sample").message).toMatch(/every flush/);
});

test("a sample has no simulated time where the device sets the pace", async () => {
  const secondsOf = async (more, replay) =>
    (await simulate(`gen:uniform,span=1GiB,requests=10001${more}`, { trace: { sample: 4 }, replay }))
      .simulatedSeconds;
  expect(await secondsOf(",gapUs=1000", {})).toBeCloseTo(10, 2);
  expect([await secondsOf(",gapUs=100", {}), await secondsOf("", { queueDepth: 1 })]).toEqual([null, null]);
});

describe.skipIf(!SHARED_TRACES)(`real traces${NEEDS_TRACES}`, () => {
  test.each(["fio/iolog_v2.log", "msr/src1_0_10k.csv"])(
    "a sample of %s is within 10%, or says that it is thin",
    async (name) => {
      for (const stack of policies.map((one) => stackOf(...one))) {
        const run = (sample) =>
          simulate(sharedTrace(name), {
            ...stack,
            device: { capacity: "2GiB" },
            trace: { addresses: "compact", sample },
          });
        const [whole, sampled] = [await run(1), await run(2)];
        const isClose = error(sampled.writeAmplification, whole.writeAmplification) < 0.1;
        expect(isClose || codes(sampled).includes("thin-sample"), JSON.stringify(stack)).toBe(true);
      }
    },
  );
});

test("what cannot be sampled is refused", async () => {
  const one = save("one.csv", msr([["Write", 0, 4096]]));
  const refusals = [
    [simulate(one, { device: { capacity: "256TiB" } }), SettingsError, /none of the 1 reads and writes/],
    [simulate("missing.csv", { device: { capacity: "900TiB" } }), SettingsError, /limit of 512 TiB/],
    [
      simulate(one, { device: { capacity: "16MiB" }, trace: { sample: 16 } }),
      SettingsError,
      /Lower trace.sample/,
    ],
    [createSimulator({ device: { capacity: "16TB" } }), SettingsError, /pass the requests to simulate/],
    [
      simulate(save("far.csv", msr([["Write", 5 * TIB, 4096]])), { device: { capacity: "4TiB" } }),
      TraceError,
      /far.csv:1: offset 5 TiB is past the 4 TiB device/,
    ],
  ].map(([run, ...expected]) => [run.catch((thrown) => thrown), ...expected]);
  for (const [run, kind, message] of refusals) {
    expect(await run).toBeInstanceOf(kind);
    expect((await run).message).toMatch(message);
  }
});
