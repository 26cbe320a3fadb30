import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The package's folder, as seen from the bundle in dist/cli, and from this package's own build. */
const ROOTS = ["../../", "../../../"];

/** The path of a file of traces/ or examples/, wherever nandlab is installed, if it has such a file. */
export function shippedPath(file: string): string | undefined {
  if (!/^(traces|examples)(\/\w[\w.-]*)+\.\w+$/.test(file)) return undefined;
  return ROOTS.map((root) => fileURLToPath(new URL(root + file, import.meta.url))).find(existsSync);
}
