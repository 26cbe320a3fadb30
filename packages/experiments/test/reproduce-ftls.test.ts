import { paperNamed, reproduce } from "@nandlab/experiments";
import { describe, expect, test } from "vitest";
import { claimOf, seriesOf } from "./support/findings.js";
import { workspace } from "./support/workspace.js";

const MIB = 2 ** 20;

/** A trace file of writes of one size, a stride apart. */
function writes(count, size, stride, first = 0) {
  const line = (_, index) => `${index * 1e6},pc,0,Write,${first + index * stride},${size},1\n`;
  return workspace({ "writes.csv": Array.from({ length: count }, line).join("") }).at("writes.csv");
}

/** The arguments that a reason advises, as a source of settings. */
const advisedBy = ({ reason }) =>
  Object.fromEntries(
    [...reason.matchAll(/--set ([\w.]+)=(\w+)/g)].map(([, key, value]) => [key, Number(value) || value]),
  );

describe("tpftl", () => {
  // Four new pages a request: DFTL misses them all, and request-level prefetching only the first.
  const large = () => writes(2000, 16_384, 16_384);

  test("judges a given trace of large requests as one of MSR's", async () => {
    const found = await reproduce(paperNamed("tpftl"), [large()]);
    expect(claimOf(found, "MSR: TPFTL's lowest hit ratio").verdict).toBe("differs");
    expect(claimOf(found, "Financial: ")).toBeUndefined();
    const [dftl, bare, , , , request] = seriesOf(found, "Hit ratio, by technique", "Hit ratio");
    expect([dftl, bare]).toEqual([0, 0]);
    expect(request).toBeCloseTo(75, 0);
  });

  test("gives no verdict while GC never starts, and the advised settings start it", async () => {
    const trace = "gen:uniform,requests=2000,span=128MiB";
    const headline = async (settings) =>
      claimOf(await reproduce(paperNamed("tpftl"), [trace], { settings }), "cuts response time, at best");
    const untested = await headline([]);
    expect(untested).toMatchObject({ isHeadline: true, paper: "24.0%", verdict: "not testable" });
    expect((await headline([advisedBy(untested)])).verdict).not.toBe("not testable");
  }, 60_000);

  test("gives a named workload the paper's device, warm-up and claims", async () => {
    // Two volumes of 1 GiB, which must share 512 MiB. A quarter of the requests read.
    const line = (_, at) => `${at % 2},${(at * 512) % 2 ** 21},${2 ** 18},${at % 4 ? "w" : "r"},${at}.0\n`;
    const trace = workspace({ "f.spc": Array.from({ length: 4096 }, line).join("") }).at("f.spc");
    const found = await reproduce(paperNamed("tpftl"), [trace], { workloads: ["financial1"] });
    expect(found.runs[0].settings).toMatchObject({
      device: { capacity: 512 * MIB, fill: 0 },
      replay: { repeat: 2, warmup: 4096, firstPassWrites: true },
    });
    // The writes are sequential, so the optimal FTL moves nothing.
    expect(seriesOf(found, "Write amplification", "optimal")[0]).toBeCloseTo(1, 2);
    expect(claimOf(found, "Financial1: the optimal FTL cuts response time")).toMatchObject({
      paper: "63.4%",
    });
    expect(claimOf(found, "MSR: ")).toBeUndefined();
    // A full cache of 1,024 entries in a row lies in one or two translation pages, and the reads leave some clean.
    expect(Math.max(...seriesOf(found, "Cached translation pages, in DFTL", "f.spc"))).toBeLessThanOrEqual(2);
  }, 30_000);
});

describe("hitstat", () => {
  test("guards each FTL's claims by that FTL's merges, and the advised logs test the rest", async () => {
    // 1,500 blocks get 48 of their 128 pages, too few to pad. That is 563 blocks' worth for FAST's 128 logs, and 1,500
    // of BAST's 2,048.
    const trace = writes(1500, 48 * 4096, MIB / 2, 4096);
    const found = await reproduce(paperNamed("hitstat"), [trace]);
    const onBast = found.claims.filter(({ claim }) => /^BAST(, |: the| padding)/.test(claim));
    expect(onBast.length).toBeGreaterThan(5);
    for (const claim of onBast)
      expect(claim).toMatchObject({
        verdict: "not testable",
        reason: expect.stringContaining("BAST's logs"),
      });
    expect(claimOf(found, "FAST, 32 MB: HitStat(adj)'s throughput").verdict).not.toBe("not testable");

    const again = await reproduce(paperNamed("hitstat"), [trace], { settings: [advisedBy(onBast[0])] });
    expect(claimOf(again, "BAST, 32 MB: HitStat's throughput").verdict).not.toBe("not testable");
    expect(claimOf(again, "over FAB and BPLRU").verdict).not.toBe("not testable");
    expect(claimOf(again, "FAST: more logs").reason).toContain("Leave out ftl.logBlocks");
  }, 120_000);

  test("times a given trace as the thesis does, by its programs and erases", async () => {
    // Ten groups of 8 pages, a sixteenth of a block, are padded up to 0.06 and logged above.
    const found = await reproduce(paperNamed("hitstat"), [writes(10, 32_768, MIB, 4096)]);
    const [padded, logged] = [(10 * (128 * 800 + 1500)) / 1e6, (10 * 8 * 800) / 1e6];
    for (const title of ["Padding on BAST", "Padding on FAST"]) {
      expect(seriesOf(found, title, "HitStat")).toEqual(
        [...Array(4).fill(padded), ...Array(6).fill(logged)].map((seconds) =>
          expect.closeTo((seconds * 2 ** 30) / (10 * 32_768), 6),
        ),
      );
    }
  });
});
