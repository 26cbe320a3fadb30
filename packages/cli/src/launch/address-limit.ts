// V8 reserves 10 GiB of addresses around each Wasm memory, which `ulimit -v` forbids on many clusters. A flag makes
// it check bounds instead, but only as Node starts: so the program starts itself again.
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const FLAG = "--disable-wasm-trap-handler";

function isLimited(): boolean {
  try {
    return /^Max address space +\d/m.test(readFileSync("/proc/self/limits", "latin1"));
  } catch {
    return false;
  }
}

/** The standard streams, and the descriptors that arguments such as /dev/fd/3 name. */
function descriptors(): (number | "ignore")[] {
  const named = process.argv.map((word) =>
    Number(/\/(?:dev|proc\/self)\/fd\/(\d{1,4})$/.exec(word)?.[1] ?? 0),
  );
  const isPassed = (number: number): boolean =>
    number <= 2 || (named.includes(number) && existsSync(`/proc/self/fd/${number}`));
  return Array.from({ length: Math.max(2, ...named) + 1 }, (_, number) =>
    isPassed(number) ? number : "ignore",
  );
}

export function needsRestart(): boolean {
  const hasFlag = process.execArgv.includes(FLAG) || process.env.NODE_OPTIONS?.includes(FLAG);
  return !hasFlag && isLimited() && process.allowedNodeEnvironmentFlags.has(FLAG);
}

/** A second process takes over, whose end will be this one's. */
export function restart(): void {
  const words = [FLAG, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, words, { stdio: descriptors() });
  for (const signal of ["SIGHUP", "SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  child.on("error", ({ message }) => {
    process.stderr.write(`error: Cannot start Node again (${message}). Set NODE_OPTIONS=${FLAG}.\n`);
    process.exit(1);
  });
  child.on("exit", (status, signal) => {
    if (signal === null) process.exit(status);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}
