// What a process of nandlab runs first. It is bundled apart, in syntax that an old Node can read.
import { needsRestart, restart } from "./address-limit.js";
import { runBundle } from "./code-cache.js";

export { runBundle };

/** The bundler writes in `engines.node` of package.json, in words. */
declare const NANDLAB_NODES: string;

export function launch(bundle: string): void {
  // This is the newest of the functions that nandlab needs, on each line of Node's releases.
  if (process.getBuiltinModule === undefined) {
    process.stderr.write(
      `error: nandlab needs ${NANDLAB_NODES}, and this is Node ${process.versions.node}.\n`,
    );
    process.exitCode = 1;
  } else if (needsRestart()) restart();
  else runBundle(bundle);
}
