// Compiles the AssemblyScript of the package in the current folder: compile-wasm.mjs <build>...
// Each build becomes a JavaScript module, so it loads the same way in Node, a bundler and a browser.
import { existsSync, writeFileSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { FixedFields } from "./fixed-fields.mjs";

const CAUSES_FILE = "assembly/nand/cause.ts";
const COMMON_FLAGS = ["--runtime", "stub", "--enable", "simd", "--exportStart", "start", "--importMemory"];
const BUILD_FLAGS = {
  fast: ["--use", "CHECKED=0", "-O3", "--noAssert"],
  checked: ["--use", "CHECKED=1", "--optimizeLevel", "2"],
  /** For a test's own entry file, which would take far longer to optimize than to run. */
  unoptimized: ["--use", "CHECKED=1", "--optimizeLevel", "0"],
};

/**
 * Node 20 never inlines one Wasm function into another, and the compiler's own limits favour size. Raising
 * them doubles the module, and makes the demand-paged FTLs about 15% faster.
 * @param {binaryen.Module} module
 */
function inlineMore(module) {
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setTrapsNeverHappen(true);
  binaryen.setAlwaysInlineMaxSize(200);
  binaryen.setFlexibleInlineMaxSize(400);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  module.optimize();
}

/**
 * @param {string} entry path of the AssemblyScript entry file
 * @param {keyof typeof BUILD_FLAGS} build
 * @param {FixedFields} [fixedFields] for a module that is to be specialized
 * @param {(declarations: string) => void} [onTypes] receives the types of the module's exports
 * @returns {Promise<Uint8Array>}
 */
export async function compileWasm(entry, build, fixedFields, onTypes) {
  /** @type {Uint8Array} */
  let binary = new Uint8Array();
  // Function names cost a little size, and make profiles and traps readable.
  const flags = [entry, "--outFile", "out.wasm", "--debug", ...COMMON_FLAGS, ...BUILD_FLAGS[build]];
  const { error, stderr } = await asc.main([...flags, ...(onTypes ? ["--bindings", "raw"] : [])], {
    transforms: fixedFields ? [fixedFields.transform] : [],
    writeFile(name, contents) {
      if (typeof contents !== "string") binary = contents;
      else if (name.endsWith(".d.ts")) onTypes?.(contents);
    },
  });
  if (error) throw new Error(`${entry} does not compile:\n${stderr}`);
  if (build === "unoptimized") return binary;
  const module = binaryen.readBinary(binary);
  const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt, SIMD128 } =
    binaryen.Features;
  module.setFeatures(BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt | SIMD128);
  binaryen.setDebugInfo(true);
  if (build === "fast") inlineMore(module);
  return fixedFields?.emit(module) ?? module.emitBinary();
}

/** The engine's causes of flash operations are listed once, in AssemblyScript. This gives TypeScript the list. */
async function writeCauses() {
  const [, list] = /CAUSE_NAMES: string\[\] = (\[[^\]]*\])/.exec(await readFile(CAUSES_FILE, "utf8")) ?? [];
  const names = list.replace(/,\s*\]/, "]").replace(/\s+/g, " ");
  await writeFile("wasm/causes.js", `export const CAUSES = ${names};\n`);
  await writeFile("wasm/causes.d.ts", `export declare const CAUSES: readonly ${names};\n`);
}

/** The loader calls the exports bare, so truth values arrive as numbers, and addresses above 2 GiB as negative ones. @param {string} declarations */
function writeExports(declarations) {
  const functions = [...declarations.matchAll(/export function (?!install)(.*\)): (\w+);/g)].map(
    ([, call, type]) => `${call}: ${type === "void" ? type : "number"};`,
  );
  const members = ["memory: WebAssembly.Memory;", "start(): void;", ...functions];
  writeFileSync("wasm/exports.d.ts", `export interface Exports {\n${members.join("\n")}\n}\n`);
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  await mkdir("wasm", { recursive: true });
  const isEngine = existsSync(CAUSES_FILE);
  if (isEngine) await writeCauses();
  for (const build of /** @type {(keyof typeof BUILD_FLAGS)[]} */ (process.argv.slice(2))) {
    const binary = await compileWasm(
      "assembly/index.ts",
      build,
      isEngine && build === "fast" ? new FixedFields() : undefined,
      isEngine && build === "checked" ? writeExports : undefined,
    );
    const base64 = Buffer.from(binary).toString("base64");
    await writeFile(`wasm/${build}.js`, `export const base64 = "${base64}";\n`);
    await writeFile(`wasm/${build}.d.ts`, "export declare const base64: string;\n");
  }
}
