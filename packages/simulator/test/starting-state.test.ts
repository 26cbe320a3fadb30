import { policiesOf } from "@nandlab/config";
import { createSimulator, simulate } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";

describe("steady state", () => {
  const DRIVES = {
    "one die": { "device.capacity": "256MiB" },
    "datacenter-tlc": {
      preset: "datacenter-tlc",
      "device.capacity": "1200MiB",
      "controller.type": "in-order",
    },
  };
  const cases = Object.keys(DRIVES).flatMap((drive) =>
    [0.07, 0.28].flatMap((spare) =>
      (drive === "one die" ? ["page", "dac", "dftl", "leaftl"] : ["page"]).map((ftl) => [ftl, spare, drive]),
    ),
  );

  test.each(cases)(
    "the first twentieth is the long run, for %s at %f spare on %s",
    async (ftl, spare, drive) => {
      const span = DRIVES[drive]["device.capacity"];
      const pages = Number.parseInt(span, 10) * 256;
      const run = async (age, requests) => {
        const settings = {
          ...DRIVES[drive],
          "ftl.type": ftl,
          // A twentieth of so small a drive would not fill the default buffer twice.
          ...(ftl === "leaftl" && { "ftl.sortBuffer": "1MiB" }),
          "device.overProvisioning": spare,
          "device.age": age,
        };
        return (await simulate(`gen:uniform,span=${span},requests=${Math.round(requests)}`, settings))
          .writeAmplification;
      };
      expect(Math.abs((await run("steady", pages / 20)) / (await run(3, pages)) - 1)).toBeLessThan(0.03);
    },
  );

  test.each(policiesOf("ftl").map(({ name }) => name))(
    "%s holds all its data in it, and collects from the start",
    async (type) => {
      const settings = {
        verify: true,
        ftl: { type },
        device: { capacity: "16MiB", pagesPerBlock: 16, age: "steady" },
      };
      const result = await simulate("gen:uniform,span=16MiB,requests=100", settings);
      expect(result.flash.blockErases).toBeGreaterThan(0);
      const all = await createSimulator(settings);
      all.submit({ op: "read", offset: 0, length: 16 * 2 ** 20 });
      expect(all.finish().warnings).toEqual([]);
    },
  );

  test.each(["steady", 2])("ageing to %s reports progress, and stops on a signal", async (age) => {
    const controller = new AbortController();
    const phases = [];
    const onProgress = ({ phase }) => {
      phases.push(phase);
      controller.abort(new Error("enough"));
    };
    const running = simulate(
      "gen:uniform,requests=1",
      { device: { capacity: "1TiB", age } },
      { onProgress, signal: controller.signal },
    );
    await expect(running).rejects.toThrow("enough");
    expect(phases).toEqual(["age"]);
  });
});

describe("a warm-up", () => {
  test.each(["in-order", "queued"])(
    "of a time ends before the first request that arrives then, %s",
    async (type) => {
      const ssd = await createSimulator({
        "device.capacity": "16MiB",
        "controller.type": type,
        "replay.warmup": "2ms",
      });
      const write = (timeUs) => ssd.enqueue({ op: "write", offset: 0, length: 4096, timeUs });
      for (const timeUs of [5000, 6000, 6999]) write(timeUs);
      expect(ssd.result().warnings.map(({ code }) => code)).toContain("warming-up");
      for (const timeUs of [7000, 9000]) write(timeUs);
      const { trace, latencyUs, simulatedSeconds } = ssd.finish();
      expect([trace.requests, latencyUs.write.mean, simulatedSeconds]).toEqual([2, (399 + 200) / 2, 0.0022]);
    },
  );

  test("of a time is simulated time in a closed loop", async () => {
    const result = await simulate("gen:uniform,requests=100", { replay: { warmup: "10ms", queueDepth: 1 } });
    expect(result.trace.requests).toBe(100 - 10_000 / 200);
  });

  test("that is longer than the trace is an error", async () => {
    await expect(simulate("gen:uniform,requests=100", { replay: { warmup: "30min" } })).rejects.toThrow(
      /replay.warmup is 30min, which is longer than the run/,
    );
  });

  const CACHES = ["buffer", "hostCache"].flatMap((layer) =>
    policiesOf(layer)
      .slice(1)
      .map(({ name }) => ({ [`${layer}.type`]: name, [`${layer}.size`]: "4MiB" })),
  );

  test.each(CACHES)("leaves the measured requests none of its data to pay for, in %j", async (cache) => {
    const settings = { verify: true, replay: { warmup: 20_000 }, ...cache };
    const { flash } = await simulate("gen:uniform,span=1GiB,requests=20500", settings);
    // The cache holds 1,024 pages. It evicts a block's group at a time, so it may end a few pages lower.
    expect(flash.programsByCause.host).toBeGreaterThan(480);
    expect(flash.programsByCause.host).toBeLessThan(520);
  });

  test("leaves them none of its dirty map either", async () => {
    const settings = { verify: true, ftl: { type: "dftl", mappingCache: "1MiB" }, replay: { warmup: 5000 } };
    const { flash } = await simulate("gen:uniform,span=1GiB,requests=5010", settings);
    expect(flash.programsByCause.translation).toBe(0);
  });
});
