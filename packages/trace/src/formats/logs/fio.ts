import { Op } from "@nandlab/engine";
import { type Parsed, wholeTime, withinLimits } from "../../request.js";
import { isFiller, quote } from "../../text/fields.js";
import { untimed } from "../recognized.js";
import { BYTES, type LogFile, type RequestLog, shareMatching } from "./log-format.js";

const HEADER = /^\s*fio\s+version\s+([23])\s+iolog\s*$/i;
const LINES = {
  2: /^\s*()(\S.*?)\s+([a-z_]+)(?:\s+(\d{1,20})\s+(\d{1,20}))?\s*$/i,
  3: /^\s*(\d{1,20})\s+(\S.*?)\s+([a-z_]+)(?:\s+(\d{1,20})\s+(\d{1,20}))?\s*$/i,
};
const STARTS_AS_ACTION = /^\/?\w(?!io\s)/i;
const ACTION =
  /^\s*(\d+\s+)?\S+\s+(add|open|close|(read|write|trim|sync|datasync|syncfs|sync_file_range|wait)\s+\d+\s+\d+)\s*$/i;
const OPS = new Map<string, Op>([
  ["read", Op.read],
  ["write", Op.write],
  ["trim", Op.trim],
  ["sync", Op.flush],
  ["datasync", Op.flush],
  ["syncfs", Op.flush],
]);
const FILE_ACTIONS = ["add", "open", "close"];

/** A file may hold several logs. Each has its header, and follows the one before it in time. */
class FioLog {
  private version: 2 | 3 | undefined;
  private startUs = 0n;
  private nowUs = 0n;
  private lines = 0;

  constructor(private readonly file: LogFile) {}

  parse(line: string): Parsed {
    this.lines++;
    if (!STARTS_AS_ACTION.test(line) && this.isPassedOver(line)) return undefined;
    const version = this.version ?? (/^\s*\d+\s/.test(line) ? 3 : 2);
    const { 1: stamp, 2: volume = "", 3: word = "", 4: offset, 5: length } = LINES[version].exec(line) ?? [];
    const action = OPS.has(word) ? word : word.toLowerCase();
    const op = OPS.get(action);
    if (stamp) this.nowUs = this.startUs + BigInt(stamp);
    if (FILE_ACTIONS.includes(action) && offset === undefined) return undefined;
    // It writes out the page cache, and leaves a drive's own cache alone.
    if (action === "sync_file_range") return undefined;
    const time = wholeTime(this.nowUs);
    if (op === Op.flush) return { time, op, offset: 0, length: 0, volume };
    if (op !== undefined && offset !== undefined) {
      const { offsetUnit, sizeUnit } = this.file.units;
      return withinLimits({
        time,
        op,
        offset: Number(offset) * offsetUnit,
        length: Number(length) * sizeUnit,
        volume,
      });
    }
    if (action === "wait" && offset !== undefined) {
      this.nowUs += BigInt(offset);
      return undefined;
    }
    if (this.version === undefined && !/\d\s+\d/.test(line)) return undefined;
    return `${quote(line.trim())} is no action. A line of fio's version ${version} has ${version === 3 ? "time " : ""}file action offset size.`;
  }

  /** Whether the line is filler, or a header, which starts a log. */
  private isPassedOver(line: string): boolean {
    const header = HEADER.exec(line);
    if (header !== null) {
      if (header[1] === "3" && this.nowUs > 0n) {
        this.file.warn(
          "joined-logs",
          `${this.file.name}:${this.lines}: a second log starts here, and is played after the first. If the jobs ran together, give each its own write_iolog, and name all the files.`,
        );
      }
      this.version = header[1] === "2" ? 2 : 3;
      this.startUs = this.nowUs;
    }
    return header !== null || isFiller(line);
  }
}

/** A log that has lost its header still adds or opens its files, or names them by their paths. */
function headless(lines: readonly string[]): number {
  const share = shareMatching(lines, ACTION);
  return share >= 0.5 && lines.some((line) => /\s(add|open)\s*$|^\s*(\d+\s+)?\.?\//i.test(line)) ? share : 0;
}

export const fio: RequestLog = {
  name: "fio",
  timeUnit: "us",
  units: BYTES,
  shareOf: (lines) => (lines.slice(0, 8).some((line) => HEADER.test(line)) ? 1 : headless(lines)),
  warningsFor(name, lines) {
    const isTimed = lines.some((line) => /^\s*\d+\s|\swait\s/i.test(line));
    return isTimed ? [] : [untimed(name)];
  },
  start(file) {
    const log = new FioLog(file);
    return (line) => log.parse(line);
  },
};
