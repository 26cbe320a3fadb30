// Bundles the playground's worker, and then its page's script with the worker and the sample traces inside,
// as a module that exports that script as text. Run in packages/playground, after tsc.
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { SAMPLE_PATHS } from "../packages/playground/dist/samples.js";
import { licencesOf } from "./licences.mjs";

/**
 * The packages also hold code for Node alone, which must all be shaken out of the page.
 * @type {import("esbuild").Plugin}
 */
const withoutNode = {
  name: "without-node",
  setup(bundler) {
    bundler.onResolve({ filter: /^(node:|workerpool$)/ }, ({ path }) =>
      path === "node:path" ? undefined : { external: true, sideEffects: false },
    );
    bundler.onEnd(({ metafile }) => {
      const left = Object.values(metafile?.outputs ?? {}).flatMap(({ imports }) => imports);
      return { errors: left.map(({ path }) => ({ text: `The page needs ${path}, which browsers lack.` })) };
    });
  },
};

/** @satisfies {import("esbuild").BuildOptions} */
const OPTIONS = {
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  define: { "process.env.NODE_ENV": '"production"', "import.meta.url": '"file:///"' },
  alias: { "node:path": "path-browserify" },
  plugins: [withoutNode],
  // The page carries the licences whole.
  legalComments: "none",
  logLevel: "warning",
  // What a package's `browser` field leaves out is meant to be undefined.
  logOverride: { "import-is-undefined": "silent" },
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
  inject: ["dist/worker/globals.js"],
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
