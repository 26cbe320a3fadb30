import { LAYERS } from "@nandlab/config";
import { simulate } from "@nandlab/simulator";
import fc from "fast-check";
import { expect, test } from "vitest";

const DEMAND_PAGED = ["dftl", "cdftl", "sftl", "tpftl", "leaftl"];
const sqlite = new URL("../../../traces/sqlite-oltp.csv.gz", import.meta.url);

function ftlOf(type) {
  const sortBuffer = type === "leaftl" && { sortBuffer: "128KiB" };
  return { type, ...(DEMAND_PAGED.includes(type) && { mappingCache: "8KiB" }), ...sortBuffer };
}

/** Each writes its device about ten times over. */
const loads = fc
  .record({
    kind: fc.constantFrom("uniform", "zipf", "hot-cold"),
    mebibytes: fc.integer({ min: 24, max: 48 }),
    share: fc.constantFrom(1, 0.5, 0.125),
    seed: fc.integer({ min: 1, max: 1000 }),
  })
  .map(({ kind, mebibytes, share, seed }) => ({
    trace: `gen:${kind},span=${mebibytes * share * 2 ** 20},requests=${mebibytes * 2560}`,
    settings: { seed, device: { capacity: `${mebibytes}MiB`, age: "steady" } },
  }));

async function wearOf({ trace, settings }, more) {
  return (await simulate(trace, { ...settings, ...more })).wear;
}

const runs = { numRuns: 3, seed: 25 };
const stacks = [
  ...LAYERS.ftl.policies
    .filter(({ excludes }) => !excludes?.wearLeveling)
    .map(({ name }) => ({ ftl: ftlOf(name) })),
  { ftl: { type: "bast", logBlocks: 2 } },
  { placement: { type: "sepbit" } },
  { ftl: ftlOf("dftl"), placement: { type: "sepgc" } },
];

test.each(stacks)("no levelling raises the most-worn block by over a quarter with %j", async (stack) => {
  const property = fc.asyncProperty(loads, async (load) => {
    const { max } = await wearOf(load, stack);
    for (const type of ["dynamic", "static"])
      expect((await wearOf(load, { ...stack, wearLeveling: { type } })).max).toBeLessThanOrEqual(1.25 * max);
  });
  await fc.assert(property, { ...runs, endOnFailure: true });
});

test("FAST's idle random logs do not keep the least-worn blocks", async () => {
  const load = {
    trace: "gen:zipf,span=5504KiB,requests=110000",
    settings: { device: { capacity: "43MiB", age: "steady" }, ftl: { type: "fast" } },
  };
  expect((await wearOf(load, { wearLeveling: { type: "dynamic" } })).max).toBeLessThan(
    (await wearOf(load, {})).max,
  );
});

test("a lifetime that one block decides says so, unless wear is levelled", async () => {
  const run = (type) =>
    simulate("gen:uniform,span=4MiB,requests=100000", {
      device: { capacity: "32MiB", age: "steady", endurance: 3000 },
      placement: { type: "sepgc" },
      wearLeveling: { type },
    });
  const [uneven, levelled] = [await run("none"), await run("static")];
  expect([uneven, levelled].map(({ warnings }) => warnings.map(({ code }) => code))).toEqual([
    ["uneven-wear"],
    [],
  ]);
  expect(levelled.wear.lifetimeBytesWritten).toBeGreaterThan(2 * uneven.wear.lifetimeBytesWritten);
});

test.each(DEMAND_PAGED)("%s spreads its wear within three times the page FTL's spread", async (type) => {
  const spread = ({ max, mean }) => max / mean;
  const holds = async (load, ftl = ftlOf(type)) =>
    expect(spread(await wearOf(load, { ftl }))).toBeLessThan(3 * spread(await wearOf(load, {})));
  await fc.assert(
    fc.asyncProperty(loads, async (load) => void (await holds(load))),
    { ...runs, endOnFailure: true },
  );
  const settings = { device: { capacity: "112MiB", age: "steady" } };
  await holds(
    { trace: sqlite, settings },
    { ...ftlOf(type), mappingCache: type === "cdftl" ? "8KiB" : "4KiB" },
  );
});
