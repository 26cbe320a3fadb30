import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { OutputFile } from "@nandlab/files";
import { describe, expect, test } from "vitest";
import { msr, scratchFiles } from "../../simulator/test/support/trace-files.js";
import { CLI, ROOT } from "./support/command.js";

const trace = scratchFiles()("t.csv", msr([["Write", 0, 4096]]));
const cwd = dirname(trace);

function bash(script) {
  const words = ["-o", "pipefail", "-c", `nandlab() { "$NODE" "$CLI" "$@"; }; ${script}`];
  const env = { ...process.env, NODE: process.execPath, CLI, LIBRARY: `${ROOT}dist/index.js` };
  return spawnSync("bash", words, { cwd, env, encoding: "utf8", timeout: 100_000 });
}

describe.runIf(process.platform === "linux")("under ulimit -v", () => {
  const limited = (script) => bash(`ulimit -v 8000000; ${script}`);

  test("the command runs, on threads and from a descriptor too, and keeps its exit status", () => {
    const { stdout } = limited("nandlab compare /dev/fd/3 --ftl page,dftl --json 3<t.csv");
    expect(JSON.parse(stdout).map((result) => result.trace.writes)).toEqual([1, 1]);
    expect(limited("nandlab run t.csv --ftl nope").status).toBe(2);
  });

  test("the library's error names the remedy, which works", () => {
    const program = `import(process.env.LIBRARY).then((lib) => lib.simulate("t.csv")).then(
      (result) => console.log(result.trace.writes), (error) => console.log(error.name, error.message))`;
    const { stdout } = limited(`"$NODE" -e '${program}'`);
    expect(stdout).toMatch(/^NandlabError .*ulimit -v/);
    expect(limited(`${/NODE_OPTIONS=[\w-]+/.exec(stdout)} "$NODE" -e '${program}'`).stdout).toBe("1\n");
  });
});

test("the package holds no path of the machine that built it", () => {
  const files = readdirSync(`${ROOT}dist`, { recursive: true }).filter((file) => /\.\w+$/.test(file));
  expect(files.filter((file) => readFileSync(`${ROOT}dist/${file}`).includes(`${ROOT}dist`))).toEqual([]);
});

test.each(["--requests-log", "--commands-log"])("%s ends quietly when its reader has had enough", (flag) => {
  const long = "gen:uniform,requests=1000000 --set device.capacity=1GiB";
  expect(bash(`nandlab run ${long} ${flag} /dev/stdout | head -1`)).toMatchObject({
    status: 0,
    stderr: "",
  });
});

test("a reader that leaves does not cost the other outputs", () => {
  const run = "nandlab run gen:uniform,requests=20000 --requests-log /dev/stdout --timeline kept.csv";
  expect(bash(`${run} | head -1`).status).toBe(0);
  expect(readFileSync(`${cwd}/kept.csv`, "utf8")).toMatch(/^20000,/m);
});

test("a log on standard output shares a file with the result", () => {
  expect(bash("nandlab run t.csv --requests-log /dev/stdout > both.txt; cat both.txt").stdout).toMatch(
    /^arrivalUs.*\n0,write.*\nThe drive wrote/,
  );
});

test("an output that starts over holds only what came after", () => {
  const file = new OutputFile(`${cwd}/again.txt`);
  file.write("a long first try");
  file.restart();
  file.write("second");
  file.commit();
  expect(readFileSync(`${cwd}/again.txt`, "utf8")).toBe("second");
});
