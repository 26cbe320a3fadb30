// What every paper shares: reasons, real traces, and the order in which findings are printed.
import { reproduce } from "@nandlab/experiments";
import { formatClaims } from "@nandlab/report";
import { describe, expect, test } from "vitest";
import { byRemoval, triedInVain, UNKNOWN } from "../src/papers/explanations.js";
import { withControl } from "../src/papers/paper.js";
import { gain } from "../src/papers/rules.js";
import { workspace } from "./support/workspace.js";

/** The paper claims a gain of 40%, so ours holds from 20%. */
const claim = (name, ours) => ({ claim: name, section: "1", ...gain(0.4, ours) });

async function run(finding, { traces, realTraces, ...options } = {}) {
  const paper = {
    title: "A paper",
    idea: "Its idea.",
    varies: [],
    realTraces,
    reproduce: async () => finding,
  };
  const gaps = [];
  const found = await reproduce(paper, traces, { jobs: 1, onGap: (gap) => gaps.push(gap), ...options });
  return { ...found, gaps, text: formatClaims(found).replace(/\s+/g, " ") };
}

describe("a claim that differs", () => {
  const because = (again) => byRemoval(/Faster/, "The cache is small.", "With a large cache", again);
  const claims = [claim("Faster", 0.1)];

  test("gets its reason if it holds once the cause is removed, and shows that figure", async () => {
    const found = await run({ claims, explanations: [because([claim("Faster", 0.38)])] });
    expect(found.claims[0]).toMatchObject({ reason: "The cache is small.", oursInExperiment: "38.0%" });
    expect(found.text).toMatch(/differs 38\.0% .*Why: The cache is small\. - Experiment: With a large cache/);
    expect(found.gaps).toEqual([]);
  });

  test.each([
    ["still differs", [claim("Faster", 0.12)]],
    ["was not judged", [claim("Smaller", 0.4)]],
  ])("has an unknown cause if, without the supposed one, it %s", async (_, again) => {
    const found = await run({ claims, explanations: [because(again)] });
    expect(found.claims[0].reason).toBe(UNKNOWN);
    expect(found.gaps).toEqual([expect.stringContaining("does not support")]);
  });

  test("shows what was tried in vain", async () => {
    const explanations = [triedInVain(/Faster/, "With a large cache", [claim("Faster", 0.12)])];
    const found = await run({ claims, explanations });
    expect(found.claims[0]).toMatchObject({ reason: UNKNOWN, oursInExperiment: "12.0%" });
    expect(found.gaps).toEqual([]);
  });

  test("is a gap if nobody looked into it, as is a reason for a claim that holds", async () => {
    const held = claim("Faster", 0.4);
    const { gaps } = await run({ claims: [claim("Smaller", 0.1), held], explanations: [because([held])] });
    expect(gaps).toEqual([
      expect.stringContaining('"Smaller" differs'),
      expect.stringContaining("Remove it"),
    ]);
  });
});

describe("the conclusion", () => {
  const finding = {
    conclusion: { wins: "On runs.", loses: "At random.", assumption: "The skew." },
    notes: ["The device."],
    claims: [{ ...claim("Faster", 0.1), isHeadline: true }, claim("Smaller", 0.4)],
    explanations: [byRemoval(/Faster/, "The cache is small.", "With a large cache", [claim("Faster", 0.4)])],
  };

  test("comes first, with the headline claims alone", async () => {
    const [first] = (await run(finding)).text.split(" SET-UP");
    expect(first).toBe(
      "A paper CONCLUSION Its idea. Headline claim Paper Ours Verdict Faster 40.0% 10.0% differs " +
        "- When it wins: On runs. - When it loses: At random. - What decides most: The skew.",
    );
  });

  test("and our reasons are left out on a user's trace", async () => {
    const { text } = await run(finding, { traces: ["gen:uniform"] });
    expect(text).toContain("Faster 40.0% 10.0% differs");
    expect(text).not.toMatch(/On runs|The cache is small/);
  });
});

test("a control marks only the claims that both it and the policy pass", () => {
  const [ours, control] = [
    [0.4, 0.4, 0.1],
    [0.4, 0.1, 0.4],
  ].map((gains) => gains.map((one, at) => claim(`Claim ${at}`, one)));
  expect(withControl(ours, "Idle.", control).map((one) => one.control)).toEqual([
    "Idle.",
    undefined,
    undefined,
  ]);
});

describe("real traces", () => {
  const ratios = { "sqlite-oltp": 1.016, "sqlite-wal": 0.986, "ext4-build": 0.5, "MSR rsrch_1": 2 };
  const untestable = { reason: "Nothing merges.", remedy: "Use fewer logs." };
  const realTraces = {
    method: "Replayed.",
    recordings: ["sqlite-oltp", "sqlite-wal", "ext4-build", "ntfs-copy"],
    excerpts: ["MSR rsrch_1"],
    orderings: async (_, { name }) => [
      { ordering: "Faster", ratio: ratios[name] ?? 3, untestable: name in ratios ? undefined : untestable },
    ],
  };

  test("count what fails, ties and cannot be told, beside what holds", async () => {
    const { text } = await run({}, { realTraces });
    expect(text).toContain(
      "On 4 real traces Holds Ties Fails Not testable Lead Faster 1 1 1 1 0.50x to 1.02x",
    );
    expect(text).toContain("Not testable on ntfs-copy: Nothing merges. Use fewer logs.");
  });

  test("hold within an ordering's margin, where it has one", async () => {
    const orderings = async (_, { name }) => [
      { ordering: "Close", ratio: name === "ntfs-copy" ? 1 / 1.06 : 1 / 1.04, margin: 0.05 },
    ];
    const { text } = await run({}, { realTraces: { ...realTraces, orderings } });
    expect(text).toContain("Lead Close 3 0 1 0 0.94x to 0.96x");
  });

  test("take in the excerpts of a folder, with credit", async () => {
    const { text } = await run({}, { realTraces, excerpts: workspace({ "msr/rsrch_1.csv": "" }).root });
    expect(text).toMatch(/MSR rsrch_1 2\.00x holds .*Source of MSR rsrch_1: .*Narayanan/);
  });

  test("refuse a folder that lacks an excerpt", async () => {
    await expect(run({}, { realTraces, excerpts: workspace().root })).rejects.toThrow(
      /has no msr.rsrch_1.csv/,
    );
  });
});
