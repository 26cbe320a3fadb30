import { readFileSync } from "node:fs";
import { catalogOf, simulate } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import largest from "../../../examples/plugins/largest.mjs";
import sieve from "../../../examples/plugins/sieve.mjs";
import { checkPolicy, conform, GEOMETRIES } from "./support/conformance.js";
import { MODELS } from "./support/eviction-models.js";

const WORKLOAD = "gen:zipf,requests=5000,span=16MiB,writeShare=0.6";
const device = { capacity: "16MiB", pagesPerBlock: 16 };
const CACHES = { buffer: { type: "cache", size: "80KiB" }, ftl: { type: "dftl", mappingCache: 400 } };
const both = (replacement, more = {}) => ({
  buffer: { ...CACHES.buffer, replacement, ...more },
  ftl: { ...CACHES.ftl, replacement },
});
const shared = (type, replacement) => ({
  buffer: { type: "cache", replacement },
  ftl: { type: "dftl", replacement },
  partition: { type, dram: "32KiB", mappingShare: 0.02, ...(type === "adaptive" && { interval: 50 }) },
});

const figures = ({ config, plugins, warnings, ...rest }) => rest;
const pluginOf = (create, more = {}) => ({ layer: "eviction", name: "mine", create, ...more });
const runWith = (plugin, settings) => simulate(WORKLOAD, { device, ...settings }, { plugins: [plugin] });
const inCache = (section) => ({ [section]: { ...CACHES[section], replacement: "mine" } });

/** The conformance workload has GC, trims, flushes and forced writes. */
async function expectAlike(plugin, builtIn, stackOf) {
  const catalog = catalogOf([plugin]);
  const run = (name) => conform(stackOf(name), GEOMETRIES["2 KiB x 6"], { catalog, extraBlocks: 8 });
  const [own, expected] = [await run(plugin.name), await run(builtIn)];
  expect(Math.min(own.buffer.evictions, own.ftl.evictions)).toBeGreaterThan(100);
  expect(own.plugins).toHaveLength(1);
  expect(figures(own)).toEqual(figures(expected));
}

describe("in both caches at once, a plugin gives the built-in's figures", () => {
  test("the example, of sieve", () => expectAlike(sieve, "sieve", both));

  test("the guide's, of fifo", async () => {
    const guide = readFileSync(new URL("../../../docs/writing-a-policy.md", import.meta.url), "utf8");
    const [, code] = /### An eviction plugin.*?^```js\n(.*?)^```$/ms.exec(guide);
    await expectAlike(new Function(code.replace("export default", "return"))(), "fifo", both);
  });

  test.each(["arc", "cflru", "s3-fifo"])(
    "the model of %s, which under a static split knows its share",
    (name) => expectAlike(pluginOf(MODELS[name]), name, (replacement) => shared("static", replacement)),
  );

  test.each(["segmented", "s3-fifo", "clock"])("the model of %s, as an adaptive split resizes it", (name) =>
    expectAlike(pluginOf(MODELS[name]), name, (replacement) => shared("adaptive", replacement)),
  );
});

test.each([false, true])(
  "a plugin can tell which victims are dirty, with batchUpdate %s",
  async (batchUpdate) => {
    const create = ({ counter }) => {
      const [lru, dirty, dirtyVictims] = [MODELS.lru(), new Set(), counter("dirtyVictims")];
      const changes = counter("changes");
      return {
        onInsert: (key, isDirty) => lru.onInsert(key) && isDirty && dirty.add(key),
        onHit: (key, isWrite) => lru.onHit(key) && isWrite && dirty.add(key),
        onDirty: (key) => (dirty.has(key) ? expect.unreachable() : dirty.add(key) && changes.increment()),
        onClean: (key) => dirty.delete(key) || expect.unreachable(),
        remove: (key) => lru.remove(key) && dirty.delete(key),
        evict() {
          const key = lru.evict();
          if (dirty.delete(key)) dirtyVictims.increment();
          return key;
        },
      };
    };
    const settings = { ...both("mine"), "ftl.batchUpdate": batchUpdate };
    const catalog = catalogOf([pluginOf(create)]);
    const { buffer, ftl } = await conform(settings, GEOMETRIES["2 KiB x 6"], { catalog });
    expect([buffer.dirtyVictims, ftl.dirtyVictims]).toEqual([buffer.dirtyEvictions, ftl.dirtyEvictions]);
    expect(ftl.changes).toBeGreaterThan(0);
  },
);

test("each cache gives a plugin its own capacity, settings and counters", async () => {
  const create = ({ settings, capacity, counter }) => {
    const [lru, inserts] = [MODELS.lru(), counter("inserts")];
    const onInsert = (key) => lru.onInsert(key) && inserts.add(capacity * settings.weight);
    return { ...lru, onInsert };
  };
  const plugin = pluginOf(create, { settings: { weight: { default: 1 } } });
  const { buffer, ftl, config } = await runWith(plugin, { ...both("mine", { weight: 3 }) });
  expect(buffer.inserts).toBe((buffer.evictions + 20) * 20 * 3);
  expect(ftl.inserts).toBe((ftl.lookups - ftl.hits) * 50);
  expect([config.buffer.weight, config.ftl.weight]).toEqual([3, 1]);
});

describe.each(Object.keys(CACHES))("in the %s's cache", (section) => {
  test.each([
    [4095, "4095"],
    [2 ** 32 - 2, "4294967294"],
    [-1, "-1"],
    [undefined, "undefined"],
    ["7", '"7"'],
  ])("evicting %j ends the run with the plugin's name and that key", async (key, shown) => {
    const plugin = pluginOf(() => ({ ...MODELS.lru(), evict: () => key }));
    await expect(runWith(plugin, inCache(section))).rejects.toThrow(
      new RegExp(
        `^The eviction plugin mine: evict\\(\\d+\\) returned ${shown}, which is no key in the ${section}'s`,
      ),
    );
  });

  test.each(["onInsert", "onHit", "evict", "onClean"])("an error in %s names the call", async (method) => {
    const plugin = pluginOf(() => ({ ...MODELS.lru(), [method]: () => JSON.parse("{") }));
    await expect(runWith(plugin, inCache(section))).rejects.toThrow(
      new RegExp(`^The eviction plugin mine: ${method}\\(\\d+.*\\) threw SyntaxError`),
    );
  });
});

test.each([
  [{ name: "lru" }, /name lru is already taken by a built-in policy/],
  [{ settings: { mappingCache: { default: 1 } } }, /the setting ftl.mappingCache is already taken/],
  [{ create: ({ counter }) => counter("readHits") }, /buffer.readHits is already taken/],
  [{ create: () => ({ ...MODELS.lru(), evict: undefined }) }, /the method evict is undefined/],
  [{ create: () => ({ ...MODELS.lru(), onClear() {} }) }, /onClear. Did you mean onClean\?/],
])("a plugin with %o is refused", async (change, message) => {
  await expect(runWith(pluginOf(MODELS.lru, change), inCache("buffer"))).rejects.toThrow(message);
});

test("check finds a plugin that does not forget a trimmed key", async () => {
  const catalog = catalogOf([pluginOf(() => ({ ...MODELS.fifo(), remove() {} }))]);
  const failures = [];
  for await (const { failure } of checkPolicy("eviction", "mine", catalog)) failures.push(failure);
  expect(failures).toEqual([expect.stringMatching(/no key in the buffer's cache.*buffer.replacement=mine/s)]);
});

test("a buffer plugin that is named cache takes the built-in's place", async () => {
  const run = (type) => runWith({ ...largest, name: "cache" }, { buffer: { type, size: "80KiB" } });
  expect(figures(await run("cache"))).toEqual(figures(await run("fab")));
});
