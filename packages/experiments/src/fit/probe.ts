// One load on one drive, shortened to what its figures need. A thread of the pool runs it.
import { largestWhole, MIB, Selection, type Tree } from "@nandlab/config";
import type { JobResult } from "@nandlab/simulator";
import { replayJobs } from "@nandlab/simulator/jobs";
import { type Flow, inFlight, isRead, isSteady, isWrite, type Load, type Metric, rateOf } from "./load.js";

export interface Probe {
  load: Load;
  settings: Tree;
  seconds: number;
  rampSeconds: number;
}

/** For each flow of the load. */
export type Figures = Record<Metric, number>[];

/** A drive that is this much faster than the measured one gets a shorter run. */
const TOO_FAST = 8;
const REQUESTS_FOR_P99 = 4000;
const REQUESTS_FOR_MEAN = 1000;
const REQUESTS_PER_PLACE = 48;
/** The tail of deep reads is that of the longest queue for a die, which changes slowly. */
const TURNS_FOR_P99 = 600;
/** It bounds a run's cost where sparse reads go beside heavy writes. */
const ENOUGH_BYTES = 400 * MIB;

/** The write cache must fill during the ramp, and then count for little. A load within the SLC cache must not fill that. */
export function lengthOf(
  { flows, isInCache }: Load,
  cacheBytes: number,
  longer: number,
  slcBytes = Infinity,
): Pick<Probe, "seconds" | "rampSeconds"> {
  const rate = (some: readonly Flow[]): number => some.reduce((sum, flow) => sum + rateOf(flow), 0);
  const secondsFor = (requests: (flow: Flow) => number): number =>
    Math.max(...flows.map((flow) => requests(flow) / flow.iops));
  const wanted = secondsFor((flow) =>
    Math.max(
      isRead(flow) || flow.figures.p99Us ? REQUESTS_FOR_P99 : REQUESTS_FOR_MEAN,
      isRead(flow) && flow.figures.p99Us ? TURNS_FOR_P99 * inFlight(flow) : 0,
    ),
  );
  const turns = secondsFor((flow) =>
    flow.isPaced ? 0 : REQUESTS_PER_PLACE * Math.min(flow.depth, inFlight(flow)),
  );
  const writes = flows.filter(isWrite);
  const fill = writes.some((flow) => !flow.isPaced) ? cacheBytes / rate(writes) : 0;
  const seconds = Math.max(
    Math.min(wanted, ENOUGH_BYTES / rate(flows)),
    turns,
    4 * fill,
    writes.length > 0 ? 0.1 : 0,
  );
  const scale = Math.min(longer, isInCache ? slcBytes / 2 / rate(writes) / seconds : Infinity);
  return { seconds: scale * seconds, rampSeconds: scale * Math.max(seconds / 8, 1.5 * fill) };
}

export async function runProbe({ load, settings, seconds, rampSeconds }: Probe): Promise<Figures> {
  const given = Selection.strict(settings, {
    "device.age": isSteady(load) ? "steady" : 0,
    ...(load.isInCache && { "device.fill": 0 }),
  });
  const capacity = Math.min(Number(given.value("device.capacity")) || Infinity, largestWhole(given));
  // Sequential jobs start far apart, so that none reads what another has just written.
  const share = MIB * Math.floor(capacity / MIB / load.jobs.reduce((sum, { clones }) => sum + clones, 0));
  let offset = 0;
  const jobs = load.jobs.map((job) => {
    const place = job.isRandom ? {} : { offset, offsetIncrement: share };
    offset += job.clones * share;
    return {
      ...job,
      ...place,
      isTimeBased: true,
      runtimeNs: Math.round(seconds * 1e9),
      rampNs: Math.ceil(rampSeconds * 1e3) * 1e6,
    };
  });
  const limit = Math.ceil(
    TOO_FAST * (seconds + rampSeconds) * load.flows.reduce((sum, { iops }) => sum + iops, 0),
  );
  // Each job leaves out its own ramp. A warm-up of no time keeps a run with no request after the ramps from being refused.
  const selection = given.with({
    "device.capacity": capacity,
    "replay.warmup": "0ns",
    "replay.limit": limit,
  });
  const result = await replayJobs({ jobs, logs: new Map(), includes: [] }, selection, {});
  if (result.trace.requests >= limit)
    return runProbe({
      load: { ...load, flows: load.flows.map((flow) => ({ ...flow, iops: TOO_FAST * flow.iops })) },
      settings,
      seconds: seconds / TOO_FAST,
      rampSeconds: rampSeconds / TOO_FAST,
    });
  return load.flows.map(({ job, op }) => {
    const { requests, latencyUs } = ((result.jobs as JobResult[])[job] as JobResult)[op];
    // The job's own IOPS count the time in which its queue drains, which is too much of a short run. A drive that was sent
    // no request in the run is taken to need all of it for one.
    return {
      iops: (requests || 1) / seconds,
      meanUs: latencyUs.mean || 1e6 * seconds,
      p99Us: latencyUs.p99 || 1e6 * seconds,
    };
  });
}
