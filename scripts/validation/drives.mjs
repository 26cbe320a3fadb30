import { simulate } from "@nandlab/simulator";
import { table } from "../markdown.mjs";
import { headings, Source } from "./compared.mjs";
import { jobLink, runJobs } from "./job-files.mjs";

const MARGIN = 0.1;
const DEPTH_1_READ_P99_MARGIN = 0.05;

/** @typedef {[op: "read" | "write", kib: number, depth: number, iops: number, meanUs: number, p99Us: number]} Row */

/** @type {Row[]} */
const READS_OF_980_PRO = [
  ["read", 4, 1, 16583, 60, 69.1],
  ["read", 4, 8, 125351, 63.5, 111.1],
  ["read", 4, 32, 400496, 79.6, 191.5],
  ["read", 4, 256, 783333, 326.6, 1011.7],
];

/** @type {Record<string, { text: string, rows: Row[] }>} */
export const DRIVES = {
  "datacenter-tlc": {
    text: `The drive is a WD Ultrastar DC ZN540. The figures are from the fio logs of Doekemeijer et al. (CLUSTER 2023), taken
through SPDK and published under the MIT licence (stonet-research/NVMeBenchmarks, commit 01f40f1). The drive is zoned, so
its writes are sequential and cause no GC. These figures check reads and the write path, and not GC's interference.`,
    rows: [
      ["read", 4, 1, 13704, 72.6, 81.4],
      ["read", 4, 8, 98607, 80.8, 148.5],
      ["read", 4, 32, 274050, 116.4, 301.1],
      ["read", 4, 256, 437369, 585.1, 1679.4],
      ["read", 16, 1, 9809, 101.6, 111.1],
      ["read", 16, 8, 66768, 119.5, 224.3],
      ["read", 16, 32, 160085, 199.6, 518.1],
      ["read", 16, 256, 160434, 1595.4, 1941.5],
      ["write", 4, 1, 85147, 11.4, 13.5],
      ["write", 4, 2, 141618, 13.6, 18.6],
      ["write", 4, 4, 180085, 21.5, 31.9],
      ["write", 4, 8, 185852, 42.3, 60.2],
      ["write", 16, 1, 59395, 16.3, 19.3],
      ["write", 16, 8, 73772, 107.5, 432.1],
      ["write", 128, 1, 9171, 106.5, 626.7],
      ["write", 128, 8, 9238, 862.7, 1974.3],
    ],
  },
  "client-tlc": {
    text: `The drive is a Samsung 980 PRO of 1 TB. The figures are from the fio logs of Ren et al. (ICPE 2024), taken through SPDK
and published under the MIT licence (stonet-research/icpe24_io_scheduler_study_artifact, commit 013f1e1). They are of
reads only. **Nothing checks this preset's writes**, and it lacks the drive's SLC cache.`,
    rows: READS_OF_980_PRO,
  },
  "980-pro": {
    text: "The drive and the figures are the same. This preset has [the SLC cache](#the-slc-cache), and a link that is fast enough for it.",
    rows: READS_OF_980_PRO,
  },
};

/**
 * @param {string} preset
 * @param {Row} row
 */
async function measure(preset, [op, kib, depth]) {
  const { jobs } = await runJobs(
    op === "read" ? "random-reads" : "sequential",
    { OP: op, SIZE: `${kib}k`, DEPTH: depth },
    { preset, device: { capacity: "1TB" } },
  );
  return jobs[0][op];
}

export async function driveValidation() {
  const paragraphs = [
    "## Timing against real drives",
    `Each preset has one set of values for all loads. Several are fitted to these same figures, as
[Drives](drives.md#the-presets-of-real-drives) lists, so agreement shows that the model can take a drive's shape, and is no
blind test. Latencies are in microseconds, and each figure's columns are the drive's, ours and the error. The loads are
job files: in this section, ${jobLink("random-reads")} for reads and ${jobLink("sequential")} for writes.`,
  ];
  const failures = [];
  for (const [preset, drive] of Object.entries(DRIVES)) {
    const source = new Source("this drive", MARGIN, ["p99"]);
    const alone = new Source("this drive", DEPTH_1_READ_P99_MARGIN);
    const rows = [];
    for (const row of drive.rows) {
      const [op, kib, depth, iops, mean, p99] = row;
      const ours = await measure(preset, row);
      const name = `${preset}, ${op} of ${kib} KiB at depth ${depth}`;
      rows.push([
        `${kib} KiB ${op}`,
        String(depth),
        ...source.cells(`${name}, IOPS`, ours.iops, iops),
        ...source.cells(`${name}, mean`, ours.latencyUs.mean, mean),
        ...(op === "read" && depth === 1 ? alone : source).cells(`${name}, p99`, ours.latencyUs.p99, p99),
      ]);
    }
    const header = ["Load", "Depth", ...headings("IOPS", "Mean", "p99")];
    paragraphs.push(`### ${preset}`, drive.text, ...table(header, rows), source.verdict);
    failures.push(...source.failures, ...alone.failures);
  }
  paragraphs.push(
    `The p99 of reads at depth 1 is fitted, and its margin is ${100 * DEPTH_1_READ_P99_MARGIN}%. The others are not, and that of writes can be far off. The
controller takes in a write in a fixed time, so light writes have no tail. A full write cache frees its room a whole program at a time,
so writes at the drive's limit come in bursts.`,
  );
  return { paragraphs, failures };
}

const FLASH_GIB = 1078;
const OVERHEAD = 1.035;
const SCALE = 1024;
/** The GiB that were written to, and the drive's write amplification. */
const MICRON = [
  [373, 1.11],
  [447, 1.17],
  [522, 1.28],
  [596, 1.41],
  [671, 1.6],
  [745, 1.89],
];

export async function amplificationValidation() {
  const source = new Source("this drive", 0.03);
  const rows = [];
  for (const [gib, theirs] of MICRON) {
    const capacity = (gib * 2 ** 30) / SCALE;
    const device = { capacity, overProvisioning: FLASH_GIB / gib - 1, pagesPerBlock: 256 };
    const { writeAmplification } = await simulate(`gen:uniform,span=${capacity},requests=1000000`, {
      device: { ...device, age: "steady" },
    });
    rows.push([String(gib), ...source.cells(`${gib} GiB`, OVERHEAD * Number(writeAmplification), theirs)]);
  }
  const paragraphs = [
    "## Write amplification against a real drive",
    `The drive is a Micron 7450 MAX under uniform 4 KiB writes to a part of its capacity. The figures are from its own counters,
as published by Haas et al. (PVLDB 2025; gabriel-haas/ssdiq-pub, commit 8a0a3f4). Ours are from the page FTL with greedy GC,
in steady state on a device ${SCALE} times smaller. Two values are fitted: ${FLASH_GIB} GiB of flash, and a factor of ${OVERHEAD}
for what else the drive writes.`,
    ...table(["GiB written to", "Drive", "nandlab", "Error"], rows),
    source.verdict,
  ];
  return { paragraphs, failures: source.failures };
}
