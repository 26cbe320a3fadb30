import { MIB } from "@nandlab/config";
import { platform } from "../platform/index.js";
import type { Source } from "../read-requests.js";
import type { ReadOptions } from "../reading.js";
import type { TextFile } from "./sections.js";

export const MAX_JOB_FILE_BYTES = MIB;
/** Its first line that is neither empty nor a comment. */
const FIRST_LINE = /^[ \t\uFEFF]*([^\s;#][^\n;#]*)/m;

/** PowerShell saves UTF-16. */
export function textOf(bytes: Buffer): string {
  return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8");
}

/** The text of a source that is one of fio's job files. No trace starts with a heading, such as [global]. */
export function asJobFile(source: Source, { format = "auto", columns }: ReadOptions): TextFile | undefined {
  if (typeof source === "string" || columns !== undefined || (format !== "auto" && format !== "fio"))
    return undefined;
  const { name, input, range, weight } = source;
  if (
    range !== undefined ||
    source.within.length > 0 ||
    weight > 1 ||
    input.pipe !== undefined ||
    input.bytes > MAX_JOB_FILE_BYTES
  )
    return undefined;
  const buffer = Buffer.alloc(input.bytes);
  const text = textOf(buffer.subarray(0, platform.read(input.descriptor, buffer, 0)));
  const first = FIRST_LINE.exec(text)?.[1]?.trim() ?? "";
  // One that is named as a job file may lack its heading, and is then told so.
  const isJobFile =
    /^\[[^[\]]+\]$/.test(first) || (name.endsWith(".fio") && /^(\[|\w+\s*=|include\s)/.test(first));
  return isJobFile ? { name, text } : undefined;
}
