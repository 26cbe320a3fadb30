// Where the search starts. A value that no figure speaks of is that of a usual drive.
import { KIB } from "@nandlab/config";
import {
  type Flow,
  fastest,
  flowsOf,
  highest,
  inFlight,
  isLight,
  isMixed,
  isRandomWrite,
  isRead,
  isSmall,
  isStalled,
  isWrite,
  LIMITS,
  type Load,
  lightWritesOf,
  loneFlowsOf,
  rateOf,
} from "./load.js";
import { GAMMA_SHAPE, isFlooded, isIntakeBound, isOverlapping, type Values } from "./unknowns.js";

/** What is settled before the search. */
export interface Shape {
  cell: "tlc" | "qlc";
  pageBytes: number;
  unitBytes: number;
  /** If it is held. */
  channels?: number;
  /** The time of a program, as it is held or usual. */
  programUs: number;
  /** The pages that a plane programs at once. */
  bits: number;
  /** The most planes, over all dies, that leave a small drive enough blocks. */
  mostPlanes: number;
  /** The most that one superblock holds, with blocks of full length. */
  superblockPlanes: number;
}

export const CELLS = {
  tlc: { bits: 3, readUs: 70, programUs: 2500, programRate: 2e9, endurance: 7000 },
  qlc: { bits: 4, readUs: 110, programUs: 6000, programRate: 1.5e9, endurance: 3000 },
};
export const SLOW_READ_SHARE = 0.33;
/** Flash is counted in GiB, so 3.84 TB lie on 4 TiB. */
const USUAL_SPARE = 0.145;
/** The share of the dies' time that GC's reads leave for programs. */
const PROGRAM_SHARE_UNDER_GC = 0.9;
/** Below it, too few reads meet a busy die to show in their p99. */
const LEAST_BUSY_SHARE = 0.02;
/** Of a normal distribution. */
const DEVIATIONS_TO_P99 = 2.326;

/** The spare space at which greedy GC gives this write amplification under uniform writes (Desnoyers, SYSTOR 2012). */
export function spareFor(amplification: number): number {
  const valid = 1 - 1 / amplification;
  return -Math.log(valid) / (1 - valid) - 1;
}

export function amplificationAt(spare: number): number {
  let valid = 0;
  for (let round = 0; round < 2000; round++) valid = Math.exp(-(1 + spare) * (1 - valid));
  return 1 / (1 - valid);
}

const meanOf = (flow: Flow): number => flow.figures.meanUs ?? (1e6 * flow.depth) / flow.iops;

/** What a large write takes longer than a small one, it spends on the link. That is at least half of its time. */
function linkRateOfWrites(loads: readonly Load[]): number {
  const light = lightWritesOf(loads);
  const small = highest(light.filter(isSmall), (flow) => -meanOf(flow));
  if (small === undefined) return 0;
  const rates = light.map(
    (flow) => (1e6 * (flow.bytes - small.bytes)) / Math.max(meanOf(flow) - meanOf(small), meanOf(flow) / 2),
  );
  return Math.max(...rates);
}

function linkRate(loads: readonly Load[]): number {
  // A request also crosses the link within its latency.
  const least = (flow: Flow): number => Math.max(rateOf(flow), (1.2e6 * flow.bytes) / meanOf(flow));
  const most = Math.max(linkRateOfWrites(loads), ...flowsOf(loads, () => true).map(least));
  return fastest(loads, LIMITS.sequentialRead) === undefined ? Math.max(7e9, 1.2 * most) : most;
}

/**
 * The part of a sparse read's mean that it waits for suspensions, where dies are busy for this share of the time. Were those
 * exponential, its p99 would lie ln(100 * share) of them past its own time.
 */
function suspendedUs(flow: Flow, busyShare: number): number {
  const { p99Us = 0 } = flow.figures;
  if (busyShare < LEAST_BUSY_SHARE || p99Us < meanOf(flow)) return 0;
  const suspendUs = (p99Us - meanOf(flow)) / (Math.log(100 * busyShare) - busyShare);
  return Math.min(busyShare * suspendUs, meanOf(flow) / 2);
}

/** Dies under random reads are a closed network of queues: at depth Q, D dies are busy for Q / (Q + D - 1) of the time. */
function readValues(loads: readonly Load[], shape: Shape, link: number, busyShare: (load: Load) => number) {
  const light = flowsOf(loads, (flow) => isRead(flow) && isLight(flow));
  const quickest = highest(light, (flow) => -meanOf(flow));
  const calm = loads.filter((load) => !isMixed(load));
  const single = highest(
    flowsOf(calm, (flow) => light.includes(flow) && isSmall(flow)),
    (flow) => -meanOf(flow),
  );
  const tailUs = single?.figures.p99Us && single.figures.p99Us - meanOf(single);
  const slowUs =
    tailUs === undefined
      ? 12
      : Math.min(Math.max(0.5, tailUs / (1 - SLOW_READ_SHARE)), meanOf(single as Flow));
  const ownUs = (flow: Flow): number =>
    meanOf(flow) - suspendedUs(flow, busyShare(loads.find(({ flows }) => flows.includes(flow)) as Load));
  const latencyUs = quickest ? ownUs(quickest) - (1e6 * quickest.bytes) / link : CELLS[shape.cell].readUs;

  const deep = highest(loneFlowsOf(loads, LIMITS.randomRead), (flow) => flow.depth);
  let dieUs = 0.93 * latencyUs;
  const streamed = ((1.5 * link) / shape.pageBytes) * (dieUs / 1e6);
  const sequential = fastest(loads, LIMITS.sequentialRead);
  let dies = sequential === undefined ? 64 : Math.max(32, streamed);
  if (deep !== undefined) {
    const busy = Math.min((deep.iops * dieUs) / 1e6, 0.8 * deep.depth);
    dies = (busy * (deep.depth - 1)) / (deep.depth - busy);
  }
  // Dies are rounded down, as the controller can take the time that they then lack. Most drives have eight channels.
  dies = Math.min(1.06 * dies, shape.mostPlanes);
  const channels = shape.channels ?? (dies >= 192 ? 16 : ([8, 4, 2].find((count) => dies >= 2 * count) ?? 1));
  const diesPerChannel = Math.max(1, Math.floor(dies / channels));
  if (deep !== undefined) {
    const whole = channels * diesPerChannel;
    dieUs = Math.min(dieUs, (1e6 * whole * deep.depth) / (deep.depth + whole - 1) / deep.iops);
  }
  // Sequential reads that fall well short of the link are held back by the channels.
  const channelRate =
    sequential && rateOf(sequential) < 0.8 * link
      ? rateOf(sequential) / channels
      : Math.max(4e8, (1.5 * link) / channels);
  const transferUs = (1e6 * shape.pageBytes) / channelRate;
  return {
    channels,
    latencyUs,
    values: {
      "device.diesPerChannel": diesPerChannel,
      "device.readUs": Math.max(
        0.3 * dieUs,
        dieUs - SLOW_READ_SHARE * slowUs - (transferUs * 4 * KIB) / shape.pageBytes,
      ),
      "device.slowReadUs": slowUs,
      "device.transferUs": transferUs,
      "controller.readUs": latencyUs - dieUs,
    },
  };
}

/**
 * A write that queues for the intake waits for as many intervals as there are writes in flight, and their sum is nearly normal.
 * A tail that is longer than exponential intervals would give has another cause.
 */
function intervalShapeOf(flow: Flow | undefined): number {
  if (flow?.figures.p99Us === undefined || flow.figures.p99Us <= meanOf(flow)) return GAMMA_SHAPE.off;
  const shape = (DEVIATIONS_TO_P99 / (flow.figures.p99Us / meanOf(flow) - 1)) ** 2 / flow.depth;
  return shape < GAMMA_SHAPE.least ? GAMMA_SHAPE.off : shape;
}

/** Sequential writes give the dies' program rate, and steady random writes then give the spare space. */
function writeValues(loads: readonly Load[], shape: Shape, link: number) {
  const programmed = (flow: Flow): number =>
    (flow.iops * Math.max(flow.bytes, flow.isRandom ? shape.unitBytes : 0)) /
    (flow.isRandom ? PROGRAM_SHARE_UNDER_GC : 1);
  const sequential = fastest(loads, LIMITS.sequentialWrite);
  const random = highest(
    flowsOf(loads, (flow) => isRandomWrite(flow) && !flow.isPaced),
    programmed,
  );
  const spareToProgram = (rate: number): number =>
    sequential ? Math.min(2, spareFor(Math.max(1.02, rateOf(sequential) / rate))) : USUAL_SPARE;
  // Writes at a set rate show no limit, but the drive must keep up with them.
  const paced = flowsOf(loads, isRandomWrite).map((flow) => spareToProgram(1.2 * programmed(flow)));
  const spare = random ? spareToProgram(programmed(random)) : Math.max(USUAL_SPARE, ...paced);
  const cost = (flow: Flow): number => programmed(flow) * (flow.isRandom ? amplificationAt(spare) : 1);
  const needed = Math.max(0, ...flowsOf(loads, isWrite).map(cost));
  const rate = sequential
    ? rateOf(sequential)
    : random
      ? cost(random)
      : Math.max(CELLS[shape.cell].programRate, 1.2 * needed);
  const fixedUs = (flow: Flow): number =>
    Math.max(0.1 * meanOf(flow), meanOf(flow) - (1e6 * flow.bytes) / link);
  const light = highest(lightWritesOf(loads), (flow) => -fixedUs(flow));
  const pair = fastest(loads, isOverlapping);
  const intake = fastest(loads, isIntakeBound);
  const mostIops = Math.max(0, ...flowsOf(loads, isWrite).map(({ iops }) => iops));
  return {
    busyShare: (load: Load): number =>
      Math.min(1, flowsOf([load], isWrite).reduce((sum, flow) => sum + cost(flow), 0) / rate),
    values: {
      "device.programUs": rate,
      "device.overProvisioning": spare,
      "controller.writeUs": light ? fixedUs(light) : 10,
      "controller.writeOverlapUs":
        light && pair ? Math.max(0.05 * fixedUs(light), fixedUs(pair) - fixedUs(light)) : 0,
      "controller.writeIntervalUs": intake ? 1e6 / intake.iops : Math.min(1, 0.5e6 / mostIops),
      "controller.writeIntervalShape": intervalShapeOf(intake),
    },
  };
}

/** A read waits for the writes that are ahead of it in the host. With no such load, the limit holds no load back. */
function commandLimit(loads: readonly Load[], calmUs: number): number {
  const flooded = loads.find(isFlooded);
  const [read, write] = [isRead, isWrite].map((test) => flooded?.flows.find(test));
  if (read && write)
    return Math.min(write.depth, inFlight(write)) - (Math.max(0, meanOf(read) - calmUs) * write.iops) / 1e6;
  const commands = (flow: Flow): number =>
    Math.min(flow.depth, 2 * inFlight(flow)) * Math.ceil(flow.bytes / (128 * KIB));
  return Math.max(256, ...loads.map(({ flows }) => flows.reduce((sum, flow) => sum + commands(flow), 0)));
}

/** The number that gives a program about its time. */
function planesOf(shape: Shape, dies: number, programRate: number): number {
  const wanted = (shape.programUs * programRate) / (1e6 * shape.bits * shape.pageBytes);
  const most = Math.min(1.4 * wanted, shape.mostPlanes, shape.superblockPlanes) / dies;
  return [4, 2].find((planes) => planes <= most) ?? 1;
}

export function closedForms(loads: readonly Load[], shape: Shape): { channels: number; values: Values } {
  const link = linkRate(loads);
  const writes = writeValues(loads, shape, link);
  const reads = readValues(loads, shape, link, writes.busyShare);
  // A sparse read meets a busy die as often as dies are busy, and then waits for a suspension.
  const isSparse = (flow: Flow): boolean => isRead(flow) && isLight(flow);
  const mix = highest(
    loads.filter((load) => isMixed(load) && !isFlooded(load) && load.flows.some(isSparse)),
    (load) => (isStalled(load) ? 0 : writes.busyShare(load)),
  );
  const suspendUs = mix
    ? Math.max(10, (meanOf(mix.flows.find(isSparse) as Flow) - reads.latencyUs) / writes.busyShare(mix))
    : 120;
  return {
    channels: reads.channels,
    values: {
      ...reads.values,
      ...writes.values,
      "device.planes": planesOf(
        shape,
        reads.channels * reads.values["device.diesPerChannel"],
        writes.values["device.programUs"],
      ),
      "controller.suspendUs": suspendUs,
      "controller.suspendShape": 2,
      "controller.maxHoldUs": 100,
      "controller.minRunUs": 100,
      "controller.maxCommands": commandLimit(loads, reads.latencyUs + suspendUs),
      "link.bytesPerSecond": link,
    },
  };
}
