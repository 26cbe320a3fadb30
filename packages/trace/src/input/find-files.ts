// From a name that a user gave to the traces that it stands for.

import path from "node:path";
import { platform } from "../platform/index.js";
import type { FileStatus } from "../platform/platform.js";
import type { ReadOptions } from "../reading.js";
import type { Input } from "./input.js";
import type { TraceFile } from "./location.js";
import { openFile, probe } from "./trace-file.js";

function kindOf(name: string): FileStatus["kind"] {
  try {
    return platform.status(name).kind;
  } catch {
    return "missing";
  }
}

/** Splits "traces.tar/web_0.csv" into the file that exists and the member's path in it. */
export function splitAtArchive(name: string): [file: string, member: string] {
  for (let file = name; file !== path.dirname(file); file = path.dirname(file)) {
    const kind = kindOf(file);
    if (kind === "missing") continue;
    return kind === "file" ? [file, path.relative(file, name).replaceAll(path.sep, "/")] : [name, ""];
  }
  return [name, ""];
}

/** `owned` collects what is opened, for the caller to close, even after an error. */
export async function findFiles(name: string, options: ReadOptions, owned: Input[]): Promise<TraceFile[]> {
  const collection = async () => new (await import("./collection.js")).Collection(name, options, owned);
  if (name !== "-" && kindOf(name) === "folder") return (await collection()).ofFolder();
  const [outer, member] = name === "-" ? [name, ""] : splitAtArchive(name);
  const file = await openFile(outer, owned);
  const { archive } = await probe(file);
  return archive !== undefined || member !== "" ? (await collection()).ofArchive(file, member) : [file];
}
