// Ships in dist/cli, and runs a bundle there from V8's code cache, so that it need not be parsed and compiled at
// each start. V8 ignores a cache that another version of it wrote.
const { existsSync, readFileSync, writeFileSync } = require("node:fs");
const { Script } = require("node:vm");

/** The bundles import these at their start, and few runs call them. */
const LOADED_WHEN_USED = /noble-hashes|^node:child_process$/;

/** @param {string} name */
function requireLazily(name) {
  if (!LOADED_WHEN_USED.test(name)) return require(name);
  return new Proxy({}, { get: (_, key) => require(name)[key], ownKeys: () => Object.keys(require(name)) });
}

/**
 * @param {string} name of a bundle, whose text is one function
 * @returns {{ entries: Record<string, () => void>, saveCache(): void }} a cache holds the functions that have run
 */
exports.load = (name) => {
  const [filename, cache] = [`${__dirname}/${name}.js`, `${__dirname}/${name}.cache`];
  const script = new Script(readFileSync(filename).toString(), {
    // The cache keeps this name for stack traces, so it must not be a path of the machine that built it.
    filename: `nandlab/dist/cli/${name}.js`,
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  });
  const bundle = {};
  script.runInThisContext()(bundle, requireLazily, filename);
  return { entries: bundle.exports, saveCache: () => writeFileSync(cache, script.createCachedData()) };
};
