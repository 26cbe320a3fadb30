import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { scratchFiles } from "../../simulator/test/support/trace-files.js";
import { nandlab } from "./support/command.js";

const WORKLOAD = "gen:uniform,span=16MiB,requests=100";
const plan = scratchFiles()("plan.toml", `traces = ["${WORKLOAD}"]\n[vary]\ndevice.programUs = [100, 300]\n`);
const beside = (name) => path.join(path.dirname(plan), name);

test("run writes an SVG and a CSV for each chart, into a new folder", () => {
  const folder = beside("new/run");
  expect(nandlab(["run", WORKLOAD, "--charts", folder]).status).toBe(0);
  const named = (ending) =>
    readdirSync(folder).flatMap((name) => (name.endsWith(ending) ? path.basename(name, ending) : []));
  expect(named(".svg")).toEqual(named(".csv"));
  expect(readFileSync(`${folder}/programs-by-cause.csv`, "utf8")).toBe(
    "Series,Cause,Write amplification (flash / host bytes)\nWrite amplification,Host,1\n",
  );
});

test("compare and sweep write the same curve", () => {
  const flags = ["--jobs", "1", "--charts"];
  nandlab(["compare", WORKLOAD, "--vary", "device.programUs=100,300", ...flags, beside("compared")]);
  nandlab(["sweep", plan, "--out", beside("out"), ...flags, beside("out/charts")]);
  const curveIn = (folder) => readFileSync(beside(`${folder}/mean-latency-by-device-programus.csv`), "utf8");
  expect(curveIn("compared")).toMatch(/,100,100\n.*,300,300\n$/);
  expect(curveIn("out/charts")).toBe(curveIn("compared"));
});

test("a file in the folder's place is refused before the run, and a failed run leaves no folder", () => {
  expect(nandlab(["run", "missing.csv", "--charts", plan]).stderr).toContain("it is a file. Name a folder");
  expect(nandlab(["run", "missing.csv", "--charts", beside("unused/charts")]).status).toBe(1);
  expect(existsSync(beside("unused"))).toBe(false);
});
