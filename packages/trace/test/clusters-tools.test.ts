import { execFileSync, spawnSync } from "node:child_process";
import {
  closeSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { identifyClusters } from "@nandlab/trace/clusters";
import { afterAll, describe, expect, test } from "vitest";

const MIB = 2 ** 20;
const env = { ...process.env, LC_ALL: "C", PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
const TOOLS = ["mkfs.vfat", "fsck.vfat", "mkfs.exfat", "dump.exfat", "mkntfs", "ntfsinfo", "sfdisk"];
const missing = TOOLS.filter((tool) => spawnSync(tool, ["--help"], { env }).error !== undefined);

const folder = mkdtempSync(path.join(tmpdir(), "nandlab-"));
afterAll(() => rmSync(folder, { recursive: true }));

function run(command, file, input) {
  const [tool, ...flags] = command.split(" ");
  return execFileSync(tool, [...flags, file], { env, input, encoding: "utf8", stdio: "pipe" });
}

function blank(name, bytes) {
  const file = path.join(folder, name);
  writeFileSync(file, "");
  truncateSync(file, bytes);
  return file;
}

/** Copies a volume's boot region, which is all that the identifier reads, into a disk. */
function copyHead(volume, image, offset) {
  const [from, to, head] = [openSync(volume, "r"), openSync(image, "r+"), Buffer.alloc(65536)];
  readSync(from, head);
  writeSync(to, head, 0, head.length, offset);
  for (const descriptor of [from, to]) closeSync(descriptor);
}

/** A volume's start, cluster size and count of clusters, as its own tools report them. */
function reported(fileSystem, volume) {
  const isFat = fileSystem.startsWith("FAT");
  const report = run(isFat ? "fsck.vfat -nv" : fileSystem === "NTFS" ? "ntfsinfo -m" : "dump.exfat", volume);
  const field = (pattern) => Number(pattern.exec(report)[1]);
  if (isFat)
    return [/Data area starts at byte (\d+)/, /(\d+) bytes per cluster/, /(\d+) data clusters/].map(field);
  if (fileSystem === "NTFS")
    return [0, field(/Cluster Size: (\d+)/), field(/Volume Size in Clusters: (\d+)/)];
  const clusterSize = 512 * 2 ** field(/Sectors? per Cluster bits:\s+(\d+)/i);
  return [512 * field(/Cluster Heap Offset.*:\s+(\d+)/), clusterSize, field(/Cluster Count:\s+(\d+)/)];
}

describe.skipIf(missing.length > 0)(
  `real volumes${missing.length > 0 ? ` (skipped: no ${missing.join(", ")})` : ""}`,
  () => {
    test.each([
      ["FAT12", "mkfs.vfat -F 12", 4],
      ["FAT16", "mkfs.vfat -F 16 -s 4", 64],
      ["FAT16", "mkfs.vfat -F 16 -S 4096 -s 1 --mbr=y", 64],
      ["FAT32", "mkfs.vfat -F 32 -s 8", 300],
      ["exFAT", "mkfs.exfat", 64],
      ["exFAT", "mkfs.exfat -c 128K", 64],
      ["NTFS", "mkntfs -F -Q", 64],
      ["NTFS", "mkntfs -F -Q -c 262144", 64],
    ])("%s from %s is found bare, in an MBR and in a GPT", (fileSystem, mkfs, mebibytes) => {
      const volume = blank("volume.img", mebibytes * MIB);
      run(mkfs, volume);
      const [start, clusterSize, clusters] = reported(fileSystem, volume);
      const areaAt = (offset) => ({
        fileSystem,
        start: offset + start,
        end: offset + start + clusters * clusterSize,
        clusterSize,
      });
      expect(identifyClusters(volume).areas).toEqual([areaAt(0)]);

      const sectors = mebibytes * 2048;
      const [first, second] = [2048, 6144 + sectors];
      const tables = {
        dos: `${first},${sectors},c\n${second - 2048},,5\n${second},${sectors},7\n`,
        gpt: `${first},${sectors}\n${second},${sectors}\n`,
      };
      for (const [label, table] of Object.entries(tables)) {
        const image = blank("disk.img", (2 * mebibytes + 8) * MIB);
        run(`sfdisk -q --no-reread --no-tell-kernel -X ${label}`, image, table);
        for (const sector of [first, second]) copyHead(volume, image, sector * 512);
        expect(identifyClusters(image)).toEqual({
          areas: [areaAt(first * 512), areaAt(second * 512)],
          passedOver: [],
        });
        truncateSync(image, 2 * MIB);
        expect(identifyClusters(image).areas).toEqual([areaAt(first * 512)]);
      }
    });

    test("exFAT with a changed or a missing part of its boot region is refused", () => {
      const volume = blank("volume.img", 64 * MIB);
      run("mkfs.exfat", volume);
      const descriptor = openSync(volume, "r+");
      writeSync(descriptor, Buffer.of(1), 0, 1, 88);
      closeSync(descriptor);
      expect(() => identifyClusters(volume)).toThrow(/checksum is wrong/);
      truncateSync(volume, 2048);
      expect(() => identifyClusters(volume)).toThrow(/truncated/);
    });
  },
);
