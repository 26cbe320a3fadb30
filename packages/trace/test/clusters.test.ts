import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { SettingsError } from "@nandlab/engine";
import { identifyClusters } from "@nandlab/trace/clusters";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { disk, fatBootSector, gpt, mbr } from "./support/disk-sectors.js";

const folder = mkdtempSync(path.join(tmpdir(), "nandlab-"));
afterAll(() => rmSync(folder, { recursive: true }));

function identify(bytes) {
  writeFileSync(path.join(folder, "disk.img"), bytes);
  return identifyClusters(path.join(folder, "disk.img"));
}

const boot = fatBootSector();
/** (1000 - 11) / 4 leaves 247 whole clusters. */
const areaAt = (sector) => ({
  fileSystem: "FAT12",
  start: (sector + 11) * 512,
  end: (sector + 11 + 247 * 4) * 512,
  clusterSize: 2048,
});
const changed = (bytes, offset, value) => Buffer.from(bytes).fill(value, offset, offset + 1);
const gptDisk = disk({ ...gpt(8, 1000), 8: boot });
const extendedDisk = (link) =>
  disk({
    0: mbr([[0x05, 2, 4000]]),
    2: mbr([
      [0x01, 1, 1000],
      [0x05, 1010, 1100],
    ]),
    3: boot,
    1012: mbr([[0x01, 2, 1000], ...link]),
    1014: boot,
  });

test.each([
  ["a bare volume", boot, [0]],
  [
    "a bare volume that lists itself as a partition",
    Buffer.concat([boot.subarray(0, 446), mbr([[1, 0, 1000]]).subarray(446)]),
    [0],
  ],
  [
    "primary partitions, in any order",
    disk({
      0: mbr([
        [1, 1005, 1000],
        [1, 5, 1000],
      ]),
      5: boot,
      1005: boot,
    }),
    [5, 1005],
  ],
  ["logical partitions", extendedDisk([]), [3, 1014]],
  ["a GPT", gptDisk, [8]],
])("finds the clusters of %s", (_, bytes, starts) => {
  expect(identify(bytes)).toEqual({ areas: starts.map(areaAt), passedOver: [] });
});

test("names a partition that the start of an image does not reach", () => {
  const { areas, passedOver } = identify(
    disk({
      0: mbr([
        [1, 5, 1000],
        [1, 2000, 1000],
      ]),
      5: boot,
    }),
  );
  expect(areas).toEqual([areaAt(5)]);
  expect(passedOver).toEqual([expect.stringMatching(/byte 1024000 lies past the end/)]);
});

test.each([
  ["an empty file", Buffer.alloc(0), /truncated/],
  ["part of a boot sector", boot.subarray(0, 300), /truncated/],
  ["an MBR without its partition", mbr([[1, 5, 1000]]), /truncated/],
  ["a GPT without its entries", gptDisk.subarray(0, 1024), /truncated/],
  ["zeros", Buffer.alloc(8192), /no partition and no FAT, exFAT or NTFS/],
  ["another file system", disk({ 0: mbr([[0x83, 5, 1000]]), 5: Buffer.alloc(512) }), /is not FAT/],
  ["a cluster of three sectors", changed(boot, 13, 3), /corrupt: a cluster has 3 sectors/],
  ["a cluster of no sectors", changed(boot, 13, 0), /corrupt: a cluster has 0 sectors/],
  ["no allocation table", changed(boot, 16, 0), /no allocation table/],
  ["too small a table", fatBootSector({ sectors: 60_000 }), /too small/],
  ["no room for clusters", fatBootSector({ sectors: 5 }), /no room/],
  ["no signature", changed(boot, 511, 0), /signature/],
  ["a volume larger than its partition", disk({ 0: mbr([[1, 5, 500]]), 5: boot }), /past the partition/],
  [
    "overlapping partitions",
    mbr([
      [1, 5, 1000],
      [1, 900, 1000],
    ]),
    /overlap/,
  ],
  ["a loop of logical partitions", extendedDisk([[0x05, 1010, 1100]]), /does not end/],
  ["a changed GPT header", changed(gptDisk, 512 + 72, 3), /header's checksum/],
  ["a changed GPT entry", changed(gptDisk, 1024 + 32, 9), /entries' checksum/],
  ["four billion GPT entries", disk(gpt(8, 1000, 2 ** 32 - 1)), /claims/],
])("refuses %s", (_, bytes, message) => {
  expect(() => identify(bytes)).toThrow(message);
});

test("refuses a missing file and a folder, with the remedy", () => {
  expect(() => identifyClusters(path.join(folder, "missing"))).toThrow(/no such file.*hostCache.clusterSize/);
  expect(() => identifyClusters(folder)).toThrow(/not a file/);
});

test("a damaged image gives whole clusters or a SettingsError", () => {
  const images = fc.constantFrom(
    boot,
    gptDisk,
    disk({ 0: mbr([[0x05, 1, 2000]]), 1: mbr([[1, 1, 1000]]), 2: boot }),
  );
  const place = fc.tuple(fc.nat(2), fc.oneof(fc.nat(40), fc.integer({ min: 446, max: 511 })), fc.nat(255));
  const survives = (image, damage) => {
    const bytes = Buffer.from(image);
    for (const [sector, offset, value] of damage) bytes[sector * 512 + offset] = value;
    let areas = [];
    try {
      ({ areas } = identify(bytes));
    } catch (error) {
      return error instanceof SettingsError;
    }
    return areas.every(({ start, end, clusterSize }) => end > start && (end - start) % clusterSize === 0);
  };
  fc.assert(fc.property(images, fc.array(place, { minLength: 1 }), survives), { seed: 1, numRuns: 500 });
});
