// Bundles what draws a report's charts, with the parts of ECharts that it uses: the script of a page, as a
// module that exports it as text, and the module that draws SVG files. Run in packages/report, after tsc.
import { writeFile } from "node:fs/promises";
import { build } from "esbuild";
import { licencesOf } from "./licences.mjs";

/** @satisfies {import("esbuild").BuildOptions} */
const OPTIONS = {
  bundle: true,
  minify: true,
  target: "es2020",
  define: { "process.env.NODE_ENV": '"production"' },
  // The page and the package carry the licences whole.
  legalComments: "none",
  logLevel: "warning",
};

const { outputFiles, metafile } = await build({
  ...OPTIONS,
  entryPoints: ["dist/html/browser/main.js"],
  format: "iife",
  write: false,
  metafile: true,
});
await writeFile(
  "dist/html/page-script.js",
  `export const SCRIPT = ${JSON.stringify(outputFiles[0].text)};\n` +
    `export const LICENCES = ${JSON.stringify(await licencesOf(metafile.inputs))};\n`,
);
await build({
  ...OPTIONS,
  entryPoints: ["dist/html/chart/svg.js"],
  format: "esm",
  outfile: "dist/html/svg-bundle.js",
});
