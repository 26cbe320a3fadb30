import { policiesOf, Resolved, Selection } from "@nandlab/config";
import { runTraces, simulate } from "@nandlab/simulator";
import { expect, test } from "vitest";

const WORKLOAD = "gen:hot-cold,span=16MiB,requests=6000";

/** The state of every block after each `step` requests. */
async function film(settings, step) {
  const frames = [];
  const watch = ({ engine, settings: { geometry } }) => {
    const blocks = Array.from({ length: geometry.physicalBlocks }, (_, block) => block);
    return {
      mostAtOnce: step,
      onServed: (requests) => frames.push({ requests, ...engine.blocks.statesOf(blocks) }),
    };
  };
  return { frames, result: await runTraces([WORKLOAD], Selection.strict(settings), { watch }) };
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

test.each(["greedy", "cost-benefit"])(
  "under %s, the blocks hold each logical page once, and looking changes nothing",
  async (type) => {
    const settings = { gc: { type }, placement: { type: "dac" } };
    const { frames, result } = await film(settings, 7);
    expect(Math.max(...frames.map(({ requests }) => requests))).toBe(7);
    for (const { validPages, streams } of frames) {
      expect(sum(validPages)).toBe(4096);
      expect(sum(validPages.filter((_, block) => streams[block] < 0))).toBe(0);
    }
    expect(sum(frames.at(-1).erases)).toBe(result.flash.blockErases);
    expect(new Set(frames.at(-1).streams).size).toBeGreaterThan(2);
    expect(result).toEqual(await simulate(WORKLOAD, settings));
  },
);

test("an FTL that maps blocks shows only their wear", async () => {
  const { frames, result } = await film({ ftl: { type: "block" } }, 1000);
  expect(new Set(frames.at(-1).validPages)).toEqual(new Set([-1]));
  expect(sum(frames.at(-1).erases)).toBeGreaterThan(result.flash.blockErases * 0.99);
});

test.each(policiesOf("placement").filter(({ streams }) => streams))(
  "$name names each of its streams",
  (policy) => {
    const settings = Resolved.of(
      Selection.strict({ "placement.type": policy.name, "device.capacity": "1GiB" }),
    );
    expect(new Set(policy.streamLabels(settings).map(({ name }) => name)).size).toBe(settings.streams.count);
  },
);
