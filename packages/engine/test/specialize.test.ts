import { fileURLToPath } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { compileWasm } from "../../../scripts/compile-wasm.mjs";
import { FixedFields } from "../../../scripts/fixed-fields.mjs";
import { specialize } from "../src/specialize.js";
import { compile, instantiate } from "../src/wasm.js";

const FIELDS = ["alike", "tooWide", "steps", "differs", "made", "history"];
const imports = { env: { abort: () => expect.unreachable("the module aborted") } };
let module;

beforeAll(async () => {
  const entry = fileURLToPath(new URL("support/specialize-entry.ts", import.meta.url));
  module = compile(await compileWasm(entry, "fast", new FixedFields()));
});

function afterTwoSteps() {
  const general = instantiate(module, imports);
  general.start();
  general.create();
  const special = specialize(general, module, imports).wasm;
  special.step();
  special.step();
  return { general, special };
}

const fieldsOf = (wasm, part) => Object.fromEntries(FIELDS.map((name, at) => [name, wasm.read(part, at)]));

test("fields that differ, change, or belong to objects made later are still read from memory", () => {
  const { special } = afterTwoSteps();
  const shared = { alike: -7, tooWide: 2 ** 40, made: 2, history: 20 };
  expect(fieldsOf(special, 0)).toEqual({ ...shared, steps: 2, differs: 1 });
  expect(fieldsOf(special, 1)).toEqual({ ...shared, steps: 0, differs: 2 });
});

test("a fixed field that all objects share is a constant", () => {
  const { general, special } = afterTwoSteps();
  new Int32Array(special.memory.buffer, special.addressOfFirst())[0] = 99;
  expect(general.read(0, 0)).toBe(99);
  expect(special.read(0, 0)).toBe(-7);
});

test("globals and static arrays go on from where they were", () => {
  const general = instantiate(module, imports);
  general.start();
  general.create();
  general.step();
  const special = specialize(general, module, imports).wasm;
  special.step();
  expect(fieldsOf(special, 0)).toMatchObject({ steps: 2, made: 2, history: 20 });
});

function built() {
  const general = instantiate(module, imports);
  general.start();
  general.create();
  return specialize(general, module, imports);
}

test("a field that a subclass declares again, and writes, is read from memory", () => {
  const { wasm, check } = built();
  wasm.raise();
  expect(wasm.level()).toBe(2);
  check();
});

test("bytes copied onto an object fail the check at the end, by the field's name", () => {
  const { wasm, check } = built();
  wasm.overwrite();
  expect(check).toThrow(/^Part.alike changed.*NANDLAB_SPECIALIZE=0/);
});

test("a name that the analysis cannot read is refused by the build", async () => {
  const entry = fileURLToPath(new URL("support/non-ascii-entry.ts", import.meta.url));
  await expect(compileWasm(entry, "fast", new FixedFields())).rejects.toThrow("Keep names to ASCII");
});
