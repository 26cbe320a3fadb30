import { KIB, type Tree } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import type { Run } from "../../job.js";
import type { Grid, Lab } from "../lab.js";
import { generated, samplePath } from "../workloads.js";

/** The paper's "no caching", "caching" and "cohesive caching". */
export const CACHES = ["none", "lru", "cohesive"] as const;
export type Cache = (typeof CACHES)[number];

export type System = "FAT" | "NTFS";

/** Section 5.2.3, which `gen:fat` and the NTFS recordings follow. */
export const CLUSTERS = { clusterSize: "4KiB" };

/** Section 5.1. */
const CACHE_BYTES = 64 * KIB;

/** What the paper leaves open, and what an experiment changes. */
export interface TestBed {
  lab: Lab;
  preset: "usb-stick-fitted" | "usb-stick-8k";
  /** If not the preset's. */
  logs?: number;
  /** Settings of both caches. */
  cache?: Tree;
  /** Whether cohesive goes beyond the paper, and sends a neighbour that it cannot join. */
  sendsNeighbours?: boolean;
  /** How FAT writes a directory entry, if not as the paper's counts imply. */
  form?: "minimal";
  /** Whether NTFS lays small files end to end, and not where ntfs-3g put them. */
  isEndToEnd?: boolean;
}

export const fittedDrive = (lab: Lab): TestBed => ({ lab, preset: "usb-stick-fitted" });

export const commands = (result: Result): number => result.link.writeCommands ?? Number.NaN;
export const seconds = (result: Result): number => (result.link.transmissionUs ?? Number.NaN) / 1e6;

/** `layout` says where the clusters are. */
export function settingsOf(drive: TestBed, type: Cache, layout: Tree, size?: number): Tree {
  const { preset, logs, cache, sendsNeighbours } = drive;
  const hostCache = {
    type,
    ...(type !== "none" && { size: CACHE_BYTES, ...cache, ...(size !== undefined && { size }) }),
    ...(type === "cohesive" && { ...layout, ...(sendsNeighbours && { unmergedNeighbours: "send" }) }),
  };
  return { preset, hostCache, ...(logs !== undefined && { ftl: { logBlocks: logs } }) };
}

/** An archive as FAT writes it. With a cache, the paper's class A took about a millisecond a request. */
export function onFat(archive: Record<string, string | number>, { form }: Partial<TestBed> = {}): string {
  return generated("fat", { ...archive, form: form ?? "paper", gapUs: 1000 });
}

/** The archives of small files that a claim rests on. */
const ALSO_END_TO_END = ["A-10000", "linux", "small-files"];

/** One of our recordings of ntfs-3g. */
export function onNtfs(archive: string, { isEndToEnd }: Partial<TestBed> = {}): string {
  const variant = isEndToEnd && ALSO_END_TO_END.includes(archive) ? "-end-to-end" : "";
  return samplePath(`ntfs/${archive}${variant}.iolog.xz`);
}

/** A trace sent to the paper's 2 GB drive. */
export function copy(drive: TestBed, { traces }: Pick<Run, "traces">, cache: Cache, size?: number): Run {
  return {
    traces,
    settings: { ...settingsOf(drive, cache, CLUSTERS, size), device: { capacity: "2GiB" } },
  };
}

export function ratio<Row>(
  copies: Grid<Row, Cache>,
  row: Row,
  measure: (result: Result) => number,
  cache: Cache,
  base: Cache,
): number {
  return measure(copies.at(row, cache)) / measure(copies.at(row, base));
}
