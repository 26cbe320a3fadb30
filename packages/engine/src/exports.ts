import type { Op } from "./request-batch.js";

/** What assembly/exports.ts provides. Addresses above 2 GiB arrive as negative numbers. */
export interface Exports {
  memory: WebAssembly.Memory;
  start(): void;
  age(writes: number): number;
  create(): void;
  replay(count: number): number;
  position(): number;
  advance(timeNs: number): void;
  observe(): void;
  reportEnds(): void;
  awaitLast(): void;
  awaitAll(): void;
  nextEventNs(): number;
  isWarmingUp(): number;
  drain(): void;
  audit(): void;
  batchCapacity(): number;
  requestsAddress(): number;
  hungryJob(): number;
  jobRequestsAddress(job: number): number;
  jobBatchCapacity(): number;
  feedJob(count: number): void;
  jobBeganNs(job: number): number;
  noteHeldBytes(): void;
  countersAddress(): number;
  counterCapacity(): number;
  samplesAddress(): number;
  sampleCount(): number;
  nextLatencyBucket(op: Op, from: number): number;
  latencyCount(op: Op, bucket: number): number;
  latencySumNs(op: Op, bucket: number): number;
  highestLatencyNs(op: Op): number;
  lifetimeWearAddress(): number;
  startingWearAddress(): number;
  streamCount(): number;
  streamAddress(stream: number): number;
  streamRoom(stream: number): number;
  blockValidPages(block: number): number;
  blockStream(block: number): number;
  cachedEntriesOf(page: number, dirtyOnly: boolean): number;
  stateBytes(): number;
  objectsStart(): number;
  objectsEnd(): number;
  replaceClusterAreas(count: number): void;
  addClusterArea(start: number, end: number, clusterSize: number): void;
}
