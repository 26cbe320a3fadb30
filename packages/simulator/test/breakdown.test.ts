import { describe, expect, it } from "vitest";
import { simulate } from "../dist/index.js";
import { scratchFiles } from "./support/trace-files.js";

const save = scratchFiles();
const DEVICE = { capacity: "64MiB", readUs: 50, programUs: 500, transferUs: 0 };

/** Each row is a millisecond, a volume, r or w, and pages. */
const spc = (...rows) =>
  rows.map(([ms, volume, op, pages]) => `${volume},8,${4096 * pages},${op},${ms / 1000}\n`).join("");
const figures = (parts) =>
  parts.map(({ name, requests, reads, writes, bytesRead, bytesWritten, latencyUs }) => [
    name.split("/").at(-1),
    [requests, reads, writes, bytesRead, bytesWritten],
    [latencyUs.mean, latencyUs.p50, latencyUs.max],
  ]);

describe("the result of each volume and file", () => {
  // The read of volume 10 arrives with a write of two pages, and waits 1000 us for it.
  const first = save("first", spc([0, 10, "w", 1], [10, 2, "w", 2], [20, 2, "r", 1], [30, 2, "r", 1]));
  const second = save("second", spc([10, 10, "r", 1]));

  it.each([{}, { volumes: "merge" }, { addresses: "compact" }])(
    "is as worked by hand (%j)",
    async (trace) => {
      const { volumes, files } = await simulate([first, second], { device: DEVICE, trace });
      expect(figures(volumes)).toEqual([
        ["2", [3, 2, 1, 8192, 8192], [expect.closeTo(1100 / 3), 50, 1000]],
        ["10", [2, 1, 1, 4096, 4096], [775, 500, 1050]],
      ]);
      expect(figures(files)).toEqual([
        ["first", [4, 2, 2, 8192, 12_288], [400, 50, 1000]],
        ["second", [1, 1, 0, 4096, 0], [1050, 1050, 1050]],
      ]);
    },
  );

  it("has reads and writes apart, with their rates over the run's 30.05 ms", async () => {
    const { volumes, files } = await simulate([first, second], { device: DEVICE });
    const rates = (requests, pages) => ({
      iops: expect.closeTo(requests / 0.03005),
      bytesPerSecond: expect.closeTo((pages * 4096) / 0.03005),
    });
    expect(volumes[0]).toMatchObject({
      throughput: rates(3, 4),
      read: { requests: 2, ...rates(2, 2), latencyUs: { mean: 50, p99: 50 } },
      write: { requests: 1, ...rates(1, 2), latencyUs: { mean: 1000, p99: 1000 } },
    });
    expect(files[1]).toMatchObject({
      read: { latencyUs: { max: 1050 } },
      write: { requests: 0, iops: 0, latencyUs: { mean: null } },
    });
  });

  it.each([
    { replay: { warmup: 700, repeat: 2 } },
    { replay: { warmup: "100ms" } },
    { replay: { queueDepth: 8, warmup: 100 }, controller: { type: "queued" }, device: { channels: 4 } },
  ])("adds up to the whole with %j", async (settings) => {
    const rows = Array.from({ length: 3000 }, (_, row) => [row / 4, row % 5, "rww"[row % 3], 1 + (row % 4)]);
    const { trace, latencyUs, volumes, files } = await simulate(save("many", spc(...rows)), settings);
    const sum = (of) => volumes.reduce((total, volume) => total + of(volume), 0);
    for (const member of ["requests", "reads", "writes", "bytesRead", "bytesWritten"])
      expect(sum((volume) => volume[member])).toBe(trace[member]);
    expect(sum((volume) => volume.requests * volume.latencyUs.mean) / trace.requests).toBeCloseTo(
      latencyUs.all.mean,
    );
    expect(files).toBeUndefined();
  });

  it("finds a volume that turns up late in a merged trace", async () => {
    const rows = [...Array.from({ length: 9000 }, (_, row) => [row, 0, "r", 1]), [9000, 1, "r", 1]];
    const { volumes } = await simulate(save("late", spc(...rows)), {
      device: DEVICE,
      trace: { volumes: "merge" },
    });
    expect(volumes.map(({ requests }) => requests)).toEqual([9000, 1]);
  });

  it("is absent for one volume of one file", async () => {
    const result = await simulate(second);
    expect(["volumes" in result, "files" in result]).toEqual([false, false]);
  });
});
