// The SLC cache and work in idle time, in seeded mixes with everything that they meet, under every page-mapped FTL.
import { policiesOf } from "@nandlab/config";
import { describe, expect, test } from "vitest";
import {
  accepted,
  atLeastSpare,
  CONTROLLERS,
  conform,
  GEOMETRIES,
  PACKED,
  seeded,
} from "./support/conformance.js";

const FTLS = policiesOf("ftl").flatMap(({ name }) => (accepted({ "ftl.type": name }, PACKED) ? [name] : []));
const MIXES = Number(process.env.NANDLAB_MIXES ?? 8);
const names = (layer) => policiesOf(layer).map(({ name }) => name);

function mixOf(ftl, seed) {
  const random = seeded(1000 * seed + FTLS.indexOf(ftl));
  const pick = (values) => values[Math.floor(random() * values.length)];
  for (;;) {
    const shape = pick([PACKED, PACKED, ...Object.values(GEOMETRIES)]);
    const device = { ...shape, ...(shape.fill !== 0 && pick([{}, { age: "steady" }, { fill: 0.6 }])) };
    const type = ["static", "dynamic", "dynamic", "none"][seed % 4];
    const size = Math.ceil(pick([0.002, 0.03, 0.2]) * device.capacity);
    const idles = type === "none" || random() < 0.6;
    const settings = {
      "ftl.type": ftl,
      slcCache:
        type === "none" ? {} : { type, size, whenFull: pick(["bypass", "wait"]), denseBits: pick([2, 3, 4]) },
      controller: {
        ...(shape === PACKED ? pick(CONTROLLERS) : pick([{}, { type: "queued", gc: "paced" }])),
        ...(idles && { idleUs: pick([1, 900, 1e6]), idleFreeShare: pick([0.1, 0.9]) }),
      },
      ...pick([{}, { "placement.type": pick(names("placement")) }]),
      ...pick([{}, { "gc.type": pick(names("gc")) }]),
      ...pick([{}, { wearLeveling: { type: "static", threshold: 2 } }]),
      ...pick([{}, {}, { "buffer.type": pick(names("buffer")) }, { "hostCache.type": "lru" }]),
    };
    if (accepted(settings, device))
      return [settings, device, { extraBlocks: pick([0, 3, 14]), seed: 1 + (seed % 2) }];
  }
}

describe.each(FTLS)("ftl %s", (ftl) => {
  const mixes = Array.from({ length: MIXES }, (_, seed) => mixOf(ftl, seed));

  test.each(mixes)("conforms with %j on %j, %j", async (settings, device, options) => {
    const { flash, slcCache } = await conform(settings, device, options);
    const { unitsPerFlashPage } = atLeastSpare(settings, device).geometry;
    expect(slcCache.foldedPages ?? 0).toBeLessThanOrEqual(slcCache.cachedPages ?? 0);
    expect(
      Math.abs(flash.programsByCause.fold - (slcCache.foldedPages ?? 0) / unitsPerFlashPage),
    ).toBeLessThan(1);
    if (settings.slcCache.whenFull === "wait") expect(slcCache.bypassedPages).toBe(0);
  });
});
