// The settings that a fit may move, and what in the input decides each.
import { KIB } from "@nandlab/config";
import {
  type Flow,
  fastest,
  flowsOf,
  has,
  inFlight,
  isLight,
  isMixed,
  isRandomWrite,
  isRead,
  isSmall,
  isSteady,
  isStreaming,
  isWrite,
  LIMITS,
  type Load,
  lightWritesOf,
  loneFlowsOf,
} from "./load.js";

export interface Unknown {
  least: number;
  most: number;
  isWhole?: boolean;
  /** The search is over logarithms, so this end of the range stands for a setting of 0, which turns a rule off. */
  off?: number;
  /** How far the truth may lie from the closed form, as a natural logarithm. */
  doubt: number;
  /** The step that shows its effect above a short run's noise, likewise. */
  step: number;
  /** The loads whose figures it moves. No other is run again when it changes. */
  moves(load: Load): boolean;
  isDecidedBy(loads: readonly Load[]): boolean;
  /** Loads that depend on it, but that other values could meet as well. It is then fitted, and named as not decided. */
  isHintedBy?(loads: readonly Load[]): boolean;
  /** The load that decides it. */
  needs: string;
}

const some = (test: (flow: Flow) => boolean) => (loads: readonly Load[]) => flowsOf(loads, test).length > 0;
const someLone = (test: (flow: Flow) => boolean) => (loads: readonly Load[]) =>
  loneFlowsOf(loads, test).length > 0;
const reads = (load: Load): boolean => has(load, isRead);
const writes = (load: Load): boolean => has(load, isWrite);
const isTimed = (flow: Flow): boolean =>
  flow.figures.meanUs !== undefined || (!flow.isPaced && flow.depth <= 2);
const hasTail = (flow: Flow): boolean => isRead(flow) && flow.figures.p99Us !== undefined;
const isDeepRead = (flow: Flow): boolean => isRead(flow) && !flow.isPaced && flow.depth >= 4;
const isBusyMix = (load: Load): boolean =>
  isMixed(load) && has(load, (flow) => isDeepRead(flow) && isTimed(flow));
const usesIntake = (load: Load): boolean =>
  !isSteady(load) && has(load, (flow) => isWrite(flow) && isSmall(flow));
const timesReads = some((flow) => isRead(flow) && isTimed(flow));

/** Small writes that the controller's intake holds back, and not the flash. */
export const isIntakeBound = (flow: Flow): boolean =>
  isWrite(flow) && isSmall(flow) && !flow.isRandom && !flow.isPaced && flow.depth >= 4;

/** Small writes that meet each other in the intake, and do not queue for it. */
export const isOverlapping = (flow: Flow): boolean =>
  isWrite(flow) && isSmall(flow) && !flow.isRandom && !flow.isPaced && flow.depth > 1 && flow.depth < 4;

/** Sparse reads beside more writes than the drive takes in at once. */
export const isFlooded = (load: Load): boolean =>
  has(load, (flow) => isWrite(flow) && !flow.isPaced && inFlight(flow) >= 100) &&
  has(load, (flow) => isRead(flow) && inFlight(flow) < 32 && flow.figures.meanUs !== undefined);

const SINGLE_READS = "4 KiB random reads at depth 1";
const BESIDE_WRITES = "4 KiB random reads at depth 1, beside writes at a set rate";
const DEEP_SMALL_WRITES = "4 KiB sequential writes at depth 32";
/** The greater it is, the nearer a random time comes to a fixed one. */
export const GAMMA_SHAPE = { least: 1, most: 16, off: 16, isWhole: true, doubt: 1.5, step: 0.4 };
const HOLD = {
  doubt: 1.5,
  step: 0.4,
  moves: isBusyMix,
  isHintedBy: (loads: readonly Load[]) => loads.some(isBusyMix),
  // The rule shows only where reads queue for one die.
  isDecidedBy: (loads: readonly Load[]) =>
    some((flow) => isRead(flow) && inFlight(flow) >= 12)(loads.filter(isBusyMix)),
  needs: "4 KiB random reads at depth 32, beside writes",
};

export const UNKNOWNS = {
  "device.diesPerChannel": {
    least: 1,
    most: 64,
    isWhole: true,
    doubt: 0.7,
    step: 0.1,
    moves: reads,
    isDecidedBy: someLone(LIMITS.randomRead),
    needs: "4 KiB random reads at depth 256",
  },
  /** A die reads its planes at once, so they shorten a large read. */
  "device.planes": {
    least: 1,
    most: 4,
    isWhole: true,
    doubt: 0.4,
    step: 0.4,
    moves: (load) => has(load, (flow) => !isSmall(flow)),
    isDecidedBy: someLone((flow) => isRead(flow) && flow.bytes >= 64 * KIB && isLight(flow)),
    needs: "128 KiB random reads at depth 1",
  },
  "device.readUs": {
    least: 1,
    most: 1e5,
    doubt: 0.7,
    step: 0.08,
    moves: reads,
    isDecidedBy: (loads) => timesReads(loads) || someLone(LIMITS.randomRead)(loads),
    needs: SINGLE_READS,
  },
  "device.slowReadUs": {
    least: 0.1,
    most: 1e4,
    doubt: 1.5,
    step: 0.3,
    moves: reads,
    isDecidedBy: (loads) =>
      some((flow) => hasTail(flow) && isLight(flow))(loads.filter((load) => !writes(load))),
    needs: `${SINGLE_READS}, with their p99`,
  },
  "device.transferUs": {
    least: 1,
    most: 1e4,
    doubt: 0.7,
    step: 0.15,
    moves: (load) => !isSteady(load),
    isHintedBy: some((flow) => isRead(flow) && !isSmall(flow) && isTimed(flow)),
    isDecidedBy: some((flow) => isRead(flow) && !isSmall(flow) && isTimed(flow) && isLight(flow)),
    needs: "16 KiB random reads at depth 1",
  },
  /** It is searched as the bytes a second that all dies program, which a change of their number leaves alone. */
  "device.programUs": {
    least: 1e5,
    most: 1e11,
    doubt: 1,
    step: 0.08,
    moves: writes,
    isDecidedBy: some((flow) => isWrite(flow) && !flow.isPaced && (isStreaming(flow) || flow.isRandom)),
    needs: "128 KiB sequential writes at depth 32",
  },
  "device.overProvisioning": {
    least: 0.03,
    most: 2,
    doubt: 1,
    step: 0.12,
    moves: isSteady,
    isDecidedBy: (loads) =>
      fastest(loads, LIMITS.sequentialWrite) !== undefined &&
      some((flow) => isRandomWrite(flow) && !flow.isPaced)(loads),
    needs: "steady 4 KiB random writes at depth 32, and sequential writes",
  },
  "controller.readUs": {
    least: 0.2,
    most: 1e5,
    doubt: 1.2,
    step: 0.3,
    moves: (load) => has(load, (flow) => isRead(flow) && isTimed(flow)),
    isDecidedBy: (loads) => timesReads(loads) && someLone(LIMITS.randomRead)(loads),
    needs: "4 KiB random reads at depths 1 and 256",
  },
  "controller.writeUs": {
    least: 0.1,
    most: 1e5,
    doubt: 1,
    step: 0.1,
    moves: (load) => has(load, (flow) => isWrite(flow) && (inFlight(flow) < 16 || flow.isPaced)),
    isDecidedBy: (loads) => lightWritesOf(loads).some(isTimed),
    needs: "4 KiB sequential writes at depth 1",
  },
  "controller.writeIntervalUs": {
    least: 0.05,
    most: 1e4,
    doubt: 1,
    step: 0.1,
    moves: usesIntake,
    isDecidedBy: someLone(isIntakeBound),
    needs: DEEP_SMALL_WRITES,
  },
  "controller.writeIntervalShape": {
    ...GAMMA_SHAPE,
    moves: usesIntake,
    isDecidedBy: someLone((flow) => isIntakeBound(flow) && flow.figures.p99Us !== undefined),
    needs: `${DEEP_SMALL_WRITES}, with their p99`,
  },
  "controller.writeOverlapUs": {
    least: 0.01,
    off: 0.01,
    most: 1e4,
    doubt: 1.5,
    step: 0.4,
    moves: (load) => !isSteady(load) && has(load, isOverlapping),
    isDecidedBy: (loads) =>
      someLone(isOverlapping)(loads) && someLone((flow) => isWrite(flow) && flow.depth === 1)(loads),
    needs: "4 KiB sequential writes at depths 1 and 2",
  },
  "controller.suspendUs": {
    least: 1,
    most: 2e4,
    doubt: 1.2,
    step: 0.15,
    moves: isMixed,
    isDecidedBy: (loads) => timesReads(loads.filter(isMixed)),
    needs: BESIDE_WRITES,
  },
  "controller.suspendShape": {
    ...GAMMA_SHAPE,
    moves: isMixed,
    isDecidedBy: (loads) => some(hasTail)(loads.filter(isMixed)),
    needs: `${BESIDE_WRITES}, with their p99`,
  },
  "controller.maxHoldUs": { least: 10, most: 1e5, off: 1e5, ...HOLD },
  "controller.minRunUs": { least: 1, most: 1e4, off: 1, ...HOLD },
  "controller.maxCommands": {
    least: 32,
    most: 65_536,
    isWhole: true,
    doubt: 1,
    step: 0.03,
    moves: (load) => load.flows.reduce((sum, flow) => sum + inFlight(flow), 0) >= 100,
    isDecidedBy: (loads) => loads.some(isFlooded),
    needs: "sparse reads beside 4 KiB random writes at depth 512",
  },
  "link.bytesPerSecond": {
    least: 1e6,
    most: 1e11,
    doubt: 1,
    step: 0.06,
    moves: (load) => !isSteady(load),
    isDecidedBy: someLone(LIMITS.sequentialRead),
    needs: "128 KiB sequential reads at depth 32",
  },
} satisfies Record<string, Unknown>;

export type Key = keyof typeof UNKNOWNS;
export type Values = Record<Key, number>;
/** Rules that a drive may lack altogether. No slope leads there, so the search tries turning each set off. */
export const OPTIONAL_RULES = [
  ["controller.maxHoldUs", "controller.minRunUs", "controller.suspendShape"],
  ["controller.maxHoldUs", "controller.minRunUs"],
  ["controller.suspendShape"],
] as const;
export const KEYS = Object.keys(UNKNOWNS) as Key[];

/** Whether the loads say anything of an unknown. */
export function isShownBy(key: Key, loads: readonly Load[]): boolean {
  const { isDecidedBy, isHintedBy = isDecidedBy }: Unknown = UNKNOWNS[key];
  return isHintedBy(loads);
}
