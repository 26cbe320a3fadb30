// biome-ignore-all lint/suspicious/noTemplateCurlyInString: job files name variables so
import { Op, RequestBatch } from "@nandlab/engine";
import { Random } from "@nandlab/trace";
import { JobLoad, jobsOf, sectionsOfMaps, sectionsOfText } from "@nandlab/trace/jobs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Permutation } from "../dist/jobs/permutation.js";
import { RandomMap } from "../dist/jobs/random-map.js";

const [KIB, MIB] = [2 ** 10, 2 ** 20];
const parse = (text, surroundings) => jobsOf(sectionsOfText({ name: "load.fio", text }, surroundings));
const jobWith = (options) => parse(`[job]\n${options.replaceAll(" ", "\n")}`)[0];
const loadOf = (jobs, capacity, seed) => new JobLoad({ jobs, logs: new Map() }, { seed }, capacity);

/** The first clone's requests, up to about `most`. */
function requestsOf(options, { most = Infinity, seed = 1 } = {}) {
  const load = loadOf([jobWith(options)], undefined, seed);
  const [requests, batch, all] = [load.requestsOf(load.clones[0]), new RequestBatch(512), []];
  do {
    batch.count = 0;
    requests.fill(batch, 0);
    for (let at = 0; at < batch.count; at++)
      all.push({
        op: batch.op(at),
        offset: batch.offset(at),
        length: batch.length(at),
        timeNs: batch.timeNs(at),
      });
  } while (batch.count > 0 && all.length < most);
  return all;
}
const blocksOf = (...given) => requestsOf(...given).map(({ offset }) => offset / 4096);
const shareOf = (items, holds) => items.filter(holds).length / items.length;
const upTo = (count) => [...Array(count).keys()];
const sorted = (numbers) => numbers.toSorted((one, other) => one - other);

test("a job takes the global options above it, its includes and the environment", () => {
  const text =
    "; a load\r\n[global]\nrw = randwrite # why\niodepth=8\n[a]\ninclude queued.fio\n[global]\nsize=${SIZE}m\n[b]\nname=other\n";
  const include = (name) => ({ name, text: "ioengine=libaio" });
  expect(parse(text, { variables: { SIZE: "3" }, include })).toMatchObject([
    { name: "a", ops: [Op.write], isRandom: true, depth: 8, size: undefined },
    // The default engine is synchronous.
    { name: "other", depth: 1, size: 3 * MIB },
  ]);
});

test("jobs can be made from the option maps of fio's JSON", () => {
  const shared = { ioengine: "spdk", time_based: "1", runtime: "3m", size: "1g", lat_percentiles: "1" };
  const maps = [
    { ...shared, name: "fill", rw: "write", rate: ",250m" },
    { ...shared, iodepth: 32, stonewall: "" },
  ];
  expect(jobsOf(sectionsOfMaps(maps, "out.json"))).toMatchObject([
    { name: "fill", bytesPerSecond: [0, 250 * MIB, 250 * MIB], runtimeNs: 180e9 },
    { name: "job2", depth: 32, waitsForEarlier: true },
  ]);
  expect(() => jobsOf(sectionsOfMaps([{}, { size: "4z" }], "out.json"))).toThrow(
    "out.json, job 2: size=4z counts zones",
  );
});

test.each([
  ["size=4KB", { size: 4096 }],
  ["size=4KiB", { size: 4000 }],
  ["size=4KiB kb_base=1000", { size: 4096 }],
  ["size=0x1b", { size: 27 }],
  ["size=(2^10*(1k+1k)-8/2)", { size: 2 * MIB - 4 }],
  ["size=8*$pagesize", { size: 32 * KIB }],
  ["bs=8k,32k", { blockSize: [8 * KIB, 32 * KIB, 32 * KIB] }],
  ["blocksize=,8k,", { blockSize: [4096, 8 * KIB, 4096] }],
  ["rwmixread=70 rwmixwrite=10", { readPercent: 90 }],
  [
    "runtime=2 ramp_time=(1000*5) thinktime=7 startdelay=3m-1500ms",
    { runtimeNs: 2e9, rampNs: 5e6, thinkNs: 7000, delayNs: [1.5e9, 180e9] },
  ],
  ["filename=a\\:b:c", { filenames: ["a:b", "c"] }],
  ["ioengine=libaio iodepth=4 thinktime=1ms", { depth: 1 }],
  ["zonemode=zbd zonemode=none exec_prerun=reboot", { depth: 1 }],
])("%s is read as the manual says", (options, expected) => {
  expect(jobWith(options)).toMatchObject(expected);
});

test.each([
  ["[a]\niodpeth=4", "load.fio:2: there is no option iodpeth. Did you mean iodepth?"],
  ["[a]\nconstructor=1", "load.fio:2: there is no option constructor. Leave it out."],
  [
    "[global]\nzonemode=zbd\n[a]",
    "load.fio:2: zonemode=zbd shapes the load in a way that is not simulated. The drive",
  ],
  ["[a]\nioengine=exec", "load.fio:2: ioengine=exec cannot be simulated. Choose from psync"],
  ["[a]\nrw=randred", "Did you mean randread?"],
  ["[a]\nsize=1.5g", "load.fio:2: size=1.5g cannot be read. Give a whole number"],
  ["[a]\nsize=${N}", "load.fio:2, where N is not set in the environment: size= has no value"],
  ["[a]\nsize=2*$mb_memory", "depends on the machine"],
  ["[a]\nbs=0", "load.fio:2: bs=0 is too low"],
  ["[a]\nbssplit=4k/60:8k/50", "add up to 110%"],
  ["[a]\nrw=read", "load.fio:1: job a has no size. Give bytes, as in size=1g"],
  [
    "[a]\nfilename=/dev/sda\nsize=50%",
    "load.fio:3: job a takes a percentage of /dev/sda, whose size is not known",
  ],
  [
    "[a]\nsize=1k",
    "load.fio:2: job a has 1 KiB of a.0.0 from offset 0 B on, too little for a block of 4 KiB",
  ],
  ["[a]\nsize=1m\ntime_based", "load.fio:3: job a is time_based with no runtime, so it has no end. Add one"],
  [
    "[a]\nioengine=libaio\niodepth=1k\nnumjobs=65",
    "load.fio:3: job a brings the requests in flight to 66,560, and the limit is 65,536. Lower",
  ],
  ["[a]\nnumjobs=1000\n[b]\nnumjobs=25", "load.fio:4: job b brings the jobs and their clones to 1,025"],
  ["[a]\nrw=write\nverify=md5", "load.fio:3: job a would verify"],
  ["[a]\nexitall\n[b]", "load.fio:2: job a would end the others by exitall"],
  ["size=1m\n[a]", "load.fio:1: size=1m is in no section"],
  ["[a\n", "load.fio:1: [a is no heading"],
  ["[global]\n", "load.fio has no job"],
])("%j is refused with its line and a remedy", (text, message) => {
  expect(() => loadOf(parse(text))).toThrow(message);
});

test("clones lie where offset, offset_increment and size put them, in files of their own or a shared one", () => {
  const regions = (text) =>
    loadOf(parse(text), 100 * MIB).clones.flatMap((clone) =>
      clone.regions.map(({ file, start, bytes }) => [file, start / MIB, bytes / MIB]),
    );
  expect(regions("[a]\nsize=4m\nnumjobs=2\noffset=1m")).toEqual([
    ["a.0.0", 1, 4],
    ["a.1.0", 1, 4],
  ]);
  expect(regions("[a]\nfilename=/dev/x\nnumjobs=2\nsize=60%\noffset_increment=50%")).toEqual([
    ["/dev/x", 0, 60],
    ["/dev/x", 50, 50],
  ]);
  expect(regions("[global]\nfilename=f:g\ndirectory=d\n[a]\nsize=4m\n[b]")).toEqual([
    ["d/f", 0, 2],
    ["d/g", 0, 2],
    ["d/f", 0, 2],
    ["d/g", 0, 2],
  ]);
});

test("random requests visit every block once, and as in fio each loop has the same order", () => {
  const blocks = blocksOf("rw=randwrite size=4000k loops=2");
  expect(sorted(blocks.slice(0, 1000))).toEqual(upTo(1000));
  expect(blocks.slice(1000)).toEqual(blocks.slice(0, 1000));
  expect(blocksOf("rw=randwrite size=4000k", { seed: 2 })).not.toEqual(blocks.slice(0, 1000));
  for (const options of ["loops=2 randrepeat=0", "time_based runtime=1"]) {
    const others = blocksOf(`rw=randwrite size=4000k ${options}`, { most: 2000 });
    expect(sorted(others.slice(1000, 2000))).toEqual(upTo(1000));
    expect(others.slice(1000, 2000)).not.toEqual(others.slice(0, 1000));
  }
  // With no map, a pass misses 1/e of the blocks.
  expect(new Set(blocksOf("rw=randwrite size=40000k norandommap")).size / 10_000).toBeCloseTo(
    1 - 1 / Math.E,
    1,
  );
});

test("a suffix on a sequential job skips bytes, or goes backwards", () => {
  expect(blocksOf("rw=read:4k size=16k")).toEqual([0, 2, 0, 2]);
  expect(blocksOf("rw=read:-8k size=20k")).toEqual([3, 2, 1, 0, 3]);
});

test("requests of many sizes cover the file once too", () => {
  const covered = requestsOf("rw=randread size=4000k bsrange=4k-64k").flatMap(({ offset, length }) =>
    upTo(length / 4096).map((block) => offset / 4096 + block),
  );
  expect(sorted(covered)).toEqual(upTo(1000));
});

test("a permutation has each number once, and neighbours in it are as far apart as by chance", () => {
  const orderOf = (count) => {
    const order = new Permutation(count, new Random(count));
    return upTo(count).map((index) => order.at(index));
  };
  for (const count of [1, 2, 3, 17, 1024, 1025]) expect(sorted(orderOf(count))).toEqual(upTo(count));
  const order = orderOf(100_000);
  // Two uniform draws are under a tenth apart with chance 1 - 0.9^2.
  expect(shareOf(upTo(99_999), (index) => Math.abs(order[index] - order[index + 1]) < 10_000)).toBeCloseTo(
    0.19,
    2,
  );
});

test("the random map finds the next free block as a plain list does", () => {
  const property = fc.property(fc.integer({ min: 1, max: 2100 }), (blocks) => {
    const [map, used, random] = [new RandomMap(blocks), Array(blocks).fill(false), new Random(blocks)];
    while (used.includes(false)) {
      const from = random.below(blocks);
      const first = used.indexOf(false, used.includes(false, from) ? from : 0);
      const free = [...used.slice(first, first + 9), true].indexOf(true);
      expect([map.isFull, map.nextFree(from), map.take(first, 9)]).toEqual([false, first, free]);
      used.fill(true, first, first + free);
    }
    expect(map.isFull).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

test("sizes, operations and places have the shares that are asked for", () => {
  const of = (options) => requestsOf(`size=400m io_size=1t norandommap ${options}`, { most: 40_000 });
  const mixed = of("rw=randrw rwmixread=70 bssplit=4k/50:8k/:16k/,64k/100");
  expect(shareOf(mixed, ({ length }) => length === 8 * KIB)).toBeCloseTo(0.7 * 0.25, 2);
  expect(shareOf(mixed, ({ op, length }) => op === Op.write && length === 64 * KIB)).toBeCloseTo(0.3, 2);
  expect(
    shareOf(of("rw=randread random_distribution=zoned:80/20:20/"), ({ offset }) => offset < 80 * MIB),
  ).toBeCloseTo(0.8, 2);
  // The likeliest of n blocks has 1 / H(n, 1.2) of the requests.
  const harmonic = upTo(102_400).reduce((sum, rank) => sum + (rank + 1) ** -1.2, 0);
  expect(shareOf(of("rw=randread random_distribution=zipf:1.2:0"), ({ offset }) => offset === 0)).toBeCloseTo(
    1 / harmonic,
    2,
  );
});

test("a rate spaces requests evenly, or as a Poisson process", () => {
  expect(requestsOf("size=12k rate=4m").map(({ timeNs }) => timeNs)).toEqual([0, 976_563, 1_953_125]);
  const times = requestsOf("size=160m rate_iops=1000 rate_process=poisson").map(({ timeNs }) => timeNs);
  const gaps = times.slice(1).map((time, index) => time - times[index]);
  expect(times.at(-1) / gaps.length / 1e6).toBeCloseTo(1, 1);
  expect(shareOf(gaps, (gap) => gap > 1e6)).toBeCloseTo(1 / Math.E, 2);
});
