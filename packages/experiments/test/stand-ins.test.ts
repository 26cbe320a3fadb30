// Each stand-in is held to its original. The figures are typed from the papers' tables, and not taken from the code.
import { describe, expect, test } from "vitest";
import * as partitioning from "../src/papers/adaptive-partitioning/workloads.js";
import { STAND_IN } from "../src/papers/clash/sweep.js";
import { archiveStandIns } from "../src/papers/cohesive-caching/archives.js";
import { smallFiles } from "../src/papers/cohesive-caching/cache-sizes.js";
import { classStandIn } from "../src/papers/cohesive-caching/classes.js";
import * as hitstat from "../src/papers/hitstat/set-up.js";
import { Lab } from "../src/papers/lab.js";
import { described } from "../src/papers/stand-in.js";
import * as tpftl from "../src/papers/tpftl/set-up.js";

const none = undefined;
const measured = async (standIn) =>
  (await described(new Lab(undefined, [], new Map()), [standIn])).standIns[0];
const errorOf = (ours, expected) => Math.abs(ours / expected - 1);

/** The original's requests, write share, mean KiB and footprint in MiB; the share of its requests that ours makes. */
const ORIGINALS = [
  [tpftl.standIn("financial1"), [5_334_987, 0.779, 3.5, none], 1 / 8],
  [tpftl.standIn("financial2"), [3_699_194, 0.18, 2.4, none], 1 / 8],
  [tpftl.standIn("msr-ts"), [1_801_734, 0.824, 9, 934.7], 1 / 8],
  [tpftl.standIn("msr-src"), [1_557_814, 0.887, 7.2, 734.1], 1 / 8],
  [partitioning.standIn("sysmark"), [none, 0.67, 17.89, 245.8]],
  [partitioning.standIn("pc"), [none, 0.763, 14.96, 8653]],
  [partitioning.standIn("financial"), [none, 0.526, 2.98, 512]],
  [partitioning.standIn("tpc-c"), [none, 0.186, 2.18, 8233]],
  [hitstat.standIn(), [1_509_409, 1, 17.93, 7567]],
  [STAND_IN, [60_000, 0.8, 8, none]],
].map(([standIn, original, length = 1]) => ({ name: standIn.name, standIn, original, length }));

test.each(ORIGINALS)(
  "$name",
  async ({ standIn, original: [requests, writeShare, kib, mib], length }) => {
    const { ours, paper, scale } = await measured(standIn);
    for (const [member, stated, scaled, margin] of [
      ["requests", requests, length, 0.07],
      ["writeShare", writeShare, 1, 0.01],
      ["meanBytes", kib && kib * 1024, 1, 0.05],
      ["footprintBytes", mib && mib * 2 ** 20, scale, 0.08],
    ]) {
      if (stated === undefined) continue;
      expect(paper[member] / stated, member).toBeCloseTo(1, 2);
      expect(errorOf(ours[member], stated * scaled), member).toBeLessThan(margin);
    }
  },
  20_000,
);

describe.each([
  // Tables 3 and 4, and the KiB of metadata for a file and for a directory. A directory is a cluster on FAT. On NTFS,
  // each has a record of 1 KiB, and an entry of about 100 bytes in an index that is half full.
  { system: "FAT", requests: [179_670, 5022, 3841, 3475], margin: 0.04, fileKib: 1 / 32, directoryKib: 4 },
  { system: "NTFS", requests: [60_457, 3951, 3489, 3387], margin: 0.02, fileKib: 1.2, directoryKib: 1.2 },
])("Chang et al. on $system", ({ system, requests, margin, fileKib, directoryKib }) => {
  /** Holds a stand-in to an archive of equal files, which lie in clusters of 4 KiB. */
  async function holdTo(standIn, kib, files, directories) {
    const { ours, paper } = await measured(standIn);
    expect(paper).toMatchObject({ writeShare: 1, footprintBytes: kib * 1024 });
    const contentsKib = files && files * 4 * Math.ceil(kib / files / 4);
    const footprintKib = contentsKib + files * fileKib + directories * directoryKib;
    expect(errorOf(ours.footprintBytes / 1024, footprintKib)).toBeLessThan(0.08);
    expect(ours.writeShare).toBe(1);
    return { ours, paper };
  }

  test.each([
    ["linux", 0, 210, 19_536, 1201],
    ["photo", 1, 205, 214, 1],
    ["mp3", 2, 206, 47, 5],
    ["video", 3, 208, 2, 1],
  ])("%s", async (_, row, mib, files, directories) => {
    const { ours, paper } = await holdTo(archiveStandIns(system)[row], mib * 1024, files, directories);
    expect(paper.requests).toBe(requests[row]);
    expect(errorOf(ours.requests, requests[row])).toBeLessThan(margin);
  });

  test.each([1000, 5000, 10_000])("the classes at %i", async (count) => {
    await holdTo(classStandIn(system, "A", count), 100_000, count, 0);
    await holdTo(classStandIn(system, "B", count), 0, 0, count);
    await holdTo(classStandIn(system, "C", count), 10_000, 1000, count);
  });

  test("the small files", () => holdTo(smallFiles(system), 100_000, 20_000, 0));
});

test.each([
  ["class A", (drive) => classStandIn("NTFS", "A", 10_000, drive)],
  ["linux", (drive) => archiveStandIns("NTFS", drive)[0]],
  ["the small files", (drive) => smallFiles("NTFS", drive)],
])("laying the files of %s end to end keeps the stand-in's description", async (_, standIn) => {
  expect(standIn({ isEndToEnd: true }).traces).not.toEqual(standIn({}).traces);
  expect(await measured(standIn({ isEndToEnd: true }))).toEqual(await measured(standIn({})));
});
