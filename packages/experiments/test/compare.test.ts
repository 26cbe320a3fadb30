import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { policiesOf } from "@nandlab/config";
import { compare } from "@nandlab/experiments";
import { simulate } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { CLI, msrTrace, workspace } from "./support/workspace.js";

const GENERATED = "gen:uniform,requests=5000,span=16MiB";
const GC = ["gc.type", ["greedy", "fifo"]];

describe("each variant's result is that of one run with its config", () => {
  test.each([
    ["one volume", {}, {}, [GC]],
    ["volumes side by side", { disks: 3 }, {}, [GC]],
    ["volumes on a given capacity", { disks: 3 }, { "device.capacity": "64MiB" }, [GC]],
    ["a span that must be compacted", { pages: 20, stride: 2 ** 40 }, {}, [GC]],
    [
      "a span that only small pages must compact",
      { pages: 20, stride: 2 ** 34 },
      {},
      [["device.pageSize", [4096, 512]]],
    ],
    ["a repeated trace", {}, { replay: { repeat: 3, limit: 7000, warmup: 100 } }, [GC]],
    [
      "a varied reading",
      { disks: 2 },
      {},
      [
        ["trace.volume", [0, 1]],
        ["replay.limit", [500, 900]],
      ],
    ],
    [
      "a varied geometry",
      {},
      {},
      [
        ["device.pagesPerBlock", [64, 96]],
        ["device.overProvisioning", [0.02, 0.3]],
      ],
    ],
  ])("%s", async (_, shape, base, axes) => {
    const trace = workspace({ "t.csv": msrTrace(shape) }).at("t.csv");
    const results = (await compare([trace], [base], axes)).runs.map((run) => run.result);
    expect(results).toHaveLength(2 ** axes.length);
    expect(new Set(results.map((result) => result.config.device.capacity)).size).toBe(1);
    for (const result of results) expect(result).toEqual(await simulate(trace, result.config));
  });

  test("a generator under several seeds", async () => {
    const { runs } = await compare([GENERATED], [], [["seed", [1, 2]]]);
    for (const { result } of runs) expect(result).toEqual(await simulate(GENERATED, result.config));
    expect(runs[0].result.flash).not.toEqual(runs[1].result.flash);
  });
});

test("the common device is the largest that any variant would get alone", async () => {
  const shares = [0.3, 0.01];
  const alone = await Promise.all(
    shares.map((overProvisioning) => simulate(GENERATED, { device: { overProvisioning } })),
  );
  const [small, large] = alone.map((result) => result.config.device.capacity);
  const { runs } = await compare([GENERATED], [], [["device.overProvisioning", shares]]);
  expect(small).toBeLessThan(large);
  expect(runs.map((run) => run.result.config.device.capacity)).toEqual([large, large]);
});

test("a folder's traces are found with the settings that read them", async () => {
  const { at } = workspace({ "logs/a.txt": "W,4096,0\nW,4096,8192\n" });
  const columns = { op: 1, size: 2, offset: 3 };
  const { runs } = await compare([at("logs")], [{ trace: { columns } }], [GC]);
  expect(runs.map((run) => run.result.trace.bytesWritten)).toEqual([8192, 8192]);
});

describe("the command", () => {
  test("shows write commands where there is a host cache, and only there", () => {
    const { nandlab } = workspace({ "t.csv": "0,web,0,Write,0,4096,1\n10,web,0,Write,4096,4096,1\n" });
    const rows = nandlab(["compare", "t.csv", "--host-cache", "lru,cohesive"]).stdout.split("\n");
    expect(rows.slice(0, 3).map((row) => row.split(/ {2,}/).at(-1))).toEqual(["write commands", "2", "1*"]);
    expect(nandlab(["compare", "t.csv", "--ftl", "page,dftl"]).stdout).not.toContain("write commands");
  });

  test("marks the best value of each column, and has no column where all tie", () => {
    const { nandlab } = workspace({ "t.csv": "0,web,0,Write,0,4096,1\n10000000,web,0,Read,0,4096,1\n" });
    const { stdout } = nandlab([
      "compare",
      "t.csv",
      "--vary",
      "device.readUs=10,30",
      "--vary",
      "device.programUs=300,100",
    ]);
    const rows = stdout
      .split("\n")
      .slice(1, 5)
      .map((line) => line.split(/ {2,}/));
    // On an idle device a request takes one flash operation, and the flash is busy for both.
    expect(rows.map((row) => row.slice(0, 6))).toEqual([
      ["10", "300", "310 us", "10 us*", "300 us", "10 us*"],
      ["10", "100", "110 us*", "10 us*", "100 us*", "10 us*"],
      ["30", "300", "330 us", "30 us", "300 us", "30 us"],
      ["30", "100", "130 us", "30 us", "100 us*", "30 us"],
    ]);
    expect(stdout).toContain("The same in every row: write amp 1.000.");
    expect(stdout).not.toMatch(/erases|max wear/);
  });

  test("reads standard input and a pipe given by its path as it does a file", () => {
    const { nandlab, root } = workspace({ "t.csv": msrTrace({ disks: 2 }) });
    const flags = ["--ftl", "page,block", "--vary", "trace.volume=0,1", "--json", "--jobs", "2"];
    const fromFile = nandlab(["compare", "t.csv", ...flags]).stdout;
    expect(JSON.parse(fromFile).map(({ config }) => config.ftl.type + config.trace.volume)).toEqual([
      "page0",
      "page1",
      "block0",
      "block1",
    ]);
    expect(nandlab(["compare", "-", ...flags], { input: msrTrace({ disks: 2 }) }).stdout).toBe(fromFile);
    const piped = ["-c", 'cat t.csv | "$@"', "sh", process.execPath, CLI, "compare", "/dev/stdin", ...flags];
    expect(spawnSync("sh", piped, { cwd: root, encoding: "utf8" }).stdout).toBe(fromFile);
  });

  test("writes a page that names the variants", () => {
    const { nandlab, read } = workspace();
    expect(
      nandlab(["compare", GENERATED, "--vary", "gc.type=fifo,cost-benefit", "--html", "c.html"]).status,
    ).toBe(0);
    expect(read("c.html")).toMatch(/2 runs of .*varying gc\.type/);
  });

  test("names every refused variant before it opens the trace", () => {
    const vary = ["--vary", "device.overProvisioning=0,0.2,0.001"];
    const { status, stderr } = workspace().nandlab([
      "compare",
      "missing.csv",
      "--set",
      "device.capacity=64MiB",
      ...vary,
    ]);
    expect(status).toBe(2);
    expect(stderr).toMatch(
      /2 variants cannot run.*\n.*overProvisioning=0: Too little.*\n.*overProvisioning=0\.001: Too little/,
    );
  });

  test("names the variant and the line of a failed run, and leaves no output", () => {
    const { nandlab, at } = workspace({ "t.csv": "0,web,0,Write,0,4096,1\n1,web,0,Write,99999744,4096,1\n" });
    const { status, stdout, stderr } = nandlab([
      "compare",
      "t.csv",
      "--vary",
      "device.capacity=1GiB,64MiB",
      "--html",
      "c.html",
    ]);
    expect([status, stdout, existsSync(at("c.html"))]).toEqual([1, "", false]);
    expect(stderr).toMatch(/^error: device\.capacity=64MiB: t\.csv:2: /);
  });

  test.each([
    [["--ftl", "page,"], /empty value/],
    [["--vary", "seed"], /key=value/],
    [["--set", "seed=1", "--vary", "seed=2,3"], /both set and varied/],
    [["--jobs", "0"], /at least 1/],
  ])("refuses %j", (flags, message) => {
    expect(workspace().nandlab(["compare", GENERATED, ...flags])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

test("every buffer over every FTL gives a verified row on defaults alone", () => {
  const [ftls, buffers] = ["ftl", "buffer"].map((layer) => policiesOf(layer).map((policy) => policy.name));
  const lists = ["--ftl", ftls.join(), "--buffer", buffers.join()];
  const { stdout, stderr } = workspace().nandlab([
    "compare",
    "gen:uniform,requests=200,span=16MiB",
    "--verify",
    ...lists,
  ]);
  const rows = stdout.split("\n\n")[0].split("\n").slice(1);
  expect(
    rows.map((row) => row.split(/ +/, 2)),
    stderr,
  ).toEqual(ftls.flatMap((ftl) => buffers.map((buffer) => [ftl, buffer])));
});
