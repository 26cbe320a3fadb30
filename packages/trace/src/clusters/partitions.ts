import { MIB } from "@nandlab/config";
import { SECTOR_BYTES } from "@nandlab/engine";
import crc32 from "crc-32";
import { type DiskImage, hasBootSignature, readUInt64 } from "./disk-image.js";

/** In bytes from the start of the disk. */
export interface Partition {
  start: number;
  end: number;
}

interface MbrEntry extends Partition {
  type: number;
}

const EXTENDED_TYPES = [0x05, 0x0f, 0x85];
const GPT_PROTECTIVE_TYPE = 0xee;
const MAX_LOGICAL_PARTITIONS = 256;
const GPT_HEADER_BYTES = 92;
const GPT_ENTRY_BYTES = 128;

/** The entries in use of an MBR or an extended boot record. A sector that is neither has none. */
function mbrEntries(sector: Buffer): MbrEntry[] {
  const records = [446, 462, 478, 494].map((offset) => sector.subarray(offset, offset + 16));
  // A boot sector has code or text here, which gives itself away in the status bytes.
  if (!hasBootSignature(sector) || records.some((record) => (record.readUInt8(0) & 0x7f) !== 0)) return [];
  const entries = records.map((record) => {
    const start = record.readUInt32LE(8) * SECTOR_BYTES;
    return { type: record.readUInt8(4), start, end: start + record.readUInt32LE(12) * SECTOR_BYTES };
  });
  // mformat and mkfs.fat may give a bare volume an entry that starts at the boot sector itself.
  return entries.filter(({ type, start, end }) => type !== 0 && start > 0 && end > start);
}

function isExtended({ type }: MbrEntry): boolean {
  return EXTENDED_TYPES.includes(type);
}

/** Follows the chain of boot records. Where the image ends first, the rest stands as one partition. */
function logicalPartitions(image: DiskImage, extended: Partition): Partition[] {
  const partitions: Partition[] = [];
  for (let record = extended.start, links = 0; links < MAX_LOGICAL_PARTITIONS; links++) {
    const sector = image.peek(record, SECTOR_BYTES);
    if (sector === undefined) return [...partitions, { start: record, end: record + SECTOR_BYTES }];
    if (!hasBootSignature(sector)) throw image.error(`the extended boot record at byte ${record} is corrupt`);
    const entries = mbrEntries(sector);
    for (const { start, end } of entries.filter((entry) => !isExtended(entry))) {
      partitions.push({ start: record + start, end: record + end });
    }
    const next = entries.find(isExtended);
    if (next === undefined) return partitions;
    record = extended.start + next.start;
  }
  throw image.error("its partition table is corrupt: the chain of logical partitions does not end");
}

function gptPartitions(image: DiskImage): Partition[] {
  const corrupt = (problem: string): Error => image.error(`its GPT is corrupt: ${problem}`);
  const headerAt = (offset: number): Buffer => image.read(offset, SECTOR_BYTES, "the GPT header");
  const sectorBytes = [SECTOR_BYTES, 4096].find(
    (offset) => headerAt(offset).toString("latin1", 0, 8) === "EFI PART",
  );
  if (sectorBytes === undefined) throw corrupt("there is no header");
  const header = headerAt(sectorBytes);
  const [headerBytes, checksum] = [header.readUInt32LE(12), header.readInt32LE(16)];
  header.writeUInt32LE(0, 16);
  if (headerBytes < GPT_HEADER_BYTES || crc32.buf(header.subarray(0, headerBytes)) !== checksum) {
    throw corrupt("the header's checksum is wrong");
  }
  const [count, entryBytes] = [header.readUInt32LE(80), header.readUInt32LE(84)];
  if (entryBytes < GPT_ENTRY_BYTES || count * entryBytes > 4 * MIB) {
    throw corrupt(`it claims ${count} entries of ${entryBytes} bytes`);
  }
  const table = image.read(readUInt64(header, 72) * sectorBytes, count * entryBytes, "the GPT");
  if (crc32.buf(table) !== header.readInt32LE(88)) throw corrupt("the entries' checksum is wrong");
  return Array.from({ length: count }, (_, index) => table.subarray(index * entryBytes))
    .filter((entry) => entry.subarray(0, 16).some((typeByte) => typeByte !== 0))
    .map((entry) => ({
      start: readUInt64(entry, 32) * sectorBytes,
      end: (readUInt64(entry, 40) + 1) * sectorBytes,
    }));
}

/** The partitions in order of address, or undefined if the disk has no table. */
export function readPartitions(image: DiskImage): Partition[] | undefined {
  const entries = mbrEntries(image.read(0, SECTOR_BYTES, "a boot sector or a partition table"));
  if (entries.length === 0) return undefined;
  const partitions = entries.some(({ type }) => type === GPT_PROTECTIVE_TYPE)
    ? gptPartitions(image)
    : entries.flatMap((entry) => (isExtended(entry) ? logicalPartitions(image, entry) : [entry]));
  partitions.sort((one, other) => one.start - other.start);
  if (partitions.some(({ start }, index) => start < (partitions[index - 1]?.end ?? 0))) {
    throw image.error("its partition table is corrupt: two partitions overlap");
  }
  return partitions;
}
