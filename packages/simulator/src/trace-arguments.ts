// From what a caller gives to what the trace package takes.
import { fileURLToPath } from "node:url";
import { limitOf, type Selection } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import type { ReadOptions } from "@nandlab/trace";

export function readOptionsOf(selection: Selection): ReadOptions {
  const keys = [...selection.settings.keys()].filter((key) => key.startsWith("trace."));
  const options = Object.fromEntries(keys.map((key) => [key.slice("trace.".length), selection.value(key)]));
  const { requests, traceNs } = limitOf(selection);
  const [limit, untilNs] = [requests, traceNs].map((bound) => (bound < Infinity ? bound : undefined));
  return { ...options, limit, untilNs, seed: selection.value("seed") } as ReadOptions;
}

export function traceNamesOf(trace: unknown): string[] {
  return [trace].flat().map((name) => {
    if (name instanceof URL && name.protocol === "file:") return fileURLToPath(name);
    if (typeof name !== "string")
      throw new SettingsError(`A trace is a path or a file URL, not ${String(name)}.`);
    return name;
  });
}
