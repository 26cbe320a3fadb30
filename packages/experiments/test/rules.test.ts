import { expect, test } from "vitest";
import {
  always,
  atLeast,
  atMost,
  between,
  closeToBest,
  crossover,
  gain,
  isLess,
  near,
  percent,
  relative,
  someGain,
} from "../src/papers/rules.js";

test.each([
  ["gain", (ours) => gain(0.4, ours), [0.33, 0.49], [0.21, 0.79], [0.19, 0.81, -0.4]],
  ["a speed-up", (ours) => relative(1.4, ours), [1.33, 1.49], [1.21, 1.79], [1.19, 1.81, 0.6]],
  ["a small share", (ours) => relative(0.1, ours), [0.081, 0.124], [0.051, 0.19], [0.049, 0.21]],
  ["someGain", (ours) => someGain(ours), [], [0.01, 5], [0.009, -1]],
  ["near", (ours) => near(0.4, ours, percent), [0.33, 0.49], [], [0.31, 0.51]],
  ["closeToBest", (ours) => closeToBest(ours, 0.05), [0.9, 1.05], [], [1.06]],
  ["atMost", (ours) => atMost(0.2, ours, percent), [0.2, 0], [], [0.21]],
  ["atLeast", (ours) => atLeast(0.8, ours, percent), [0.8, 1], [], [0.79]],
  ["between", (ours) => between(0.2, 0.4, [0.3, ours], percent), [0.2, 0.4], [], [0.19, 0.41]],
])("%s has its margins, and gives an undefined figure no verdict", (_, judge, matching, same, differing) => {
  for (const ours of matching) expect(judge(ours)).toMatchObject({ verdict: "matches", holds: true });
  for (const ours of same) expect(judge(ours)).toMatchObject({ verdict: "same direction", holds: true });
  for (const ours of differing) expect(judge(ours)).toMatchObject({ verdict: "differs", holds: false });
  expect(judge(0 / 0)).toMatchObject({
    ours: "-",
    verdict: "not testable",
    holds: false,
    reason: expect.any(String),
  });
});

test.each([
  [[true, undefined, true], "matches"],
  [[true, false], "differs"],
  [[isLess(0, 0), isLess(0 / 0, 1)], "not testable"],
  [[], "not testable"],
])("always, of %j: %s", (cases, verdict) => {
  expect(always(cases).verdict).toBe(verdict);
});

test.each([
  [0, "always", "differs"],
  [1, "above 5", "differs"],
  [2, "above 10", "same direction"],
  [3, "above 20", "matches"],
  [4, "above 40", "same direction"],
  [5, "above 80", "differs"],
  [6, "never", "differs"],
])("a crossover at 30, with the first %i values lost, is %s: %s", (losses, ours, verdict) => {
  const values = [5, 10, 20, 40, 80, 160];
  expect(
    crossover(
      30,
      values,
      values.map((_, at) => at >= losses),
      String,
    ),
  ).toMatchObject({ ours, verdict });
});

test("a near miss of the best is not shown as the bound itself", () => {
  expect([1.049, 1.054, 1.06].map((ours) => closeToBest(ours, 0.05).ours)).toEqual([
    "1.05x",
    "1.054x",
    "1.06x",
  ]);
});
