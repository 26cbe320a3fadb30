// `npm run save:release` leaves a folder in released/ for each release: the names that it offered, and files that it saved.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { publicNames } from "../../../scripts/public-names.mjs";
import { scratchFiles } from "../../simulator/test/support/trace-files.js";
import { nandlab, ROOT } from "./support/command.js";

const RELEASED = fileURLToPath(new URL("released/", import.meta.url));
const scratch = scratchFiles();

describe.each(readdirSync(RELEASED))("release %s", (version) => {
  const saved = (name) => readFileSync(`${RELEASED}${version}/${name}`, "utf8");

  test("every export, flag, setting and result member that it had is still there", async () => {
    const today = new Set(await publicNames());
    expect(
      saved("names.txt")
        .trimEnd()
        .split("\n")
        .filter((name) => !today.has(name)),
    ).toEqual([]);
  });

  test("its sweep folder resumes and loses no result, and its results serve as settings", () => {
    const cwd = scratch(version);
    cpSync(RELEASED + version, cwd, { recursive: true });
    const [{ trace, file }] = JSON.parse(saved("sweep/manifest.json")).runs;
    const sweep = () => nandlab(["sweep", "plan.toml", "--out", "sweep"], { cwd }).stdout;
    // A result that names its build is run again by any other.
    expect(sweep()).toMatch(/(1 run, 0|0 run, 1) already done, 0 failed/);
    expect(sweep()).toContain("0 run, 1 already done, 0 failed");
    expect(readFileSync(`${cwd}/sweep/${file}`, "utf8")).toBe(saved(`sweep/${file}`));
    const { stdout } = nandlab(["run", trace, "--config", `sweep/${file}`, "--json"], { cwd });
    expect(JSON.parse(stdout).config).toMatchObject(JSON.parse(saved(`sweep/${file}`)).config);
  });
});

test("a result of the first release, which names no build, is kept with a note", () => {
  const cwd = scratch("kept");
  cpSync(`${RELEASED}0.1.0`, cwd, { recursive: true });
  const [{ file }] = JSON.parse(readFileSync(`${cwd}/sweep/manifest.json`, "utf8")).runs;
  for (const _time of ["first", "second"]) {
    const { stdout, stderr } = nandlab(["sweep", "plan.toml", "--out", "sweep"], { cwd });
    expect(stdout).toContain("0 run, 1 already done, 0 failed");
    expect(stderr).toContain("Keeping 1 result of nandlab 0.1.0");
  }
  expect(readFileSync(`${cwd}/sweep/results.csv`, "utf8")).toContain(`${file},,0.1.0\n`);
});

test("the command has the package's version", () => {
  const { version } = JSON.parse(readFileSync(`${ROOT}package.json`, "utf8"));
  expect(nandlab(["--version"]).stdout).toBe(`${version}\n`);
});
