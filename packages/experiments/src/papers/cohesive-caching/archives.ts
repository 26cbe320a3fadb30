// Sections 5.3 and 5.6: the four archives of Table 2, on FAT (Table 3) and on NTFS (Table 4).
import { existsSync } from "node:fs";
import { open } from "node:fs/promises";
import { formatCount, KIB, MIB } from "@nandlab/config";
import type { Claim, Fit } from "@nandlab/report";
import type { Figure } from "@nandlab/report/html";
import type { Run } from "../../job.js";
import type { Grid } from "../lab.js";
import { type Finding, unless } from "../paper.js";
import { near, percent, relative } from "../rules.js";
import type { Imitation } from "../stand-in.js";
import type { Workload } from "../workloads.js";
import {
  CACHES,
  type Cache,
  CLUSTERS,
  commands,
  copy,
  onFat,
  onNtfs,
  ratio,
  type System,
  seconds,
  settingsOf,
  type TestBed,
} from "./drive.js";
import { neverMerges, tenfold, unlessUnlikeWindows, withoutVerdict } from "./verdicts.js";

/** Each has its write commands with each of CACHES. */
const ARCHIVES = {
  linux: {
    mib: 210,
    folders: 1201,
    count: 19_536,
    FAT: [179_670, 22_488, 4879],
    NTFS: [60_457, 41_105, 8268],
  },
  photo: { mib: 205, folders: 1, count: 214, FAT: [5022, 3906, 3431], NTFS: [3951, 3972, 3776] },
  mp3: { mib: 206, folders: 5, count: 47, FAT: [3841, 3630, 3506], NTFS: [3489, 3480, 3452] },
  video: { mib: 208, folders: 1, count: 2, FAT: [3475, 3461, 3365], NTFS: [3387, 3379, 3374] },
};
type Kind = keyof typeof ARCHIVES;
export const KINDS = Object.keys(ARCHIVES) as Kind[];

export const SYSTEMS = {
  FAT: { section: "5.3", table: 3, secondsOfLinux: [3261, 284, 213] },
  NTFS: { section: "5.6", table: 4, secondsOfLinux: [273, 255, 234] },
};

/** The large files need at least 3,280 commands whatever the cache, so a wider margin would prove nothing. */
const NARROW = 1.05;
const TOO_NEAR = {
  reason:
    "Our count is within 5% of the paper's, but so is our count with no cache. Large files leave a cache too little to save.",
  remedy: "An archive of small files tests the cache: give --trace one, with --workload linux.",
};

const ENTRY_WRITES = 6;
export const ENTRY_WRITES_FIT: Fit = {
  name: "How often the four archives write a file's directory entry",
  value: `${ENTRY_WRITES} times`,
  fittedTo: "the Linux source's requests with no cache, in Table 3",
};

interface Volume {
  name: string;
  kind: Kind;
  system: System;
  /** Whether it is one of our recordings of ntfs-3g. */
  isRecorded?: boolean;
  runOf(cache: Cache): Run;
}

export function archiveStandIns(system: System, drive?: TestBed): (Imitation & { kind: Kind })[] {
  return KINDS.map((kind) => {
    const { mib, folders, count } = ARCHIVES[kind];
    const fileSize = KIB * Math.round((mib * KIB) / count);
    return {
      name: `${system}, ${kind}`,
      kind,
      traces: [
        system === "FAT"
          ? onFat({ count, folders, fileSize, entryWrites: ENTRY_WRITES }, drive)
          : onNtfs(kind, drive),
      ],
      paper: { requests: ARCHIVES[kind][system][0], writeShare: 1, footprintBytes: mib * MIB },
      scale: 1,
    };
  });
}

function claimsOf(copies: Grid<Volume, Cache>, volume: Volume): Claim[] {
  const { name, kind, system } = volume;
  const { section, secondsOfLinux } = SYSTEMS[system];
  const claims = (["lru", "cohesive"] as const).flatMap((cache): Claim | Claim[] => {
    const of = (stated: readonly number[], which: Cache = cache): number =>
      stated[CACHES.indexOf(which)] as number;
    const counts = ARCHIVES[kind][system];
    if (kind !== "linux") {
      const judge = (used: Cache) => near(of(counts), commands(copies.at(volume, used)), formatCount, NARROW);
      const claim = { section, claim: `${name}: ${cache}'s write commands`, ...judge(cache) };
      return claim.holds && judge("none").holds ? withoutVerdict(claim, TOO_NEAR) : claim;
    }
    return [
      { what: "write commands, of those", stated: counts, measure: commands },
      { what: "time, of that", stated: secondsOfLinux, measure: seconds },
    ].map(({ what, stated, measure }) => ({
      section,
      claim: `${name}: ${cache}'s ${what} with no cache`,
      ...relative(of(stated) / of(stated, "none"), ratio(copies, volume, measure, cache, "none"), percent),
    }));
  });
  if (kind === "linux" && system === "FAT") {
    const [none = 0, , cohesive = 0] = secondsOfLinux;
    claims.push(tenfold(name, none / cohesive, ratio(copies, volume, seconds, "none", "cohesive")));
  }
  if (kind === "linux" && volume.isRecorded)
    return unlessUnlikeWindows(ratio(copies, volume, commands, "lru", "none"), claims);
  return unless(neverMerges(copies.at(volume, "none")), claims);
}

function figureOf(copies: Grid<Volume, Cache>, system: System): Figure[] {
  const volumes = copies.rows.filter((volume) => volume.system === system);
  if (volumes.length === 0) return [];
  return [
    {
      title: `Write commands of the archives, ${system}`,
      subtitle: `The paper's Table ${SYSTEMS[system].table}`,
      kind: "bar",
      x: { name: "Archive", values: volumes.map(({ name }) => name) },
      y: { name: "Write commands" },
      series: CACHES.map((cache) => ({
        name: cache,
        values: volumes.map((volume) => commands(copies.at(volume, cache))),
      })),
      marks: volumes.flatMap(({ name: x, kind }) =>
        ARCHIVES[kind][system].map((y, at) => ({ series: CACHES[at], x, y })),
      ),
    },
  ];
}

async function copied({ lab }: TestBed, volumes: readonly Volume[]): Promise<Finding> {
  const copies = await lab.grid(volumes, CACHES, ({ runOf }, cache) => runOf(cache));
  return {
    claims: volumes.flatMap((volume) => claimsOf(copies, volume)),
    figures: [...figureOf(copies, "FAT"), ...figureOf(copies, "NTFS")],
  };
}

export function archives(drive: TestBed, system: System): Promise<Finding> {
  return copied(
    drive,
    archiveStandIns(system, drive).map((standIn) => ({
      name: standIn.name,
      kind: standIn.kind,
      system,
      isRecorded: system === "NTFS",
      runOf: (cache) => copy(drive, standIn, cache),
    })),
  );
}

async function isNtfs(bootSector: string): Promise<boolean> {
  const file = await open(bootSector);
  const { buffer } = await file.read(Buffer.alloc(4), 0, 4, 3).finally(() => file.close());
  return buffer.toString() === "NTFS";
}

export function bootSectorBeside(trace: string): string | undefined {
  const image = `${trace.replace(/(\.[a-z]\w*)?(\.(gz|bz2|xz|zst))?$/i, "")}.boot`;
  return existsSync(image) ? image : undefined;
}

async function volumeOf(drive: TestBed, { name, trace, kind = "linux" }: Workload): Promise<Volume> {
  const image = bootSectorBeside(trace);
  const layout = image === undefined ? CLUSTERS : { image };
  // The runs report a file that cannot be read.
  const system = image !== undefined && (await isNtfs(image).catch(() => false)) ? "NTFS" : "FAT";
  return {
    name,
    kind: kind as Kind,
    system,
    runOf: (cache) => ({ traces: [trace], settings: settingsOf(drive, cache, layout) }),
  };
}

export async function givenArchives(drive: TestBed): Promise<Finding> {
  return copied(drive, await Promise.all(drive.lab.given.map((workload) => volumeOf(drive, workload))));
}
