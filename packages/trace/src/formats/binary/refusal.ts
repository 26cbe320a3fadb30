// Says why a file is no binary trace that can be read.
import { TraceError } from "../../errors.js";
import { BLKTRACE_VARIANTS } from "../linux/blktrace.js";
import { recordStarts, showBytes } from "./record-format.js";

const ORACLE_RECORD_BYTES = 24;
const SHORTEST_RECORD_BYTES = 32;

/** A record is a time (u32), an object (u64), its size (u32) and the number of its next request, or -1 (i64). */
function isOracleGeneral(view: DataView): boolean {
  const starts = recordStarts(view, ORACLE_RECORD_BYTES);
  const fits = (at: number, record: number): boolean => {
    const next = view.getBigInt64(at + 16, true);
    const isInOrder = at === 0 || view.getUint32(at, true) >= view.getUint32(at - ORACLE_RECORD_BYTES, true);
    return isInOrder && (next === -1n || next === 2n ** 63n - 1n || (next > record && next < 2n ** 40n));
  };
  return starts.length > 1 && starts.filter(fits).length >= 0.9 * starts.length;
}

/** For a capture that follows something else, such as a login's banner, or that was saved as UTF-16. */
export function refuseHiddenBlktrace(name: string, head: Buffer): void {
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  for (let at = 0; at < head.length; at++) {
    for (const format of BLKTRACE_VARIANTS) {
      const sizeAt = (start: number): number =>
        start + format.headerBytes <= head.length ? format.sizeAt(view, start) : 0;
      if (sizeAt(at) === 0) continue;
      if (at === 0)
        throw new TraceError(
          `${name}: record 1, at byte 0: this blktrace capture was converted as if it were text. Copy the original again, as a binary file.`,
        );
      if (sizeAt(at + sizeAt(at)) > 0)
        throw new TraceError(
          `${name}: blktrace's records start at byte ${at}, after something else. Cut that off: tail -c +${at + 1} FILE | nandlab run -`,
        );
    }
  }
}

/** `named` is the format that the settings ask for, and `found` one that the file does have. */
export function refusalOf(name: string, head: Buffer, named: string, found: string | undefined): TraceError {
  const place = `${name}: record 1, at byte 0,`;
  if (found !== undefined)
    return new TraceError(
      `${place} is one of ${found}, not of ${named}. Leave the format out, to have it detected.`,
    );
  if (isOracleGeneral(new DataView(head.buffer, head.byteOffset, head.length)))
    return new TraceError(
      `${place} looks like libCacheSim's oracleGeneral, which has no operation: it does not tell reads from writes. Use the trace that it was made from, such as the vscsi or msr file.`,
    );
  if (head.length < SHORTEST_RECORD_BYTES)
    return new TraceError(`${place} is cut short: the file ends at byte ${head.length}. Fetch it again.`);
  return new TraceError(
    named === "auto"
      ? `${name} is binary, and its records from byte 0 (${showBytes(head)}) are neither blktrace's nor vscsi's. If it is one of those, copy it again as a binary file. If not, print it as text with the tool that made it; see nandlab list formats.`
      : `${place} is not one of ${named}: it starts with ${showBytes(head)}. Leave the format out, to have it detected.`,
  );
}
