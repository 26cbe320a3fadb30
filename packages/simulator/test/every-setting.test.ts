// Every setting of the catalog must be able to change a result. A new one is tried here with no more
// work, at values derived from its default. If none of them tells, give it a line in HINTS.
import { fileURLToPath } from "node:url";
import {
  COMMON_SETTINGS,
  flatten,
  LAYER_NAMES,
  nest,
  policiesOf,
  Resolved,
  Selection,
} from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { simulate } from "@nandlab/simulator";
import { TraceError } from "@nandlab/trace/errors";
import { expect, test } from "vitest";
import { accepted, GEOMETRIES } from "./support/conformance.js";
import { msr, scratchFiles } from "./support/trace-files.js";

const save = scratchFiles();
const recorded = (name) => fileURLToPath(new URL(`../../../traces/${name}`, import.meta.url));

const DEVICE = { device: { capacity: "16MiB", pageSize: "1KiB", pagesPerBlock: 16 } };
const WORKLOADS = [
  "gen:disksim,requests=10000,span=16MiB,size=3KiB,alignment=512,writeShare=0.7,sequential=0.4,distance=64KiB",
  "gen:zipf,requests=20000,span=16MiB,size=1KiB,writeShare=0.8",
];
/** A cache at its default may hold a whole workload, so budgets are also tried at these multiples of their minimum. */
const BUDGETS = [8, 64];

const writes = (...places) => msr(places.map(([offset, disk]) => ["Write", offset, 4096, disk]));
const twoVolumes = save("two-volumes.csv", writes([0, 0], [0, 1], [8192, 1]));
const table = save("table.csv", "0,W,4096,8192\n1,W,8192,1024\n");
const columns = { time: 1, op: 2, offset: 3, size: 4 };
const suspending = { "controller.suspend": true, "replay.queueDepth": 8 };
const fat = { trace: "gen:fat,count=200,fileSize=1KiB", base: { "device.capacity": "auto" } };

/**
 * By setting, or for all of a policy's: the `trace` and `base` settings under which it matters, and the
 * `values` to try. With `mayFail`, the trace cannot be read until the setting is changed.
 */
const HINTS = {
  preset: { base: { device: { pageSize: null, pagesPerBlock: null } } },
  "device.capacity": { values: ["20MiB"] },
  "trace.format": { trace: twoVolumes, base: { "trace.format": "spc" }, values: ["msr"], mayFail: true },
  "trace.columns": { trace: table, base: { trace: { columns } }, values: [{ offset: 4, size: 3 }] },
  "trace.volume": { trace: twoVolumes, values: [1] },
  "trace.volumes": { trace: twoVolumes, base: { "buffer.type": "lru" } },
  "trace.timeUnit": { trace: twoVolumes },
  "trace.offsetUnit": { trace: save("ragged.csv", writes([512])), values: [2] },
  "trace.sizeUnit": { trace: twoVolumes, values: [2] },
  "trace.align": { trace: [twoVolumes, save("late.csv", "900000000000,host,0,Write,0,4096,1\n")] },
  "trace.addresses": { trace: save("far.csv", writes([0], [2 ** 30])), base: { "device.capacity": "auto" } },
  "trace.onError": { trace: save("broken.csv", `${writes([0], [4096], [8192])}garbage\n`), mayFail: true },
  // Over a page map no group is worth padding, so all weigh the same and age alone decides.
  "hitstat-adj": { base: { "ftl.type": "fast" } },
  fdp: { base: { "placement.handleBy": "address" } },
  "buffer.cleanFirstShare": { base: { "buffer.replacement": "cflru" } },
  "ftl.cleanFirstShare": { base: { "ftl.replacement": "cflru" } },
  "placement.boundaries": { values: ["1MiB"] },
  "device.slowReadShare": { base: { "device.slowReadUs": 200 }, values: [0.1] },
  "device.slowReadUs": { base: { "device.slowReadShare": 0.1 }, values: [200] },
  "controller.suspendUs": { base: suspending },
  "controller.suspendShape": { base: { ...suspending, "controller.suspendUs": 20 }, values: [2] },
  "controller.maxHoldUs": { base: suspending, values: [1] },
  "controller.minRunUs": { base: { ...suspending, "controller.maxHoldUs": 1 }, values: [50] },
  "controller.maxCommands": { base: { "replay.queueDepth": 8 }, values: [1] },
  "controller.idleFreeShare": { base: { "controller.idleUs": 1 } },
  "slcCache.endurance": {
    base: {
      "slcCache.whenFull": "wait",
      device: { endurance: 3000, age: "steady" },
      "wearLeveling.type": "static",
    },
    values: [100],
  },
  "controller.writeCache": { values: ["64KiB"] },
  "controller.writeIntervalUs": { base: { "replay.queueDepth": 8 }, values: [5000] },
  "controller.writeIntervalShape": {
    base: { "controller.writeIntervalUs": 5000, "replay.queueDepth": 8 },
    values: [2],
  },
  "controller.writeOverlapUs": { base: { "controller.writeUs": 5000, "replay.queueDepth": 8 } },
  "partition.type": { base: { "ftl.type": "dftl" } },
  "hostCache.largeWrites": { ...fat, base: { ...fat.base, "hostCache.size": "1KiB" } },
  "hostCache.clusterSize": { ...fat, values: ["4KiB"] },
  "hostCache.clusterStart": {
    ...fat,
    base: { ...fat.base, "hostCache.clusterSize": "4KiB" },
    values: [1024],
  },
  "hostCache.padding": { ...fat, base: { ...fat.base, "hostCache.clusterSize": "4KiB" } },
  "hostCache.unmergedNeighbours": {
    ...fat,
    trace: "gen:fat,class=C,count=2000",
    base: { ...fat.base, "hostCache.clusterSize": "4KiB" },
  },
  "hostCache.image": { ...fat, trace: recorded("fat32-copy.csv.gz"), values: [recorded("fat32-copy.boot")] },
};

/** Members that only repeat a setting, and so prove nothing. */
const ECHOES = new Set([
  "config",
  "paddingThreshold",
  "mappingShare",
  "mappingBytes",
  "ghostBytes",
  "levels",
  "clusterAreas",
  "format",
  "clusterSize",
  "clusterStart",
]);

/** The result without its echoes, or undefined if the settings are refused. */
async function outcome(trace, sources, mayFail = false) {
  try {
    const result = await simulate(trace, nest(flatten(...sources)));
    return JSON.stringify(result, (name, value) => (ECHOES.has(name) ? undefined : value));
  } catch (error) {
    if (error instanceof SettingsError) return undefined;
    if (error instanceof TraceError && mayFail) return "stopped";
    throw error;
  }
}

/** Many settings are tried on the same base. */
const baselines = new Map();
function baseline(...run) {
  const key = JSON.stringify(run);
  if (!baselines.has(key)) baselines.set(key, outcome(...run));
  return baselines.get(key);
}

/** The other words of a setting, multiples of its number, and a few numbers for one that is unset or zero. */
function otherValues(setting, value) {
  const multiples = typeof value === "number" ? [2, 1 / 2, 8, 1 / 8, 1 / 256].map((by) => by * value) : [];
  const tried = new Set([...setting.choices, ...multiples, ...multiples.map(Math.ceil), 0, 0.5, 1, 100]);
  return [...tried].filter((other) => other !== value && setting.parse(other) !== undefined);
}

/** Each list of sources on which to try a setting: the budgets at their defaults, and then small. */
function basesOf(sources) {
  const resolved = Resolved.of(Selection.strict(...sources));
  const budgets = [...resolved.selection.settings].filter(([, { minimum }]) => minimum !== undefined);
  const scaled = (times) => budgets.map(([key, { minimum }]) => ({ [key]: times * minimum.of(resolved) }));
  return [sources, ...BUDGETS.map((times) => [...sources, ...scaled(times)])];
}

async function changesResult({ key, setting, owner, chosen }) {
  const { trace, base = {}, values, mayFail } = { ...HINTS[owner], ...HINTS[key] };
  for (const workload of trace === undefined ? WORKLOADS : [trace]) {
    for (const sources of basesOf([DEVICE, chosen, base])) {
      const before = await baseline(workload, sources, mayFail);
      if (before === undefined) continue;
      for (const value of values ?? otherValues(setting, Resolved.of(new Selection(...sources)).value(key))) {
        const after = await outcome(workload, [...sources, { [key]: value }]);
        if (after !== undefined && after !== before) return true;
      }
    }
  }
  return false;
}

/** The least settings that choose a policy: the default FTL does not run with all of them. */
function choosing(layer, name) {
  const stacks = policiesOf("ftl").map((ftl) => ({ "ftl.type": ftl.name, [`${layer}.type`]: name }));
  return stacks.find((stack) => accepted(stack, GEOMETRIES["4 KiB x 16"]));
}

const CASES = [
  ...[...COMMON_SETTINGS].map(([key, setting]) => ({ key, setting, owner: "every run", chosen: {} })),
  ...LAYER_NAMES.flatMap((layer) =>
    policiesOf(layer).flatMap(({ name, settings }) =>
      Object.entries(settings).map(([key, setting]) => ({
        key: `${layer}.${key}`,
        setting,
        owner: name,
        chosen: choosing(layer, name),
      })),
    ),
  ),
].filter(({ key }) => key !== "verify");

for (const each of CASES) {
  test(`${each.key} of ${each.owner} changes the result`, async () => {
    expect(await changesResult(each), "no value made a difference: see HINTS").toBe(true);
  });
}

test.each(WORKLOADS)("verify changes nothing on %s", async (workload) => {
  const fast = await outcome(workload, [DEVICE]);
  expect(fast).toContain("writeAmplification");
  expect(await outcome(workload, [DEVICE, { verify: true }])).toBe(fast);
});

test("every hint is for a setting or a policy", () => {
  expect(CASES.flatMap(({ key, owner }) => [key, owner])).toEqual(expect.arrayContaining(Object.keys(HINTS)));
});
