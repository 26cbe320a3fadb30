import { MIB } from "@nandlab/config";
import { SECTOR_BYTES } from "@nandlab/engine";
import { type DiskImage, hasBootSignature, readUInt64 } from "./disk-image.js";
import type { Partition } from "./partitions.js";

/** The part of a disk that a file system allocates in clusters, in bytes from the start of the disk. */
export interface ClusterArea {
  fileSystem: "FAT12" | "FAT16" | "FAT32" | "exFAT" | "NTFS";
  start: number;
  end: number;
  clusterSize: number;
}

/** A volume whose boot sector is being read. */
interface Volume {
  boot: Buffer;
  /** The volume's first bytes. */
  head(length: number): Buffer;
  /** Throws unless a rule of the format holds. */
  check(holds: boolean, problem: string): void;
}

/** What a boot sector says, in the volume's own sectors. */
interface Shape {
  fileSystem: ClusterArea["fileSystem"];
  sectorBytes: number;
  clusterSectors: number;
  firstSector: number;
  clusters: number;
}

const SECTOR_SIZES = [512, 1024, 2048, 4096];
const MAX_CLUSTER_BYTES = 32 * MIB;
const DIRECTORY_ENTRY_BYTES = 32;
const LEAST_FAT16_CLUSTERS = 4085;
/** exFAT's checksum covers this many sectors, but for the flags and the share in use, which change. */
const EXFAT_SUMMED_SECTORS = 11;
const EXFAT_UNSUMMED_BYTES = [106, 107, 112];

function checkSizes({ check }: Volume, sectorBytes: number, clusterSectors: number): void {
  check(SECTOR_SIZES.includes(sectorBytes), `a sector has ${sectorBytes} bytes`);
  const isValid =
    Number.isInteger(Math.log2(clusterSectors)) && clusterSectors * sectorBytes <= MAX_CLUSTER_BYTES;
  check(isValid, `a cluster has ${clusterSectors} sectors`);
}

function readFat(volume: Volume): Shape {
  const { boot, check } = volume;
  const [sectorBytes, clusterSectors] = [boot.readUInt16LE(11), boot.readUInt8(13)];
  checkSizes(volume, sectorBytes, clusterSectors);
  const [reserved, tables, shortTable] = [boot.readUInt16LE(14), boot.readUInt8(16), boot.readUInt16LE(22)];
  const tableSectors = shortTable || boot.readUInt32LE(36);
  check(reserved > 0 && tables > 0, "it has no reserved sector or no allocation table");
  const rootSectors = Math.ceil((boot.readUInt16LE(17) * DIRECTORY_ENTRY_BYTES) / sectorBytes);
  const firstSector = reserved + tables * tableSectors + rootSectors;
  const clusters = Math.floor(
    ((boot.readUInt16LE(19) || boot.readUInt32LE(32)) - firstSector) / clusterSectors,
  );
  const bits = shortTable === 0 ? 32 : clusters < LEAST_FAT16_CLUSTERS ? 12 : 16;
  check(
    clusters * bits <= tableSectors * sectorBytes * 8,
    "the allocation table is too small for the clusters",
  );
  return { fileSystem: `FAT${bits}`, sectorBytes, clusterSectors, firstSector, clusters };
}

function readExfat(volume: Volume): Shape {
  const { boot, check } = volume;
  const [sectorBytes, clusterSectors] = [2 ** boot.readUInt8(108), 2 ** boot.readUInt8(109)];
  checkSizes(volume, sectorBytes, clusterSectors);
  const summedBytes = EXFAT_SUMMED_SECTORS * sectorBytes;
  const region = volume.head(summedBytes + sectorBytes);
  const checksum = region
    .subarray(0, summedBytes)
    .reduce(
      (sum, byte, at) =>
        EXFAT_UNSUMMED_BYTES.includes(at) ? sum : (((sum << 31) | (sum >>> 1)) + byte) >>> 0,
      0,
    );
  check(checksum === region.readUInt32LE(summedBytes), "its checksum is wrong");
  const [firstSector, clusters] = [boot.readUInt32LE(88), boot.readUInt32LE(92)];
  check(firstSector + clusters * clusterSectors <= readUInt64(boot, 72), "the clusters end past the volume");
  return { fileSystem: "exFAT", sectorBytes, clusterSectors, firstSector, clusters };
}

/** In NTFS everything is a file, the boot sector too, so the whole volume is clusters. */
function readNtfs(volume: Volume): Shape {
  const { boot, check } = volume;
  const [sectorBytes, code] = [boot.readUInt16LE(11), boot.readUInt8(13)];
  // A count past 128 is stored as its negated logarithm.
  const clusterSectors = code <= 128 ? code : 2 ** (256 - code);
  checkSizes(volume, sectorBytes, clusterSectors);
  const clusters = Math.floor(readUInt64(boot, 40) / clusterSectors);
  check(readUInt64(boot, 48) < clusters, "the master file table lies past the volume");
  return { fileSystem: "NTFS", sectorBytes, clusterSectors, firstSector: 0, clusters };
}

/** FAT's name is optional, so a jump, a sector size and a media byte also mark it. */
function isFat(boot: Buffer): boolean {
  if ([54, 82].some((offset) => boot.toString("latin1", offset, offset + 3) === "FAT")) return true;
  const hasJump = [0xeb, 0xe9].includes(boot.readUInt8(0));
  return hasJump && SECTOR_SIZES.includes(boot.readUInt16LE(11)) && boot.readUInt8(21) >= 0xf0;
}

function formatOf(boot: Buffer): [name: string, read: (volume: Volume) => Shape] | undefined {
  const maker = boot.toString("latin1", 3, 11);
  if (maker === "EXFAT   ") return ["exFAT", readExfat];
  if (maker === "NTFS    ") return ["NTFS", readNtfs];
  // BitLocker keeps FAT32's fields in front of an encrypted volume.
  return maker !== "-FVE-FS-" && isFat(boot) ? ["FAT", readFat] : undefined;
}

/** The cluster area of a partition, or undefined if it holds no file system that is known here. */
export function readClusterArea(image: DiskImage, partition: Partition): ClusterArea | undefined {
  const head = (length: number): Buffer => image.read(partition.start, length, "a volume's boot region");
  const boot = head(SECTOR_BYTES);
  const [name, read] = formatOf(boot) ?? [];
  if (read === undefined) return undefined;
  const check = (holds: boolean, problem: string): void => {
    if (!holds)
      throw image.error(`the ${name} boot sector at byte ${partition.start} is corrupt: ${problem}`);
  };
  check(hasBootSignature(boot), "its signature is missing");
  const { fileSystem, sectorBytes, clusterSectors, firstSector, clusters } = read({ boot, head, check });
  const clusterSize = clusterSectors * sectorBytes;
  const start = partition.start + firstSector * sectorBytes;
  const end = start + clusters * clusterSize;
  check(clusters > 0, "it leaves no room for a cluster");
  check(end <= partition.end, "the clusters end past the partition");
  return { fileSystem, start, end, clusterSize };
}
