// A load that a drive was given, and the figures that it gave. It is plain data, which crosses threads.
import { KIB } from "@nandlab/config";
import { type Job, jobsOf, sectionsOfMaps } from "@nandlab/trace/jobs";

export const METRICS = ["iops", "meanUs", "p99Us"] as const;
export type Metric = (typeof METRICS)[number];

/** The reads or the writes of one job, with its clones summed. */
export interface Flow {
  /** The job's place in its load. */
  job: number;
  op: "read" | "write";
  /** Of a mean request. */
  bytes: number;
  isRandom: boolean;
  /** The most requests that can be in flight. */
  depth: number;
  iops: number;
  /** Whether the job set the pace, and not the drive. Its IOPS are then no figure. */
  isPaced: boolean;
  figures: Partial<Record<Metric, number>>;
}

/** Jobs that ran together. */
export interface Load {
  name: string;
  isFromSheet: boolean;
  /** It wrote to an erased drive, within the SLC cache. */
  isInCache?: boolean;
  jobs: Job[];
  flows: Flow[];
}

export type JobOptions = Readonly<Record<string, string | number>>;

/** Every job covers the one drive, and draws its addresses independently. */
export function jobOnDrive(options: JobOptions, place: string): Job {
  const sections = sectionsOfMaps([{ ...options, filename: "/dev/drive", norandommap: 1 }], place);
  for (const option of sections.flatMap((section) => section.options)) option.place = place;
  return jobsOf(sections)[0] as Job;
}

export const rateOf = (flow: Flow): number => flow.iops * flow.bytes;
export const isRead = (flow: Flow): boolean => flow.op === "read";
export const isWrite = (flow: Flow): boolean => flow.op === "write";
export const isSmall = (flow: Flow): boolean => flow.bytes <= 8 * KIB;
export const isRandomWrite = (flow: Flow): boolean => isWrite(flow) && flow.isRandom;

/** By Little's law, where the latency is known. */
export function inFlight({ iops, figures, depth }: Flow): number {
  return figures.meanUs === undefined ? depth : (iops * figures.meanUs) / 1e6;
}

/** Its requests hardly meet each other, so its latency shows the drive's fixed times. */
export const isLight = (flow: Flow): boolean => inFlight(flow) <= 2.5;

/** It keeps enough data in flight to reach a limit on bytes a second. */
export const isStreaming = (flow: Flow): boolean =>
  !flow.isPaced && !isSmall(flow) && flow.depth * flow.bytes >= (isRead(flow) ? 1024 : 128) * KIB;

export const has = ({ flows }: Load, test: (flow: Flow) => boolean): boolean => flows.some(test);
export const isMixed = (load: Load): boolean => has(load, isRead) && has(load, isWrite);
/** Random writes are taken as measured in steady state, and any other load on a drive that was filled in order. */
export const isSteady = (load: Load): boolean => !load.isInCache && has(load, isRandomWrite);

/** Writes stalled below the drive's limit, which the model lacks, and some reads were caught in the stalls. */
export function isStalled({ flows }: Load): boolean {
  const stallUs = flows.find((flow) => isWrite(flow) && flow.isPaced)?.figures.p99Us ?? 0;
  return flows
    .filter(isRead)
    .some(({ figures: { meanUs = Infinity, p99Us = 0 } }) => p99Us > 10 * meanUs && stallUs > p99Us);
}

export function flowsOf(loads: readonly Load[], test: (flow: Flow) => boolean): Flow[] {
  return loads.flatMap(({ flows }) => flows.filter(test));
}

/** The flows that have the drive to themselves, or nearly so. */
export function loneFlowsOf(loads: readonly Load[], test: (flow: Flow) => boolean): Flow[] {
  return loads.flatMap(({ flows }) => {
    const total = flows.reduce((sum, flow) => sum + rateOf(flow), 0);
    return flows.filter((flow) => test(flow) && rateOf(flow) >= 0.9 * total);
  });
}

export function highest<Item>(items: readonly Item[], score: (item: Item) => number): Item | undefined {
  return items.toSorted((one, other) => score(other) - score(one))[0];
}

export function fastest(loads: readonly Load[], test: (flow: Flow) => boolean): Flow | undefined {
  return highest(loneFlowsOf(loads, test), rateOf);
}

/** One write at a time can keep the flash busy too. Its latency then shows that limit, and not the fixed times. */
export function lightWritesOf(loads: readonly Load[]): Flow[] {
  const writes = flowsOf(loads, isWrite);
  const isAtLimit = (flow: Flow): boolean =>
    writes.some(
      (deep) =>
        deep.isRandom === flow.isRandom &&
        !deep.isPaced &&
        !isLight(deep) &&
        Math.abs(rateOf(flow) / rateOf(deep) - 1) < 0.05,
    );
  return writes.filter((flow) => isLight(flow) && (flow.isPaced || !isAtLimit(flow)));
}

/** The flows that show the drive's four limits, which a data sheet states too. */
export const LIMITS = {
  sequentialRead: (flow: Flow) => isRead(flow) && isStreaming(flow),
  sequentialWrite: (flow: Flow) => isWrite(flow) && !flow.isRandom && isStreaming(flow),
  randomRead: (flow: Flow) =>
    isRead(flow) && flow.isRandom && isSmall(flow) && !flow.isPaced && flow.depth >= 8,
  randomWrite: (flow: Flow) => isRandomWrite(flow) && !flow.isPaced && flow.depth >= 8,
};
