import type { Fit } from "@nandlab/report";
import { alternative, exhibitsOf, type Finding, gather, type Paper } from "../paper.js";
import { described } from "../stand-in.js";
import { archiveStandIns, archives, ENTRY_WRITES_FIT, givenArchives, KINDS } from "./archives.js";
import { fatCacheSizes, ntfsCacheSizes, smallFiles } from "./cache-sizes.js";
import { classStandIns, fatClasses, ntfsClasses } from "./classes.js";
import { conclusion } from "./conclusion.js";
import { fittedDrive, type System, type TestBed } from "./drive.js";
import { explanations } from "./explanations.js";
import { REAL_TRACES } from "./real-traces.js";

const DRIVE =
  "The paper timed a real 2 GB drive, and does not describe its inside. Ours is the usb-stick-fitted preset. It " +
  "bears on times, and not on commands or sectors. The cache is the paper's 64 KiB, and runs Algorithm 1 as " +
  "printed. The paper calls lru caching.";
const FAT =
  "On FAT, gen:fat writes the archives at full size. Class A has small files, class B empty directories, and " +
  "class C nested directories with a file at the end of each chain.";
const NTFS =
  "The paper does not say what Windows writes on NTFS. The NTFS workloads are our recordings of ntfs-3g copying " +
  "archives of the same shapes, with three of the ten counts of each class. ntfs-3g writes its metadata at every " +
  "step, and leaves caching to the kernel below it, so the recordings pass through a model of a write-back cache.";
const FOOTPRINTS =
  "An original's footprint below is the size of its files. Ours also holds the metadata and the unused ends of " +
  "clusters. The paper gives the classes' requests only as curves.";
const GIVEN =
  "Each trace stands for the archive that --workload names, or else for the Linux source. A boot sector beside " +
  "one, as NAME.boot, gives its file system. Without that, it is taken for FAT with 4 KiB clusters from offset 0.";

const LOGS_FIT: Fit = {
  name: "The drive",
  value: "3 log blocks and 8 KiB pages, where surveyed sticks of that time had 5 logs",
  fittedTo: "the paper's two times with no cache on FAT, 2,713 and 3,261 seconds",
};
const WRITE_BACK_FIT: Fit = {
  name: "When NTFS writes its metadata back",
  value: "After every four new files or directories",
  fittedTo:
    "the Linux source's 60,457 requests with no cache, in Table 4. For the same copy and time, Table 1 has 24,513",
};

const SENDING = {
  name: "With neighbours sent, beyond the paper",
  why:
    "Steps 16 to 18 keep a neighbour that only the size of a command stops from merging. Here it is sent, with " +
    "hostCache.unmergedNeighbours = send. We made this change after seeing the verdicts, and the paper's text says otherwise.",
  isShownInFull: true,
};
const FIVE_LOGS = {
  name: "With five logs",
  why: "These are the FAT experiments on the usb-stick-8k preset, which follows the surveys and is not fitted.",
  isShownInFull: true,
};
const BYPASS = {
  name: "With large writes past the cache",
  why:
    "As printed, a write as large as the cache is cached, and pushes out all else. Table 3 suggests that the real " +
    "driver passed it through. That is inferred from results, so it is a setting: hostCache.largeWrites = bypass.",
};
const PERIODIC = {
  name: "With a flush every second",
  why:
    "Section 3.3 suggests it for systems that do not announce the end of a copy, and section 5 does not say if it " +
    "was on. These are the FAT experiments with hostCache.flushPeriodUs = 1000000.",
};
const END_TO_END = {
  name: "With NTFS's small files end to end",
  why:
    "ntfs-3g starts each file megabytes from the last, where no cache can join them. The paper does not say " +
    "where Windows put them. Here the same requests of class A at 10,000, the Linux source and the small files " +
    "are moved so that each file follows the last.",
  isShownInFull: true,
};
const BENCHMARKS =
  "All. It needs FDBench and Sandra, which are closed Windows programs whose requests the paper does not give.";

const onFat = (drive: TestBed): Promise<Finding> =>
  gather(fatClasses(drive), archives(drive, "FAT"), fatCacheSizes(drive));

const onNtfs = (drive: TestBed): Promise<Finding> =>
  gather(ntfsClasses(drive), archives(drive, "NTFS"), ntfsCacheSizes(drive));
const standInsOn = (system: System) => [
  ...classStandIns(system),
  ...archiveStandIns(system),
  smallFiles(system),
];

export const cohesiveCaching: Paper = {
  name: "cohesive-caching",
  heading: "Cohesive caching",
  title: "Chang et al., 2011: A Driver-Layer Caching Policy for Removable Storage Devices",
  idea:
    "Copying small files to a USB stick is slow, as FAT rewrites the same few sectors for each. " +
    "A 64 KiB cache in the host's driver absorbs those rewrites, and joins neighbouring writes into one command. " +
    "It fills the unused end of a cluster with zeros, so that one file can join the next.",
  summary: "Three classes of archive, four real ones, and cache sizes, on FAT and NTFS",
  workloads: KINDS,
  varies: ["hostCache.size"],
  exhibits: [
    ...exhibitsOf("Table 3", "Table 4", "Figure 10", "Figure 11", "Figure 12", "Figure 14", "Figure 15"),
    {
      name: "Figure 9",
      omitted: "All. It shows two dialogs of Windows, for the copy in Table 3's first row.",
    },
    { name: "Figure 13", omitted: BENCHMARKS },
    { name: "Figure 16", omitted: BENCHMARKS },
  ],
  realTraces: REAL_TRACES,
  reproduce(lab) {
    const drive = fittedDrive(lab);
    if (lab.given.length > 0)
      return gather({ notes: [DRIVE, GIVEN], fits: [LOGS_FIT] }, givenArchives(drive));
    return gather(
      { notes: [DRIVE, FAT, NTFS, FOOTPRINTS], fits: [LOGS_FIT, ENTRY_WRITES_FIT, WRITE_BACK_FIT] },
      onFat(drive),
      onNtfs(drive),
      described(lab, [...standInsOn("FAT"), ...standInsOn("NTFS")]),
      alternative(SENDING, onFat({ ...drive, sendsNeighbours: true })),
      alternative(FIVE_LOGS, onFat({ lab, preset: "usb-stick-8k" })),
      alternative(BYPASS, onFat({ ...drive, cache: { largeWrites: "bypass" } })),
      alternative(PERIODIC, onFat({ ...drive, cache: { flushPeriodUs: 1_000_000 } })),
      alternative(END_TO_END, onNtfs({ ...drive, isEndToEnd: true })),
      ...(lab.isOurs ? [explanations(drive, onFat), conclusion(drive)] : []),
    );
  },
};
