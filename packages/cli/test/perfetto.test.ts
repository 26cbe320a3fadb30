import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFiles } from "../../simulator/test/support/trace-files.js";
import { nandlab } from "./support/command.js";

const save = scratchFiles();
const ns = (us) => Math.round(us * 1000);
const set = (...pairs) => pairs.flatMap((pair) => ["--set", pair]);
const msr = (...rows) =>
  rows.map(([us, op, page, volume = 0]) => `${10 * us},h,${volume},${op},${4096 * page},4096,0\n`).join("");

/** A die reads in 25 us and programs in 200. The slowest request is the read at 10,050 us, behind two writes. */
const TEXT = msr(
  [0, "Read", 9],
  [10_000, "Write", 0],
  [10_040, "Write", 1],
  [10_050, "Read", 9],
  [20_000, "Read", 9],
);
const TRACE = save("small.csv", TEXT);

function record(args, options) {
  const file = save("dies.json");
  const { status, stdout, stderr } = nandlab(["run", ...args, "--json", "--perfetto", file], options);
  expect(status, stderr).toBe(0);
  const events = JSON.parse(readFileSync(file, "utf8")).traceEvents;
  const tracks = (kind) =>
    events
      .filter(({ name, args }) => name === "thread_name" && args.name.startsWith(kind))
      .map(({ tid }) => events.filter((event) => event.ph === "X" && event.tid === tid))
      .map((slices) => slices.sort((one, other) => one.ts - other.ts));
  const requests = events.filter(({ ph }) => ph === "b");
  return {
    result: JSON.parse(stdout),
    stderr,
    events,
    requests,
    dies: tracks("Die"),
    channels: tracks("Channel"),
  };
}

const slicesOf = (track) => track.map(({ name, ts, dur }) => [name, ts, dur]);

test.each([
  ["a file", [TRACE], {}],
  ["a pipe", ["-", ...set("device.capacity=16MiB")], { input: TEXT }],
])("the window is around the slowest request of %s", (_name, args, options) => {
  const { dies, requests, stderr } = record(args, options);
  expect(slicesOf(dies[0])).toEqual([
    ["host program", 10_000, 200],
    ["host program", 10_200, 200],
    ["host read", 10_400, 25],
  ]);
  expect(requests.map(({ name }) => name)).toEqual(["write", "write", "slowest read"]);
  expect(requests[2].args).toEqual({
    offset: 36_864,
    length: 4096,
    latencyUs: 375,
    flashUs: 25,
    behindHostUs: 350,
  });
  expect(stderr).toContain("shows 9.05ms..11.425ms. The slowest request is a read of 375 us, at 10.05ms.");
});

test("a request of the warm-up is not the slowest", () => {
  expect(record([TRACE, ...set("replay.warmup=4")]).requests).toMatchObject([
    { name: "slowest read", ts: 20_000 },
  ]);
});

test("a suspension cuts a program in two, and the write cache is drawn as it fills", () => {
  const trace = save("cut.csv", msr([0, "Write", 0], [50, "Read", 9], [100, "Write", 1]));
  const { dies, events } = record([
    trace,
    ...set("controller.type=queued", "controller.suspend=true", "controller.writeCache=1MiB"),
  ]);
  expect(slicesOf(dies[0]).slice(0, 4)).toEqual([
    ["host program", 0, 50],
    ["suspension", 50, 20],
    ["host read", 70, 25],
    ["host program", 95, 150],
  ]);
  expect(events.filter(({ name }) => name === "Write cache").map(({ ts, args }) => [ts, args.bytes])).toEqual(
    [
      [0, 4096],
      [100, 8192],
    ],
  );
});

const DIES = set("device.channels=2", "device.diesPerChannel=2", "device.transferUs=10");
const LOAD = ["gen:uniform,span=16MiB,writeShare=0.5,requests=1500", ...set("replay.queueDepth=8")];
const JOBS = save(
  "two.fio",
  "[global]\nfilename=d\nsize=16m\nnumber_ios=700\n[r]\nrw=randread\n[w]\nrw=randwrite\n",
);

test.each([
  ["one die, verified", [...LOAD, "--verify"]],
  ["dies in order, with a map on flash", [...LOAD, ...DIES, "--ftl", "dftl"]],
  ["suspension", [...LOAD, ...DIES, ...set("controller.type=queued", "controller.suspend=true")]],
  [
    "jobs and paced GC",
    [JOBS, ...DIES, ...set("controller.type=queued", "controller.gc=paced", "device.overProvisioning=0.4")],
  ],
])("no die or channel does two things at once, and the work is flash.busyUs: %s", (_name, load) => {
  const args = [...load, ...set("device.age=steady", "device.pagesPerBlock=16")];
  const { dies, channels, requests, result, events } = record([...args, "--perfetto-window", "0..1h"]);
  for (const track of [...dies, ...channels])
    expect(
      track.filter(({ ts }, at) => at > 0 && ns(ts) < ns(track[at - 1].ts) + ns(track[at - 1].dur)),
    ).toEqual([]);
  const work = dies.flat().filter(({ name }) => name !== "suspension");
  expect(work.reduce((sum, { dur }) => sum + dur, 0)).toBeCloseTo(result.flash.busyUs, 2);
  expect(channels.flat()).toHaveLength(work.filter(({ name }) => name.endsWith("transfer")).length);
  expect(work.map(({ name }) => name)).toContain("gc erase");
  expect(events.some(({ args }) => args?.superblocks >= 0)).toBe(true);
  expect(requests).toHaveLength(result.trace.requests);
  expect(result).toEqual(JSON.parse(nandlab(["run", ...args, "--json"]).stdout));
});

test("the window of a very slow request is bounded, and has its end", () => {
  const { dies, requests } = record(["gen:uniform,span=1GiB,writeShare=0,requests=130000,gapUs=0"]);
  expect(dies[0].length).toBeLessThanOrEqual(100_001);
  expect(dies[0].at(-1).ts).toBe(129_999 * 25);
  expect(requests.at(-1).name).toBe("slowest read");
});

test.each([
  [["--perfetto-window", "1s..2s"], "outside the run, whose requests take up 0ms..20.025ms. Choose"],
  [["--perfetto-window", "2ms..1ms"], "Give a start and a later end"],
  [["--perfetto-window", "1..2"], "each with its unit"],
  [set("trace.sample=4", "device.capacity=4GiB"), "Leave out explain, --perfetto"],
])("%j is refused, and leaves no file", (args, message) => {
  const { status, stderr } = nandlab(["run", TRACE, "--perfetto", save("none.json"), ...args]);
  expect([status > 0, stderr, existsSync(save("none.json"))]).toEqual([
    true,
    expect.stringContaining(message),
    false,
  ]);
});

test("a window needs a file", () => {
  expect(nandlab(["run", TRACE, "--perfetto-window", "0..1s"]).stderr).toContain("Add --perfetto");
});

test("the log of requests has their volume or job, and their parts", () => {
  const logOf = (...args) => {
    nandlab(["run", ...args, "--requests-log", save("log.csv")]);
    return readFileSync(save("log.csv"), "utf8").split("\n");
  };
  const [header, , second] = logOf(
    save("volumes.csv", msr([0, "Write", 0], [50, "Read", 0, 1])),
    "--explain",
  );
  expect(header).toBe(
    "arrivalUs,op,offset,length,latencyUs,volume,hostUs,linkUs,controllerUs,flashUs,mapUs,behindHostUs,behindMapUs,behindGcUs,cacheFullUs",
  );
  expect(second).toMatch(/^50,read,\d+,4096,175,h_1,0,0,0,25,0,150,0,0,0$/);
  const kinds = logOf(JOBS).map((row) =>
    row
      .split(",")
      .filter((_, at) => at === 1 || at === 5)
      .join(),
  );
  expect(new Set(kinds)).toEqual(new Set(["op,job", "read,r", "write,w", ""]));
});
