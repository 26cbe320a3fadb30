import { Catalog } from "@nandlab/config";
import { simulate } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { evictionCasesOf } from "./support/conformance.js";
import { conformWithContext } from "./support/conformance-tests.js";
import { runModel } from "./support/eviction-models.js";
import { seeded } from "./support/random.js";

const PAGE = 4096;
const POLICIES = Catalog.builtIn.policiesOf("eviction").map(({ name }) => name);

/** Skewed keys whose hot set drifts, among scans. Each op is drawn as often as it is listed. */
function randomSteps(seed, ops, keys = 150) {
  const random = seeded(seed);
  return Array.from({ length: 3000 }, (_, step) => {
    const key = step % 500 < 60 ? 200 + (step % 70) : Math.floor(random() ** 3 * keys + step / 200);
    return [ops[Math.floor(random() * ops.length)], 3 * key];
  });
}

const times = (count, op) => Array(count).fill(op);
const MIXED = [...times(60, "read"), ...times(40, "write"), "flush"];

/** Both caches, by the settings that make one of so many keys. The spare space keeps GC away. */
const CACHES = {
  buffer: {
    ops: [...MIXED, ...times(4, "trim"), "forced"],
    of: (keys) => ({ type: "cache", size: keys * PAGE }),
  },
  ftl: { ops: MIXED, of: (keys) => ({ type: "dftl", mappingCache: keys * 8 }) },
};

async function run(section, replacement, keys, steps, more = {}) {
  const requests = steps.map(([op, key]) => ({
    op: op === "forced" ? "write" : op,
    ...(op !== "flush" && { offset: key * PAGE, length: PAGE }),
    ...(op === "forced" && { fua: true }),
  }));
  const { [section]: counts } = await simulate(requests, {
    device: { capacity: "4MiB", overProvisioning: 12 },
    [section]: { ...CACHES[section].of(keys), replacement, ...more },
    verify: true,
  });
  const { evictions, dirtyEvictions } = counts;
  return { hits: counts.hits ?? counts.readHits + counts.writeHits, evictions, dirtyEvictions };
}

describe.each(Object.keys(CACHES))("in the %s's cache", (section) => {
  // From 256 entries on, the map's slots are the logical pages themselves.
  const SIZES = [1, 2, 7, 30, 64, 260];
  const stepsFor = (keys, ops) => randomSteps(keys, ops, keys > 100 ? 320 : 150);

  test.each(POLICIES.filter((name) => name !== "optimal"))("%s equals its plain model", async (name) => {
    for (const keys of SIZES) {
      const steps = stepsFor(keys, CACHES[section].ops);
      const expected = runModel(name, keys, steps);
      if (keys < 100) expect(expected.dirtyEvictions).toBeGreaterThan(0);
      expect(await run(section, name, keys, steps), `${keys} keys`).toEqual(expected);
    }
  });

  // Which of the keys that are never used again goes first is left open, and with it the dirty evictions.
  test("optimal hits as often as its plain model", async () => {
    for (const keys of [1, 7, 64]) {
      const steps = stepsFor(keys, MIXED);
      expect((await run(section, "optimal", keys, steps)).hits).toBe(runModel("optimal", keys, steps).hits);
    }
  });

  test.each([7, 30])(
    "on reads alone, every other policy misses more than optimal, with %i keys",
    async (keys) => {
      const steps = randomSteps(keys, ["read"]);
      const { hits: most } = await run(section, "optimal", keys, steps);
      for (const name of POLICIES.filter((other) => other !== "optimal"))
        expect((await run(section, name, keys, steps)).hits, name).toBeLessThan(most);
    },
  );

  test("cflru with no clean-first region equals lru, and with one evicts fewer dirty keys", async () => {
    const steps = randomSteps(5, CACHES[section].ops);
    const lru = await run(section, "lru", 30, steps);
    expect(await run(section, "cflru", 30, steps, { cleanFirstShare: 0 })).toEqual(lru);
    const { dirtyEvictions } = await run(section, "cflru", 30, steps, { cleanFirstShare: 1 });
    expect(dirtyEvictions).toBeLessThan(lru.dirtyEvictions);
  });
});

test("on Belady's anomaly, fifo misses 9 times with three keys and 10 with four, and optimal 7 and 6", async () => {
  const steps = [1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5].map((key) => ["read", key]);
  const misses = async (name, keys) => steps.length - (await run("buffer", name, keys, steps)).hits;
  expect([await misses("fifo", 3), await misses("fifo", 4)]).toEqual([9, 10]);
  expect([await misses("optimal", 3), await misses("optimal", 4)]).toEqual([7, 6]);
});

// The other conformance tests try each policy in each cache, at fixed sizes.
test.each(POLICIES)("%s conforms under a partition", async (name) => {
  const cases = evictionCasesOf(name).filter(
    ({ group, geometry }) => group.endsWith("partition") && geometry === "2 KiB x 6",
  );
  const runs = cases.flatMap((one) => one.variants().map((variant) => [variant, one.device]));
  // The map's optimal is refused under an adaptive partition.
  expect(runs).toHaveLength(name === "optimal" ? 3 : 4);
  for (const [variant, device] of runs) await conformWithContext(variant, device);
});

test("a policy's setting is refused beside another policy, and is left out of its result", async () => {
  const workload = "gen:uniform,requests=10,span=4MiB";
  await expect(simulate(workload, { ftl: { type: "dftl", cleanFirstShare: 0.5 } })).rejects.toThrow(
    "ftl.cleanFirstShare is not a setting of ftl.replacement = segmented. Leave it out, or choose a replacement that takes it: cflru.",
  );
  const { config } = await simulate(workload, { ftl: { type: "dftl" } });
  expect(config.ftl).not.toHaveProperty("cleanFirstShare");
});

test.each([{ ftl: { type: "dftl", replacement: "optimal" } }, { placement: { type: "oracle" } }])(
  "an optimal buffer is refused over %j, whose future it would change",
  async (below) => {
    const settings = { ...below, buffer: { type: "cache", replacement: "optimal" } };
    await expect(simulate("gen:uniform,requests=10,span=64MiB", settings)).rejects.toThrow(
      /with buffer.replacement = optimal that depends on the future too/,
    );
  },
);
