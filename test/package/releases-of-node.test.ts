// The Node that runs the tests builds and packs. Other releases, from conda-forge, run what it packed.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT, scratchFolder, shell } from "./shell.js";

const OLDEST = JSON.parse(readFileSync(`${ROOT}package.json`, "utf8")).engines.node.match(/\d+\.\d+\.\d+/g);
const CURRENT = "26";
const TOO_OLD = ["12", "20.12.2"];
const MESSAGE = "nandlab needs Node 22.3 or later, or Node 20 from 20.17 on";

const DEMO = "node_modules/nandlab/traces/sqlite-oltp.csv.gz";
const REAL = `${process.env.NANDLAB_TRACES}/cloudphysics/cloudPhysicsIO.vscsi`;
const LIBRARY = `node -e 'import("nandlab")
  .then(({ compare }) => compare("${DEMO}", { vary: { "ftl.type": ["page", "dftl"] } }))
  .then((results) => console.log(JSON.stringify(results)), (error) => console.log(error.message))'`;

/** Between them, these start each bundle, thread and V8 flag. Each prints the same under any Node. */
const SCRIPTS = {
  "--version": "nandlab --version",
  "a steady drive": `nandlab run ${existsSync(REAL) ? REAL : DEMO} --preset datacenter-tlc --set device.age=steady`,
  "a trace that a second thread reads": "nandlab run large.csv --json",
  "a sweep": "rm -rf out; nandlab sweep plan.toml --out out; cat out/results.csv",
  "a run under ulimit -v": `ulimit -v 8000000; nandlab run ${DEMO} --verify`,
  "a paced server": `rm -f disk.img
    nandlab serve --image disk.img --size 64MiB --socket nbd --pace > /dev/null 2> notices &
    until [ -S nbd ]; do kill -0 $!; sleep 0.05; done
    nbdcopy plan.toml "nbd+unix:///?socket=nbd"; kill $!; wait $!
    head -1 disk.img; grep -i flag notices || true`,
  "the library": LIBRARY,
};

const hasMicromamba = spawnSync("micromamba", ["--version"]).status === 0;

describe.runIf(hasMicromamba || process.env.NANDLAB_REQUIRE_TOOLS)("the packed file", () => {
  const folder = scratchFolder();
  const under = (release, script) =>
    shell(`PATH="$PWD/node-${release}/bin:$PWD/node_modules/.bin:$PATH"\n${script}`, folder);
  const expected = {};

  beforeAll(() => {
    writeFileSync(path.join(folder, "package.json"), "{}");
    writeFileSync(path.join(folder, "plan.toml"), `traces = ["${DEMO}"]\nvary.ftl.type = ["page", "dftl"]\n`);
    shell(`npm install --no-audit --no-fund "./$(npm pack --silent "${ROOT}")"`, folder);
    for (const release of [...OLDEST, CURRENT, ...TOO_OLD]) {
      shell(`micromamba create -qy -p "$PWD/node-${release}" -c conda-forge nodejs=${release}`, folder);
      expect(under(release, "node --version")).toMatch(`v${release}`);
    }
    under("that-built-it", "nandlab generate uniform --out large.csv");
    for (const [name, script] of Object.entries(SCRIPTS)) expected[name] = under("that-built-it", script);
  });

  describe.each([...OLDEST, CURRENT])("under Node %s", (release) => {
    test.each(Object.keys(SCRIPTS))("%s gives what it gives under the Node that built it", (name) => {
      expect(expected[name]).not.toBe("");
      expect(under(release, SCRIPTS[name])).toBe(expected[name]);
    });
  });

  test.each(TOO_OLD)("under Node %s, the command and the build say which Node they need", (release) => {
    for (const command of ["nandlab --version", `node "${ROOT}scripts/build.mjs"`]) {
      const [line, status] = under(release, `${command} 2>&1 || echo $?`).split("\n");
      expect([line, status]).toEqual([
        expect.stringMatching(`^error: ${MESSAGE}, and this is Node ${release}`),
        "1",
      ]);
    }
  });

  test("so does the library, where it needs a newer one", () => {
    expect(under(TOO_OLD.at(-1), LIBRARY)).toBe(`${MESSAGE}.\n`);
  });
});
