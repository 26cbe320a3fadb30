import { policiesOf } from "@nandlab/config";
import { createSimulator, SettingsError, VerificationError } from "@nandlab/simulator";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { accepted, conform, GEOMETRIES } from "./support/conformance.js";
import { modelCommands } from "./support/host-cache-model.js";
import { commandsOf } from "./support/host-commands.js";

const cohesive = (more = {}) => ({ hostCache: { type: "cohesive", ...more } });
const writes = (ranges) => ranges.split(" ").map((range) => `write ${range}`);
const sent = async (settings, requests) => (await commandsOf(settings, requests)).commands;

describe("padding and merging", () => {
  const figure4 = writes("800-804 812-813 808-809");

  test("Figure 4: three writes in 4-sector clusters become one command", async () => {
    const { commands, result } = await commandsOf(cohesive({ clusterSize: 2048 }), figure4);
    expect(commands).toEqual(["write 800-813"]);
    expect(result.hostCache).toMatchObject({ merges: 2, paddedSectors: 5, destroyedSectors: 0 });
    expect(result.link).toMatchObject({ writeCommands: 1, bytesWritten: 14 * 512 });
  });

  test.each([
    ["padding is none", { clusterSize: 2048, padding: "none" }],
    ["no clusters are known", {}],
    ["they start inside clusters", { clusterSize: 2048, clusterStart: 512 }],
    ["they lie before the cluster area", { clusterSize: 2048, clusterStart: 816 * 512 }],
    ["whole clusters lie between them", { clusterSize: 1024 }],
  ])("Figure 4's writes stay apart if %s", async (_, settings) => {
    expect(await sent(cohesive(settings), figure4)).toEqual(figure4);
  });

  test("neighbours join up to the longest command, and never in lru", async () => {
    const requests = writes("0-63 64-127 128-128");
    expect(await sent(cohesive({ size: "1MiB" }), requests)).toEqual(writes("0-127 128-128"));
    expect(await sent({ hostCache: { type: "lru", size: "1MiB" } }, requests)).toEqual(requests);
  });

  test.each([
    // Sector 0 stands for a table that every file rewrites. The cache holds 128 sectors.
    ["keep", "0-0 200-299 0-0 300-339 0-0", "200-299 300-339 0-0"],
    ["keep", "0-0 200-299 300-339 0-0", "0-0 200-299 300-339 0-0"],
    ["send", "0-0 200-299 300-339 0-0", "200-299 300-339 0-0"],
    ["send", "0-0 300-399 260-299 0-0", "300-399 260-299 0-0"],
    // One that a gap keeps apart stays.
    ["send", "0-0 200-299 301-340 0-0", "0-0 200-299 301-340 0-0"],
  ])("with unmergedNeighbours = %s, %s leaves as %s", async (unmergedNeighbours, requests, commands) => {
    expect(await sent(cohesive({ unmergedNeighbours }), writes(requests))).toEqual(writes(commands));
  });

  describe("over the rest of a directory's cluster", () => {
    const requests = ["write 0-7", "flush", "write 0-0", "write 8-15"];
    const always = cohesive({ clusterSize: 4096, padding: "always" });

    test("unwritten leaves it alone, until it is trimmed", async () => {
      const settings = cohesive({ clusterSize: 4096 });
      expect(await sent(settings, requests)).toEqual(requests);
      expect((await sent(settings, requests.with(1, "trim 0-7"))).at(-1)).toBe("write 0-15");
    });

    test("always destroys seven live sectors, counts them and warns", async () => {
      const { commands, result } = await commandsOf({ ...always, verify: false }, requests);
      expect(commands.at(-1)).toBe("write 0-15");
      expect(result.hostCache.destroyedSectors).toBe(7);
      expect(result.warnings.map(({ code }) => code)).toContain("destroyed-data");
    });

    test("verification catches the loss", async () => {
      await expect(sent(always, requests)).rejects.toThrow(VerificationError);
      await expect(sent(always, requests)).rejects.toThrow(/sector 1 returned padding/);
    });
  });
});

describe("Figure 5: trimming and merging", () => {
  test.each([
    ["1, the old holds the new", "100-120 105-110", "100-120"],
    ["2, the old sticks out to the right", "100-120 90-110", "90-120"],
    ["2, and the two exceed a command", "100-200 20-110", "111-200 20-110"],
    ["3, the old sticks out to the left", "100-120 110-130", "100-130"],
    ["3, and the two exceed a command", "100-200 190-280", "100-189 190-280"],
    ["4, the new holds the old", "100-104 110-112 90-130", "90-130"],
  ])("condition %s", async (_, given, expected) => {
    expect(await sent(cohesive({ size: "1MiB" }), writes(given))).toEqual(writes(expected));
  });
});

describe.each(["lru", "cohesive"])("%s", (type) => {
  const cache = (more = {}) => ({ hostCache: { type, ...more } });

  test("evicts the interval that was written longest ago, once it is over its size", async () => {
    const requests = [...writes("0-1 10-11 0-0 20-21"), "read 50-50"];
    const { commands, result } = await commandsOf(cache({ size: 2048 }), requests);
    expect(commands).toEqual(["write 10-11", "read 50-50", "write 0-1", "write 20-21"]);
    expect(result.hostCache).toMatchObject({ evictions: 1, writeHits: 1, hitRatio: 1 / 5 });
    expect((await sent(cache({ size: 3072 }), requests))[0]).toBe("read 50-50");
  });

  test("serves a read of cached sectors itself, and lays them over any other", async () => {
    const { commands, result } = await commandsOf(cache(), [...writes("4-7 8-11"), "read 5-10", "read 0-15"]);
    expect(commands.filter((command) => command.startsWith("read"))).toEqual(["read 0-15"]);
    expect(result.hostCache.readHits).toBe(1);
  });

  test("a write that bypasses it drops the sectors that it covers", async () => {
    const { commands, result } = await commandsOf(cache(), writes("0-15 50-60 8-1000"));
    expect(commands).toEqual(writes("8-1000 0-7"));
    expect(result.hostCache.bypassedWrites).toBe(1);
  });

  test("a trim cuts its hole in a cached interval", async () => {
    expect(await sent(cache(), ["write 0-23", "trim 8-15"])).toEqual(["trim 8-15", ...writes("0-7 16-23")]);
  });

  test("drains on a flush, and after an idle second unless the loop is closed", async () => {
    const flushed = ["write 0-7", "flush", "write 0-7"];
    expect(await sent(cache(), flushed)).toEqual(flushed);
    const paused = ["write 0-7", "write 0-7 @0.9", "write 0-7 @1.8", "write 0-7 @3"];
    const { commands, result, latenciesUs } = await commandsOf(cache(), paused);
    expect([commands.length, result.hostCache.idleDrains, latenciesUs[3]]).toEqual([2, 1, 0]);
    const closed = { ...cache(), replay: { queueDepth: 1 }, device: { readUs: 2e6 } };
    expect(await sent(closed, ["write 0-7", "read 8-8", "write 0-7"])).toEqual(["read 8-8", "write 0-7"]);
  });

  test("drains at the end of each flush period, however busy the host is", async () => {
    const requests = [0, 0.4, 0.8, 1.2, 1.6, 2, 2.4].map((seconds) => `write 0-7 @${seconds}`);
    expect(await sent(cache(), requests)).toHaveLength(1);
    const { commands, result, latenciesUs } = await commandsOf(cache({ flushPeriodUs: 1e6 }), requests);
    // At one second, at two, and as the run ends.
    expect(commands).toEqual(writes("0-7 0-7 0-7"));
    expect([result.hostCache.periodicDrains, latenciesUs[3]]).toEqual([2, 0]);
  });

  test("a pause drains it once, at the idle second or the period's end, whichever is first", async () => {
    const drains = async (flushPeriodUs) =>
      (await commandsOf(cache({ flushPeriodUs }), ["write 0-7", "write 0-7 @9"])).result.hostCache;
    expect(await drains(5e5)).toMatchObject({ periodicDrains: 1, idleDrains: 0 });
    expect(await drains(5e6)).toMatchObject({ periodicDrains: 0, idleDrains: 1 });
  });

  test("a write as large as the cache pushes out the rest, unless it is set to bypass", async () => {
    const requests = writes("0-0 16-23 0-0");
    expect(await sent(cache({ size: 4096 }), requests)).toEqual(requests);
    expect(await sent(cache({ size: 4096, largeWrites: "bypass" }), requests)).toEqual(writes("16-23 0-0"));
    expect(await sent(cache({ size: 4608, largeWrites: "bypass" }), requests)).toEqual(writes("16-23 0-0"));
  });

  test("takes 2 GiB requests at the far end of a 1 TiB device", async () => {
    const settings = { ...cache(type === "lru" ? {} : { clusterSize: 4096 }), link: { type: "usb" } };
    const ssd = await createSimulator({ ...settings, device: { capacity: "1TiB" } });
    for (const offset of [2 ** 39 - 2 ** 30, 2 ** 40 - 2 ** 31]) {
      for (const op of ["write", "trim"]) {
        ssd.submit({ op: "write", offset: offset + 4096, length: 512 });
        ssd.submit({ op, offset, length: 2 ** 31 });
      }
    }
    expect(ssd.finish().link).toMatchObject({ writeCommands: 2 * 32768, bytesWritten: 2 ** 32 });
  });

  test("sends the commands that a plain model of Algorithm 1 does", async () => {
    const request = fc
      .tuple(
        fc.constantFrom("write", "write", "write", "read", "trim"),
        fc.nat(150),
        fc.nat(20),
        fc.boolean(),
      )
      .map(([op, low, more, isSmall]) => [op, low, low + (isSmall ? more % 3 : more)]);
    const shape = fc.record({
      capacity: fc.integer({ min: 1, max: 100 }),
      longest: fc.integer({ min: 1, max: 24 }),
      cluster: fc.constantFrom(2, 4, 8),
      clusterStart: fc.nat(20),
      padding: fc.constantFrom("unwritten", "none"),
      unmergedNeighbours: fc.constantFrom("keep", "send"),
    });
    const agrees = async (model, requests) => {
      const layout = {
        clusterSize: model.cluster * 512,
        clusterStart: model.clusterStart * 512,
        padding: model.padding,
        unmergedNeighbours: model.unmergedNeighbours,
      };
      const settings = {
        ...cache({ size: model.capacity * 512, ...(type === "lru" ? {} : layout) }),
        link: { type: "usb", maxTransfer: model.longest * 512 },
        device: { capacity: "4MiB", pageSize: 512 },
      };
      const commands = await sent(
        settings,
        requests.map(([op, low, high]) => `${op} ${low}-${high}`),
      );
      expect(commands).toEqual(modelCommands({ type, ...model }, requests));
    };
    const requests = fc.array(request, { maxLength: 120, size: "max" });
    await fc.assert(fc.asyncProperty(shape, requests, agrees), { seed: 1, numRuns: 150 });
  });

  test.each(policiesOf("ftl").map(({ name }) => name))(
    "conforms over usb, a buffer and ftl %s",
    async (ftl) => {
      const device = GEOMETRIES["2 KiB x 6"];
      const layout = type === "lru" ? {} : { clusterSize: 2048, clusterStart: 4096 };
      const stack = {
        ...cache({ size: "24KiB", ...layout }),
        link: { type: "usb", maxTransfer: "8KiB" },
        "ftl.type": ftl,
      };
      const buffered = policiesOf("buffer")
        .slice(1)
        .map(({ name }) => accepted({ ...stack, "buffer.type": name }, device));
      const { hostCache } = await conform(buffered.find(Boolean), device);
      expect(
        Math.min(hostCache.readHits, hostCache.bypassedWrites, hostCache.paddedSectors ?? 1),
      ).toBeGreaterThan(0);
    },
  );
});

test.each([
  [{ clusterStart: 4096 }, /needs hostCache.clusterSize/],
  [{ clusterSize: 1000 }, /multiple of a sector/],
  [{ clusterSize: 4096, image: "disk.img" }, /Leave out either/],
  [{ size: 100 }, /at least 512B/],
])("cohesive refuses %j", async (settings, message) => {
  await expect(sent(cohesive(settings), [])).rejects.toThrow(message);
  await expect(sent(cohesive(settings), [])).rejects.toThrow(SettingsError);
});
