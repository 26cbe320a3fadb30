import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { LAYER_NAMES, policiesOf } from "@nandlab/config";
import { describe, expect, test } from "vitest";
import { msr, scratchFiles } from "../../simulator/test/support/trace-files.js";
import { CLI, nandlab, ROOT } from "./support/command.js";

const save = scratchFiles();
const DEMO = `${ROOT}traces/sqlite-oltp.csv.gz`;
const rows = msr([
  ["Write", 0, 4096],
  ["Read", 8192, 8192],
  ["Write", 2 ** 30, 512],
]);
const small = save("small.csv", rows);
const resultOf = (args, options) => JSON.parse(nandlab(["run", ...args, "--json"], options).stdout);

test("the demo trace makes GC run, and its summary fits one screen", () => {
  const { status, stdout, stderr } = nandlab(["run", DEMO]);
  const lines = stdout.trimEnd().split("\n");
  expect([status, stderr]).toEqual([0, expect.not.stringContaining("warning")]);
  expect(stdout).toMatch(
    /^The drive .*\nWrite amplification .*\n +host .*\n +garbage .*\nLatency[\s\S]*\nWear/,
  );
  expect(lines.length).toBeLessThanOrEqual(24);
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(80);
});

test("standard input, plain or gzipped, gives the file's result", () => {
  const expected = resultOf([small]);
  expect(resultOf(["-"], { input: rows })).toEqual(expected);
  expect(resultOf(["-"], { input: gzipSync(rows) })).toEqual(expected);
});

test("settings win in the order preset, file, flags, --set", () => {
  const file = save("order.toml", "[device]\nreadUs = 1\neraseUs = 2\n[ftl]\ntype = 'dftl'\n");
  const { config } = resultOf([
    small,
    "--set",
    "device.readUs=3",
    "--ftl",
    "block",
    "--config",
    file,
    "--preset",
    "mlc",
  ]);
  expect(config).toMatchObject({ device: { readUs: 3, eraseUs: 2, programUs: 800 }, ftl: { type: "block" } });
});

test("a saved result, or its config, repeats the run", () => {
  const first = resultOf([small, "--preset", "slc", "--ftl", "tpftl", "--buffer", "hitstat"]);
  expect(resultOf([small, "--config", save("config.json", JSON.stringify(first.config))])).toEqual(first);
  expect(resultOf([small, "--config", save("result.json", JSON.stringify(first))])).toEqual(first);
});

test("--requests-log has a row for each request, and --timeline one for each window", () => {
  nandlab(["run", small, "--requests-log", save("log.csv"), "--timeline", save("timeline.csv")]);
  expect(readFileSync(save("log.csv"), "utf8").split("\n")).toEqual([
    "arrivalUs,op,offset,length,latencyUs",
    "0,write,0,4096,200",
    "10000,read,8192,8192,50",
    "20000,write,1073741824,512,225",
    "",
  ]);
  expect(readFileSync(save("timeline.csv"), "utf8")).toMatch(
    /^requests,seconds,writeAmplification,.*\n3,0.020225,/,
  );
});

test("a failed run leaves no output file, and an input is never overwritten", () => {
  expect(
    nandlab(["run", small, "--set", "device.capacity=16MiB", "--requests-log", save("failed.csv")]).status,
  ).toBe(1);
  expect(readdirSync(save(".")).filter((name) => name.startsWith("failed"))).toEqual([]);
  expect(nandlab(["run", small, "--timeline", small]).status).toBe(2);
  expect([existsSync(small), readFileSync(small, "utf8")]).toEqual([true, rows]);
});

describe("bad input gets its exit status and a message, with no stack trace", () => {
  test.each([
    [
      "a malformed line",
      [save("bad.csv", `${rows}9,h,0,Write,oops,512,0\n${rows}`)],
      1,
      /bad\.csv:4: .*time,host,disk,op,offset,size/,
    ],
    ["an empty file", [save("empty.csv", "")], 1, /empty\.csv is empty/],
    ["a truncated file", [save("cut.csv", rows.slice(0, -9))], 1, /cut\.csv:3: .*truncated/],
    ["a truncated archive", [save("cut.gz", gzipSync(rows).subarray(0, 40))], 1, /cut\.gz .*truncated/],
    ["a missing file", [save("missing.csv")], 1, /no such file/],
    [
      "an address past the capacity",
      [small, "--set", "device.capacity=16MiB"],
      1,
      /small\.csv:3: offset 1 GiB is past/,
    ],
    ["too little spare space", [small, "--set", "device.overProvisioning=0"], 2, /minimum/],
    ["a device past the limit", [small, "--set", "device.capacity=100TiB"], 2, /limit/],
    ["a mistyped setting", [small, "--set", "gc.tpye=fifo"], 2, /Did you mean gc\.type/],
    ["a setting with no value", [small, "--set", "seed"], 2, /key=value/],
    ["a broken settings file", [small, "--config", save("broken.toml", "[device")], 2, /broken\.toml/],
    ["an unknown flag", [small, "--jsno"], 2, /unknown option/],
    ["no trace", [], 2, /missing required argument/],
  ])("%s", (_, args, exitStatus, message) => {
    const { status, stdout, stderr } = nandlab(["run", ...args]);
    expect({ status, stdout }).toEqual({ status: exitStatus, stdout: "" });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

test("list shows every policy with its settings", () => {
  const { stdout } = nandlab(["list"]);
  for (const layer of LAYER_NAMES) {
    for (const { name, settings } of policiesOf(layer)) {
      expect(stdout).toContain(`\n  ${name} `);
      for (const key of Object.keys(settings)) expect(stdout).toContain(` ${layer}.${key} `);
    }
  }
});

test("the summary fits one screen with every layer in use", () => {
  const layers = "--ftl dftl --placement sepgc --buffer bplru --host-cache cohesive".split(" ");
  const settings = [
    "link.type=usb",
    "controller.type=queued",
    "partition.type=adaptive",
    "wearLeveling.type=static",
    "device.endurance=3000",
  ];
  const { stdout } = nandlab([
    "run",
    "gen:uniform,span=16MiB,requests=3000",
    ...layers,
    ...settings.flatMap((setting) => ["--set", setting]),
  ]);
  const lines = stdout.trimEnd().split("\n");
  for (const policy of [
    "dftl",
    "greedy",
    "sepgc",
    "static",
    "bplru",
    "adaptive",
    "cohesive",
    "usb",
    "queued",
  ])
    expect(stdout).toMatch(new RegExp(`^.{11}${policy}\\b`, "m"));
  expect(stdout, "a member's name").not.toMatch(/\b[a-z]+[A-Z]/);
  expect(lines.length).toBeLessThanOrEqual(23);
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(80);
});

test("the summary counts a host cache's commands, even with no link", () => {
  expect(nandlab(["run", small, "--host-cache", "lru"]).stdout).toMatch(/\nLink +none, 2 write commands,/);
  expect(nandlab(["run", small]).stdout).not.toContain("\nLink");
});

test.each([
  ["run", "--html"],
  ["convert", "--out"],
])("%s %s does not overwrite the settings file", (command, flag) => {
  const config = save("kept.toml", "seed = 1\n");
  const { status, stderr } = nandlab([command, small, "--config", config, flag, config]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("is an input too")]);
  expect(readFileSync(config, "utf8")).toBe("seed = 1\n");
});

test.each([
  ["run", "--timeline", "replayed.spc"],
  ["run", "--html", "options.inc"],
  ["compare", "--html", "replayed.spc"],
])("%s %s does not overwrite %s, which a job file names", (command, flag, name) => {
  const texts = { "replayed.spc": "0,8,4096,w,0.1\n", "options.inc": "read_iolog=replayed.spc\n" };
  const files = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, save(name, text)]));
  const jobs = save("naming.fio", "[job]\ndirect=1\ninclude options.inc\n");
  const axis = command === "compare" ? ["--ftl", "page,dftl"] : [];
  const { status, stderr } = nandlab([command, jobs, ...axis, flag, files[name]]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(`${name} is an input too`)]);
  expect(readFileSync(files[name], "utf8")).toBe(texts[name]);
});

test("two outputs cannot share a file", () => {
  const file = `${small}.out`;
  const { status, stderr } = nandlab(["run", small, "--timeline", file, "--requests-log", file]);
  expect([status, stderr, existsSync(file)]).toEqual([2, expect.stringContaining("two outputs"), false]);
});

test("a list of policies is pointed to compare", () => {
  const { status, stderr } = nandlab(["run", small, "--ftl", "page,dftl"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("nandlab compare")]);
});

test.skipIf(process.platform === "win32")("a limit ends the reading of an endless pipe", () => {
  const command = `yes 0,h,0,Write,0,4096,0 | "$0" "$1" run - --set replay.limit=100 --json`;
  const { stdout } = spawnSync("sh", ["-c", command, process.execPath, CLI], { encoding: "utf8" });
  expect(JSON.parse(stdout).trace.requests).toBe(100);
});
