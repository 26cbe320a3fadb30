// Bundles the playground's worker, and then its page's script with the worker and the sample traces inside,
// as a module that exports that script as text. Run in packages/playground, after tsc.
import { readFileSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { SAMPLE_PATHS } from "../packages/playground/dist/samples.js";
import { licencesOf } from "./licences.mjs";

/** @type {Record<string, string>} */
const STAND_INS = {
  fs: "./dist/worker/node/fs.js",
  os: "./dist/worker/node/os.js",
  path: "path-browserify",
  "timers/promises": "./dist/worker/node/timers.js",
  url: "./dist/worker/node/url.js",
  workerpool: "./dist/worker/node/workerpool.js",
  zlib: "./dist/worker/node/zlib.js",
};

/** The packages also import what no run in a browser calls, such as threads. Those names are undefined. */
/** @type {import("esbuild").Plugin} */
const standIns = {
  name: "stand-ins",
  setup(bundler) {
    bundler.onResolve({ filter: /^[a-z]/ }, ({ path }) => {
      if (!isBuiltin(path) && path !== "workerpool") return undefined;
      return { path: path.replace("node:", ""), namespace: "stand-in", sideEffects: false };
    });
    bundler.onLoad({ filter: /./, namespace: "stand-in" }, ({ path }) => ({
      contents: `module.exports = ${path in STAND_INS ? `require("${STAND_INS[path]}")` : "{}"};`,
      resolveDir: ".",
    }));
  },
};

/** @satisfies {import("esbuild").BuildOptions} */
const OPTIONS = {
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  define: { "process.env.NODE_ENV": '"production"', "import.meta.url": '"file:///"' },
  plugins: [standIns],
  // The page carries the licences whole.
  legalComments: "none",
  logLevel: "warning",
  write: false,
  metafile: true,
};

/**
 * @param {string} file
 * @param {Record<string, unknown>} values
 */
function writeModule(file, values) {
  const lines = Object.entries(values).map(
    ([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`,
  );
  writeFileSync(file, lines.join(""));
}

const worker = await build({
  ...OPTIONS,
  entryPoints: ["dist/worker/main.js"],
  inject: ["dist/worker/node/globals.js"],
});
writeModule("dist/page/embedded.js", {
  WORKER: gzipSync(worker.outputFiles[0].contents, { level: 9 }).toString("base64"),
  SAMPLE_FILES: Object.fromEntries(
    SAMPLE_PATHS.map((path) => [path, readFileSync(`../../${path}`, "base64")]),
  ),
});
const page = await build({ ...OPTIONS, entryPoints: ["dist/page/main.js"] });
const used = [worker, page].flatMap(({ metafile }) =>
  Object.values(metafile.outputs).map(({ inputs }) => inputs),
);
writeModule("dist/bundled.js", {
  SCRIPT: page.outputFiles[0].text,
  LICENCES: await licencesOf(Object.assign({}, ...used)),
});
