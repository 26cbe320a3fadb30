// Stands in for sbatch: logs its arguments, then runs the array's tasks one by one.
import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const words = process.argv.slice(2);
const { MOCK_MAX_ARRAY_SIZE, MOCK_DYING_TASK, MOCK_STAYS_QUEUED, MOCK_MAX_SUBMIT } = process.env;
appendFileSync("sbatch.log", `${JSON.stringify(words)}\n`);

const last = Number(/--array=0-(\d+)/.exec(words.join(" "))[1]);
if (last >= Number(MOCK_MAX_ARRAY_SIZE) || words.includes("--partition=missing")) {
  console.error("sbatch: error: Batch job submission failed");
  process.exit(1);
}
if (last >= Number(MOCK_MAX_SUBMIT) || existsSync("queue-is-full")) {
  console.error("sbatch: error: QOSMaxSubmitJobPerUserLimit");
  process.exit(1);
}
if (!words.some((word) => /^(--qu|-\w*Q)/.test(word))) console.log("4242");
while (existsSync("held")) await sleep(20);
if (MOCK_STAYS_QUEUED) await sleep(60_000);
for (let task = 0; task <= last; task++) {
  const env = { ...process.env, SLURM_ARRAY_TASK_ID: String(task) };
  if (String(task) === MOCK_DYING_TASK || spawnSync("/bin/sh", [words.at(-1)], { env }).status !== 0)
    process.exitCode = 1;
}
