// Sections 5.5 and 5.6: 20,000 files of 5 KiB, each of which leaves 3 KiB of its last cluster unused.
import { formatSize, KIB } from "@nandlab/config";
import { type Finding, inSection } from "../paper.js";
import { always, isLess, near } from "../rules.js";
import type { Imitation } from "../stand-in.js";
import { type Cache, commands, copy, onFat, onNtfs, type System, type TestBed } from "./drive.js";
import { unlessUnlikeWindows } from "./verdicts.js";

const SIZES = [4, 8, 16, 32, 48, 64, 96, 128, 256].map((size) => size * KIB);
const CACHES = ["lru", "cohesive"] as const;
const SATURATED = 1.1;
const NOTE = "That is the least that sends within 10% of the fewest commands";

export function smallFiles(system: System, drive?: TestBed): Imitation {
  const [count, fileSize] = [20_000, 5 * KIB];
  return {
    name: `${system}, 20,000 small files`,
    traces: [system === "FAT" ? onFat({ class: "A", count, fileSize }, drive) : onNtfs("small-files", drive)],
    paper: { writeShare: 1, footprintBytes: count * fileSize },
    scale: 1,
  };
}

function saturation(sent: readonly number[]): number {
  return SIZES[sent.findIndex((count) => count <= SATURATED * Math.min(...sent))] as number;
}

export async function fatCacheSizes(drive: TestBed): Promise<Finding> {
  const copies = await drive.lab.grid(SIZES, CACHES, (size, cache) =>
    copy(drive, smallFiles("FAT", drive), cache, size),
  );
  const stated = { lru: 8 * KIB, cohesive: 64 * KIB };
  const isWorse = (size: number) =>
    isLess(commands(copies.at(size, "lru")), commands(copies.at(size, "cohesive")));
  return {
    claims: inSection("5.5", [
      ...CACHES.map((cache) => ({
        claim: `FAT: the size at which ${cache} saturates`,
        ...near(stated[cache], saturation(copies.down(cache, commands)), formatSize),
        ...(cache === "lru" && { note: NOTE }),
      })),
      {
        claim: "FAT: at 8 and 16 KiB, cohesive sends more commands than lru",
        ...always([8 * KIB, 16 * KIB].map(isWorse)),
      },
    ]),
    figures: [
      {
        title: "Write commands against the cache's size",
        subtitle:
          "The paper's Figure 14: 20,000 files of 5 KiB. Marks are the sizes at which its caches saturate",
        kind: "line",
        x: { name: "Cache size", unit: "bytes", scale: "log", values: SIZES },
        y: { name: "Write commands", scale: "log" },
        series: CACHES.map((cache) => ({ name: cache, values: copies.down(cache, commands) })),
        marks: CACHES.map((series) => ({
          series,
          x: stated[series],
          y: Math.min(...copies.down(series, commands)),
          yIs: "ours",
        })),
      },
    ],
  };
}

export async function ntfsCacheSizes(drive: TestBed): Promise<Finding> {
  const run = (cache: Cache, size?: number) =>
    drive.lab.run(copy(drive, smallFiles("NTFS", drive), cache, size));
  const [none, lru, ...cohesive] = await Promise.all([
    run("none"),
    run("lru"),
    ...SIZES.map((size) => run("cohesive", size)),
  ]);
  const claim = {
    section: "5.6",
    claim: "NTFS: the size at which cohesive saturates",
    ...near(96 * KIB, saturation(cohesive.map(commands)), formatSize),
  };
  return { claims: unlessUnlikeWindows(commands(lru) / commands(none), [claim]) };
}
