// When write amplification says more about the run's length or starting state than about its workload.
import { formatCount, formatSize } from "@nandlab/config";
import { type Advice, isAged, LEAST_COLLECTIONS, passesForGc } from "./advice.js";
import type { Interval } from "./interval.js";
import type { Warning } from "./result.js";
import { absorbsRepeats, isGenerated, LESS_CACHE, passesOf, type RunFacts, remedy } from "./run-facts.js";

/** GC has "next to nothing" to do if it copies less than this share of the pages that it erases. */
const TRIVIAL_SHARE = 0.1;
/** The fill still shapes the device if more than this share of its blocks lie as it left them. */
const UNTOUCHED_SHARE = 0.1;
/** The most of the writes that may go to a new device's free space, where they cost no collection. */
const FREE_RIDE_SHARE = 0.2;
/** A generator that covers the device this often has little more to draw. */
const AMPLE_OVERWRITES = 3;

const LEAST_LOG_CYCLES = 3;

/** A run's work on the dense blocks in bytes, in which pages, mapping units and superblocks compare. */
class Work {
  readonly programmed: number;
  readonly erased: number;
  /** The host's own data, as it reached flash. */
  readonly host: number;
  readonly copied: number;
  /** In superblocks, which is what GC takes at a time. */
  readonly collections: number;

  constructor(run: Interval) {
    const { pagePrograms, blockErases, programsByCause: programs, erasesByCause } = run.flash;
    const pageSize = run.number("device.pageSize");
    this.programmed = pagePrograms * pageSize - run.count("slcCache.cachedPages") * run.geometry.pageSize;
    this.erased = (blockErases - erasesByCause.fold) * run.number("device.pagesPerBlock") * pageSize;
    this.host = programs.host * pageSize;
    this.copied = (programs.gc + programs.merge + programs.padding) * pageSize;
    this.collections = Math.round(this.erased / run.geometry.superblockBytes);
  }

  get isTrivial(): boolean {
    return this.copied < TRIVIAL_SHARE * this.erased;
  }
}

/** How to get a sound figure from a run that has none. */
export function gcRemedy(facts: RunFacts): string {
  const { run } = facts;
  const { host } = new Work(run);
  const hasCache = run.value("buffer.type") !== "none" || run.value("hostCache.type") !== "none";
  const passes = passesOf(facts);
  const isAbsorbed = host === 0 || (passes >= 2 && host * passes < 2 * run.count("trace.bytesWritten"));
  if (isAged(run.value("device.age"))) {
    if (hasCache && isAbsorbed) return LESS_CACHE;
    const factor = passesForGc(run.geometry, Math.max(host, 1), 0);
    return remedy(facts, "enough collections", {}, Math.max(2, factor));
  }
  const settings: Advice = { "device.age": "steady" };
  if (run.geometry.filledPages === 0) settings["device.fill"] = 1;
  const share = Math.min(1, (facts.requests?.aPass ?? run.requests) / run.requests);
  const bytes = share * (hasCache ? Math.min(host * passes, run.count("trace.bytesWritten")) : host);
  const factor = bytes === 0 ? 1 : share * passesForGc(run.geometry, bytes, bytes);
  return remedy(facts, "a used drive's figures", settings, factor);
}

function fillRemains({ run, countUnerased }: RunFacts): boolean {
  const { spareBlocks, logicalBlocks } = run.geometry;
  return countUnerased() - spareBlocks > UNTOUCHED_SHARE * logicalBlocks;
}

function problemOf(facts: RunFacts): Warning | undefined {
  const { run } = facts;
  const work = new Work(run);
  const isNew = !isAged(run.value("device.age"));
  if (work.collections === 0) {
    const written = formatSize(run.count("trace.bytesWritten") * facts.sampleParts);
    const { physicalPages, filledPages, pageSize } = run.geometry;
    const free = formatSize((physicalPages - filledPages) * pageSize * facts.sampleParts);
    const verb = run.flash.programsByCause.gc > 0 ? "began, but emptied no block" : "never started";
    const message = isNew
      ? `Garbage collection ${verb}: the trace wrote ${written} to a device with ${free} free, so these figures are a new drive's.`
      : `Garbage collection ${verb}: the trace wrote only ${written}.`;
    return { code: "no-gc", message };
  }
  if (isNew && work.isTrivial && fillRemains(facts)) {
    const message =
      `Garbage collection copied only ${percent(work.copied / work.erased)} of the pages that it erased. The device was ` +
      "filled in order, and the trace's writes never mixed with that data, so GC found blocks that were all but empty.";
    return { code: "trivial-gc", message };
  }
  if (work.collections < LEAST_COLLECTIONS) {
    const times = work.collections === 1 ? "once" : `${work.collections} times`;
    const message = `Garbage collection ran only ${times}, so write amplification, wear and the latency's tail turn on where the run stopped.`;
    return { code: "few-collections", message };
  }
  const freeShare = (work.programmed - work.erased) / work.host;
  if (isNew && !work.isTrivial && freeShare > FREE_RIDE_SHARE) {
    const message =
      `Garbage collection started late: ${percent(freeShare)} of the writes went to a new device's free space, ` +
      "so these figures are between a new drive's and a used one's.";
    return { code: "late-gc", message };
  }
  return undefined;
}

function percent(share: number): string {
  return `${Math.round(100 * Math.min(1, share))}%`;
}

/** FAST merges in waves: the first logs of a round rewrite most blocks, and leave the later ones little to do. */
function shortCycle(facts: RunFacts): Warning | undefined {
  const { run } = facts;
  const cycles =
    run.count("ftl.randomLogPages") / (Number(run.value("ftl.logBlocks")) * run.geometry.pagesPerSuperblock);
  const isMaterial =
    run.count("ftl.mergedDataBlocks") * run.geometry.flashPagesPerBlock >
    TRIVIAL_SHARE * run.flash.pagePrograms;
  if (!(cycles > 0 && cycles < LEAST_LOG_CYCLES && isMaterial)) return undefined;
  const message =
    `The run is short beside FAST's cycle: it filled the random logs ${Number(cycles.toPrecision(2))} times, and merges come in ` +
    `waves, so write amplification turns on where it stopped. ${remedy(facts, "whole cycles", {}, (1.2 * LEAST_LOG_CYCLES) / cycles)}`;
  return { code: "few-collections", message };
}

export function unsoundGc(facts: RunFacts): Warning | undefined {
  const problem = facts.run.count("trace.bytesWritten") > 0 ? problemOf(facts) : undefined;
  return problem === undefined
    ? shortCycle(facts)
    : { ...problem, message: `${problem.message} ${gcRemedy(facts)}` };
}

/** A short loop keeps overwriting its own last round, which is no workload that anyone meant to measure. */
export function repeatedRequests(facts: RunFacts): Warning | undefined {
  const { run, requests } = facts;
  const passes = passesOf(facts);
  if (requests === undefined || passes <= 1) return undefined;
  const same = `Each repeat sends the same ${formatCount(requests.aPass)} requests`;
  const aPass = (bytes: number): number => (bytes * requests.aPass) / run.requests;
  if (isGenerated(facts)) {
    const bytes = aPass(run.count("trace.bytesWritten") + run.count("trace.bytesRead"));
    if (bytes >= AMPLE_OVERWRITES * run.number("device.capacity")) return undefined;
    const advice = remedy(facts, "fresh requests throughout", {}, 1);
    return {
      code: "repeated-requests",
      message: `${same}, which makes GC and caches look better than they are. ${advice}`,
    };
  }
  if (absorbsRepeats(facts)) {
    const message =
      `${same}, and the caches still hold much of what the last one wrote. So write amplification and wear are those ` +
      "of this loop. For the workload's own, record a longer trace, or use --set replay.repeat=1 for one pass.";
    return { code: "repeated-requests", message };
  }
  const work = new Work(run);
  const { spareBlocks, superblockBytes, filledPages, physicalPages } = run.geometry;
  const fitsInSpare = aPass(work.host) < spareBlocks * superblockBytes;
  // Under random writes, a victim is nearly as full as the device.
  const isEasy = work.copied < (work.erased * filledPages) / physicalPages / 2;
  if (!isAged(run.value("device.age")) || !isEasy || !fitsInSpare) return undefined;
  const message =
    `${same}, and overwrites the last one's pages before GC has to copy them. So write amplification is that of ` +
    "this loop. For the workload's own, record a longer trace.";
  return { code: "repeated-requests", message };
}
