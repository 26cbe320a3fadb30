import type { Warning } from "../reading.js";
import type { Input } from "./input.js";

export interface Range {
  start: number;
  bytes: number;
}

/** How a member of a zip archive is stored, and what it must unpack to. */
export interface ZipPacking {
  isDeflated: boolean;
  crc: number;
  plainBytes: number;
}

/** Where one trace lies: in a file of its own, or in an archive. It is plain data, like an Input. */
export interface TraceFile {
  name: string;
  input: Input;
  /** Its part of the input, if not all. */
  range?: Range;
  /** Set if that part is a member of a zip archive. */
  zip?: ZipPacking;
  /** For a member of a compressed archive: its part of what the input holds, and so on for archives in archives. */
  within: Range[];
  /** The work of reading one stored byte, in bytes of plain text. */
  weight: number;
  /** What was noticed on the way to it. */
  warnings: Warning[];
}

export const TAR_BLOCK_BYTES = 512;
