import { copyFileSync, existsSync } from "node:fs";
import { PAPERS, paperNamed, reproduce } from "@nandlab/experiments";
import { simulate } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { traceOf } from "../src/papers/clash/sweep.js";
import { settingsOf } from "../src/papers/clash/systems.js";
import { copy, onFat } from "../src/papers/cohesive-caching/drive.js";
import { samplePath } from "../src/papers/workloads.js";
import { claimOf, seriesOf } from "./support/findings.js";
import { msrTrace, workspace } from "./support/workspace.js";

test("a grid keeps each result in its place, and overlapping grids share their runs and their progress", async () => {
  const paper = {
    varies: [],
    async reproduce(lab) {
      const gridOf = (rows) =>
        lab.grid(rows, [100, 300], (requests, programUs) => ({
          traces: [`gen:uniform,requests=${requests},span=1GiB`],
          settings: { device: { programUs } },
        }));
      const [slow, quick] = await Promise.all([gridOf([20_000, 7]), gridOf([3, 7])]);
      const busyUs = (result) => result.flash.busyUs;
      expect([slow.down(300, busyUs), quick.down(100, busyUs)]).toEqual([
        [6_000_000, 2100],
        [300, 700],
      ]);
      expect(() => quick.at(9, 100)).toThrow(RangeError);
      return { notes: [], claims: [], figures: [] };
    },
  };
  const progress = [];
  const { runs } = await reproduce(paper, [], { jobs: 2, onProgress: (step) => progress.push(step) });
  expect(runs).toHaveLength(6);
  expect(progress.at(-1)).toEqual({ done: 6, total: 6, fraction: 1 });
});

test("C-lash on Table 1's sequential workload rewrites each block once, and has no spare block", async () => {
  const { flash, config } = await simulate(traceOf({ sequential: 1 }), settingsOf("C-lash", "1GiB"));
  // 60,000 writes of 4 pages, in blocks of 64, which start in the middle of one.
  expect([flash.blockErases, config.device.overProvisioning]).toEqual([(60_000 * 4) / 64 + 1, 0]);
});

describe("cohesive-caching", () => {
  test.each([
    ["A", "writeCommands", 0.1487],
    ["B", "bytesWritten", 1 / 3],
  ])(
    "class %s: lru's %s, which the generator was not fitted to, are the paper's share",
    async (name, member, share) => {
      const sent = async (cache) => {
        const { traces, settings } = copy(
          { preset: "usb-stick-8k" },
          { traces: [onFat({ class: name })] },
          cache,
        );
        return (await simulate(traces, settings)).link[member];
      };
      expect(Math.abs((await sent("lru")) / (await sent("none")) / share - 1)).toBeLessThan(0.1);
    },
  );

  test("the fitted stick takes about the paper's 2,713 seconds for class A with no cache", async () => {
    const { traces, settings } = copy(
      { preset: "usb-stick-fitted" },
      { traces: [onFat({ class: "A" })] },
      "none",
    );
    const { link } = await simulate(traces, settings);
    expect(Math.abs(link.transmissionUs / 2713e6 - 1)).toBeLessThan(0.25);
  });

  test("takes a given trace in place of the recordings, with the boot sector beside it", async () => {
    // Six runs of ten files of one sector, a 4 KiB cluster apart. A run makes one command if its tails are padded.
    const offsetOf = (file) => Math.floor(file / 10) * 2 ** 22 + (file % 10) * 4096;
    const files = Array.from(
      { length: 60 },
      (_, file) => `${file},usb,0,Write,${offsetOf(file)},512,1\n`,
    ).join("");
    const { at } = workspace({ "bare.csv": files, "linux-2.6.csv": files });
    copyFileSync(samplePath("ntfs-copy.boot"), at("linux-2.6.boot"));
    const found = await reproduce(paperNamed("cohesive-caching"), [at("bare.csv"), at("linux-2.6.csv")]);
    expect(claimOf(found, "bare.csv: cohesive")).toMatchObject({ section: "5.3", ours: "10.0%" });
    expect(claimOf(found, "bare.csv: lru").ours).toBe("100.0%");
    expect(claimOf(found, "linux-2.6.csv: cohesive").section).toBe("5.6");
    expect(claimOf(found, "Class A")).toBeUndefined();
  });

  test("a count that no cache at all would match gets no verdict", async () => {
    // Table 3 has 3,461 and 3,365 commands for the videos, and these are 3,400 that no cache can join or absorb.
    const line = (_, at) => `${at},usb,0,Write,${at * 2 ** 17},65536,1\n`;
    const trace = workspace({ "video.csv": Array.from({ length: 3400 }, line).join("") }).at("video.csv");
    const { claims } = await reproduce(paperNamed("cohesive-caching"), [trace], { workloads: ["video"] });
    expect(claims.map(({ ours, verdict }) => [ours, verdict])).toEqual(
      Array(2).fill(["3,400", "not testable"]),
    );
  });
});

describe("the command", () => {
  test("lists the papers, and suggests one", () => {
    const { nandlab } = workspace();
    const { status, stdout } = nandlab(["reproduce"]);
    expect(status).toBe(0);
    for (const { name } of PAPERS) expect(stdout).toMatch(new RegExp(`^${name} `, "m"));
    const unknown = nandlab(["reproduce", "c-lash"]);
    expect([unknown.status, unknown.stderr]).toEqual([2, expect.stringContaining("Did you mean clash?")]);
    expect(nandlab(["reproduce", "--html", "page.html"]).status).toBe(2);
  });

  test("a claim that differs is a finding, in the table and on the page, and not an error", () => {
    const { nandlab, read } = workspace();
    const trace = "gen:uniform,requests=3000,span=64MiB";
    const { status, stdout } = nandlab(["reproduce", "clash", "--trace", trace, "--html", "page.html"]);
    expect(status).toBe(0);
    // C-lash erases a block for nearly every random write, and FAST's logs gather several.
    expect(stdout).toMatch(/ always +0 of 1 +True in every run +differs$/m);
    expect(read("page.html")).toContain("&cross; differs");
  });

  test.each(PAPERS.map(({ name }) => name))(
    "%s gives no verdict on a trace on which GC never starts",
    (name) => {
      const { nandlab } = workspace({
        "short.csv": "0,web,0,Read,0,4096,1\n10,web,0,Write,33554432,4096,1\n",
      });
      const { status, stdout } = nandlab(["reproduce", name, "--trace", "short.csv", "--json"]);
      const { claims, alternatives } = JSON.parse(stdout);
      expect([status, claims.length > 0]).toEqual([0, true]);
      for (const claim of [...claims, ...alternatives.flatMap((one) => one.claims)]) {
        expect(claim).toMatchObject({ verdict: "not testable", holds: false, ours: "-" });
        expect(claim.reason).toContain("GC never starts");
      }
    },
    60_000,
  );

  test("settings reach every run whose policies take them", () => {
    const { nandlab } = workspace({ "a.csv": msrTrace() });
    const settings = ["--set", "ftl.logBlocks=4", "--set", "device.eraseUs=7"];
    const { runs, notes } = JSON.parse(
      nandlab(["reproduce", "clash", "--trace", "a.csv", ...settings, "--json"]).stdout,
    );
    expect(
      runs.map(({ settings: { ftl, device } }) => [ftl.type, ftl.logBlocks, device.eraseUs]).sort(),
    ).toEqual([
      ["dftl", undefined, 7],
      ["direct", undefined, 7],
      ["fast", 4, 7],
      ["page", undefined, 7],
    ]);
    expect(notes.at(-1)).toContain("ftl.logBlocks = 4");
  });

  test.each([
    ["tpftl --trace a.csv --workload financal1", "Did you mean financial1?"],
    ["tpftl --workload msr-ts", "one --workload for each --trace"],
    ["clash --trace a.csv --workload pc", "Leave it out"],
    ["hitstat --set buffer.size=1MiB", "set buffer.size themselves"],
    ["clash --set ftl.type=page", "set ftl.type themselves"],
    ["clash --set device.eraseUS=1", "There is no setting"],
    [
      "clash --trace a.csv --set ftl.cleanFirst=false",
      "No policy in the clash experiments takes ftl.cleanFirst",
    ],
  ])("reproduce %s is refused", (words, message) => {
    const { status, stderr } = workspace({ "a.csv": msrTrace() }).nandlab(["reproduce", ...words.split(" ")]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });

  test("the JSON is the same on any number of threads, and its runs can be repeated", async () => {
    const { at, nandlab } = workspace({ "a.csv": msrTrace(), "b.csv": msrTrace({ stride: 32_768 }) });
    const words = ["reproduce", "clash", "--trace", at("a.csv"), "--trace", at("b.csv"), "--json"];
    const [one, three] = ["1", "3"].map((jobs) => nandlab([...words, "--jobs", jobs]).stdout);
    expect(three).toBe(one);
    const found = JSON.parse(one);
    const { traces, settings } = found.runs.find((run) => run.settings.ftl.type === "fast");
    const { flash } = await simulate(traces, settings);
    expect(seriesOf(found, "Block erases on your traces", "FAST")[0]).toBe(flash.blockErases);
  });

  test.each([
    ["missing.csv", 1, "missing.csv"],
    ["-", 2, "Save it to a file"],
  ])("--trace %s is refused, and leaves no page", (trace, status, words) => {
    const { at, nandlab } = workspace();
    const refusal = nandlab(["reproduce", "cohesive-caching", "--trace", trace, "--html", "page.html"]);
    expect([refusal.status, refusal.stdout, refusal.stderr]).toEqual([
      status,
      "",
      expect.stringContaining(words),
    ]);
    expect(existsSync(at("page.html"))).toBe(false);
  });
});
