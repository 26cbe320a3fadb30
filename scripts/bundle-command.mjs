// Bundles the command and its workers into dist/cli. Start-up is most of a short run, so they are
// CommonJS files behind a code cache: split ES modules take Node about three times as long to load.
import { execFileSync } from "node:child_process";
import { copyFile, writeFile } from "node:fs/promises";
import { build } from "esbuild";

/** Large imports that few runs need, and data that gains nothing from a cache. Each becomes a file of its own. */
const SET_ASIDE =
  /\/(page-script|bundled|svg-bundle|import-module|fast)\.js$|^(@noble|jsonc-parser|smol-toml|tar|tinyglobby|unbzip2-stream|workerpool|xz-decompress|zstddec)\b/;

/** The entries that start a process. The others are threads. */
const PROCESSES = ["main", "slurm-task-worker"];

/** The thread that parses a long trace has a small bundle of its own, as each thread loads its own copy. */
const READER = "read-worker";

/**
 * @param {Record<string, string>} parts receives the path of each part, by its name in the bundle
 * @returns {import("esbuild").Plugin}
 */
function setAside(parts) {
  const setup = (bundler) =>
    bundler.onResolve({ filter: SET_ASIDE }, async ({ path, resolveDir, kind, pluginData }) => {
      if (pluginData === "resolving") return undefined;
      const { path: file } = await bundler.resolve(path, { resolveDir, kind, pluginData: "resolving" });
      const name = `parts/${file.replace(/.*(node_modules|packages)[/\\]|\.\w+$/g, "").replace(/\W+/g, "-")}`;
      parts[name] = file;
      return { path: `./${name}.js`, external: true };
    });
  return { name: "set-aside", setup };
}

/**
 * Has the command read the engine from binary files, which take less time and memory than its modules of base64.
 * @type {import("esbuild").Plugin}
 */
const engineFromFiles = {
  name: "engine-from-files",
  setup: (bundler) =>
    bundler.onLoad({ filter: /[/\\]build-sources\.js$/ }, () => ({
      contents: `import { readFileSync } from "node:fs";
        export const readBuild = async (build) =>
          readFileSync(new URL("parts/engine-" + build + ".wasm", import.meta.url));`,
    })),
};

/** Replays a short trace, and parses it as the reading thread does, so that each cache holds what a run needs. */
function fillCaches() {
  const input = "128166372000000000,host,0,Write,4096,4096,100\n".repeat(100);
  const run = `const { entries, saveCache } = require("./dist/cli/run-cached.js").load("bundle");
    process.on("exit", saveCache);
    process.argv = ["node", "nandlab", "run", "-"];
    process.execArgv = [];
    entries.main();`;
  const read = `const { entries, saveCache } = require("./dist/cli/run-cached.js").load("reader");
    process.on("exit", saveCache);
    const file = require("node:os").tmpdir() + "/nandlab-" + process.pid;
    fs.writeFileSync(file, fs.readFileSync(0), { flag: "wx" });
    const input = { descriptor: fs.openSync(file), bytes: ${input.length} };
    fs.rmSync(file);
    const port = { postMessage() {}, on() {} };
    worker_threads.workerData = { sources: [{ input, within: [], warnings: [] }], options: {}, port };
    entries["${READER}"]();`;
  for (const program of [run, read])
    execFileSync(process.execPath, ["-e", program], { input, stdio: "pipe" });
}

/**
 * @param {Record<string, string>} entries the path of each program, by its name in dist/cli
 * @param {import("esbuild").BuildOptions} shared
 * @returns {Promise<import("esbuild").BuildResult[]>}
 */
export async function bundleCommand(entries, shared) {
  const options = {
    ...shared,
    format: "cjs",
    define: { ...shared.define, "import.meta.url": "bundleUrl" },
    banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
  };
  const parts = {};
  const bundleOf = (name) => (name === READER ? "reader" : "bundle");
  const bundles = [];
  for (const bundle of ["bundle", "reader"]) {
    const starters = Object.entries(entries)
      .filter(([name]) => bundleOf(name) === bundle)
      .map(([name, file]) => `"${name}": () => require("./${file}")`);
    const built = await build({
      ...options,
      stdin: { contents: `module.exports = { ${starters.join(", ")} };`, resolveDir: "." },
      outfile: `dist/cli/${bundle}.js`,
      // To wrap it as it is loaded would copy the text.
      banner: { js: `(function (module, require, __filename) {${options.banner.js}` },
      footer: { js: "})" },
      minifyWhitespace: true,
      minifySyntax: true,
      lineLimit: 200,
      legalComments: "none",
      supported: { "dynamic-import": false },
      plugins: [setAside(parts), engineFromFiles],
    });
    bundles.push(built);
  }
  const rest = await build({ ...options, entryPoints: parts, outdir: "dist/cli" });
  for (const name of ["fast", "checked"]) {
    const { base64 } = await import(`../packages/engine/wasm/${name}.js`);
    await writeFile(`dist/cli/parts/engine-${name}.wasm`, base64, "base64");
  }
  await writeFile("dist/cli/package.json", '{ "type": "commonjs" }\n');
  await copyFile("scripts/run-cached.cjs", "dist/cli/run-cached.js");
  await copyFile("scripts/address-limit.cjs", "dist/cli/address-limit.js");
  for (const name of Object.keys(entries)) {
    const start = `require("./run-cached.js").load("${bundleOf(name)}").entries["${name}"]()`;
    const limited = PROCESSES.includes(name) ? 'if (!require("./address-limit.js").restarts()) ' : "";
    const starter = `#!/usr/bin/env node\n${limited}${start};\n`;
    await writeFile(`dist/cli/${name}.js`, starter, { mode: 0o755 });
  }
  fillCaches();
  return [...bundles, rest];
}
