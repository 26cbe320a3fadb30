// Fails if an import goes up a layer, or if imports form a circle. Imports of types count too.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import { filesUnder } from "./files.mjs";

/** From the top down. Each may import only those after it. */
const PACKAGES = [
  "cli",
  "playground",
  "serve",
  "library",
  "experiments",
  "report",
  "simulator",
  "trace",
  "config",
  "files",
  "engine",
];
/** The engine's AssemblyScript, likewise. A file that is named here has its own place, apart from its folder's. */
const ENGINE = `
  index exports replay stack ageing host partition buffer ftl eviction resizable ghost placement gc wear future plugins
  controller/factory nand/nand nand/packer controller verify nand/flash-array watch nand layer block-device op
  runtime collections runtime/loader build
`
  .trim()
  .split(/\s+/);
const ASSEMBLY = "packages/engine/assembly/";

const files = readdirSync("packages")
  .flatMap((name) => [`packages/${name}/src`, `packages/${name}/assembly`])
  .filter((root) => existsSync(root))
  .flatMap((root) => filesUnder(root).map((file) => join(root, file)))
  .filter((file) => file.endsWith(".ts"));

/** @type {string[]} */
const faults = [];

/** @type {(order: string[], file: string, from: string, to: string) => void} */
function checkOrder(order, file, from, to) {
  const unknown = [from, to].find((layer) => !order.includes(layer));
  if (unknown !== undefined)
    faults.push(`${file}: ${unknown} has no place among the layers of ${import.meta.filename}.`);
  else if (order.indexOf(to) < order.indexOf(from))
    faults.push(`${file} imports ${to}, which lies above ${from}.`);
}

/** @param {string} file */
function layerOf(file) {
  const [name] = file.slice(ASSEMBLY.length).split(".");
  return ENGINE.includes(name) ? name : name.split("/")[0];
}

/** @param {string} file */
function importsOf(file) {
  const names = [...readFileSync(file, "utf8").matchAll(/(?:\bfrom |\bimport\(|^import )"([^"]+)"/gm)].map(
    ([, name]) => name,
  );
  for (const name of names.filter((each) => each.startsWith("@nandlab/"))) {
    checkOrder(PACKAGES, file, file.split("/")[1], name.split("/")[1]);
  }
  const targets = names
    .filter((name) => name.startsWith("."))
    .map((name) => `${join(dirname(file), name).replace(/\.js$/, "")}.ts`)
    .filter((target) => files.includes(target));
  if (file.startsWith(ASSEMBLY))
    for (const target of targets) checkOrder(ENGINE, file, layerOf(file), layerOf(target));
  return targets;
}

const graph = new Map(files.map((file) => [file, importsOf(file)]));
const visited = new Set();

/** @type {(file: string, path: string[]) => void} */
function visit(file, path) {
  if (path.includes(file)) faults.push(`A circle: ${[...path.slice(path.indexOf(file)), file].join(" -> ")}`);
  if (visited.has(file)) return;
  visited.add(file);
  for (const target of graph.get(file) ?? []) visit(target, [...path, file]);
}

for (const file of files) visit(file, []);
for (const fault of new Set(faults)) console.error(fault);
if (faults.length > 0) process.exitCode = 1;
