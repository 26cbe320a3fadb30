// Bundles the command and its workers into dist/cli. Start-up is most of a short run, so each is one CommonJS file:
// split ES modules take Node about three times as long to load.
import { execFileSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import { build } from "esbuild";
import { NODES } from "./engines.mjs";

/** Large imports that few runs need. Each becomes a file of its own, which is loaded when it is used. */
const SET_ASIDE =
  /\/(page-script|bundled|svg-bundle|import-module|fast)\.js$|^(jsonc-parser|smol-toml|tar|tinyglobby|unbzip2-stream|workerpool|xz-decompress|zstddec)\b/;

/** What only other commands import. `run` has a bundle without these, which takes less time and memory to load. */
const NOT_FOR_RUN = [
  "@nandlab/experiments",
  "@nandlab/serve",
  "@nandlab/playground",
  "@nandlab/simulator/conformance",
];

/** Each is started through packages/cli/src/launch. */
const PROCESSES = {
  main: "packages/cli/dist/main.js",
  "slurm-task-worker": "packages/experiments/dist/slurm/slurm-task-worker.js",
};

/** A worker is started as `new URL("./name.js", import.meta.url)`, so it lies beside the bundle that starts it. */
export const THREADS = {
  "read-worker": "packages/trace/dist/read-worker.js",
  "pool-worker": "packages/experiments/dist/pool-worker.js",
};

/**
 * @param {Record<string, string>} parts receives the path of each part, by its name in the bundle
 * @returns {import("esbuild").Plugin}
 */
function setAside(parts) {
  /** @param {import("esbuild").PluginBuild} bundler */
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

/** @type {import("esbuild").Plugin} */
const engineFromFiles = {
  name: "engine-from-files",
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/build-sources\.js$/ }, () => ({
      path: resolve("packages/cli/dist/engine-files.js"),
    })),
};

/** Replays a short trace, and parses it as the reading thread does, so that each cache holds what a run needs. */
function fillCaches() {
  const input = "128166372000000000,host,0,Write,4096,4096,100\n".repeat(100);
  const asRun = 'process.argv = ["node", "nandlab", "run", "-"]; process.execArgv = [];';
  const preparations = {
    main: asRun,
    run: asRun,
    "read-worker": `const file = os.tmpdir() + "/nandlab-" + process.pid;
      fs.writeFileSync(file, fs.readFileSync(0), { flag: "wx" });
      const input = { descriptor: fs.openSync(file), bytes: ${input.length} };
      fs.rmSync(file);
      const port = { postMessage() {}, on() {} };
      worker_threads.workerData = { sources: [{ input, within: [], warnings: [] }], options: {}, port };`,
  };
  for (const [name, preparation] of Object.entries(preparations)) {
    const program = `${preparation} process.on("exit", require("./dist/cli/launch.js").runBundle("${name}-program"));`;
    execFileSync(process.execPath, ["-e", program], { input, stdio: "pipe" });
  }
}

/**
 * @param {import("esbuild").BuildOptions} shared
 * @returns {Promise<import("esbuild").BuildResult[]>}
 */
export async function bundleCommand(shared) {
  /** @type {import("esbuild").BuildOptions} */
  const options = { ...shared, format: "cjs", outdir: "dist/cli" };
  const withUrl = {
    ...options,
    define: { ...shared.define, "import.meta.url": "bundleUrl" },
    banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
  };
  /** @type {Record<string, string>} */
  const parts = {};
  const entries = Object.entries({ ...PROCESSES, ...THREADS }).map(([name, file]) => [
    `${name}-program`,
    file,
  ]);
  /** @type {import("esbuild").BuildOptions} */
  const asProgram = {
    ...withUrl,
    // Each is one function, for `runBundle` to call.
    banner: { js: `(function (require, __filename) {${withUrl.banner.js}` },
    footer: { js: "})" },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    legalComments: "none",
    supported: { "dynamic-import": false },
    plugins: [setAside(parts), engineFromFiles],
  };
  const programs = await build({ ...asProgram, entryPoints: Object.fromEntries(entries) });
  await build({ ...asProgram, entryPoints: { "run-program": PROCESSES.main }, external: NOT_FOR_RUN });
  const rest = await build({ ...withUrl, entryPoints: parts });
  await build({
    ...options,
    entryPoints: ["packages/cli/dist/launch/launch.js"],
    target: "node8",
    define: { NANDLAB_NODES: JSON.stringify(NODES) },
  });
  for (const name of Object.keys({ ...PROCESSES, ...THREADS })) {
    const bundle = `${name === "main" ? 'process.argv[2] === "run" ? "run-program" : ' : ""}"${name}-program"`;
    const starter = `#!/usr/bin/env node\nrequire("./launch.js").${name in PROCESSES ? "launch" : "runBundle"}(${bundle});\n`;
    await writeFile(`dist/cli/${name}.js`, starter, { mode: 0o755 });
  }
  for (const name of ["fast", "checked"]) {
    const { base64 } = await import(`../packages/engine/wasm/${name}.js`);
    await writeFile(`dist/cli/parts/engine-${name}.wasm`, base64, "base64");
  }
  await writeFile("dist/cli/package.json", '{ "type": "commonjs" }\n');
  fillCaches();
  return [programs, rest];
}
