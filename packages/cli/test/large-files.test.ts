import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "../../experiments/test/support/workspace.js";

const TRACE = "gen:uniform,span=16MiB,requests=100";

test.each([`run ${TRACE} --config`, "sweep --out out"])("%s refuses a huge or endless file", (command) => {
  const { nandlab, at } = workspace({ "huge.toml": "seed = 1\n" });
  truncateSync(at("huge.toml"), 2 ** 30);
  for (const file of ["huge.toml", "/dev/zero"]) {
    const { status, stderr } = nandlab([...command.split(" "), file]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(`^error: ${file} is over 1 MiB.*\n$`)]);
  }
});

test("a saved result of any size gives its settings", () => {
  const { nandlab, write } = workspace();
  const run = (...flags) => JSON.parse(nandlab(["run", TRACE, "--json", ...flags]).stdout);
  const first = run("--ftl", "dftl");
  write("saved.json", { ...first, timeline: Array(20_000).fill(first.timeline[0]) });
  expect(run("--config", "saved.json")).toEqual(first);
});

test("a sweep does again a run whose stored result is huge or deep", () => {
  const { nandlab, write, read, at } = workspace({
    "plan.json": { traces: [TRACE], vary: { seed: [1, 2] } },
  });
  const sweep = () => nandlab(["sweep", "plan.json", "--out", "out", "--jobs", "1"]).stdout;
  sweep();
  const [huge, deep] = JSON.parse(read("out/manifest.json")).runs.map(({ file }) => `out/${file}`);
  truncateSync(at(huge), 2 ** 30);
  write(deep, read(deep).replace('"device":', `"a":${"[".repeat(10_000)}${"]".repeat(10_000)},"device":`));
  expect(sweep()).toContain("2 run, 0 already done");
});
