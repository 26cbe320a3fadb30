import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { AWKWARD_NAME, CLI, msrTrace, parseCsv, workspace } from "./support/workspace.js";

const OUT = `out ${AWKWARD_NAME}`;
const ON_SLURM = ["sweep", "study/plan.json", "--out", OUT, "--on", "slurm"];

/** Six runs, of which the last two fail. */
function study() {
  const traces = [AWKWARD_NAME, "gen:uniform,requests=3000,span=16MiB", "large.csv"];
  const space = workspace({
    "study/plan.json": {
      traces,
      base: { "device.capacity": "32MiB" },
      vary: { "gc.type": ["greedy", "fifo"] },
    },
    [`study/${AWKWARD_NAME}`]: msrTrace(),
    "study/large.csv": msrTrace({ pages: 100_000 }),
  });
  const localCsv = () => {
    space.nandlab(["sweep", "study/plan.json", "--out", "local"]);
    return space.read("local/results.csv");
  };
  const filesNamed = (pattern) =>
    readdirSync(space.root, { recursive: true }).filter((file) => pattern.test(file));
  return { ...space, localCsv, filesNamed, csv: () => space.read(`${OUT}/results.csv`) };
}

/** The PATH holds only the mocks, so no real cluster is ever reached. */
function withMocks(config = "MaxArraySize            = 4") {
  const space = study();
  const script = (name, source) => space.write(`bin/${name}`, `#!/bin/sh\n${source}\n`, 0o755);
  space.write("bin/sbatch.mjs", readFileSync(new URL("./support/mock-sbatch.mjs", import.meta.url), "utf8"));
  script("sbatch", 'exec "$NODE" "$0.mjs" "$@"');
  script("scontrol", `echo '${config}'`);
  script("scancel", 'echo "$@" > scancel.log');
  script("touch", ": > ran");
  const env = { PATH: space.at("bin"), NODE: process.execPath, MOCK_MAX_ARRAY_SIZE: "4" };
  const sweep = (flags = [], more = {}) =>
    space.nandlab([...ON_SLURM, ...flags], { env: { ...env, ...more } });
  const submissions = () =>
    space
      .read("sbatch.log")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  const arrays = () => submissions().map((words) => words.find((word) => word.startsWith("--array")));
  return { ...space, env, script, sweep, submissions, arrays };
}

describe("against a mock sbatch", () => {
  test("arrays keep to MaxArraySize, take the user's options, and give the local results", () => {
    const { sweep, submissions, arrays, csv, localCsv, filesNamed } = withMocks();
    const options = ["--partition=short", "--comment", "two words; $HOME"];
    expect(sweep(["--jobs", "3", "--", ...options]).stdout).toContain("4 run, 0 already done, 2 failed");
    expect(arrays()).toEqual(["--array=0-3%3", "--array=0-1%3"]);
    for (const words of submissions()) expect(words.slice(-4, -1)).toEqual(options);
    expect(csv()).toBe(localCsv());
    expect(filesNamed(/(^|\/)ran$/)).toEqual([]);
  });

  test("a task that dies is a failed row, and a rerun submits only what is missing", () => {
    const { sweep, arrays, csv, localCsv } = withMocks(
      "MaxArraySize = 1001\nSchedulerParameters = max_array_tasks=4",
    );
    expect(sweep([], { MOCK_DYING_TASK: "2" }).status).toBe(1);
    expect(parseCsv(csv()).map((row) => row.status)).toEqual([
      "ok",
      "ok",
      "failed",
      "ok",
      "failed",
      "failed",
    ]);
    expect(parseCsv(csv())[2].error).toMatch(/Slurm task ended with no result/);
    sweep();
    expect(arrays()).toEqual(["--array=0-3", "--array=0-1", "--array=0-2"]);
    expect(csv()).toBe(localCsv());
  });

  test("arrays keep to the MaxSubmitJobs that sacctmgr gives", () => {
    const { sweep, script, arrays } = withMocks();
    script("sacctmgr", "echo 3");
    expect(sweep([], { MOCK_MAX_SUBMIT: "3" }).stdout).toContain("4 run");
    expect(arrays()).toEqual(["--array=0-2", "--array=0-2"]);
  });

  test("an array that passes a limit on queued jobs is halved", () => {
    const { sweep, arrays, csv, localCsv } = withMocks();
    sweep([], { MOCK_MAX_SUBMIT: "3" });
    expect(arrays()).toEqual(["--array=0-3", "--array=0-1", "--array=0-1", "--array=0-1"]);
    expect(csv()).toBe(localCsv());
  });

  test("a full queue is waited for, if it holds jobs of the user's", () => {
    const { sweep, script, write } = withMocks();
    write("queue-is-full", "");
    expect(sweep()).toMatchObject({ status: 1, stderr: expect.stringContaining("QOSMaxSubmitJob") });
    script("squeue", "echo 17; /bin/rm queue-is-full");
    const { stdout, stderr } = sweep();
    expect(stderr).toContain("Waiting for one to end");
    expect(stdout).toContain("4 run");
  });

  test("a refused submission shows what sbatch said", () => {
    const { status, stderr } = withMocks().sweep(["--", "--partition=missing"]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/sbatch refused the job.*\nsbatch: error: Batch job submission failed/);
  });

  test("an interrupt cancels the queued array", async () => {
    const { root, env, read } = withMocks();
    const child = spawn(process.execPath, [CLI, ...ON_SLURM], {
      cwd: root,
      env: { ...env, MOCK_STAYS_QUEUED: "1" },
    });
    let stderr = "";
    child.stderr.on("data", (chunk) => {
      stderr += chunk;
    });
    await vi.waitUntil(() => stderr.includes("Slurm job 4242"), { timeout: 60_000 });
    child.kill("SIGINT");
    await once(child, "exit");
    expect(read("scancel.log")).toBe("4242\n");
  });

  test("under nohup, a hang-up of the whole process group does not end the sweep", async () => {
    const { root, env, at, write, csv, localCsv } = withMocks();
    write("held", "");
    const options = { cwd: root, env, detached: true, stdio: "ignore" };
    const child = spawn("/usr/bin/nohup", [process.execPath, CLI, ...ON_SLURM], options);
    await vi.waitUntil(() => existsSync(at("sbatch.log")), { timeout: 60_000 });
    process.kill(-child.pid, "SIGHUP");
    rmSync(at("held"));
    expect(await once(child, "exit")).toEqual([1, null]);
    expect(csv()).toBe(localCsv());
  });

  test("sbatch is never quiet, as the job's id is needed", () => {
    const { sweep, submissions } = withMocks();
    expect(sweep(["--", "--quiet", "-Q", "--qui", "-OQ"]).stdout).toContain(
      "4 run, 0 already done, 2 failed",
    );
    expect(submissions()[0].at(-2)).toBe("-O");
  });

  test.each([
    ["--array=1-5", "--jobs"],
    ["--arr=1-5", "--jobs"],
    ["--test-only", "would submit nothing"],
    ["-V", "would submit nothing"],
  ])("%s is refused before any submission", (option, message) => {
    const { sweep, at } = withMocks();
    expect(sweep(["--", option])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    expect(existsSync(at("sbatch.log"))).toBe(false);
  });

  test("without sbatch, the message says so", () => {
    const { nandlab, at } = study();
    const { status, stderr } = nandlab(ON_SLURM, { env: { PATH: at("study") } });
    expect([status, existsSync(at(OUT))]).toEqual([2, false]);
    expect(stderr).toContain("needs sbatch, which is not on the PATH");
  });
});

// .ci/slurm.sh starts a cluster with MaxArraySize=4, and sets this variable.
test.runIf(process.env.NANDLAB_TEST_SLURM)("a real Slurm gives the local results", () => {
  const { nandlab, csv, localCsv, filesNamed } = study();
  const { stdout, stderr } = nandlab([...ON_SLURM, "--", "--time=5", "--comment=two words"], {
    timeout: 110_000,
  });
  expect(stdout, stderr).toContain("4 run, 0 already done, 2 failed");
  expect(stderr.match(/Slurm job \d+/g)).toHaveLength(2);
  expect(csv()).toBe(localCsv());
  expect(filesNamed(/\/\d+_\d\.log$/)).toHaveLength(6);
  expect(filesNamed(/(^|\/)ran$/)).toEqual([]);
});
