import { readdirSync } from "node:fs";
import { constants, setPriority } from "node:os";
import { setFlagsFromString } from "node:v8";

/**
 * For a process that does nothing but serve a paced drive. V8 compiles and collects on other threads, and on few
 * cores those keep the server or its client waiting for milliseconds. Linux lets each thread have its own priority.
 */
export function demoteBackgroundThreads(): void {
  if (process.platform !== "linux") return;
  // A collection must not wait for a thread that gives way to all others.
  setFlagsFromString("--no-parallel-scavenge");
  try {
    for (const thread of readdirSync("/proc/self/task").map(Number))
      if (thread !== process.pid) setPriority(thread, constants.priority.PRIORITY_LOW);
  } catch {
    // Where that is not allowed, replies are only a little later.
  }
}
