import { LAYER_NAMES, policiesOf, Resolved, Selection } from "@nandlab/config";
import { Engine } from "@nandlab/engine";
import { Device, simulate } from "@nandlab/simulator";
import { afterEach, describe, expect, test, vi } from "vitest";
import {
  accepted,
  atLeastSpare,
  CONTROLLERS,
  GEOMETRIES,
  PACKED,
  replayAll,
  workload,
} from "./support/conformance.js";

afterEach(() => vi.restoreAllMocks());

/** The same run twice: as it is, and specialized after its first batch. */
async function expectAlike(settings) {
  const requests = [...workload(settings.geometry, 5)];
  const general = await replayAll(settings, requests);
  const { replay } = Engine.prototype;
  const batches = vi.spyOn(Engine.prototype, "replay").mockImplementation(function () {
    const served = replay.call(this);
    this.specialize();
    return served;
  });
  expect(await replayAll(settings, requests)).toEqual(general);
  expect(batches.mock.calls.length).toBeGreaterThan(1);
}

describe("code that is compiled for one device gives the figures of the general code", () => {
  const devices = Object.values(GEOMETRIES);
  const policies = LAYER_NAMES.flatMap((layer) =>
    policiesOf(layer)
      .slice(layer === "ftl" ? 0 : 1)
      .map(({ name }) => [layer, name]),
  );

  test.each(policies.map((policy, turn) => [...policy, turn]))("%s %s", async (layer, name, turn) => {
    const device = devices[turn % devices.length];
    const stacks = policiesOf("ftl").flatMap(
      (ftl) => accepted({ "ftl.type": ftl.name, [`${layer}.type`]: name }, device) ?? [],
    );
    await expectAlike(atLeastSpare(stacks[turn % stacks.length], device));
  });

  test.each(CONTROLLERS)("controller %j", async (controller) => {
    const { selection } = atLeastSpare({ "ftl.type": "dftl", controller }, PACKED);
    await expectAlike(Resolved.of(selection));
  });
});

test("a run is specialized once it has turned out long, and a short one never", async () => {
  const specialize = vi.spyOn(Engine.prototype, "specialize");
  const run = (requests) =>
    simulate(`gen:uniform,requests=${requests},span=16MiB`, { "device.capacity": "16MiB" });
  await run(100_000);
  expect(specialize).not.toHaveBeenCalled();
  expect((await run(600_000)).trace.requests).toBe(600_000);
  expect(specialize).toHaveBeenCalled();
});

test.each([
  ["the fast build is compiled anew", false, "", true],
  ["the checked build never is", true, "", false],
  ["NANDLAB_SPECIALIZE=0 turns it off", false, "0", false],
])("%s", async (_name, verify, variable, isSpecialized) => {
  const { engine } = await Device.create(
    Resolved.of(Selection.strict({ verify, "device.capacity": "16MiB" })),
  );
  vi.stubEnv("NANDLAB_SPECIALIZE", variable);
  engine.specialize();
  vi.unstubAllEnvs();
  expect(engine.specialized !== undefined).toBe(isSpecialized);
});
