import type { Config, Members, PluginSection } from "@nandlab/config";
import type { PluginLayer, TraceCounts } from "@nandlab/engine";
import { CAUSES, type PARTS } from "@nandlab/engine";

export { CAUSES };

/** A number or null, for members that were once always numbers: programs that take them for one must still compile. */
// biome-ignore lint/suspicious/noExplicitAny: no other type is both assignable to number and comparable with null
type NumberOrNull = any;

/** Counts by why flash was used. `nandlab list figures` defines each cause. */
export type ByCause = Record<Exclude<(typeof CAUSES)[number], "fold">, number> & {
  /** A number. Results of the first releases lack it. */
  fold?: NumberOrNull;
};

/** Microseconds; null where there was no such request. */
export type Latency = Record<"mean" | "p50" | "p99" | "p999" | "p9999" | "max", number | null>;

/** The mean microseconds of each part of some requests' latency; null where there was no such request. */
export type LatencyParts = Record<(typeof PARTS)[number], number | null>;

/** A policy's own counters and ratios. docs/settings.md lists them beside each policy. */
export type LayerResult = Record<string, number | null>;

export interface Warning {
  code: string;
  message: string;
}

/** What one stream of a placement took, in mapping units, and what GC found in its blocks. */
export interface StreamResult {
  stream: number;
  pagesWritten: number;
  pagesMoved: number;
  victims: number;
  victimValidShare: number | null;
}

/** The measured requests of one volume, or of one file. */
export interface TracePart {
  name: string;
  requests: number;
  reads: number;
  writes: number;
  bytesRead: number;
  bytesWritten: number;
  latencyUs: Latency;
  /** These three have their rates over the whole run's time. */
  throughput: Result["throughput"];
  read: Traffic;
  write: Traffic;
}

/** The measured reads, or the writes, of a job, a volume or a file. The rates are null if those took no time. */
export interface Traffic {
  requests: number;
  iops: number | null;
  bytesPerSecond: number | null;
  latencyUs: Latency;
}

/** One job of a job file, with its clones summed. */
export interface JobResult {
  name: string;
  read: Traffic;
  write: Traffic;
}

/** One stretch of the run. A member is null where it does not apply. */
export interface TimelineWindow {
  /** The requests and the simulated seconds from the start of the measurement to the window's end. */
  requests: number;
  seconds: NumberOrNull;
  writeAmplification: number | null;
  throughputBytesPerSecond: number | null;
  meanLatencyUs: number | null;
  bufferHitRatio: number | null;
  mappingHitRatio: number | null;
  hostCacheHitRatio: number | null;
  mappingShare: number | null;
  /** Results of the first releases lack these four. */
  readP99Us?: number | null;
  writeP99Us?: number | null;
  busyShare?: number | null;
  gcShare?: number | null;
  /** On a device with an SLC cache: its fill at the window's end. */
  slcCacheBytes?: number | null;
}

/** What a run measured. docs/results.md gives each member's definition and unit. */
export interface Result {
  schemaVersion: 1;
  version: string;
  config: Config;
  /** The plugins that the run used, if any. `hash` is the SHA-256 of their code. */
  plugins?: { layer: PluginLayer; name: string; hash: string }[];
  trace: TraceCounts;
  host: { pageReads: number; pageWrites: number };
  flash: {
    pageReads: number;
    pagePrograms: number;
    blockErases: number;
    busyUs: number;
    programsByCause: ByCause;
    readsByCause: ByCause;
    erasesByCause: ByCause;
  };
  writeAmplification: number | null;
  pageWriteAmplification: number | null;
  /** Null in a sampled run whose pace the device sets. */
  simulatedSeconds: NumberOrNull;
  throughput: { iops: number | null; bytesPerSecond: number | null };
  latencyUs: Record<"all" | "read" | "write", Latency>;
  /** With `explain`: of all requests, and of the slowest 1%. */
  latencyParts?: Record<"read" | "write", Record<"all" | "tail", LatencyParts>>;
  wear: {
    min: number;
    max: number;
    mean: number;
    stddev: number;
    /** On a device with an SLC cache: the erases after a use as SLC, which the four above leave out. */
    slc?: Record<"min" | "max" | "mean" | "stddev", number>;
    /** These three need `device.endurance`, and are null if the run is too short to tell. */
    lifetimeBytesWritten?: NumberOrNull;
    driveWritesPerDay?: number | null;
    /** At the rate at which the run wrote. Null too if the run has no true time. */
    lifetimeYears?: number | null;
  };
  ftl: Members["ftl"];
  gc: Members["gc"];
  placement: Members["placement"];
  /** One for each stream of the placement. Without one it is empty. */
  streams: StreamResult[];
  wearLeveling: Members["wearLeveling"];
  /** Results of the first releases lack it. */
  slcCache?: Members["slcCache"];
  buffer: Members["buffer"];
  partition: Members["partition"];
  hostCache: Members["hostCache"];
  link: Members["link"];
  controller: Members["controller"];
  distributions: {
    /** The latency that each share of the requests stayed within. */
    latencyUs: { quantiles: number[]; read: number[]; write: number[] };
    /** With `explain`: of the requests between each quantile and the one before it. */
    latencyParts?: { quantiles: number[]; read: LatencyParts[]; write: LatencyParts[] };
    /** How many physical blocks had from `erases` to `erases + step - 1` erases. */
    wear: { step: number; erases: number[]; blocks: number[] };
  };
  timeline: TimelineWindow[];
  /** Each is present if the trace has more than one. */
  volumes?: TracePart[];
  files?: TracePart[];
  /** For a job file: its jobs, in its order. */
  jobs?: JobResult[];
  warnings: Warning[];
}

/** A plugin's counters have names of its own choosing. */
export type ResultWithPlugins = Result & Record<PluginSection, LayerResult>;
