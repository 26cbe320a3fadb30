// Real drives while they write and collect garbage.
import { table } from "../markdown.mjs";
import { headings, Source, Spread, shown, unjudged } from "./compared.mjs";
import { jobLink, runJobs } from "./job-files.mjs";
import {
  BEHIND_WRITES_MS,
  BESIDE_WRITES,
  DATA_SHEETS,
  P5520_AMPLIFICATION,
  UNDER_GC,
} from "./tail-figures.mjs";

/** @typedef {import("./tail-figures.mjs").GcRow} GcRow */

const ZN540 = { preset: "datacenter-tlc", device: { capacity: "1TB" } };

/** The margins of the reads of a drive that writes. */
class ReadMargins {
  mean = new Spread("Mean read", 0.1, 0.35);
  p99 = new Spread("p99 read", 0.15, 0.4);

  /**
   * @param {string} load
   * @param {{ mean: number | null, p99: number | null }} ours
   * @param {number} mean
   * @param {number} p99
   */
  cells(load, ours, mean, p99) {
    return [...this.mean.cells(load, ours.mean, mean), ...this.p99.cells(load, ours.p99, p99)];
  }

  /** @returns {import("./compared.mjs").Section} */
  summarize() {
    const rows = [this.mean.summarize(), this.p99.summarize()];
    return {
      paragraphs: table(["Figure", "Median error", "Its margin", "Worst error", "Its margin"], rows),
      failures: [...this.mean.failures, ...this.p99.failures],
    };
  }
}

export async function besideWritesValidation() {
  const margins = new ReadMargins();
  const rows = [];
  for (const [asked, depth, written, iops, mean, p99, p999] of BESIDE_WRITES) {
    const { jobs } = await runJobs("reads-beside-writes", { DEPTH: depth, RATE: `${asked}m` }, ZN540);
    const [{ read }, { write }] = jobs;
    rows.push([
      String(asked),
      String(depth),
      ...unjudged(Number(write.bytesPerSecond) / 2 ** 20, written),
      ...unjudged(read.iops, iops),
      ...margins.cells(`depth ${depth} beside ${asked} MiB/s`, read.latencyUs, mean, p99),
      ...unjudged(read.latencyUs.p999, p999),
    ]);
  }
  const summary = margins.summarize();
  const behind = new Source("this drive", 0.1);
  const { jobs } = await runJobs("reads-behind-writes", {}, ZN540);
  const behindCells = behind.cells(
    "reads behind writes",
    Number(jobs[0].read.latencyUs.mean) / 1000,
    BEHIND_WRITES_MS,
  );
  const paragraphs = [
    "## Reads beside writes",
    `The drive is the ZN540 again, from the same logs, against \`datacenter-tlc\`. The load is ${jobLink("reads-beside-writes")}:
4 KiB random reads beside one sequential writer, with no GC. **The preset's four settings for suspension were fitted to the mean
and the p99 of all nine rows.** The other columns were not fitted, and have no margin.`,
    ...table(
      ["MiB/s asked", "Read depth", ...headings("MiB/s written", "Read IOPS", "Mean read", "p99", "p99.9")],
      rows,
    ),
    ...summary.paragraphs,
    "In the last row the drive is at its limit, and it gives up more of the writer's rate to the reads than the model does.",
    `With 128 writes of 1 MiB outstanding, as in ${jobLink("reads-behind-writes")}, every read waits behind them.
**\`controller.maxCommands\` was fitted to this figure.**`,
    ...table(headings("Mean read, ms"), [behindCells]),
    behind.verdict,
  ];
  return { paragraphs, failures: [...summary.failures, ...behind.failures] };
}

/**
 * @param {string} preset
 * @param {GcRow} row
 */
async function underGc(preset, [offered, , reads], device = {}) {
  const { jobs, writeAmplification, warnings } = await runJobs(
    "under-gc",
    { READS: reads, WRITES: offered },
    { preset, device: { age: "steady", ...device } },
  );
  return {
    read: jobs[0].read.latencyUs,
    write: jobs[1].write,
    writeAmplification,
    warns: warnings.some(({ code }) => code === "near-limit"),
  };
}

const GC_HEADINGS = headings(
  "Write IOPS",
  "Mean read",
  "p99 read",
  "Median read",
  "p99.9 read",
  "Mean write",
  "p99 write",
);

/**
 * @param {Awaited<ReturnType<typeof underGc>>} ours
 * @param {GcRow} row
 * @param {{ reads?: ReadMargins, iops?: Source }} judges a figure without one has no margin
 */
function gcCells(
  { read, write },
  [offered, writeIops, , mean, p50, p99, p999, writeMean, writeP99],
  { reads, iops },
) {
  const load = `${offered} writes a second`;
  return [
    ...(iops?.cells(load, write.iops, writeIops) ?? unjudged(write.iops, writeIops)),
    ...(reads?.cells(load, read, mean, p99) ?? [...unjudged(read.mean, mean), ...unjudged(read.p99, p99)]),
    ...unjudged(read.p50, p50),
    ...unjudged(read.p999, p999),
    ...unjudged(write.latencyUs.mean, writeMean),
    ...unjudged(write.latencyUs.p99, writeP99),
  ];
}

export async function underGcValidation() {
  const reads = new ReadMargins();
  const iops = new Source("the drives' write IOPS", 0.1);
  const amplification = new Source("the P5520's write amplification", 0.05);
  const failures = [];
  const [below, atLimit, amplified] = /** @type {string[][][]} */ ([[], [], []]);
  for (const preset of Object.keys(DATA_SHEETS)) {
    for (const row of UNDER_GC[preset]) {
      const ours = await underGc(preset, row);
      const isAtLimit = row === UNDER_GC[preset].at(-1);
      if (ours.warns !== isAtLimit)
        failures.push(`${preset}, the warning near-limit at ${row[0]} writes a second`);
      const cells = gcCells(ours, row, isAtLimit ? { iops } : { reads });
      (isAtLimit ? atLimit : below).push([`\`${preset}\``, ...cells]);
      if (isAtLimit && preset === "p5520")
        amplified.push([
          "`p5520`",
          ...amplification.cells("uniform writes", ours.writeAmplification, P5520_AMPLIFICATION),
        ]);
    }
  }
  const summary = reads.summarize();
  const paragraphs = [
    "## Latency under garbage collection",
    `The figures are from Haas et al. (PVLDB 2025; gabriel-haas/ssdiq-pub, commit 8a0a3f4), and include the host's io_uring. The load is
${jobLink("under-gc")}, on each preset at its own capacity and in steady state: uniform 4 KiB writes at random times, beside
5,000 to 8,200 reads a second. The drives had up to 448 requests outstanding. That 384 of them are writes is assumed.`,
    "### Below the drive's limit",
    `**Each preset's read time and suspension were fitted to the mean and p99 reads of all its rows**, and its write time to the mean write of its
first row. The other columns were not fitted, and have no margin.`,
    ...table(["Preset", ...GC_HEADINGS], below),
    ...summary.paragraphs,
    `The model's mean read rises in a straight line with the write rate. The P5520's rises steeply and then levels off, for no known reason.`,
    "### At the drive's limit",
    `The writer asks for more than the drive can take. **The write IOPS and the write amplification were fitted**, and in the first two rows
\`controller.maxCommands\` to the mean read. **The tail is not validated here**: our p99 is far too low. A run whose dies are at least 90% busy therefore
[warns](results.md#warnings) \`near-limit\`. These three rows get that warning, and none of those above does.`,
    ...table(["Preset", ...GC_HEADINGS], atLimit),
    iops.verdict,
    ...table(["Preset", ...headings("Write amplification")], amplified),
    amplification.verdict,
  ];
  return {
    paragraphs,
    failures: [...failures, ...summary.failures, ...iops.failures, ...amplification.failures],
  };
}

export async function dataSheetValidation() {
  const source = new Source("the data sheets", 0.1);
  const rows = [];
  for (const [preset, [readMBps, writeMBps, readIops]] of Object.entries(DATA_SHEETS)) {
    /** @param {"read" | "write"} op */
    const inOrder = async (op) => {
      const { jobs } = await runJobs("sequential", { OP: op, SIZE: "128k", DEPTH: 128 }, { preset });
      return Number(jobs[0][op].bytesPerSecond) / 1e6;
    };
    const { jobs } = await runJobs("random-reads", { SIZE: "4k", DEPTH: 256 }, { preset });
    rows.push([
      `\`${preset}\``,
      ...source.cells(`${preset}, sequential reads`, await inOrder("read"), readMBps),
      ...source.cells(`${preset}, sequential writes`, await inOrder("write"), writeMBps),
      ...source.cells(`${preset}, random reads`, jobs[0].read.iops, readIops),
    ]);
  }
  const paragraphs = [
    "### Their data sheets",
    `The figures are the makers', as ssdiq-pub lists them, and **all were fitted**. The depths are assumed: 128 for sequential requests of
128 KiB, and 256 for random reads of 4 KiB.`,
    ...table(
      ["Preset", ...headings("Sequential read, MB/s", "Sequential write, MB/s", "Random read IOPS")],
      rows,
    ),
    source.verdict,
  ];
  return { paragraphs, failures: source.failures };
}

const MICRON = { capacity: "800GB", overProvisioning: 0.43 };

export async function stallValidation() {
  const rows = [];
  for (const row of UNDER_GC["7450-max"])
    rows.push([shown(row[0]), ...gcCells(await underGc("pm9a3", row, MICRON), row, {})]);
  const paragraphs = [
    "### Write stalls are not modelled",
    `The Micron 7450 MAX stalls its writes for milliseconds, far below its limit, and the CM7-R above does so from 89,000 writes a second.
The cause is not known, and **nandlab does not model it**. So the Micron drive has no preset. Ours is \`pm9a3\` at the Micron drive's 800 GB, with
${100 * MICRON.overProvisioning}% spare space for its write amplification. No time was fitted. In the last row the real drive is at its limit.`,
    ...table(["Writes asked", ...GC_HEADINGS], rows),
  ];
  return { paragraphs, failures: [] };
}
