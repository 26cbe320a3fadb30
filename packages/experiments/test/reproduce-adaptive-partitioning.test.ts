import { paperNamed, reproduce } from "@nandlab/experiments";
import { expect, test } from "vitest";
import { claimOf, seriesOf } from "./support/findings.js";
import { workspace } from "./support/workspace.js";

// Ten rounds over 20 KiB: a buffer that holds them all programs a tenth of the pages.
const rounds = () => {
  const line = (_, index) => `${index},pc,0,Write,${(index % 10) * 2048},2048,1\n`;
  return workspace({ "rounds.csv": Array.from({ length: 100 }, line).join("") }).at("rounds.csv");
};
const paper = paperNamed("adaptive-partitioning");

test("runs a small trace at 1/256 of the paper's sizes, as printed and with our defaults", async () => {
  const found = await reproduce(paper, [rounds()]);
  expect(found.runs).toHaveLength(2 * 2 * 13);
  const sizes = found.runs.map(
    ({ settings }) => `${settings.device.capacity / 2 ** 20} ${settings.partition.dram / 2 ** 10}`,
  );
  expect(new Set(sizes)).toEqual(new Set(["256 32", "256 64"]));

  const series = (name) => seriesOf(found, "Operation time against the split: DFTL, rounds.csv", name);
  const holdsAll = (name) =>
    series(name)
      .slice(1)
      .map((time) => time < 0.2);
  // They fit beside a map of up to 3/8 of 32 KiB, or 11/16 of 64 KiB.
  expect(holdsAll("static, 8 MB").lastIndexOf(true) + 1).toBe(3);
  expect(holdsAll("static, 16 MB").lastIndexOf(true) + 1).toBe(6);

  const adaptive = found.runs.filter(({ settings }) => settings.partition.type === "adaptive");
  expect(adaptive.filter(({ settings }) => settings.partition.rules === "paper")).toHaveLength(
    adaptive.length / 2,
  );
});

test("judges the rules as printed and our defaults by what it plots", async () => {
  // A device this small collects at once.
  const settings = [{ "device.capacity": "64MiB", "device.overProvisioning": 0.1 }];
  const found = await reproduce(paper, ["gen:zipf,span=64MiB,requests=20000"], {
    settings,
  });
  const [{ series }] = found.figures;
  const least = (name) => Math.min(...series.find((one) => one.name === name).values);
  for (const [judged, name] of [
    [found, "as printed"],
    [found.alternatives[0], "our defaults"],
  ]) {
    const ratio = least(`adaptive, ${name}, 8 MB`) / least("static, 8 MB");
    expect(claimOf(judged, "8 MB: adaptive time")).toMatchObject({
      ours: `${ratio.toFixed(2)}x`,
      holds: ratio <= 1.05,
    });
  }
}, 30_000);

test("a trace of a few hundred MiB gets verdicts, and the control passes those that 50% passes", async () => {
  const found = await reproduce(paper, ["gen:zipf,span=300MiB,requests=40000,writeShare=0.8"]);
  expect(found.runs[0].settings.device.capacity).toBe(512 * 2 ** 20);
  expect(found.claims.filter(({ verdict }) => verdict === "not testable")).toEqual([]);
  const marks = found.figures.slice(0, 2).flatMap(({ title, series }) =>
    ["8 MB", "16 MB"].map((size) => {
      const times = series.find(({ name }) => name === `static, ${size}`).values;
      const claim = claimOf(found, `${title.split(": ")[1]}, ${size}: adaptive time`);
      expect(claim.control !== undefined).toBe(claim.holds && times[5] <= 1.05 * Math.min(...times));
      return claim.control !== undefined;
    }),
  );
  expect(new Set(marks).size).toBe(2);
  const effects = found.figures.filter(({ title }) => title.startsWith("Effects"));
  expect(effects.flatMap(({ series }) => series.map(({ name }) => name))).toEqual(
    expect.arrayContaining(["map read hits", "map write hits", "log write hits"]),
  );
}, 60_000);
