// Section 5.1. Table 3's device and the paper's cache size are nandlab's defaults.
import { GIB, KIB, MIB, type Tree } from "@nandlab/config";
import type { Run } from "../../job.js";
import type { Lab } from "../lab.js";
import { factsOf, type Imitation, IN_RUNS, mixture } from "../stand-in.js";

export type Family = "Financial" | "MSR";
export type Kind = keyof typeof TABLE_4;

export interface Workload {
  name: string;
  traces: readonly string[];
  family: Family;
  /** Which of the paper's four it is, if that is known. */
  kind?: Kind;
  capacity: number;
  /** The device's state at the start, and how the trace is laid on it. */
  settings: Tree;
  /** S-FTL's settings, where they are not its defaults. */
  sftl?: Tree;
}

export const PAGE_BYTES = 4 * KIB;
const FINANCIAL = { family: "Financial", capacity: 512 * MIB } as const;
const MSR = { family: "MSR", capacity: 16 * GIB } as const;

/**
 * The paper's table, with the shares of reads and of writes that are sequential. It has no request counts or
 * footprints. The Financial counts are those of the UMass files, and MSR's figures those of ts_0 and src2_0 in
 * results/dataset_inventory.csv of github.com/sanathkoushik/SmartGC-AI-Driven-Garbage-Collection-for-Log-Structured-File-Systems.
 */
export const TABLE_4 = {
  financial1: {
    ...FINANCIAL,
    name: "Financial1",
    writeShare: 0.779,
    kib: 3.5,
    inRuns: [0.015, 0.018],
    requests: 5_334_987,
    pages: undefined,
  },
  financial2: {
    ...FINANCIAL,
    name: "Financial2",
    writeShare: 0.18,
    kib: 2.4,
    inRuns: [0.008, 0.005],
    requests: 3_699_194,
    pages: undefined,
  },
  "msr-ts": {
    ...MSR,
    name: "MSR-ts",
    writeShare: 0.824,
    kib: 9,
    inRuns: [0.472, 0.06],
    requests: 1_801_734,
    pages: 239_289,
  },
  "msr-src": {
    ...MSR,
    name: "MSR-src",
    writeShare: 0.887,
    kib: 7.2,
    inRuns: [0.226, 0.071],
    requests: 1_557_814,
    pages: 187_918,
  },
} as const;
export const KINDS = Object.keys(TABLE_4) as Kind[];

/** Of every trace's length, and of MSR's device and footprint. A smaller Financial device would have too small a cache. */
const SCALE = 1 / 8;
/** The paper gives no skew. This is the generator's default. */
const EXPONENT = 0.99;
/** Between the mean requests of the Financial traces and those of MSR's. */
const LARGE_REQUEST_BYTES = 5 * KIB;

/** What the paper leaves open. */
export interface Choices {
  /** In place of FlashSim's: a full device with no warm-up, or for the Financial traces a full and aged one with it. */
  start?: "cold" | "aged";
  /** Lay the Financial traces' hot pages side by side, and scatter MSR's. */
  swapsLocality?: boolean;
  /** Give the Financial traces requests of one whole page. */
  isAligned?: boolean;
  /** Scatter the hot pages over the whole device. */
  isSpread?: boolean;
  exponent?: number;
  gapUs?: number;
  sftl?: Tree;
}

/** FlashSim starts empty, replays the whole trace as writes, and resets its counters (its warmFlash). */
export function warmedUp(requests: number, isAged = false): Tree {
  const device = isAged ? { fill: 1, age: 1 } : { fill: 0 };
  return { device, replay: { repeat: 2, warmup: requests, firstPassWrites: true } };
}

export function standIn(kind: Kind, choices: Choices = {}): Workload & Imitation {
  const { start, swapsLocality = false, isAligned, isSpread, exponent = EXPONENT, gapUs, sftl } = choices;
  const { name, family, capacity, writeShare, kib, inRuns, requests, pages } = TABLE_4[kind];
  const isFinancial = pages === undefined;
  const scale = isFinancial ? 1 : SCALE;
  const count = Math.round(requests * SCALE);
  const footprintBytes = pages && pages * PAGE_BYTES;
  const common = {
    size: isAligned && isFinancial ? PAGE_BYTES : (Math.round(2 * kib) * KIB) / 2,
    span: Math.round((isSpread ? capacity : (footprintBytes ?? capacity)) * scale),
  };
  const runWrites = writeShare * inRuns[1];
  const inRun = (1 - writeShare) * inRuns[0] + runWrites;
  const random = { share: 1 - inRun, writeShare: (writeShare - runWrites) / (1 - inRun), exponent };
  // Section 5.2.1: spatial locality is weak in the Financial traces, and strong in MSR's.
  const scatter = isSpread || isFinancial !== swapsLocality;
  const traces = mixture(
    count,
    [
      { generator: "zipf", ...common, ...random, scatter },
      { ...IN_RUNS, ...common, share: inRun, writeShare: runWrites / inRun },
    ],
    gapUs,
  );
  return {
    name: `like ${name}`,
    traces,
    family,
    kind,
    capacity: capacity * scale,
    settings: start === "cold" ? {} : warmedUp(count, start === "aged" && isFinancial),
    sftl,
    paper: { requests, writeShare, meanBytes: kib * KIB, footprintBytes },
    scale,
  };
}

export const standIns = (choices?: Choices, family?: Family): (Workload & Imitation)[] =>
  KINDS.map((kind) => standIn(kind, choices)).filter((one) => family === undefined || one.family === family);

/** A named workload has the paper's capacity, which its volumes share and its addresses wrap around. */
export function givenWorkloads(lab: Lab): Promise<Workload[]> {
  return Promise.all(
    lab.given.map(async ({ name, trace, kind: named }) => {
      const kind = named as Kind | undefined;
      const placement = kind === undefined ? {} : { trace: { volumes: "merge", addresses: "wrap" } };
      const run = {
        traces: [trace],
        settings: kind === undefined ? {} : { ...placement, device: { capacity: TABLE_4[kind].capacity } },
      };
      const inspection = await lab.inspect(run);
      const bySize: Family = factsOf(inspection).meanBytes > LARGE_REQUEST_BYTES ? "MSR" : "Financial";
      const { family, capacity } = kind === undefined ? { family: bySize, capacity: 0 } : TABLE_4[kind];
      const settings = { ...placement, ...warmedUp(inspection.trace.requests) };
      return { name, traces: run.traces, family, kind, capacity, settings };
    }),
  );
}

/** A capacity of 0 is fitted to the trace. */
export function runOf({ traces, capacity, settings, sftl }: Workload, asked: Tree): Run {
  const ftl = asked.type === "sftl" ? { ...asked, ...sftl } : asked;
  return { traces, settings: { ...settings, "device.capacity": capacity || "auto", ftl } };
}
