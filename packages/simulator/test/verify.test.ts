import { fileURLToPath } from "node:url";
import { Resolved, Selection } from "@nandlab/config";
import { Op, VerificationError } from "@nandlab/engine";
import { simulate } from "@nandlab/simulator";
import { beforeAll, describe, expect, test } from "vitest";
import { compileWasm } from "../../../scripts/compile-wasm.mjs";
import { PACKED, replayAll, workload } from "./support/conformance.js";
import { NEEDS_TRACES, SHARED_TRACES, sharedTrace } from "./support/shared-traces.js";

describe("the checked build", () => {
  let build;
  beforeAll(async () => {
    const entry = fileURLToPath(new URL("assembly/faulty.ts", import.meta.url));
    build = await WebAssembly.compile(await compileWasm(entry, "unoptimized"));
  });

  const write = [Op.write, 0, 8192, 4096];
  const read = [Op.read, 0, 8192, 4096];

  function replayWith(fault, requests, capacity = "16MiB", rest = {}) {
    const settings = Resolved.of(new Selection({ device: { capacity } }, rest));
    const parameters = settings.parameters();
    settings.parameters = () => (key) => (key === "fault" ? fault : parameters(key));
    return replayAll(settings, requests, build);
  }

  test("passes the same requests when no fault is planted", async () => {
    expect((await replayWith("none", [write, write, read])).flash.pagePrograms).toBe(2);
  });

  test("audits a write that lies past the many chunks that it reads whole", async () => {
    const scattered = Array.from({ length: 2100 }, (_, chunk) => [Op.write, 0, chunk * 2 ** 21, 4096]);
    const last = [Op.write, 0, 7 * 2 ** 30, 4096];
    await expect(replayWith("dropped write", [last, last, ...scattered], "8GiB")).rejects.toThrow(
      /sector 14680064 returned/,
    );
  });

  test.each([
    [
      "dropped write",
      [write, write, read],
      /sector 16 returned the data that write 1 .* write 2 gave sector 16/,
    ],
    ["dropped write", [write, write], /sector 16 returned the data that write 1/],
    ["stale read", [write, write, read], /sector 16 returned the data that write 1/],
    ["skipped read", [write, write, read], /sector 16 was not read at all/],
    ["program without erase", [write, write], /page 0 of block 0 was programmed twice/],
    ["programs out of order", [write, write], /page 62 of block \d+ .* after a higher page/],
    ["early erase", [write, write], /page 0 of block 0 was read while erased/],
  ])("catches a %s", async (fault, requests, message) => {
    const error = await replayWith(fault, requests).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(VerificationError);
    expect(error.message).toMatch(message);
  });

  describe.each([
    ["whole pages", { device: { channels: 2, diesPerChannel: 2, pagesPerBlock: 4, overProvisioning: 0.3 } }],
    [
      "packing and a write cache",
      { device: { ...PACKED, overProvisioning: 0.3 }, controller: { writeCache: "96KiB", gc: "paced" } },
    ],
  ])("under the queued controller, with %s,", (_, rest) => {
    const requests = [...workload({ logicalPages: 256, pageSize: 4096, superblockBytes: 65536 })];
    const replay = (fault) => replayWith(fault, requests, "1MiB", rest);

    test("passes when no fault is planted", async () => {
      expect((await replay("none")).flash.programsByCause.gc).toBeGreaterThan(0);
    });

    test.each([
      [
        "erase ahead of its copies",
        /was erased before its copy was programmed|was read after its block was erased|wrong side of an erase/,
      ],
      ["read ahead of its program", /was read ahead of its program/],
    ])("catches a planted %s", async (fault, message) => {
      await expect(replay(fault)).rejects.toThrow(message);
    });
  });
});

test("scattered writes fit a large device's checker, where 32 KiB apiece would pass the engine's 4 GiB", async () => {
  const result = await simulate("gen:uniform,span=512GiB,requests=160000", { verify: true });
  expect(result.flash.pagePrograms).toBe(160_000);
});

describe.skipIf(!SHARED_TRACES)(`a real trace${NEEDS_TRACES}`, () => {
  test("passes the checked build with the fast build's counters", async () => {
    const trace = sharedTrace("disksim/flashsim_test.file");
    const [fast, checked] = [await simulate(trace), await simulate(trace, { verify: true })];
    expect(fast.flash.blockErases).toBeGreaterThan(0);
    expect({ ...checked, config: fast.config }).toEqual(fast);
  });
});
