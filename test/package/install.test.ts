import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT, scratchFolder, shell } from "./shell.js";

const DEMO = "node_modules/nandlab/traces/sqlite-oltp.csv.gz";

const PROGRAM = `
import { type Result, SettingsError, simulate } from "nandlab";
import { createSimulator } from "nandlab/core";

const result: Result = await simulate("${DEMO}", { ftl: { type: "tpftl", mappingCache: "8KiB" } });
const erases: number = result.flash.blockErases;
const ssd = await createSimulator({ device: { capacity: "1GiB" } });
const latencyUs: number = ssd.submit({ op: "write", offset: 0, length: 4096, timeUs: 0 });
// @ts-expect-error: the types know the policies
const refusal = await createSimulator({ ftl: { type: "nope" } }).catch((error) => error);
console.log(erases > 0, latencyUs, refusal instanceof SettingsError);
`;

describe.each([
  ["npm pack", (folder) => `./${shell(`npm pack --silent "${ROOT}"`, folder).trim()}`],
  ["a git URL", () => `git+file://${ROOT}`],
])("installed from %s", (_, specifierIn) => {
  const folder = scratchFolder();
  beforeAll(() => {
    writeFileSync(path.join(folder, "package.json"), '{ "type": "module" }');
    shell(`npm install --no-audit --no-fund "${specifierIn(folder)}"`, folder);
  });

  test("it brings no other package", () => {
    expect(shell("ls node_modules", folder)).toBe("nandlab\n");
  });

  test("the command replays, on a second thread too, and compares on its pool", () => {
    expect(shell(`npx nandlab run ${DEMO}`, folder)).toMatch(/^Write amplification/m);
    const large = "npx nandlab generate uniform --out large.csv && npx nandlab run large.csv --json";
    expect(JSON.parse(shell(large, folder)).trace.requests).toBe(1_000_000);
    const compared = shell(`npx nandlab compare ${DEMO} --ftl page,dftl --json --html page.html`, folder);
    expect(JSON.parse(compared)).toHaveLength(2);
  });

  test("a reproduction finds the sample traces", () => {
    expect(shell("npx nandlab reproduce cohesive-caching", folder)).toContain("NTFS, linux: lru's");
  });

  test("the guide's plugin passes check, and its commands and its program run", () => {
    const [guide] = readFileSync(`${ROOT}docs/writing-a-policy.md`, "utf8").split(
      "## A policy in the engine",
    );
    const [plugin, commands, program] = [...guide.matchAll(/^```\w+\n(.*?)^```$/gms)].map(([, code]) => code);
    writeFileSync(path.join(folder, "windowed.mjs"), plugin);
    writeFileSync(path.join(folder, "with-plugin.mjs"), program);
    const printed = shell(`PATH="$PWD/node_modules/.bin:$PATH"\n${commands}node with-plugin.mjs`, folder);
    expect(printed).toMatch(/1 plugin passed, 0 failed.*windowed, [\d,]+ blocks reclaimed.*\n[\d.]+ \d+\n$/s);
  });

  test.each([
    ["--buffer cache --set buffer.size=256KiB", "buffer"],
    ["--ftl dftl", "ftl"],
  ])("SIEVE as a plugin of under 40 lines gives the built-in's figures with %s", (flags, section) => {
    const plugin = readFileSync(`${ROOT}examples/plugins/sieve.mjs`, "utf8");
    expect(plugin.split("\n").length).toBeLessThan(40);
    writeFileSync(path.join(folder, "sieve.mjs"), plugin);
    const figuresOf = (name) => {
      const command = `npx nandlab run ${DEMO} --json --plugin sieve.mjs ${flags} --set ${section}.replacement=${name}`;
      const { config, plugins, ...figures } = JSON.parse(shell(command, folder));
      return figures;
    };
    const own = figuresOf("my-sieve");
    expect(own[section].evictions).toBeGreaterThan(1000);
    expect(own).toEqual(figuresOf("sieve"));
  });

  test("the library imports with its types", () => {
    writeFileSync(path.join(folder, "program.ts"), PROGRAM);
    const tsc = `"${ROOT}node_modules/.bin/tsc" --strict --module nodenext --target es2022 program.ts`;
    expect(shell(`${tsc} && node program.js`, folder)).toBe("true 200 true\n");
  });
});

describe("installed globally from a git URL", () => {
  const folder = scratchFolder();

  test("the command runs", () => {
    mkdirSync(path.join(folder, "prefix"));
    shell(`npm install -g --install-links --prefix prefix --no-audit --no-fund "git+file://${ROOT}"`, folder);
    expect(shell(`prefix/bin/nandlab run prefix/lib/${DEMO}`, folder)).toMatch(/^Write amplification/m);
  });
});
