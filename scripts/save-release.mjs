// Saves this version's public names and a sweep, which released.test.ts holds every later version to.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { VERSION } from "@nandlab/simulator";
import { CLI, publicNames } from "./public-names.mjs";

/** One run, with settings that are new in this version. */
const PLAN = `traces = ["gen:zipf,requests=16,span=16MiB,writeShare=0.5"]

[base]
preset = "980-pro"
explain = true
device.capacity = "4GiB"
device.overProvisioning = "15%"
buffer.type = "cache"
replay.speed = 2

[vary]
buffer.replacement = ["s3-fifo"]

[baseline]
buffer.replacement = "s3-fifo"
`;

const folder = `packages/cli/test/released/${VERSION}`;
if (existsSync(folder)) {
  console.error(`${folder} exists, and a release's files are never rewritten. Raise the version first.`);
  process.exit(1);
}

const cwd = mkdtempSync(path.join(tmpdir(), "nandlab-release-"));
try {
  writeFileSync(`${cwd}/names.txt`, `${(await publicNames()).join("\n")}\n`);
  writeFileSync(`${cwd}/plan.toml`, PLAN);
  execFileSync(process.execPath, [CLI, "sweep", "plan.toml", "--out", "sweep"], { cwd });
  // The report is large, and every sweep writes it anew.
  rmSync(`${cwd}/sweep/report.html`);
  cpSync(cwd, folder, { recursive: true });
} finally {
  rmSync(cwd, { recursive: true });
}
console.log(`Saved ${folder}.`);
