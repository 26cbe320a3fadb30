// What in a run would mislead someone who read only its figures.
import { formatCount } from "@nandlab/config";
import { asFlags, isAged } from "./advice.js";
import { repeatedRequests, unsoundGc } from "./gc-warnings.js";
import { heldWrites, unfoldedWrites } from "./held-writes.js";
import type { Interval } from "./interval.js";
import type { Warning } from "./result.js";
import type { RunFacts } from "./run-facts.js";

/** A queue counts as growing when it ends longer than this share of the trace, and than this many requests. */
const BACKLOG_SHARE = 0.02;
const BACKLOG_REQUESTS = 50;
/** Waiting makes the latency when that is this many times the work of a request, and of a program. */
const WAITING_FACTOR = 10;
const USUAL_QUEUE_DEPTH = 32;
/** Reads that take this many times the flash reads of data in order owe their latency to the starting state. */
const SCATTERED_FACTOR = 1.5;
/** The loads at which real drives' tails are matched keep the dies less busy than this (docs/validation.md). */
const NEAR_LIMIT_SHARE = 0.9;
/** Fewer requests have no slowest 1%. */
const TAIL_REQUESTS = 100;
/** The engine's clock is a float of nanoseconds, whose steps pass 16 ns here, after 4.6 years. */
const PRECISE_NS = 2 ** 57;

/** Advice for a run whose clock should not set the pace. */
function closedLoop(run: Interval): string {
  const depth = { "replay.queueDepth": Math.min(run.geometry.dies, USUAL_QUEUE_DEPTH) };
  return asFlags(run.value("replay.speed") === 1 ? depth : { ...depth, "replay.speed": 1 });
}

/** How the queue shows itself, if it is what makes the latency: it grows to the end, or it is long in bursts. */
function queueing(run: Interval): string | undefined {
  const rounded = (value: number): number => Number(value.toPrecision(3));
  const backlogSeconds = (run.count("time.lastEndNs") - run.count("time.lastArrivalNs")) / 1e9;
  if (run.count("controller.stalls") > 0) return "the queue passed what the simulator keeps in flight";
  const share = backlogSeconds / run.simulatedSeconds;
  if (share > BACKLOG_SHARE && share * run.requests > BACKLOG_REQUESTS)
    return `the queue ends ${rounded(backlogSeconds)} s long`;
  const latencyUs = run.count("time.totalLatencyNs") / 1000 / run.requests;
  const workUs = (run.flash.busyUs + (run.member("link", "transmissionUs") ?? 0)) / run.requests;
  if (!(workUs > 0 && latencyUs > WAITING_FACTOR * Math.max(workUs, run.number("device.programUs"))))
    return undefined;
  return `the mean request takes ${rounded(latencyUs / 1000)} ms for ${rounded(workUs / 1000)} ms of work`;
}

function overloaded({ run, isClosedLoop }: RunFacts): Warning | undefined {
  const sign = isClosedLoop || run.value("replay.queueDepth") !== undefined ? undefined : queueing(run);
  if (sign === undefined) return undefined;
  const message =
    `The device is overloaded: requests arrive faster than it serves them, and ${sign}, so latency measures ` +
    `waiting. Use ${closedLoop(run)} to replay closed-loop. Or add dies with device.channels, or check trace.timeUnit.`;
  return { code: "overloaded", message };
}

/** Only a device with random suspensions sets out to give a real drive's tail. */
function nearLimit(run: Interval): Warning | undefined {
  const busy = run.flash.busyUs / 1e6 / run.geometry.dies / run.simulatedSeconds;
  const hasTail = run.value("controller.suspendShape") && run.requests >= TAIL_REQUESTS;
  if (!hasTail || !(busy >= NEAR_LIMIT_SHARE)) return undefined;
  const message =
    `The drive is near its limit, with its dies ${Math.min(100, Math.round(100 * busy))}% busy. Throughput holds there, but tail latency ` +
    "is not validated: real drives' p99 can be over twice as high. For a tail to rely on, lower the load's rate or queue depth " +
    `until the dies are under ${100 * NEAR_LIMIT_SHARE}% busy.`;
  return { code: "near-limit", message };
}

function impreciseTimes(run: Interval): Warning | undefined {
  if (run.count("time.lastEndNs") < PRECISE_NS) return undefined;
  const message =
    "The trace's clock runs for years, and so far from its start latencies are rounded. Check trace.timeUnit, " +
    `look for a stray time or for files on different clocks, or use ${closedLoop(run)} to replay without the clock.`;
  return { code: "imprecise-times", message };
}

function unwrittenReads(run: Interval): Warning | undefined {
  const reads = run.count("ftl.unwrittenReads");
  if (reads === 0) return undefined;
  const remedy = run.number("device.fill") < 1 ? " Use --set device.fill=1 to give every page data." : "";
  const message = `${formatCount(reads)} reads were of pages never written, or trimmed, and cost no flash time.${remedy}`;
  return { code: "unwritten-reads", message };
}

/** A steady start scatters every page, so a read of data that the trace never wrote takes a flash read for each unit. */
function scatteredReads(run: Interval): Warning | undefined {
  const { unitsPerFlashPage } = run.geometry;
  const [units, reads] = [run.count("host.pageReads"), run.count("trace.reads")];
  const inOrder = reads + (units - reads) / unitsPerFlashPage;
  const factor = run.flash.readsByCause.host / inOrder;
  if (!isAged(run.value("device.age")) || unitsPerFlashPage === 1 || !(factor > SCATTERED_FACTOR))
    return undefined;
  const message =
    `The reads took ${factor.toFixed(1)} times the flash reads that data written in order needs, which raises their latency. An aged ` +
    "device holds the data from before the trace as random writes leave it. If that data was written in order, use --set device.age=0 " +
    "for the reads' latency.";
  return { code: "scattered-reads", message };
}

function destroyedData(run: Interval): Warning | undefined {
  const sectors = run.count("hostCache.destroyedSectors");
  if (sectors === 0) return undefined;
  const message =
    `Padding put zeros on ${formatCount(sectors)} sectors that held data, which would corrupt a real disk. ` +
    "Use --set hostCache.padding=unwritten to pad only where no data is.";
  return { code: "destroyed-data", message };
}

function invalidHandles(run: Interval): Warning | undefined {
  const writes = run.count("placement.invalidHandleWrites");
  if (writes === 0) return undefined;
  const message =
    `${formatCount(writes)} writes named a handle above ${run.number("placement.handles") - 1}, the device's ` +
    "highest, and were given handle 0. Raise placement.handles.";
  return { code: "invalid-handles", message };
}

function unusedHandles(run: Interval): Warning | undefined {
  const hasSeveral = run.value("placement.type") === "fdp" && run.number("placement.handles") > 1;
  if (!hasSeveral || run.count("ftl.placedWrites") === 0 || run.count("placement.otherHandlesPages") > 0)
    return undefined;
  const remedy =
    run.value("placement.handleBy") === "address"
      ? "Set placement.boundaries to addresses that the writes lie on both sides of."
      : "Name a column in trace.columns.handle, or use --set placement.handleBy=address to give each range of addresses a handle.";
  return {
    code: "unused-handles",
    message: `Every write had handle 0, so fdp did no more than sepgc. ${remedy}`,
  };
}

export function findWarnings(facts: RunFacts): Warning[] {
  const { run } = facts;
  const ofTime =
    facts.sampleParts > 1
      ? []
      : [overloaded(facts), nearLimit(run), scatteredReads(run), impreciseTimes(run)];
  return [
    unsoundGc(facts),
    repeatedRequests(facts),
    ...ofTime,
    unwrittenReads(run),
    destroyedData(run),
    invalidHandles(run),
    unusedHandles(run),
    heldWrites(facts),
    unfoldedWrites(facts),
  ].filter((warning) => warning !== undefined);
}
