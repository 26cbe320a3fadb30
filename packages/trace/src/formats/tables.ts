// The formats that have one request a line, in columns.
import { Op, SECTOR_BYTES } from "@nandlab/engine";
import type { Operation, Request } from "../request.js";
import { type ColumnFormat, numberedVolume, opWords } from "./column-format.js";
import { fioLatency } from "./fio-latency.js";
import { SCSI_OPS } from "./scsi.js";

const LETTERS = { R: Op.read, W: Op.write };
const WORDS = { Read: Op.read, Write: Op.write };
/** Unix time has been past this since 2001. */
const RECENT_SECONDS = 1_000_000_000n;

/** A time or an address that was taken for a volume's number is mostly larger. */
function hasSmallVolume({ volume }: Request): boolean {
  return Number(volume) < 65536;
}

const msr: ColumnFormat = {
  name: "msr",
  summary: "MSR Cambridge",
  separator: ",",
  columns: ["time", "host", "disk", "op", "offset", "size", "latency"],
  header: ["Timestamp", "Hostname", "DiskNumber", "Type", "Offset", "Size", "ResponseTime"],
  time: { column: 0, unit: "100ns" },
  volume: numberedVolume(1, 2),
  // The data set has only reads and writes. The others let nandlab's own traces keep theirs.
  op: opWords(3, { ...WORDS, Trim: Op.trim, Flush: Op.flush, ForcedWrite: { op: Op.write, isForced: true } }),
  offset: { column: 4, unitBytes: 1 },
  size: { column: 5, unitBytes: 1 },
};

const spc: ColumnFormat = {
  name: "spc",
  summary: "Storage Performance Council (UMass Financial and WebSearch)",
  separator: ",",
  columns: ["asu", "lba", "size", "op", "time"],
  allowsMoreColumns: true,
  volume: numberedVolume(0),
  offset: { column: 1, unitBytes: SECTOR_BYTES },
  size: { column: 2, unitBytes: 1 },
  op: opWords(3, LETTERS),
  time: { column: 4, unit: "s" },
  // Sizes under a sector are allowed, but a file of them has counted in sectors.
  isTypical: (request) => hasSmallVolume(request) && (request.length === 0 || request.length >= SECTOR_BYTES),
};

/** Of disksim_reqflags.h: SYNC, ASYNC and PAGEIO, which no list of operations counts up to; and the bits with no name. */
const DiskSimFlags = { telling: 0x380, undefined: 0x0ffffc00 };

/** Other simulators keep DiskSim's columns, but number their trims and erases from 2. */
function parseDisksimFlags(word: string): Op | Operation | undefined {
  if (!/^(0x)?[0-9a-f]{1,8}$/.test(word)) return undefined;
  const flags = Number.parseInt(word, 16);
  const name = flags & 1 ? "read" : "write";
  if (flags <= 1 || (flags & DiskSimFlags.telling && !(flags & DiskSimFlags.undefined))) return Op[name];
  const columns = `time=1 volume=2 offset=3 size=4 op=5 offsetUnit=sector sizeUnit=sector write=0 read=1 trim=${word}`;
  const message =
    `flag ${word} is replayed as a ${name}, as only bit 0 of DiskSim's flags gives the operation. Other tools mean a trim or an erase by such a flag. ` +
    `If it is a trim, keep trace.timeUnit, and describe the file in place of its format: ${columns.replace(/\S+/g, "--set trace.columns.$&")}`;
  return { op: Op[name], caveat: { code: "doubtful-operation", message } };
}

const disksim: ColumnFormat = {
  name: "disksim",
  summary: "DiskSim, FlashSim, MQSim and SSDsim",
  separator: " ",
  columns: ["time", "device", "lba", "size", "flags"],
  time: { column: 0, unit: (times) => (times.some((time) => /[.,]|e-/i.test(time)) ? "ms" : "ns") },
  volume: numberedVolume(1),
  offset: { column: 2, unitBytes: SECTOR_BYTES },
  size: { column: 3, unitBytes: SECTOR_BYTES },
  op: { column: 4, expected: "hexadecimal flags", parse: parseDisksimFlags },
  isTypical: (request, fields, isNative) =>
    hasSmallVolume(request) &&
    request.length > 0 &&
    Number.parseInt(fields[4] as string, 16) < (isNative ? 0x400 : 2),
};

const alibaba: ColumnFormat = {
  name: "alibaba",
  summary: "Alibaba block traces (2020)",
  separator: ",",
  columns: ["device", "op", "offset", "size", "time"],
  header: ["device_id", "opcode", "offset", "length", "timestamp"],
  volume: numberedVolume(0),
  op: opWords(1, LETTERS),
  offset: { column: 2, unitBytes: 1 },
  size: { column: 3, unitBytes: 1 },
  time: { column: 4, unit: "us" },
  isTypical: (request) => hasSmallVolume(request) && request.time.whole / 1_000_000n >= RECENT_SECONDS,
};

const tencent: ColumnFormat = {
  name: "tencent",
  summary: "Tencent Cloud Block Storage",
  separator: ",",
  columns: ["time", "offset", "size", "op", "volume"],
  header: ["Timestamp", "Offset", "Size", "IOType", "VolumeID"],
  time: { column: 0, unit: "s" },
  offset: { column: 1, unitBytes: SECTOR_BYTES },
  size: { column: 2, unitBytes: SECTOR_BYTES },
  op: opWords(3, { 0: Op.read, 1: Op.write }),
  volume: numberedVolume(4),
  isTypical: ({ time }) => time.fractionDigits === "" && time.whole / RECENT_SECONDS === 1n,
};

const systor: ColumnFormat = {
  name: "systor",
  summary: "SYSTOR '17 virtual desktops (Fujitsu)",
  separator: ",",
  columns: ["time", "latency", "op", "lun", "offset", "size"],
  header: ["Timestamp", "Response", "IOType", "LUN", "Offset", "Size"],
  time: { column: 0, unit: "s" },
  op: opWords(2, { ...LETTERS, "": { omitted: "it does not say whether it reads or writes." } }),
  volume: numberedVolume(3),
  offset: { column: 4, unitBytes: 1 },
  size: { column: 5, unitBytes: 1 },
  isTypical: (request) => hasSmallVolume(request) && request.time.whole / RECENT_SECONDS <= 1n,
};

const fiu: ColumnFormat = {
  name: "fiu",
  summary: "FIU IODedup and SRCMap",
  separator: " ",
  columns: ["time", "pid", "process", "lba", "size", "op", "major", "minor", "hash"],
  allowsMoreColumns: true,
  time: { column: 0, unit: "ns" },
  offset: { column: 3, unitBytes: SECTOR_BYTES },
  size: { column: 4, unitBytes: SECTOR_BYTES },
  op: opWords(5, LETTERS),
  volume: numberedVolume(6, 7),
  // A process's name may have spaces.
  regroup(fields) {
    const op = fields.findIndex((field, column) => column >= 5 && /^[rw]$/i.test(field));
    return op > 5
      ? [...fields.slice(0, 2), fields.slice(2, op - 2).join(" "), ...fields.slice(op - 2)]
      : fields;
  },
};

const cloudphysics: ColumnFormat = {
  name: "cloudphysics",
  summary: "CloudPhysics, as libCacheSim's CSV",
  separator: ",",
  columns: ["version", "time", "op", "size", "lbn"],
  header: ["version", "time", "op", "size", "lbn"],
  time: { column: 1, unit: (times) => (times.some((time) => Number(time) >= 1e10) ? "us" : "s") },
  op: {
    column: 2,
    expected: "a SCSI command, such as 28 or 2a",
    parse: (word) =>
      /^(0x)?[0-9a-f]{1,2}$/.test(word) ? SCSI_OPS.get(Number.parseInt(word, 16)) : undefined,
  },
  size: { column: 3, unitBytes: 1 },
  offset: { column: 4, unitBytes: SECTOR_BYTES },
  isTypical: ({ length }, [version]) => [1, 2].includes(Number(version)) && length % SECTOR_BYTES === 0,
};

const diskmon: ColumnFormat = {
  name: "diskmon",
  summary: "Sysinternals DiskMon",
  separator: " ",
  columns: ["seq", "time", "duration", "disk", "op", "lba", "size"],
  time: { column: 1, unit: "s" },
  volume: numberedVolume(3),
  op: opWords(4, WORDS),
  offset: { column: 5, unitBytes: SECTOR_BYTES },
  size: { column: 6, unitBytes: SECTOR_BYTES },
};

export const TABLE_FORMATS: readonly ColumnFormat[] = [
  msr,
  spc,
  disksim,
  alibaba,
  tencent,
  systor,
  fiu,
  cloudphysics,
  diskmon,
  fioLatency,
];
