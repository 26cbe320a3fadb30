// bcc's and libbpf's biosnoop, and perf-tools' iosnoop. Each prints a line as an I/O completes, with a process's
// name, which may hold spaces, before the fields that matter.
import { MIB } from "@nandlab/config";
import { Op, SECTOR_BYTES } from "@nandlab/engine";
import { TraceError } from "../../errors.js";
import type { Warning } from "../../reading.js";
import { isRequest, type Parsed, type Units, type WrittenTime, wholeTime } from "../../request.js";
import { isFiller, quote } from "../../text/fields.js";
import { parseDecimal } from "../../text/numbers.js";
import { earlierBy, parseDateTime } from "../../text/times.js";
import { lost } from "../linux/event.js";
import { transferOf } from "../linux/event-line.js";
import { untimed } from "../recognized.js";
import type { RequestLog } from "./log-format.js";

const UNITS: Units = { offsetUnit: SECTOR_BYTES, sizeUnit: 1 };
const LOSS = /lost (\d+) (samples|events)/i;
const NO_SECTOR = /^(-1|18446744073709551615)$/;

const BIOSNOOP_HEADER = /^\W*TIME(\(s\)|STAMP)\s+COMM\s+PID\s+DISK\s+T\s+SECTOR\s+BYTES\s/i;
const BPFTRACE_HEADER = /^\W*TIME\(ms\)\s+((DISK|MAJ,MIN)\s+)?COMM\s+PID\s+LAT/i;
/** Time, disk (which a flush may lack), type, sector, bytes, and after any pattern and queued time (or -1), the latency. */
const BIOSNOOP_ROW =
  /^\s*(\d[\d.:]*)\s.*?\s\d+\s+(?:([a-z<]\S+)\s+)?([a-z]{1,6})\s+(-1|\d+)\s+(\d+)(?:\s*[SR?])?(?:\s+-?\d+\.\d+)?\s+(-?\d+\.\d+)\s*$/i;
/** bcc gives the bytes and the milliseconds after them seven places each, with no space between. */
const RUN_TOGETHER = /(?<=\s)(\d{11,})(?=\.\d\d(\s|$))/;
/** Linux splits a longer read, unless max_sectors_kb was raised. */
const MAX_READ_BYTES = 4 * MIB;
const DISCARDER = /^\s*\S+\s+(fstrim|blkdiscard)\s/;
const MAYBE_DISCARD: Warning = {
  code: "doubtful-operation",
  message:
    "this is replayed as a read, but bcc's biosnoop prints R for a discard too, and a read of over 4 MiB, or by fstrim, is seldom real. Change R to D in such lines, or capture with blktrace or the biosnoop of libbpf-tools.",
};

const IOSNOOP_HEADER = /^\W*(STARTs\s+)?(ENDs\s+)?COMM\s+PID\s+TYPE\s+DEV\s+BLOCK\s+BYTES\s+LATms/i;
const IOSNOOP_ROW = /\s([a-z]+)\s+(\d+,\d+)\s+(\d+)\s+(\d+)\s+(-?\d+\.\d+)\s*$/i;

function requestOf(
  time: WrittenTime,
  volume: string,
  rwbs: string,
  sector: string,
  bytes: string,
  units: Units,
): Parsed {
  const content = transferOf(rwbs, sector, bytes, units);
  return typeof content === "object" && "op" in content ? { ...content, time, volume } : content;
}

/** Parts the two where the bytes are whole sectors, and the time has four digits or more. */
function separate(digits: string): string {
  for (let end = digits.length - 4; end >= 7; end--) {
    const bytes = digits.slice(0, end);
    if (digits[end] !== "0" && Number(bytes) % SECTOR_BYTES === 0) return `${bytes} ${digits.slice(end)}`;
  }
  return digits;
}

function biosnoopRow(line: string): readonly (string | undefined)[] {
  return BIOSNOOP_ROW.exec(line) ?? BIOSNOOP_ROW.exec(line.replace(RUN_TOGETHER, separate)) ?? [];
}

function otherLine(line: string, tool: string, columns: string, buffers: string): Parsed {
  const count = LOSS.exec(line)?.[1];
  if (count !== undefined) return lost(count, buffers);
  // Its banners are words, and a row has at least a process's number, an address and a size.
  if (isFiller(line) || !/^\s*\d+\.\d|\d\s+\d|\s\d+,\d/.test(line)) return undefined;
  return `${quote(line.trim())} is no row. A line of ${tool} has ${columns}.`;
}

export const biosnoop: RequestLog = {
  name: "biosnoop",
  timeUnit: "s",
  units: UNITS,
  shareOf: (lines) => Number(lines.some((line) => BIOSNOOP_HEADER.test(line) || BPFTRACE_HEADER.test(line))),
  warningsFor(name, lines) {
    if (!lines.some((line) => BPFTRACE_HEADER.test(line))) return [];
    throw new TraceError(
      `${name} is from bpftrace's biosnoop.bt, which logs no address or size. Capture with bcc's biosnoop.`,
    );
  },
  start({ head, units }) {
    const diskIn = (line: string): string | undefined =>
      biosnoopRow(line)[2]?.replace(/^<?unknown>?$/i, "") || undefined;
    let lastDisk = diskIn(head.find(diskIn) ?? "") ?? "0";
    return (line) => {
      const [, stamp, named = "", type = "", sector = "", bytes = "", latency] = biosnoopRow(line);
      if (stamp === undefined)
        return otherLine(
          line,
          "biosnoop",
          "time comm pid disk type sector bytes latency",
          "page_cnt in biosnoop",
        );
      const end = stamp.includes(":") ? parseDateTime(stamp) : parseDecimal(stamp);
      if (typeof end === "string") return `the time is ${quote(stamp)}, ${end}`;
      const time = earlierBy(end, Number(latency));
      const disk = /^(<?unknown>?)?$/i.test(named) ? undefined : named;
      lastDisk = disk ?? lastDisk;
      // bcc calls everything but a write R.
      if (Number(bytes) === 0 && (NO_SECTOR.test(sector) || /^f/i.test(type)))
        return { time, op: Op.flush, offset: 0, length: 0, volume: lastDisk };
      if (Number(bytes) === 0) return { omitted: "biosnoop logged no size for it." };
      if (NO_SECTOR.test(sector) || (disk === undefined && Number(sector) === 0))
        return { omitted: "biosnoop logged no address for it." };
      const request = requestOf(time, lastDisk, type, sector, bytes, units);
      if (!isRequest(request) || type.toUpperCase() !== "R") return request;
      const isDoubtful = request.length > MAX_READ_BYTES || DISCARDER.test(line);
      return isDoubtful ? { ...request, caveat: MAYBE_DISCARD } : request;
    };
  },
};

export const iosnoop: RequestLog = {
  name: "iosnoop",
  timeUnit: "s",
  units: UNITS,
  shareOf: (lines) => Number(lines.some((line) => IOSNOOP_HEADER.test(line))),
  warningsFor: (name, lines) => (lines.some((line) => /^\s*\d+\.\d+\s/.test(line)) ? [] : [untimed(name)]),
  start({ head, units }) {
    let hasStart = true;
    let isTimed = head.some((line) => /^\s*\d+\.\d+\s/.test(line));
    return (line) => {
      const [, rwbs, device = "", sector = "", bytes = "", latency] = IOSNOOP_ROW.exec(line) ?? [];
      if (rwbs === undefined) {
        const [header, start, end] = IOSNOOP_HEADER.exec(line) ?? [];
        if (header !== undefined) [hasStart, isTimed] = [start !== undefined, (start ?? end) !== undefined];
        return otherLine(
          line,
          "iosnoop",
          "[start] [end] comm pid type device block bytes latency",
          "bufsize_kb in iosnoop",
        );
      }
      if (!isTimed) return requestOf(wholeTime(0n), device, rwbs, sector, bytes, units);
      const stamp = /\S+/.exec(line)?.[0] as string;
      const time = parseDecimal(stamp);
      if (typeof time === "string") return `the time is ${quote(stamp)}, ${time}`;
      return requestOf(
        hasStart ? time : earlierBy(time, Number(latency)),
        device,
        rwbs,
        sector,
        bytes,
        units,
      );
    };
  },
};
