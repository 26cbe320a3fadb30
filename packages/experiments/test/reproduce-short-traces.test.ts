import { paperNamed, reproduce } from "@nandlab/experiments";
import { expect, test } from "vitest";

const isUntested = ({ verdict }) => verdict === "not testable";

test.each([
  ["adaptive-partitioning", "gen:uniform,span=16MiB,requests=500"],
  ["clash", "gen:uniform,span=16MiB,requests=200"],
  ["cohesive-caching", "gen:uniform,span=2MiB,requests=20"],
])(
  "%s: the setting that a claim names makes it testable",
  async (name, trace) => {
    const { claims } = await reproduce(paperNamed(name), [trace]);
    expect(claims.filter(isUntested)).toEqual(claims);
    const passes = claims.map(({ reason }) => Number(reason.match(/--set replay\.repeat=(\d+)/)[1]));
    const again = await reproduce(paperNamed(name), [trace], {
      settings: [{ "replay.repeat": Math.max(...passes) }],
    });
    expect(again.claims.filter(isUntested)).toEqual([]);
  },
  60_000,
);

test("clash gives FAST fewer logs where a user's spare space has no room for 16", async () => {
  const { runs } = await reproduce(paperNamed("clash"), ["gen:uniform,span=16MiB,requests=200"], {
    settings: [{ "device.capacity": "100MiB", "device.overProvisioning": 0.01 }],
  });
  // 1% of 800 blocks, less the one that a merge copies into.
  expect(runs.flatMap(({ settings }) => settings.ftl.logBlocks ?? [])).toEqual([7]);
});
