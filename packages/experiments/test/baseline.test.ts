import { existsSync } from "node:fs";
import { Catalog } from "@nandlab/config";
import { expect, test } from "vitest";
import { withBaselines } from "../dist/baseline.js";
import { expandVariants } from "../dist/variants.js";
import { msrTrace, parseCsv, workspace } from "./support/workspace.js";

const FTLS = ["ftl.type", ["page", "dftl", "tpftl"]];
const SIZES = ["ftl.mappingCache", ["8KiB", "16KiB"]];

function baselines(axes, baseline) {
  const { variants } = expandVariants([Catalog.builtIn], axes);
  return withBaselines(variants, [baseline]).map((variant) => Object.values(variant.baseline).join(" "));
}

test("a baseline picks one variant for all, however its values are spelt, and whatever the seeds", () => {
  const picked = (axes, baseline) => [...new Set(baselines(axes, baseline))];
  expect(picked([FTLS, SIZES, ["seed", [1, 2]]], { ftl: { type: "page" } })).toEqual(["page"]);
  expect(picked([FTLS, SIZES], { "ftl.type": "dftl", "ftl.mappingCache": 16384 })).toEqual(["dftl 16384"]);
  expect(picked([["replay.queueDepth", [4, null]]], { "replay.queueDepth": null })).toEqual([""]);
});

test("with each, a run is held against the baseline of its own value", () => {
  expect(
    baselines([["ftl.type", ["dftl", "tpftl"]], SIZES], { ftl: { type: "dftl", mappingCache: "each" } }),
  ).toEqual(["dftl 8192", "dftl 16384", "dftl 8192", "dftl 16384"]);
});

test.each([
  [{ "ftl.type": "fast" }, /matches no run\. .*ftl\.type=page; /],
  [{ "ftl.type": "page", "gc.type": "fifo" }, /matches no run/],
  [{ "ftl.type": "page", "ftl.mappingCache": "8KiB" }, /matches no run/],
  [{ "ftl.type": "dftll" }, /matches no run.*Did you mean dftl/],
  [{ "ftl.type": "dftl" }, /several runs.*Add ftl\.mappingCache/],
  [{}, /several runs.*Add ftl\.type/],
  [
    { "ftl.type": "dftl", "ftl.mappingCache": "each" },
    /several runs.*ftl\.type=page has no ftl\.mappingCache/,
  ],
  [{ "ftl.type": "page", seed: 1 }, /takes no seed/],
  [{ "ftl.kind": "page" }, /no setting ftl\.kind/],
])("the baseline %j is refused", (baseline, message) => {
  expect(() => baselines([FTLS, SIZES], baseline)).toThrow(message);
});

const PLAN = `
traces = ["*.csv", "gen:uniform,requests=3000,span=16MiB"]
[vary]
gc.type = ["greedy", "fifo"]
seed = [1, 2]
`;

function study(baseline, files = {}) {
  const space = workspace({ "plan.toml": baseline + PLAN, "a.csv": msrTrace(), ...files });
  return {
    ...space,
    sweep: (out = "out") => space.nandlab(["sweep", "plan.toml", "--out", out, "--jobs", "1"]),
  };
}

test("a sweep's summary follows from its results, costs no run, and goes with its baseline", () => {
  const { sweep, read, write, at } = study("");
  expect(sweep(".").stdout).toContain("8 run");
  expect(existsSync(at("summary.csv"))).toBe(false);
  write("plan.toml", `baseline = { gc.type = "greedy" }${PLAN}`);
  // The glob must not take the summary for a trace.
  for (const _time of ["first", "second"])
    expect(sweep(".").stdout).toMatch(/^0 run, 8 already.*summary\.csv/);

  const [results, summary] = ["results.csv", "summary.csv"].map((name) => parseCsv(read(name)));
  expect(Object.keys(summary[0])).toEqual(["trace", "gc.type", "metric", "mean", "ci95", "relative"]);
  expect(summary.filter(({ metric }) => !(metric in results[0]))).toEqual([]);
  const erases = results.map((row) => Number(row["flash.blockErases"]));
  const means = [0, 2, 4, 6].map((first) => (erases[first] + erases[first + 1]) / 2);
  const rows = summary.filter(({ metric }) => metric === "flash.blockErases");
  expect(rows.slice(0, 4).map(({ mean }) => Number(mean))).toEqual(means);
  expect(rows.at(-1)).toMatchObject({ trace: "geomean", "gc.type": "fifo" });
  expect(Number(rows.at(-1).relative)).toBeCloseTo(
    Math.sqrt(((means[1] / means[0]) * means[3]) / means[2]),
    9,
  );
  expect(read("report.html")).toContain("Erases relative to greedy");

  write("plan.toml", PLAN);
  sweep(".");
  expect(existsSync(at("summary.csv"))).toBe(false);
});

test("a summary.csv of the user's own is never replaced or removed", () => {
  const { sweep, read, write } = study("", { "out/summary.csv": "my,notes\n" });
  expect(sweep().status).toBe(0);
  write("plan.toml", `baseline = { gc.type = "greedy" }${PLAN}`);
  expect(sweep().stderr).toContain("summary.csv is not a sweep's");
  expect(read("out/summary.csv")).toBe("my,notes\n");
});

test.each(['{ gc.type = "random" }', "{}", '"greedy"'])(
  "a plan's baseline = %s is refused before any run",
  (baseline) => {
    const { sweep, at } = study(`baseline = ${baseline}`);
    expect(sweep().stderr).toMatch(/^error: .*baseline/);
    expect(existsSync(at("out"))).toBe(false);
  },
);

test("compare prints a second table, and refuses a bad baseline before it opens the trace", () => {
  const { nandlab } = workspace();
  const compare = (trace, baseline) =>
    nandlab(["compare", trace, "--jobs", "1", "--vary", "device.programUs=100,300", "--baseline", baseline]);
  const [, relative] = compare("gen:uniform,span=16MiB,requests=100", "device.programUs=100").stdout.split(
    "Relative to",
  );
  expect(relative).toMatch(/^ device.programUs=100:\n.*\n100 +1\.000\* .*\n300 +3\.000 /);
  expect(compare("missing.csv", "device.programUs=200").stderr).toContain("The baseline matches no run");
});
