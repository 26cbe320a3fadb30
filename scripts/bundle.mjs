// Bundles the built workspaces into dist/, the package that users install.
import { createHash } from "node:crypto";
import { readFile, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { build } from "esbuild";
import { LICENCES as PAGE_LICENCES } from "../packages/playground/dist/bundled.js";
import { bundleCommand, THREADS } from "./bundle-command.mjs";
import { bundleTypes } from "./bundle-types.mjs";
import { NODES } from "./engines.mjs";
import { filesUnder } from "./files.mjs";
import { licencesOf } from "./licences.mjs";

/** @returns {Promise<string>} a hash of the compiled code that decides a result, by which sweeps name their runs */
async function buildHash() {
  const hash = createHash("sha256");
  const folders = ["config/dist", "engine/dist", "engine/wasm", "trace/dist", "trace/wasm", "simulator/dist"];
  for (const folder of folders.map((name) => `packages/${name}`)) {
    const files = filesUnder(folder).filter((file) => file.endsWith(".js"));
    for (const file of files) hash.update(await readFile(path.join(folder, file)));
  }
  return hash.digest("hex").slice(0, 12);
}

/** @type {import("esbuild").BuildOptions} */
const SHARED_OPTIONS = {
  define: { NANDLAB_BUILD: JSON.stringify(await buildHash()) },
  bundle: true,
  platform: "node",
  // A UMD build hides its imports from the bundler, so an ES build is taken where a package has one.
  mainFields: ["module", "main"],
  target: "node20",
  metafile: true,
  logLevel: "warning",
};

/** @type {import("esbuild").Plugin} */
const inlineBuilds = {
  name: "inline-builds",
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/build-sources\.js$/ }, ({ resolveDir }) => ({
      path: path.join(resolveDir, "build-sources-inline.js"),
    })),
};

/** Bundled CommonJS needs `require` for Node's own modules. A browser never reaches such code. */
const REQUIRE = `const require = globalThis.process?.getBuiltinModule?.("module").createRequire(import.meta.url) ??
  (() => { throw new Error("nandlab needs ${NODES}."); });`;

/** The library is ES modules that share their chunks, so that both entries throw the same error classes. */
function bundleLibrary() {
  return build({
    ...SHARED_OPTIONS,
    entryPoints: {
      index: "packages/library/dist/index.js",
      core: "packages/simulator/dist/core.js",
      ...THREADS,
    },
    plugins: [inlineBuilds],
    outdir: "dist",
    format: "esm",
    splitting: true,
    banner: { js: REQUIRE },
  });
}

await rm("dist", { recursive: true, force: true });
const bundles = [await bundleLibrary(), ...(await bundleCommand(SHARED_OPTIONS))];
await bundleTypes();
const inputs = Object.assign({}, ...bundles.map(({ metafile }) => metafile?.inputs));
const licences = (await licencesOf(inputs)) + PAGE_LICENCES;
await writeFile("dist/THIRD-PARTY-LICENSES.txt", `The bundle holds code of these packages.\n${licences}`);
