// Section 5.1: Tables 1 to 4.
import { GIB, KIB, MIB, type Tree } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import type { Run } from "../../job.js";
import type { Lab } from "../lab.js";
import { type Imitation, IN_RUNS, mixture, type Stream } from "../stand-in.js";

export interface Workload {
  name: string;
  traces: readonly string[];
  capacity: number | "auto";
  /** How many of its requests are replayed, if not all. */
  limit?: number;
}

export const CAPACITY = 20 * GIB;
/** The size at which the thesis gives its figures. */
export const MAIN_SIZE = 32 * MIB;
export const LOGS = { bast: 2048, fast: 128 };
export type Ftl = keyof typeof LOGS;
export const BUFFERS = { fab: "FAB", bplru: "BPLRU", hitstat: "HitStat", "hitstat-adj": "HitStat(adj)" };
export type Buffer = keyof typeof BUFFERS;

/** Table 4: requests and their bytes. A first write is one to an address that was not written before. */
const SEQUENTIAL = { requests: 82_648 + 359_161, bytes: (4545 + 11_686) * MIB, footprint: 4545 * MIB };
const FIRST_WRITES = { requests: 102_174, bytes: 3022 * MIB };
const UPDATES = { requests: 965_426, bytes: 7176 * MIB };
const REQUESTS = SEQUENTIAL.requests + FIRST_WRITES.requests + UPDATES.requests;
export const THESIS_BYTES = SEQUENTIAL.bytes + FIRST_WRITES.bytes + UPDATES.bytes;

/** Skews for the updates. Nine in ten random writes are updates with the first. The second fits the table's counts of updates by sector. */
export const EXPONENTS = { byRequests: 1.2, bySectors: 0.77 };
/** Writes at random overlap, so they need this much more span than they touch. */
const RANDOM_SPAN = 4500 * MIB;
const REPLAYED = 300_000;

/** What Table 4 leaves open. */
export interface Choices {
  exponent?: number;
  /** In place of scattered ones of one size: four in five near the one before, or five sizes of about the same mean. */
  firstWrites?: "clustered" | "varied";
}

function firstWritesOf(stream: Stream, kind: Choices["firstWrites"]): Stream[] {
  if (kind === "clustered")
    return [{ ...stream, generator: "disksim", sequential: 0, local: 0.8, distance: 128 * KIB }];
  if (kind === "varied")
    return [4, 8, 16, 32, 92].map((kib) => ({ ...stream, share: stream.share / 5, size: kib * KIB }));
  return [stream];
}

export function standIn({
  exponent = EXPONENTS.byRequests,
  firstWrites,
}: Choices = {}): Workload & Imitation {
  const streamOf = ({ requests, bytes }: typeof UPDATES) => ({
    share: requests / REQUESTS,
    size: 512 * Math.round(bytes / requests / 512),
  });
  return {
    name: "like the thesis's PC",
    traces: mixture(REQUESTS, [
      ...firstWritesOf({ generator: "uniform", ...streamOf(FIRST_WRITES), span: RANDOM_SPAN }, firstWrites),
      { generator: "zipf", ...streamOf(UPDATES), span: FIRST_WRITES.bytes, exponent },
      { ...IN_RUNS, ...streamOf(SEQUENTIAL), start: RANDOM_SPAN, span: SEQUENTIAL.footprint },
    ]),
    capacity: CAPACITY,
    limit: REPLAYED,
    paper: {
      requests: REQUESTS,
      writeShare: 1,
      meanBytes: THESIS_BYTES / REQUESTS,
      footprintBytes: SEQUENTIAL.footprint + FIRST_WRITES.bytes,
    },
    scale: 1,
  };
}

export function givenWorkloads(lab: Lab): Promise<Workload[]> {
  return Promise.all(
    lab.given.map(async ({ name, trace }) => {
      const traces = [trace];
      const span = await lab.spanBytes({ traces, settings: { preset: "mlc", "trace.addresses": "exact" } });
      return { name, traces, capacity: span > CAPACITY ? "auto" : CAPACITY };
    }),
  );
}

/** Table 6's counts show that all of FAST's logs are random ones, and that it made no partial merge. */
export function ftlOf(type: Ftl, logs = LOGS[type]): Tree {
  return type === "bast"
    ? { type, logBlocks: logs, chains: true }
    : { type, logBlocks: logs + 1, sequentialLog: false };
}

export function runOf({ traces, capacity, limit }: Workload, ftl: Tree, buffer: Tree): Run {
  return { traces, settings: { preset: "mlc", device: { capacity }, replay: { limit }, ftl, buffer } };
}

/** With the thesis's 32 MB and logs. */
export function mainRun(workload: Workload, ftl: Ftl, type: Buffer, padding?: number | "model"): Run {
  // The model is HitStat's default, and that run is shared between the experiments.
  const isDefault = padding === undefined || (type === "hitstat" && padding === "model");
  return runOf(workload, ftlOf(ftl), { type, size: MAIN_SIZE, ...(!isDefault && { padding }) });
}

/** Section 5.3: bytes written, over the time of programs and erases. */
export function throughput(result: Result): number {
  return result.buffer.writeBytesPerSecond ?? Number.NaN;
}

/** The thesis's elapsed time, for each GiB written, so that traces of any length compare. */
export const secondsAGib = (result: Result): number => GIB / throughput(result);
