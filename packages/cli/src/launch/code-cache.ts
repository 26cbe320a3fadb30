// Parsing and compiling the command and its reading thread would take a tenth of a long run, so V8's code cache is
// used. Releases of Node accept one another's caches and then crash, so a cache is named after the very program that
// wrote it, and any other Node finds none.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

function cacheOf(file: string): string {
  const { version, versions, platform, arch, execPath } = process;
  const bytes = existsSync(execPath) ? statSync(execPath).size : 0;
  return `${file}.${version}-${versions.v8}-${platform}-${arch}-${bytes}.cache`;
}

/** Runs a bundle that lies beside this one. Returns a function that saves the code which has run as its cache. */
export function runBundle(name: string): () => void {
  const file = `${__dirname}/${name}.js`;
  const cache = cacheOf(file);
  const script = new Script(readFileSync(file, "utf8"), {
    // The cache keeps this name for stack traces, so it must not be a path of the machine that built it.
    filename: `nandlab/dist/cli/${name}.js`,
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  });
  script.runInThisContext()(require, file);
  return () => writeFileSync(cache, script.createCachedData());
}
