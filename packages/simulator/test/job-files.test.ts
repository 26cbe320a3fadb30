import { existsSync, readFileSync } from "node:fs";
import { readTrace, simulate } from "@nandlab/simulator";
import { expect, test } from "vitest";
import { msr, scratchFiles } from "./support/trace-files.js";

const save = scratchFiles();
const textOf = (sections) => `[global]\nioengine=libaio\ndirect=1\n${sections.replaceAll(" ", "\n")}\n`;
/** On the default device, which has one die, a read of 4 KiB takes 25 us. */
const run = (sections, settings, options) => simulate(save("load.fio", textOf(sections)), settings, options);
const DRIVE = { preset: "datacenter-tlc", device: { capacity: "8GiB" } };
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

test("for each job, depth = IOPS x mean latency", async () => {
  const { jobs } = await run(
    "filename=/dev/nvme0n1 time_based runtime=200ms ramp_time=20ms [reader] rw=randread iodepth=16 numjobs=2 " +
      "[mixed] rw=randrw iodepth=4 bs=16k [sync] rw=randwrite ioengine=psync iodepth=64 [late] stonewall iodepth=3",
    DRIVE,
  );
  const depthOf = ({ iops, latencyUs }) => (iops * latencyUs.mean) / 1e6;
  expect(jobs.map(({ name }) => name)).toEqual(["reader", "mixed", "sync", "late"]);
  for (const [index, depth] of [32, 4, 1, 3].entries())
    expect((depthOf(jobs[index].read) + depthOf(jobs[index].write)) / depth).toBeCloseTo(1, 1.5);
});

test("a job's figures leave out its ramp, and so do the run's", async () => {
  const { jobs, trace } = await run("[a] size=1m time_based ramp_time=1ms runtime=10ms");
  expect(trace).toMatchObject({ format: "fio-job", requests: 400 });
  expect(jobs[0].read).toMatchObject({
    requests: 400,
    iops: 40_000,
    bytesPerSecond: 40_000 * 4096,
    latencyUs: { mean: 25, max: 25 },
  });
  expect(jobs[0].write).toMatchObject({ requests: 0, iops: 0, latencyUs: { mean: null } });
});

test("thinktime, startdelay and stonewall set when jobs run", async () => {
  const { jobs, simulatedSeconds } = await run("size=40k [a] thinktime=75 [b] stonewall startdelay=1ms");
  expect(jobs.map(({ read }) => read.iops)).toEqual([10e9 / 925_000, 40_000]);
  expect(simulatedSeconds * 1e6).toBeCloseTo(925 + 1000 + 250);
});

test("a rate holds for each clone and each operation, and an operation with none takes the rest of the time", async () => {
  const { jobs } = await run(
    "size=8m time_based runtime=1 [clones] numjobs=2 rate=400k " +
      "[both] stonewall rw=randrw rwmixread=90 rate_iops=100,50 [one] stonewall rw=randrw rate_iops=,100",
  );
  const iops = jobs.map(({ read, write }) => [read.iops, write.iops]);
  expect(iops.slice(0, 2)).toEqual([
    [200, 0],
    [100, 50],
  ]);
  expect(iops[2][1]).toBeCloseTo(100, 1);
  expect(iops[2][0] / ((1e6 - 100 * jobs[2].write.latencyUs.mean) / 25)).toBeCloseTo(1, 2);
});

test("a trace beside the job file is one tenant, on its own clock and volumes", async () => {
  save(
    "web.csv",
    msr([
      ["Write", 0, 8192],
      ["Read", 0, 4096],
      ["Read", 2 ** 20, 4096],
    ]),
  );
  const secondsOf = async (options) =>
    (await run(`[web] read_iolog=web.csv ${options}`)).trace.durationSeconds;
  const { jobs, volumes } = await run("[web] read_iolog=web.csv [scan] size=1m");
  expect(jobs.map(({ read, write }) => [read.requests, write.requests])).toEqual([
    [2, 1],
    [256, 0],
  ]);
  expect(volumes.map(({ name, requests }) => [name, requests])).toEqual([
    ["web.csv:h_0", 3],
    ["scan.0.0", 256],
  ]);
  expect([await secondsOf(""), await secondsOf("replay_time_scale=200")]).toEqual([0.02, 0.01]);
  expect(await secondsOf("replay_no_stall=1")).toBeLessThan(0.001);
});

test("a job's files are never opened, and its commands never run", async () => {
  const [data, absent, ran] = [save("data", "precious"), save("absent"), save("ran")];
  await run(
    `rw=write size=1m unlink=1 exec_prerun=>${ran} write_iolog=${ran} [a] filename=${data} [b] filename=${absent}`,
  );
  expect([readFileSync(data, "utf8"), existsSync(absent), existsSync(ran)]).toEqual([
    "precious",
    false,
    false,
  ]);
});

test("the checked build gives the same figures, and the seed decides them", async () => {
  const sections =
    "size=16m io_size=32m norandommap [a] rw=randrw bsrange=512-64k iodepth=4 fsync=16 [b] rw=randtrimwrite rate_iops=500 rate_process=poisson";
  const { jobs } = await run(sections, DRIVE);
  expect((await run(sections, { ...DRIVE, verify: true })).jobs).toEqual(jobs);
  expect((await run(sections, { ...DRIVE, seed: 2 })).jobs).not.toEqual(jobs);
});

test("replay.limit and replay.warmup count the requests of all jobs, and progress ends at 1", async () => {
  const fractions = [];
  const onProgress = ({ phase, fraction }) => phase === "replay" && fractions.push(fraction);
  const { jobs } = await run(
    "size=1m time_based runtime=1h [a]",
    { replay: { limit: 3000, warmup: 1000 } },
    { onProgress },
  );
  expect(jobs[0].read).toMatchObject({ requests: 2000, iops: 40_000 });
  expect([fractions[0] > 0 && fractions[0] < 1, fractions.at(-1)]).toEqual([true, 1]);
});

test("several job files run one after another", async () => {
  const { simulatedSeconds, jobs } = await simulate(
    ["a", "b"].map((name) => save(name, textOf(`[${name}] size=40k`))),
  );
  expect([simulatedSeconds, ...jobs.map(({ read }) => read.latencyUs.max)]).toEqual([0.0005, 25, 25]);
});

test("buffered jobs, and random writes that repeat their order, get a warning", async () => {
  expect(codesOf(await run("[a] size=1m"))).toEqual([]);
  expect(codesOf(await run("[a] size=1m direct=0"))).toEqual(["buffered-job"]);
  expect(codesOf(await run("[a] size=1m rw=randwrite loops=2"))).toContain("repeated-requests");
  expect(codesOf(await run("[a] size=1m rw=randwrite loops=2 norandommap"))).not.toContain(
    "repeated-requests",
  );
});

test.each([
  [
    "[a] size=48m numjobs=2",
    { device: { capacity: "64MiB" } },
    /load.fio:5: job a reaches past the 64 MiB device. The 2 files lie side by side and need 96 MiB/,
  ],
  ["[a] read_iolog=missing.csv", {}, /load.fio:5: job a has no trace to replay. Cannot read missing.csv/],
  ["[a] size=1m", { replay: { queueDepth: 4 } }, /replay.queueDepth has no meaning with a job file.*iodepth/],
  ["[a] size=1m", { placement: { type: "oracle" } }, /must know the future, and a job file's requests/],
  ["[a] size=1m", { device: { capacity: "64GiB" }, trace: { sample: 4 } }, /A sampled run/],
  ["[a] size=1m ramp_time=1", {}, /256 requests all fall in ramp_time/],
  ["[a] size=1m rw=trim time_based runtime=1", {}, /load.fio:7: job a would never end/],
])("%s with %j is refused", async (sections, settings, message) => {
  await expect(run(sections, settings)).rejects.toThrow(message);
});

test("a job file is no trace, and an iolog is one whatever its name", async () => {
  const file = save("load.fio", textOf("[a] size=1m"));
  await expect(simulate([file, "gen:uniform"])).rejects.toThrow(
    "Give the trace a job of its own, with read_iolog",
  );
  await expect(readTrace(file)[Symbol.asyncIterator]().next()).rejects.toThrow("is a job file");
  const { trace, jobs } = await simulate(
    save("log.fio", "fio version 2 iolog\nx add\nx open\nx read 0 4096\n"),
  );
  expect([trace.format, jobs]).toEqual(["fio", undefined]);
});
