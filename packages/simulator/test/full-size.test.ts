import { LAYERS, Resolved, Selection } from "@nandlab/config";
import { Engine, EngineFull, OP_NAMES } from "@nandlab/engine";
import { createSimulator, Device, simulate, simulatorOf } from "@nandlab/simulator";
import { afterEach, describe, expect, test, vi } from "vitest";
import { accepted, atLeastSpare, CONTROLLERS, GEOMETRIES, PACKED, workload } from "./support/conformance.js";

afterEach(() => vi.restoreAllMocks());

const codes = (result) => result.warnings.map(({ code }) => code);
const error = (one, other) => Math.abs(one / other - 1);
const SPARSE = { parameters: { "store.isSparse": 1 } };

async function drive(settings, requests, host) {
  const ssd = simulatorOf(await Device.create(settings, undefined, host));
  for (const request of requests) ssd.enqueue(request);
  const { config, ...figures } = ssd.finish();
  return figures;
}

describe("a small device that spares its names keeps every sector, and gives the same figures in both builds", () => {
  const stacks = [
    ...["gc", "wearLeveling", "buffer", "hostCache"].flatMap((layer) =>
      LAYERS[layer].policies.map(({ name }) => ({ [`${layer}.type`]: name })),
    ),
    {
      "placement.type": "fdp",
      "placement.handleBy": "address",
      "placement.handles": 2,
      "placement.isolation": "persistent",
    },
    { "placement.type": "sepgc", "wearLeveling.type": "static", "wearLeveling.threshold": 1 },
    ...["static", "dynamic"].flatMap((type) =>
      ["bypass", "wait"].map((whenFull) => ({ slcCache: { type, whenFull }, "controller.idleUs": 900 })),
    ),
    { "controller.idleUs": 900, "controller.idleFreeShare": 0.9 },
    {
      controller: CONTROLLERS[0],
      "slcCache.type": "dynamic",
      "slcCache.whenFull": "wait",
      "placement.type": "sepgc",
    },
    ...CONTROLLERS.flatMap((controller) => [
      { controller },
      { controller, "placement.type": "sepgc", "wearLeveling.type": "static", "wearLeveling.threshold": 1 },
    ]),
  ];
  const devices = [...Object.values(GEOMETRIES), PACKED];
  const cases = stacks.flatMap((stack, turn) =>
    [0, "steady"].map((age) => [stack, age, stack.controller ? PACKED : devices[turn % devices.length]]),
  );

  test.each(cases)("%j, age %s", async (stack, age, shape) => {
    const device = { ...shape, age, fill: 0.9 };
    const { selection, geometry } = atLeastSpare(accepted(stack, device), device);
    const requests = [...workload(geometry, 3, 2)]
      // Its first requests would name every page.
      .filter(([, timeNs]) => timeNs > 0)
      .map(([op, timeNs, offset, length]) => ({ op: OP_NAMES[op], timeUs: timeNs / 1000, offset, length }));
    const run = (verify) => drive(Resolved.of(selection.with({ verify })), requests, SPARSE);
    expect(await run(true)).toEqual(await run(false));
  });
});

describe("sparing the names changes write amplification by under 1%", () => {
  const page = (op, number, pages = 1) => ({ op, offset: number * 4096, length: pages * 4096 });
  const scattered = (at, pages) =>
    Math.floor(((Math.imul(at ^ (at >>> 7), 0x9e3779b1) >>> 0) / 2 ** 32) * pages);
  const loads = {
    uniform: (at) => page("write", scattered(at, 65_536)),
    skewed: (at) => page("write", scattered(at, at % 5 === 0 ? 65_536 : 8192)),
    sequential: (at) => page("write", at % 65_536),
    trimming: (at) => page(at % 8 === 0 ? "trim" : "write", scattered(at, 65_536)),
  };

  test.each(Object.keys(loads).flatMap((load) => [0, "steady"].map((age) => [load, age])))(
    "%s, age %s",
    async (load, age) => {
      const requests = Array.from({ length: 60_000 }, (_, at) => loads[load](at));
      const settings = Resolved.of(
        Selection.strict({ device: { capacity: "256MiB", age }, gc: { type: "fifo" } }),
      );
      const [named, sparse] = [await drive(settings, requests, {}), await drive(settings, requests, SPARSE)];
      expect(error(sparse.writeAmplification, named.writeAmplification)).toBeLessThan(0.01);
    },
  );
});

test("greedy GC over 16 million short blocks has the write amplification that a small device has", async () => {
  const run = (capacity) =>
    simulate(`gen:uniform,span=${capacity},requests=500000`, { device: { capacity, age: "steady" } });
  expect(
    error((await run("3.84TB")).writeAmplification, (await run("2GiB")).writeAmplification),
  ).toBeLessThan(0.01);
});

test.each([
  ["3.84TB", "4KiB"],
  ["15.36TB", "4KiB"],
  ["61.44TB", "16KiB"],
])(
  "a steady datacenter-tlc of %s runs whole, with the write amplification of the formula",
  async (capacity, mappingUnit) => {
    const settings = {
      preset: "datacenter-tlc",
      device: { capacity, mappingUnit, age: "steady" },
      replay: { queueDepth: 8 },
    };
    const result = await simulate(
      `gen:uniform,span=${capacity},size=16KiB,requests=100000,writeShare=0.7`,
      settings,
    );
    // FIFO and greedy over long blocks: the valid share u of a victim solves u = exp(-1.07 (1 - u)).
    let valid = 0.5;
    for (let step = 0; step < 1000; step++) valid = Math.exp(-1.07 * (1 - valid));
    expect(error(result.writeAmplification, 1 / (1 - valid))).toBeLessThan(0.02);
    expect(result.latencyUs.read.p50).toBeGreaterThan(61);
    expect(codes(result)).not.toContain("sampled");
  },
);

test.each([{}, { preset: "datacenter-tlc" }])(
  "--verify gives the fast build's figures at full size with %j",
  async (stack) => {
    const run = async (verify) => {
      const { config, ...figures } = await simulate(
        "gen:zipf,span=3TB,size=6KiB,requests=20000,writeShare=0.6",
        { ...stack, verify, device: { capacity: "3.84TB", age: "steady" } },
      );
      return figures;
    };
    expect(await run(true)).toEqual(await run(false));
  },
);

test("a program drives the last page of a filled drive of 15.36 TB", async () => {
  const ssd = await createSimulator({
    preset: "datacenter-tlc",
    device: { capacity: "15.36TB" },
    verify: true,
  });
  const last = { offset: 15.36e12 - 4096, length: 4096 };
  expect(ssd.submit({ op: "read", ...last })).toBeGreaterThan(61);
  ssd.submit({ op: "write", ...last });
  expect(ssd.finish().flash.programsByCause.host).toBe(0);
});

test("memory follows the pages that are touched, and not the writes", async () => {
  const settings = Resolved.of(
    Selection.strict({ preset: "datacenter-tlc", device: { capacity: "3.84TB", age: "steady" } }),
  );
  const device = await Device.create(settings);
  const ssd = simulatorOf(device);
  const bytesAfter = (rounds) => {
    for (let at = 0; at < rounds * 64; at++)
      ssd.submit({ op: "write", offset: (at % 64) * 2 ** 20, length: 2 ** 20 });
    return device.engine.stateBytes;
  };
  const early = bytesAfter(20);
  expect(bytesAfter(200) - early).toBeLessThan(2 * 2 ** 20);
});

test.each([
  ["2TiB", ["sampled"]],
  ["128GiB", []],
])("a run that outgrows the engine on %s starts again with every name", async (capacity, expected) => {
  vi.spyOn(Engine.prototype, "replay").mockImplementationOnce(() => {
    throw new EngineFull("full");
  });
  const result = await simulate("gen:uniform,span=128GiB,requests=1000", {
    device: { capacity, age: capacity === "2TiB" ? 0 : "steady" },
  });
  expect([result.trace.requests, codes(result).filter((code) => code === "sampled")]).toEqual([
    1000,
    expected,
  ]);
});

test("large reads warn where a steady start has scattered their data", async () => {
  const warns = async (size, age) =>
    codes(
      await simulate(`gen:uniform,span=1GiB,writeShare=0,requests=2000,size=${size}`, {
        preset: "datacenter-tlc",
        device: { age },
      }),
    ).includes("scattered-reads");
  expect([await warns("128KiB", "steady"), await warns("4KiB", "steady"), await warns("128KiB", 0)]).toEqual([
    true,
    false,
    false,
  ]);
});
