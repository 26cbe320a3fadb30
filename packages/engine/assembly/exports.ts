// What the loader (src/engine.ts) calls. An instance holds one device.
import { NONE } from "./collections/flat-array";
import { BUCKETS } from "./collections/log-histogram";
import { DemandFtl } from "./ftl/demand/demand-ftl";
import { LogFtl } from "./ftl/log/log-ftl";
import { PageStore } from "./ftl/log/page-store";
import { SlcCache } from "./ftl/log/slc-cache";
import { endRecordings } from "./future";
import { Cause } from "./nand/cause";
import { Op } from "./op";
import { Jobs } from "./replay/jobs";
import { PartSums } from "./replay/part-sums";
import { Replayer } from "./replay/replayer";
import { counterTable, MAX_COUNTERS } from "./runtime/counters";
import { Drive, Stack } from "./stack";
import { Watch } from "./watch/watch";

export { objectsEnd, objectsStart, reservedBytes } from "./collections/arena";
export { touched } from "./collections/touch";
export { addClusterArea, replaceClusterAreas } from "./host/cluster-padding";

let aged: Drive | null = null;
let installed: Replayer | null = null;

function replayer(): Replayer {
  return installed as Replayer;
}

/** Null under an FTL that maps blocks. */
function logStore(): PageStore | null {
  const ftl = replayer().stack.ftl;
  return ftl instanceof LogFtl ? (ftl as LogFtl).store : null;
}

/** For an entry file: the drive to build the stack on. */
export function drive(): Drive {
  if (aged === null) aged = new Drive();
  return aged as Drive;
}

/** Before `create`: ages the drive by about this many writes, and returns the share that is done. */
export function age(writes: f64): f64 {
  return drive().ageing.step(writes);
}

/** For an entry file, which builds the stack and may put layers of its own on top. */
export function install(stack: Stack): void {
  installed = new Replayer(stack);
}

export function replay(count: u32): u32 {
  return replayer().replay(count);
}

export function position(): u32 {
  return replayer().position;
}

export function advance(timeNs: f64): void {
  replayer().advance(timeNs);
}

export function observe(): void {
  replayer().latencies.isObserved = true;
}

export function reportEnds(): void {
  replayer().latencies.reportsEnds = true;
}

export function awaitLast(): void {
  replayer().awaitLast();
}

export function awaitAll(): void {
  replayer().awaitAll();
}

export function nextEventNs(): f64 {
  return replayer().stack.controller.nextEventNs();
}

export function isWarmingUp(): bool {
  return replayer().isWarmingUp;
}

export function drain(): void {
  replayer().drain();
  endRecordings();
}

export function audit(): void {
  replayer().audit();
}

export function batchCapacity(): u32 {
  return replayer().requests.length;
}

export function requestsAddress(): usize {
  return changetype<usize>(replayer().requests);
}

/** -1 if no job is hungry. */
export function hungryJob(): i32 {
  return (replayer().jobs as Jobs).hungry;
}

export function jobRequestsAddress(job: u32): usize {
  return changetype<usize>((replayer().jobs as Jobs).all[job].requests);
}

export function jobBatchCapacity(): u32 {
  return (replayer().jobs as Jobs).all[0].requests.length;
}

export function feedJob(count: u32): void {
  (replayer().jobs as Jobs).feed(count);
}

export function jobBeganNs(job: u32): f64 {
  return (replayer().jobs as Jobs).all[job].beganNs;
}

export function partSumsAddress(op: Op, bucket: u32): usize {
  return changetype<usize>((replayer().latencies.parts as PartSums).sums[op * BUCKETS + bucket]);
}

export function logDies(isLogged: bool): void {
  (replayer().stack.nand.watch as Watch).isLogged = isLogged;
}

/** -1 under an FTL that maps blocks. */
export function freeBlocks(): i32 {
  const store = logStore();
  return store !== null ? store.allocator.freeBlocks : -1;
}

export function cachedBytes(): f64 {
  return replayer().stack.controller.cachedBytes();
}

/** Of the latencies between two samples of the timeline, of which the second may be the one after the last. */
export function windowQuantileNs(op: Op, from: u32, to: u32, quantile: f64): f64 {
  return replayer().timeline.latencies.quantileNs(op, from, to, quantile);
}

export function noteHeldBytes(): void {
  replayer().noteHeldBytes();
}

export function countersAddress(): usize {
  return changetype<usize>(counterTable);
}

export function counterCapacity(): u32 {
  return MAX_COUNTERS;
}

export function samplesAddress(): usize {
  return changetype<usize>(replayer().timeline.samples);
}

export function sampleCount(): u32 {
  return replayer().timeline.count;
}

export function nextLatencyBucket(op: Op, from: u32): u32 {
  return replayer().timeline.latencies.whole.nextInUse(op, from);
}

export function latencyCount(op: Op, bucket: u32): f64 {
  return replayer().timeline.latencies.whole.bucket(op, bucket).count;
}

export function latencySumNs(op: Op, bucket: u32): f64 {
  return replayer().timeline.latencies.whole.bucket(op, bucket).sum;
}

export function highestLatencyNs(op: Op): f64 {
  return replayer().timeline.latencies.whole.highest(op);
}

export function erasedEnd(): u32 {
  return replayer().stack.nand.wear.erasedEnd;
}

export function lifetimeWearAddress(): usize {
  return changetype<usize>(replayer().stack.nand.wear.lifetime);
}

export function startingWearAddress(): usize {
  return changetype<usize>(replayer().stack.nand.wear.atStart);
}

/** For a device with an SLC cache. */
export function slcErasesAddress(): usize {
  return changetype<usize>(((logStore() as PageStore).streams.cache as SlcCache).erases);
}

/** The streams of the placement: none without one. */
export function streamCount(): u32 {
  const store = logStore();
  return store === null || store.streams.placement === null ? 0 : store.streams.forData;
}

/** The streams after those for data, which the FTL keeps for its own pages. The SLC cache's comes next. */
export function ownStreamCount(): u32 {
  const store = logStore();
  return store !== null ? store.streams.count - store.streams.forData : 0;
}

export function streamRoom(stream: u32): u32 {
  const open = (logStore() as PageStore).streams.all[stream];
  return open.endPage - open.nextPage;
}

export function streamAddress(stream: u32): usize {
  return changetype<usize>((logStore() as PageStore).streams.all[stream]);
}

/** -1 under an FTL that maps blocks. */
export function blockValidPages(block: u32): i32 {
  const store = logStore();
  return store !== null ? store.shownPagesOf(block) : -1;
}

/** -1 for a free block too. */
export function blockStream(block: u32): i32 {
  const store = logStore();
  return store === null || store.isFree(block) ? -1 : store.streams.of(block);
}

/** Whether a stream is writing into it. */
export function blockIsOpen(block: u32): bool {
  const store = logStore();
  if (store === null) return false;
  const stream = store.streams.of(block);
  return store.streams.isOpen(stream) && store.streams.all[stream].block === block;
}

/** The first block that GC has worked on since the last call, or -1. */
export function takeFirstVictim(): i32 {
  const ftl = replayer().stack.ftl;
  if (!(ftl instanceof LogFtl)) return -1;
  const collector = (ftl as LogFtl).collector;
  const first = collector.firstVictim;
  collector.firstVictim = collector.cause === Cause.Gc ? collector.victim : NONE;
  return i32(first);
}

/** In a model for a steady start: the order in which it was closed, or zero if it is open or free. */
export function blockClosedAt(block: u32): u32 {
  const store = logStore() as PageStore;
  const place = store.placeOf(block);
  return store.states[place].policy !== null ? store.closedAt[place] : 0;
}

/** Under a demand-paged FTL: how many entries of a translation page are cached singly, or are dirty. */
export function cachedEntriesOf(page: u32, dirtyOnly: bool): u32 {
  const cache = (replayer().stack.ftl as DemandFtl).cache;
  const entries = dirtyOnly ? cache.table.dirty : cache.singleEntries;
  return entries.countRange(cache.table.firstEntryOf(page), cache.table.entriesPerPage);
}
