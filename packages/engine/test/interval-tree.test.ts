import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { compileWasm } from "../../../scripts/compile-wasm.mjs";
import { instantiate } from "../src/wasm.js";

let tree = {};

beforeAll(async () => {
  const entry = fileURLToPath(new URL("support/interval-tree-entry.ts", import.meta.url));
  const fail = () => expect.unreachable("the tree aborted");
  const imports = { env: { abort: fail }, loader: { failSettings: fail } };
  tree = instantiate(await WebAssembly.compile(await compileWasm(entry, "unoptimized")), imports);
  tree.start();
});

const intervalOf = (node) => [tree.startOf(node), tree.endOf(node)];

/** Measures a subtree afresh, and holds each node's size and balance to what it finds. */
function walk(node) {
  if (node === 0) return { nodes: [], height: 0, sectors: 0 };
  const [left, right] = [walk(tree.left(node)), walk(tree.right(node))];
  const sectors = left.sectors + right.sectors + tree.endOf(node) - tree.startOf(node);
  if (tree.size(node) !== sectors) throw new Error(`a size is ${tree.size(node)}, not ${sectors}`);
  if (Math.abs(left.height - right.height) > 1) throw new Error("a node is out of balance");
  return {
    nodes: [...left.nodes, node, ...right.nodes],
    height: 1 + Math.max(left.height, right.height),
    sectors,
  };
}

/** `model` is a plain array of intervals, the least recent first. */
function expectToHold(model) {
  const { nodes, height } = walk(tree.root());
  expect(nodes.map(intervalOf).join(" ")).toBe(model.toSorted(([one], [other]) => one - other).join(" "));
  expect(nodes.every((node, index) => tree.next(node) === (nodes[index + 1] ?? -1))).toBe(true);
  // The bound on an AVL tree's height (Knuth, volume 3, section 6.2.3).
  expect(height).toBeLessThanOrEqual(1.4405 * Math.log2(model.length + 2));
}

function expectToEvictInOrder(model) {
  const evicted = [];
  for (let node = tree.oldest(); node !== -1; node = tree.oldest()) {
    evicted.push(intervalOf(node));
    tree.remove(node);
  }
  expect(evicted).toEqual(model);
  expect(tree.root()).toBe(0);
}

function step(model, action, sector, length) {
  const sorted = model.toSorted(([one], [other]) => one - other);
  const found = sorted.find(([, end]) => end > sector);
  const node = tree.search(sector);
  expect(node === -1 ? "none" : `${intervalOf(node)}`).toBe(`${found ?? "none"}`);
  const place = model.indexOf(found);
  if (found === undefined && action !== "insert") return;
  if (action === "insert") {
    const end = Math.min(sector + length, found?.[0] ?? Number.POSITIVE_INFINITY);
    if (end <= sector) return;
    tree.insert(sector, end);
    model.push([sector, end]);
  } else if (action === "remove") {
    tree.remove(node);
    model.splice(place, 1);
  } else if (action === "touch") {
    tree.touch(node);
    model.push(...model.splice(place, 1));
  } else if (action === "resize") {
    const limit = sorted[sorted.indexOf(found) + 1]?.[0] ?? Number.POSITIVE_INFINITY;
    model[place] = [found[1] - 1, Math.min(found[1] - 1 + length, limit)];
    tree.resize(node, ...model[place]);
  } else if (found[1] - found[0] >= 3) {
    tree.split(node, found[0] + 1, found[0] + 2);
    model.splice(place, 1, [found[0], found[0] + 1], [found[0] + 2, found[1]]);
  }
}

test("the tree agrees with a plain array on intervals, sizes and order of use, and stays balanced", () => {
  const action = fc.constantFrom(
    "insert",
    "insert",
    "insert",
    "insert",
    "remove",
    "touch",
    "resize",
    "split",
  );
  const steps = fc.array(fc.tuple(action, fc.nat(3000), fc.integer({ min: 1, max: 20 })), {
    maxLength: 400,
    size: "max",
  });
  const holds = (base, operations) => {
    tree.reset(400);
    const model = [];
    for (const [name, sector, length] of operations) {
      step(model, name, base + sector, length);
      expectToHold(model);
    }
    expectToEvictInOrder(model);
  };
  fc.assert(fc.property(fc.constantFrom(0, 2 ** 32 - 1500), steps, holds), { seed: 1, numRuns: 60 });
});

test.each([1, -1])("20,000 intervals in order of address (step %i) leave it logarithmic", (direction) => {
  tree.reset(20_000);
  const model = Array.from({ length: 20_000 }, (_, index) => 1e6 + direction * 2 * index).map((start) => [
    start,
    start + 1,
  ]);
  for (const interval of model) tree.insert(...interval);
  expectToHold(model);
  for (const _ of model.splice(0, 15_000)) tree.remove(tree.oldest());
  expectToHold(model);
});

test("Figure 3: five intervals make a root of size 30, and leave in order of insertion", () => {
  tree.reset(5);
  const model = [
    [0, 4],
    [8, 10],
    [12, 15],
    [20, 31],
    [32, 37],
  ].map(([low, high]) => [low, high + 1]);
  for (const interval of model) tree.insert(...interval);
  expect(tree.size(tree.root())).toBe(5 + 3 + 4 + 12 + 6);
  expectToEvictInOrder(model);
});
