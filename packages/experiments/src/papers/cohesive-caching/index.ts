import { alternative, exhibitsOf, type Finding, gather, type Paper } from "../paper.js";
import { described } from "../stand-in.js";
import { archiveStandIns, archives, givenArchives, KINDS } from "./archives.js";
import { fatCacheSizes, ntfsCacheSizes, smallFiles } from "./cache-sizes.js";
import { CAUSES } from "./causes.js";
import { classStandIns, fatClasses, ntfsClasses } from "./classes.js";
import type { System, TestBed } from "./drive.js";

const DRIVE =
  "The paper timed a real 2 GB drive, and does not describe its inside. Ours is the usb-stick-8k preset, which " +
  "follows surveys of sticks of that time. It bears on times, and not on commands or sectors. The cache is the " +
  "paper's 64 KiB, and runs Algorithm 1 as printed. The paper calls lru caching.";
const NTFS =
  "The paper does not say what Windows writes on NTFS. The NTFS workloads are our recordings of ntfs-3g copying " +
  "archives of the same shapes, with three of the ten counts of each class. ntfs-3g writes its metadata at every " +
  "step, and leaves caching to the kernel below it, so the recordings pass through a model of a write-back cache. " +
  "That is fitted to one figure: writing the metadata back after every four new files or directories comes nearest " +
  "to the Linux source's requests in Table 4. The other archives' requests and the figures in the claims were not fitted.";
const FOOTPRINTS =
  "An original's footprint below is the size of its files. Ours also holds the metadata and the unused ends of " +
  "clusters. The paper gives the classes' requests only as curves.";
const GIVEN =
  "Each trace stands for the archive that --workload names, or else for the Linux source. A boot sector beside " +
  "one, as NAME.boot, gives its file system. Without that, it is taken for FAT with 4 KiB clusters from offset 0.";

const LARGER_PAGES = {
  name: "With 16 KiB pages",
  why: "The surveyed sticks had pages of 8 or 16 KiB. These are the FAT experiments on the usb-stick-16k preset.",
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
  causes: CAUSES,
  reproduce(lab) {
    const drive: TestBed = { lab, preset: "usb-stick-8k" };
    if (lab.given.length > 0) return gather({ notes: [DRIVE, GIVEN] }, givenArchives(drive));
    return gather(
      { notes: [DRIVE] },
      onFat(drive),
      { notes: [NTFS, FOOTPRINTS] },
      onNtfs(drive),
      described(lab, [...standInsOn("FAT"), ...standInsOn("NTFS")]),
      alternative(END_TO_END, onNtfs({ ...drive, isEndToEnd: true })),
      alternative(LARGER_PAGES, onFat({ lab, preset: "usb-stick-16k" })),
      alternative(BYPASS, onFat({ ...drive, cache: { largeWrites: "bypass" } })),
      alternative(PERIODIC, onFat({ ...drive, cache: { flushPeriodUs: 1_000_000 } })),
    );
  },
};
