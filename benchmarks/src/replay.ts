// Whole-process replay speed and peak memory: npm run bench -- [--pairs N] [--json] [pattern...]
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { MIB } from "@nandlab/config";
import { alignColumns } from "@nandlab/report";
import { choose } from "./choose.js";
import { median } from "./median.js";
import { workloadFile } from "./reference-workload.js";
import { REPLAY_CASES, type ReplayCase } from "./replay-cases.js";

const CLI = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const PEAK_MEMORY_HOOK = fileURLToPath(new URL("peak-memory.cjs", import.meta.url));
const AWK = spawnSync("mawk", ["BEGIN {}"]).status === 0 ? "mawk" : "awk";

const YARDSTICKS: Record<ReplayCase["yardstick"], (file: string, replayCase: ReplayCase) => string[]> = {
  mawk: (file) => (file.endsWith(".csv") ? [AWK, "-F,", "{s+=$6}", file] : [AWK, "{s+=$10}", file]),
  gzip: (file) => ["sh", "-c", 'gzip -dc "$0" | wc -l', file],
  node: () => [process.execPath, "-e", "0"],
  generator: (_, { jobs, flags }) => [
    process.execPath,
    CLI,
    "run",
    ...`${jobs?.generator} ${flags}`.split(" "),
  ],
};

interface Measurement {
  name: string;
  seconds: number;
  requestsPerSecond: number;
  yardstick: string;
  yardstickSeconds: number;
  ratio: number;
  peakBytes: number;
}

function time([program = "", ...args]: readonly string[]): { seconds: number; note: string } {
  const startMs = performance.now();
  const { status, output, error } = spawnSync(program, args, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? output[2]}`);
  return { seconds: (performance.now() - startMs) / 1000, note: output[3] ?? "" };
}

/** Each run is paired with one of the yardstick, so that a machine whose speed drifts moves both. */
function measure(replayCase: ReplayCase, pairs: number): Measurement {
  const { name, workload, flags, yardstick, jobs } = replayCase;
  const file = jobs
    ? fileURLToPath(new URL(`../jobs/${jobs.file}`, import.meta.url))
    : workloadFile(workload);
  const command = [CLI, "run", file, ...flags.split(" ").filter(Boolean)];
  // This first run also brings the file into the page cache.
  const peakBytes = Number(time([process.execPath, "--require", PEAK_MEMORY_HOOK, ...command]).note);
  const runs = Array.from({ length: pairs }, () => ({
    theirs: time(YARDSTICKS[yardstick](file, replayCase)).seconds,
    ours: time([process.execPath, ...command]).seconds,
  }));
  const seconds = median(runs.map(({ ours }) => ours));
  return {
    name,
    seconds,
    requestsPerSecond: workload.requests / seconds,
    yardstick: yardstick === "mawk" ? AWK : yardstick,
    yardstickSeconds: median(runs.map(({ theirs }) => theirs)),
    ratio: median(runs.map(({ ours, theirs }) => ours / theirs)),
    peakBytes,
  };
}

const { values, positionals } = parseArgs({
  options: { pairs: { type: "string", default: "3" }, json: { type: "boolean" } },
  allowPositionals: true,
});
const cases = choose(REPLAY_CASES, positionals);
if (!(Number(values.pairs) >= 1)) {
  console.error("--pairs takes a number of 1 or more.");
  process.exit(2);
}
const measurements = cases.map((replayCase) => {
  console.error(`Measuring ${replayCase.name}`);
  return measure(replayCase, Number(values.pairs));
});
const rows = measurements.map((row) => [
  row.name,
  row.seconds.toFixed(2),
  (row.requestsPerSecond / 1e6).toFixed(2),
  `${row.yardstick} ${row.yardstickSeconds.toFixed(2)} s`,
  `${row.ratio.toFixed(2)} x`,
  (row.peakBytes / MIB).toFixed(0),
]);
const header = ["case", "seconds", "M requests/s", "yardstick", "ratio", "peak MiB"];
console.log(values.json ? JSON.stringify(measurements, null, 2) : alignColumns([header, ...rows]).join("\n"));
