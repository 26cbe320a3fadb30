// The workloads of Table V, and the share of the paper's device that each gets.
import { GIB, KIB, type Tree } from "@nandlab/config";
import type { Lab } from "../lab.js";
import { type Imitation, mixture, type Stream } from "../stand-in.js";
import type { Workload } from "../workloads.js";

export interface Scaled {
  name: string;
  traces: readonly string[];
  /** Which of the paper's four it is, if that is known. */
  kind?: Kind;
  /** Multiplies the paper's capacity and DRAM. */
  sizeScale: number;
  /** Multiplies the paper's tuning interval. */
  intervalScale: number;
  /** What reading it needs, by dotted name. */
  settings?: Tree;
}

/** Pairs are of reads and of writes. */
export const TABLE_V = {
  sysmark: { name: "SYSmark", kib: [13.6, 20], writeShare: 0.67, workingSetGib: [0.11, 0.24] },
  pc: { name: "PC", kib: [20, 13.4], writeShare: 0.763, workingSetGib: [5.82, 8.45] },
  financial: { name: "Financial", kib: [2.3, 3.6], writeShare: 0.526, workingSetGib: [0.45, 0.5] },
  "tpc-c": { name: "TPC-C", kib: [2.2, 2.1], writeShare: 0.186, workingSetGib: [8.04, 4.45] },
} as const;
export type Kind = keyof typeof TABLE_V;
export const KINDS = Object.keys(TABLE_V) as Kind[];

export const CAPACITY = 64 * GIB;
export const FAST_SPARE = 0.1;
const SIZE_SCALE = 1 / 64;
/** Below this, the smaller DRAM would hold fewer than 16 pages. */
const LEAST_SIZE_SCALE = 1 / 256;
const intervalScaleAt = (sizeScale: number): number => (sizeScale < 1 ? 1 / 10 : 1);
const PAGE_BYTES = 2 * KIB;

/**
 * The paper gives no lengths or skews. Each stand-in writes about four times or more what FAST's logs can hold. TPC-C has
 * "low temporal locality" (section IV-B). `reach` is the share of their span that so many requests touch.
 */
const CHOICES = {
  sysmark: { requests: 80_000, generator: "zipf", reach: 1 },
  pc: { requests: 160_000, generator: "zipf", reach: 0.9 },
  financial: { requests: 400_000, generator: "zipf", reach: 1 },
  "tpc-c": { requests: 1_000_000, generator: "hot-cold", reach: 1 },
} as const;

/** Two streams of whole pages, whose mean request is `meanBytes`. */
function inWholePages(meanBytes: number, stream: Stream): Stream[] {
  const pages = Math.floor(meanBytes / PAGE_BYTES);
  const longer = meanBytes / PAGE_BYTES - pages;
  return [1 - longer, longer]
    .map((share, more) => ({ ...stream, share: share * stream.share, size: (pages + more) * PAGE_BYTES }))
    .filter(({ share }) => share > 0);
}

/** How an experiment departs from a stand-in. */
interface Departure {
  sizeScale?: number;
  /** Multiplies the working sets. */
  spread?: number;
  requests?: number;
}

export function standIn(kind: Kind, departure: Departure = {}): Scaled & Imitation {
  const { name, kib, writeShare, workingSetGib } = TABLE_V[kind];
  const { generator, reach } = CHOICES[kind];
  const { sizeScale = SIZE_SCALE, spread = 1, requests = CHOICES[kind].requests } = departure;
  const streams = ([0, 1] as const).flatMap((writes) =>
    inWholePages(kib[writes] * KIB, {
      generator,
      share: writes ? writeShare : 1 - writeShare,
      writeShare: writes,
      span: Math.round((workingSetGib[writes] * GIB * sizeScale * spread) / reach),
    }),
  );
  const meanBytes = ((1 - writeShare) * kib[0] + writeShare * kib[1]) * KIB;
  return {
    name: `like ${name}`,
    traces: mixture(requests, streams),
    kind,
    sizeScale,
    intervalScale: intervalScaleAt(sizeScale),
    // The smaller working set is taken to lie within the larger.
    paper: { writeShare, meanBytes, footprintBytes: Math.max(...workingSetGib) * GIB },
    scale: sizeScale,
  };
}

/**
 * A real trace gets the least device that holds it, in halves or doubles of the paper's. One of the paper's own keeps
 * the paper's device, if it writes enough to fill FAST's logs there.
 */
export async function scaled(lab: Lab, workload: Workload & { settings?: Tree }): Promise<Scaled> {
  const { name, trace, kind } = workload;
  const settings = { ...workload.settings, "trace.addresses": "compact" };
  const run = { traces: [trace], settings };
  const isWhole = kind !== undefined && (await lab.inspect(run)).trace.bytesWritten > FAST_SPARE * CAPACITY;
  const needed = Math.max(isWhole ? 1 : LEAST_SIZE_SCALE, (await lab.spanBytes(run)) / CAPACITY);
  const sizeScale = 2 ** Math.ceil(Math.log2(needed));
  return {
    ...run,
    name,
    kind: kind as Kind | undefined,
    sizeScale,
    intervalScale: intervalScaleAt(sizeScale),
  };
}
