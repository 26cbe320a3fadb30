// The logs of fio's write_lat_log, write_bw_log and write_iops_log, which share one format.
import { Op, SECTOR_BYTES } from "@nandlab/engine";
import { TraceError } from "../errors.js";
import type { Warning } from "../reading.js";
import { parseWhole } from "../text/numbers.js";
import type { Sample } from "../text/sample.js";
import { type ColumnFormat, opWords } from "./column-format.js";

export const fioLatency: ColumnFormat = {
  name: "fio-latency",
  summary: "fio's latency, bandwidth or IOPS log, with log_offset=1",
  separator: ",",
  columns: ["time", "value", "direction", "size", "offset"],
  allowsMoreColumns: true,
  time: { column: 0, unit: "ms" },
  op: opWords(2, { 0: Op.read, 1: Op.write, 2: Op.trim }),
  size: { column: 3, unitBytes: 1 },
  offset: { column: 4, unitBytes: 1 },
};

/** Its rows are only numbers, as others' are. It has six or more, or else fio's own comma and space. */
export function isFioLog({ rows, lineNumbers }: Sample, lines: readonly string[]): boolean {
  const isSpaced = /^\d+, \d+, \d, \d/.test(lines[(lineNumbers[0] ?? 0) - 1] ?? "");
  const fitting = rows.filter((row) => {
    const fields = row.filter((field) => field !== "");
    const hasWidth = fields.length >= (isSpaced ? 4 : 6) && fields.length <= 7;
    const fits = hasWidth && Number(fields[2]) <= 2 && Number(fields[3]) % SECTOR_BYTES === 0;
    return fits && fields.every((field) => typeof parseWhole(field) === "number");
  });
  return fitting.length > rows.length / 2;
}

/** Throws if the log does not say where each I/O went. Without offsets, the fifth column is a priority. */
export function checkFioLog(name: string, { rows, lineNumbers }: Sample): Warning {
  const place = `${name}:${lineNumbers[0]}`;
  if (rows.every((row) => Number(row[3]) === 0))
    throw new TraceError(
      `${place}: this fio log holds averages, not requests. Record it without log_avg_msec, and with log_offset=1.`,
    );
  const lacksOffset = (row: readonly string[]): boolean => /^([01]|0x.*|)$/i.test(row[4] ?? "");
  if (rows.every(lacksOffset) && (rows.length > 3 || !rows[0]?.[5]))
    throw new TraceError(
      `${place}: this fio log has no offsets. Record it with log_offset=1, or with write_iolog.`,
    );
  return {
    code: "coarse-times",
    message: `${name} has only the millisecond in which each I/O ended, so its requests arrive in bursts. Nor does it tell a job's files apart, so they share their addresses: write_iolog keeps both. For a latency that means something, give the job's iodepth, as in --set replay.queueDepth=1`,
  };
}
