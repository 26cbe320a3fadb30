// fio's JSON output, made up or made from a simulated drive.

import { Selection } from "@nandlab/config";
import { readEvidence } from "@nandlab/experiments/fit";
import { replayJobs } from "@nandlab/simulator/jobs";
import { jobsOf, sectionsOfMaps } from "@nandlab/trace/jobs";

const GLOBALS = { ioengine: "libaio", direct: "1", filename: "/dev/drive", norandommap: "1" };

/** A minute of reads or writes. */
export function traffic(iops, meanUs, p99Us = 2 * meanUs, bytes = 4096) {
  return {
    iops,
    bw_bytes: iops * bytes,
    total_ios: 60 * iops,
    runtime: 60_000,
    lat_ns: { mean: 1000 * meanUs, percentile: { "99.000000": 1000 * p99Us } },
  };
}

/** `options` are written as on fio's command line, as in "rw=read bs=4k". */
export const optionsOf = (options) => Object.fromEntries(options.split(" ").map((one) => one.split("=")));

export function entry(options, figures, others = {}) {
  return { jobname: options, groupid: 0, error: 0, "job options": optionsOf(options), ...figures, ...others };
}

export function fioOutput(jobs, globals = GLOBALS) {
  return JSON.stringify({ "fio version": "fio-3.33", "global options": globals, jobs }, null, 2);
}

export function evidenceOf(...texts) {
  return readEvidence(texts.map((text, index) => ({ name: `file${index}`, bytes: Buffer.from(text) })));
}

/** Runs jobs together, and gives each one's result. Random writes find the drive in steady state. */
export async function runLoad(settings, load, runtime = "300ms") {
  const maps = load.map((options) => ({
    ...GLOBALS,
    time_based: 1,
    ramp_time: "100ms",
    runtime,
    ...optionsOf(options),
  }));
  const age = load.some((options) => /rand(write|rw)/.test(options)) ? "steady" : 0;
  const file = { jobs: jobsOf(sectionsOfMaps(maps, "load")), logs: new Map(), includes: [] };
  return replayJobs(file, Selection.strict(settings, { "device.age": age }), {});
}

export async function measured(settings, loads, runtime?) {
  const entries = [];
  for (const [groupid, load] of loads.entries()) {
    const { jobs } = await runLoad(settings, load, runtime);
    for (const [index, job] of jobs.entries()) {
      const figures = ["read", "write"]
        .filter((op) => job[op].requests > 0)
        .map((op) => {
          const { iops, latencyUs, bytesPerSecond } = job[op];
          return [op, traffic(iops, latencyUs.mean, latencyUs.p99, bytesPerSecond / iops)];
        });
      entries.push(entry(load[index], Object.fromEntries(figures), { groupid }));
    }
  }
  return fioOutput(entries);
}
