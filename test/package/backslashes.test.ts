import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratchFolder, shell } from "./shell.js";

const AS_ON_WINDOWS = `
const fs = require("node:fs");
const { readdirSync, promises: { readdir } } = fs;
const turned = (names) => names.map((name) => (typeof name === "string" ? name.replaceAll("/", "\\\\") : name));
fs.readdirSync = (...args) => turned(readdirSync(...args));
fs.promises.readdir = (...args) => readdir(...args).then(turned);
require("node:module").syncBuiltinESMExports();
`;

const folder = scratchFolder();

test("where folders are listed with backslashes, as on Windows, the bundle is the same and the imports are checked", () => {
  const hook = path.join(folder, "as-on-windows.cjs");
  writeFileSync(hook, AS_ON_WINDOWS);
  // V8's code caches differ from one build to the next, so only their names are compared.
  const sums = "find dist -type f | sort; find dist -type f ! -name '*.cache' | sort | xargs sha256sum";
  const [bundle, check] = ["bundle", "check-imports"].map((name) => `node -r "${hook}" scripts/${name}.mjs`);
  const usual = shell(`node scripts/bundle.mjs; ${sums}`, ROOT);
  expect(shell(`${bundle}; ${check}; ${sums}`, ROOT)).toBe(usual);
});
