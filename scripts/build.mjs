// Installs the tools if they are missing or older than the lock file, then builds what has changed.
// It prints to standard error only, so that `npm start` leaves standard output to the command.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { NODES } from "./engines.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const turbo = `${root}node_modules/turbo/bin/turbo`;
const installed = `${root}node_modules/.package-lock.json`;

// Under `npm install -g` or `npm pack --dry-run`, inherited options would divert our own install.
const inherited = /^npm_config_(global|prefix|location|dry_run|install_links)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
env.TURBO_TELEMETRY_DISABLED = "1";
env.TURBO_NO_UPDATE_NOTIFIER = "1";

/**
 * Runs a step, and shows its output only if it fails.
 * @param {string} command
 */
function step(command) {
  const { status, stdout, stderr } = spawnSync(command, { cwd: root, env, shell: true, encoding: "utf8" });
  if (status === 0) return;
  process.stderr.write(`${stdout}${stderr}`);
  process.exit(1);
}

/** @returns {boolean} */
function toolsAreCurrent() {
  if (!existsSync(turbo) || !existsSync(installed)) return false;
  return statSync(installed).mtimeMs >= statSync(`${root}package-lock.json`).mtimeMs;
}

if (process.getBuiltinModule === undefined) {
  console.error(`error: nandlab needs ${NODES}, and this is Node ${process.versions.node}.`);
  process.exit(1);
}
if (!toolsAreCurrent()) {
  console.error("Installing the build tools...");
  step("npm install --include=dev --ignore-scripts --no-save --no-audit --no-fund");
}
if (!existsSync(`${root}dist`)) console.error("Building nandlab...");
step(`"${process.execPath}" "${turbo}" run build bundle --output-logs=errors-only`);
