// Fits a preset again from the reference figures of its drive, and prints the result beside the preset's values.
import { flatten, PRESETS } from "@nandlab/config";
import { fit, partsOf, readEvidence, warningsOf } from "@nandlab/experiments/fit";
import { formatParts } from "@nandlab/report";
import { DRIVES } from "./validation/drives.mjs";
import { BESIDE_WRITES, DATA_SHEETS, UNDER_GC } from "./validation/tail-figures.mjs";

/** No figure shows these, so they stay as the preset assumes them. */
const HELD = /^device\.(capacity|planes|channels|pagesPerProgram|endurance)$|^controller\.writeCache$/;

/** A job as fio's JSON reports it.
 * @param {{ rw: string, bs: number } & Record<string, string | number>} options
 * @param {number} iops
 * @param {number} [meanUs]
 * @param {number} [p99Us]
 */
function job(options, iops, meanUs = 0, p99Us = 0) {
  const lat_ns = { mean: 1000 * meanUs, percentile: { 99: 1000 * p99Us } };
  const traffic = { iops, bw_bytes: iops * options.bs, lat_ns };
  return { "job options": options, [options.rw.replace("rand", "")]: traffic };
}

/** The loads of scripts/validation/jobs, each with its name and jobs.
 * @param {string} preset
 * @returns {[string, object[]][]}
 */
function loadsOf(preset) {
  const poisson = { bs: 4096, rate_process: "poisson" };
  return [
    ...(DRIVES[preset]?.rows ?? []).map(([op, kib, iodepth, iops, mean, p99]) =>
      named(
        `${op}-${kib}k-depth${iodepth}`,
        job({ rw: op === "read" ? "randread" : op, bs: 1024 * kib, iodepth }, iops, mean, p99),
      ),
    ),
    ...(preset === "datacenter-tlc" ? BESIDE_WRITES : []).map(([asked, iodepth, written, iops, mean, p99]) =>
      named(
        `read-depth${iodepth}-beside-${asked}m`,
        job({ rw: "randread", bs: 4096, iodepth }, iops, mean, p99),
        job({ rw: "write", bs: 128 * 1024, rate: `${asked}m` }, 8 * written),
      ),
    ),
    ...(UNDER_GC[preset] ?? []).map(([offered, writes, reads, mean, , p99, , writeMean, writeP99]) =>
      named(
        `gc-${offered}`,
        job({ rw: "randread", ...poisson, iodepth: 64, rate_iops: reads }, reads, mean, p99),
        job({ rw: "randwrite", ...poisson, iodepth: 384, rate_iops: offered }, writes, writeMean, writeP99),
      ),
    ),
  ];
}

/** @type {(name: string, ...jobs: object[]) => [string, object[]]} */
const named = (name, ...jobs) => [name, jobs];

const [preset = ""] = process.argv.slice(2);
const names = [...Object.keys(DRIVES), ...Object.keys(DATA_SHEETS)];
if (!names.includes(preset)) {
  console.error(`Name a preset, as in "npm run fit:preset -- p5520": ${names.join(", ")}.`);
  process.exit(2);
}

const values = flatten(PRESETS[/** @type {keyof typeof PRESETS} */ (preset)].settings);
const jobs = loadsOf(preset).flatMap(([jobname, ofLoad], groupid) =>
  ofLoad.map((one) => ({ jobname, groupid, ...one })),
);
const texts = [JSON.stringify({ "global options": { ioengine: "libaio", direct: 1 }, jobs })];
if (preset in DATA_SHEETS) {
  const [read, write, iops] = DATA_SHEETS[preset];
  const capacity = values.get("device.capacity");
  texts.push(
    `[sheet]\ncapacity = "${capacity}"\nsequentialRead = "${read}MB"\nsequentialWrite = "${write}MB"\nrandomReadIops = ${iops}`,
  );
}
const evidence = await readEvidence(texts.map((text) => ({ name: preset, bytes: Buffer.from(text) })));
const found = await fit(evidence, {
  held: [Object.fromEntries([...values].filter(([key]) => HELD.test(key)))],
});
const rows = found.settings
  .filter(({ origin }) => origin === "fitted")
  .map(({ key, value }) => [key, String(values.get(key) ?? 0), String(value)]);
const settings = { heading: "Settings", table: [["Setting", "Preset", "Fitted again"], ...rows] };
process.stdout.write(formatParts(`${preset}, fitted again`, [...partsOf(found), settings]));
for (const { message } of warningsOf(found)) console.error(`warning: ${message}`);
