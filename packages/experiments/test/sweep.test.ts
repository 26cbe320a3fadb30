import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { simulate } from "@nandlab/simulator";
import { expect, test, vi } from "vitest";
import { changeSince, fingerprintOf } from "../dist/sweep/fingerprint.js";
import { AWKWARD_NAME, CLI, msrTrace, parseCsv, workspace } from "./support/workspace.js";

const GENERATED = "gen:uniform,requests=3000,span=16MiB";
const PLAN = `
traces = ["traces/*.csv", "${GENERATED}"]
[base]
device.overProvisioning = 0.2
[vary]
gc.type = ["greedy", "fifo"]
`;

function study(files = {}) {
  const space = workspace({
    "study/plan.toml": PLAN,
    "study/traces/b.csv": msrTrace({ disks: 2 }),
    "study/traces/a.csv": msrTrace(),
    ...files,
  });
  const sweep = (...flags) => space.nandlab(["sweep", "study/plan.toml", "--out", "out", ...flags]);
  return { ...space, sweep, rows: () => parseCsv(space.read("out/results.csv")) };
}

test("a sweep writes a result and a row for each trace and variant, in the plan's order", async () => {
  const { sweep, rows, read, at } = study();
  expect(sweep().status).toBe(0);
  expect(rows().map((row) => [row.trace, row["gc.type"]])).toEqual(
    ["traces/a.csv", "traces/b.csv", GENERATED].flatMap((trace) => [
      [trace, "greedy"],
      [trace, "fifo"],
    ]),
  );
  for (const row of rows()) {
    const trace = row.trace === GENERATED ? GENERATED : at(`study/${row.trace}`);
    const alone = await simulate(trace, { device: { overProvisioning: 0.2 }, gc: { type: row["gc.type"] } });
    expect(JSON.parse(read(`out/${row.file}`))).toEqual(alone);
    expect(Number(row["flash.programsByCause.gc"])).toBe(alone.flash.programsByCause.gc);
  }
  const manifest = JSON.parse(read("out/manifest.json"));
  expect(manifest.layoutVersion).toBe(1);
  expect(manifest.runs.map((run) => run.file)).toEqual(rows().map((row) => row.file));
  expect(read("out/report.html")).toContain("6 runs of 3 traces");
});

test("a rerun does only what changed", () => {
  const { sweep, write, read, at } = study();
  const trace = at("study/traces/a.csv");
  sweep();
  const csv = read("out/results.csv");
  utimesSync(trace, 1000, 1000);
  expect(sweep().stdout).toContain("0 run, 6 already done");
  expect(read("out/results.csv")).toBe(csv);

  const { size } = statSync(trace);
  write("study/traces/a.csv", msrTrace().replace(",4096,100", ",8192,100"));
  utimesSync(trace, 1000, 1000);
  expect(statSync(trace).size).toBe(size);
  expect(sweep().stdout).toContain("2 run, 4 already done");

  write("study/plan.toml", PLAN.replace('"fifo"', '"cost-benefit", "fifo"'));
  expect(sweep().stdout).toContain("3 run, 6 already done");
  write("study/plan.toml", PLAN.replace("0.2", "0.25"));
  expect(sweep().stdout).toContain("6 run, 0 already done");
});

test("a change within a folder or an archive is noticed", () => {
  const { sweep, write, at } = study({ "study/plan.toml": 'traces = ["traces", "all.tar/traces/a.csv"]' });
  const pack = () => execFileSync("tar", ["cf", "all.tar", "traces"], { cwd: at("study") });
  pack();
  expect(sweep().stdout).toContain("2 run, 0 already done, 0 failed");
  write("study/traces/a.csv", msrTrace({ requests: 100 }));
  expect(sweep().stdout).toContain("1 run, 1 already done, 0 failed");
  pack();
  expect(sweep().stdout).toContain("1 run, 1 already done, 0 failed");
});

/** The boot sector of a 16 MiB FAT16 volume. */
function fatImage(sectorsPerCluster) {
  const image = Buffer.alloc(65536);
  image.set([0xeb, 0x3c, 0x90]);
  image.writeUInt16LE(512, 11);
  image.set([sectorsPerCluster, 1, 0, 2, 0, 2, 0, 0x80, 0xf8, 64, 0], 13);
  image.set([0x55, 0xaa], 510);
  return image;
}

test("hostCache.image is relative to the plan, and a change to it is noticed", () => {
  const base = { hostCache: { image: "disk.img" } };
  const plan = { traces: [GENERATED], base, vary: { "hostCache.type": ["none", "cohesive"] } };
  const { sweep, at } = study({ "study/plan.toml": plan });
  writeFileSync(at("study/disk.img"), fatImage(2));
  expect(sweep().stdout).toContain("2 run, 0 already done, 0 failed");
  writeFileSync(at("study/disk.img"), fatImage(4));
  expect(sweep().stdout).toContain("1 run, 1 already done, 0 failed");
});

test("damaged files, drafts and another version's results are replaced", () => {
  const { sweep, rows, read, write, at } = study();
  sweep();
  const csv = read("out/results.csv");
  const files = rows().map((row) => `out/${row.file}`);
  write(files[0], read(files[0]).slice(0, 500));
  write(files[1], { schemaVersion: 1 });
  write(files[2], { ...JSON.parse(read(files[2])), version: "0.0.1" });
  write(`${files[3]}.123.partial`, "{");
  write("out/manifest.json", "{");
  expect(sweep().stdout).toContain("3 run, 3 already done");
  expect(read("out/results.csv")).toBe(csv);
  expect(readdirSync(at("out/runs"))).toHaveLength(6);
});

test("a killed sweep resumes to the same results.csv", async () => {
  const plan = { traces: ["gen:uniform,requests=300000,span=64MiB"], vary: { seed: [1, 2, 3, 4, 5, 6] } };
  const { nandlab, read, at, root } = workspace({ "plan.json": plan });
  const child = spawn(process.execPath, [CLI, "sweep", "plan.json", "--out", "killed", "--jobs", "1"], {
    cwd: root,
  });
  const exited = once(child, "exit");
  await vi.waitUntil(
    () =>
      existsSync(at("killed/runs")) && readdirSync(at("killed/runs")).some((name) => name.endsWith(".json")),
    { timeout: 60_000, interval: 2 },
  );
  child.kill("SIGKILL");
  await exited;
  expect(nandlab(["sweep", "plan.json", "--out", "killed"]).stdout).toMatch(/[1-6] already done/);
  nandlab(["sweep", "plan.json", "--out", "whole"]);
  expect(read("killed/results.csv")).toBe(read("whole/results.csv"));
});

test("failed runs are rows, do not stop the rest, and read the same wherever the plan lies", () => {
  const { sweep, rows, nandlab, read, at } = study({
    "study/plan.toml": 'traces = ["bad.csv", "gone.csv", "traces/a.csv"]\nvary.replay.warmup = [0, 5000]',
    "study/bad.csv": `${msrTrace({ requests: 50 })}nonsense\n`,
  });
  const { status, stderr } = sweep();
  expect(status).toBe(1);
  expect(stderr).toContain("failed: bad.csv (2 runs): bad.csv:51");
  expect(rows().map((row) => row.status)).toEqual(["failed", "failed", "failed", "failed", "ok", "failed"]);
  expect(rows()[2].error).toMatch(/no such file/);
  expect(rows()[5].error).toMatch(/replay\.warmup is 5,000/);
  expect(read("out/report.html")).toContain("5 of 6 runs failed");

  cpSync(at("study"), at("moved/deeper"), { recursive: true });
  nandlab(["sweep", at("moved/deeper/plan.toml"), "--out", "again", "--jobs", "1"]);
  expect(read("again/results.csv")).toBe(read("out/results.csv"));
});

test("an awkward trace or volume name stays text", () => {
  const { sweep, rows, read } = study({
    "study/plan.toml": { traces: [AWKWARD_NAME], vary: { "trace.volume": ["=cmd|<b>_0"] } },
    [`study/${AWKWARD_NAME}`]: msrTrace().replaceAll("web", "=cmd|<b>"),
  });
  expect(sweep().status).toBe(0);
  expect(rows()).toMatchObject([{ trace: `'${AWKWARD_NAME}`, "trace.volume": "'=cmd|<b>_0", status: "ok" }]);
  expect(read("out/report.html")).not.toContain("<img src=x>");
});

test("a glob passes over the sweep's own files", () => {
  const { nandlab } = workspace({ "plan.toml": 'traces = ["**/*.csv", "./t.csv"]', "t.csv": msrTrace() });
  nandlab(["sweep", "plan.toml", "--out", "."]);
  expect(nandlab(["sweep", "plan.toml", "--out", "."]).stdout).toContain("0 run, 1 already done, 0 failed");
});

test("a trace that changes after it was hashed is noticed", async () => {
  const { at, write } = workspace({ "t.csv": "one" });
  const stamps = [[at("t.csv"), (await fingerprintOf(at("t.csv"))).stamp]];
  expect(changeSince(stamps)).toBeUndefined();
  write("t.csv", "other");
  expect(changeSince(stamps)).toMatch(/changed during the sweep/);
});

test.each([
  [{ trace: ["a"] }, /Did you mean traces/],
  [{ traces: [] }, /traces must list/],
  [{ traces: ["-"] }, /standard input/],
  [{ traces: ["*.spc"] }, /No file matches \*\.spc/],
  [{ traces: ["gen:unifrom"] }, /Did you mean uniform/],
  [{ traces: [GENERATED, "gen:unifrom"], base: { "device.capacity": "1GiB" } }, /Did you mean uniform/],
  [{ traces: [GENERATED], vary: { seed: 1 } }, /vary\.seed must be a list/],
  [{ traces: [GENERATED], base: { gc: { choices: 2 } } }, /No variant takes/],
  [
    { traces: [GENERATED], vary: { "device.overProvisioning": [0.2, 0] } },
    /overProvisioning=0: Too little spare/,
  ],
])("a bad plan is refused before anything is written: %j", (plan, message) => {
  const { sweep, at } = study({ "study/plan.toml": plan });
  expect(sweep()).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(existsSync(at("out"))).toBe(false);
});

test.each([
  [{ layoutVersion: 2 }, /Upgrade nandlab/],
  [{ name: "another program's" }, /not a sweep's/],
])("a folder with the manifest %j is left alone", (manifest, message) => {
  const { sweep, read } = study({ "out/manifest.json": manifest });
  expect(sweep()).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(JSON.parse(read("out/manifest.json"))).toEqual(manifest);
});

test.each([
  { "out/results.csv": "mine" },
  { "out/report.html": "mine" },
  { "out/manifest.json": "mine" },
  { "out/results.csv": "mine", "out/runs/a.json": "mine" },
])("files that no manifest lists are left alone: %j", (files) => {
  const { sweep, read } = study(files);
  expect(sweep()).toMatchObject({ status: 2, stderr: expect.stringContaining("would be overwritten") });
  for (const name of Object.keys(files)) expect(read(name)).toBe("mine");
});

test("another build runs everything again, and each row names its build", () => {
  const { sweep, rows, read, write, at, root } = study();
  sweep();
  const [{ build }] = rows();
  cpSync(dirname(CLI), at("edited"), { recursive: true });
  write("edited/main-program.js", read("edited/main-program.js").replaceAll(build.split("+")[1], "edited"));
  const words = [at("edited/main.js"), "sweep", "study/plan.toml", "--out", "out"];
  const { stdout, stderr } = spawnSync(process.execPath, words, { cwd: root, encoding: "utf8" });
  expect(stdout).toContain("6 run, 0 already done");
  expect(stderr).toContain(`changed from build ${build}`);
  expect(rows().map((row) => row.build.split("+")[1])).toEqual(Array(6).fill("edited"));
  expect(sweep().stdout).toContain("0 run, 6 already done");
});
