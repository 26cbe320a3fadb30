import type { ReadOptions } from "../../reading.js";
import { isRequest, type Units } from "../../request.js";
import { readLog, withoutColors } from "../../text/read-lines.js";
import { type Extent, judgeUnits } from "../../text/units.js";
import { blkparse } from "../linux/blkparse.js";
import { ftrace } from "../linux/ftrace.js";
import { readEventLog } from "../linux/read-events.js";
import type { Recognized } from "../recognized.js";
import { etw } from "./etw.js";
import { fio } from "./fio.js";
import { BYTES, type EventLog, type RequestLog } from "./log-format.js";
import { biosnoop, iosnoop } from "./snoop.js";

const LOG_FORMATS = [fio, etw, biosnoop, iosnoop, blkparse, ftrace];

/** The addresses and sizes of a file's first requests, as it writes them. */
function* extentsIn(format: RequestLog | EventLog, head: readonly string[]): Generator<Extent> {
  if ("start" in format) {
    const parse = format.start({ name: "", head, units: BYTES, warn() {} });
    for (const line of head) {
      const parsed = parse(line);
      if (isRequest(parsed)) yield parsed;
    }
    return;
  }
  const parse = format.startEvents(BYTES);
  for (const line of head) {
    const content = parse(line)?.content;
    if (typeof content === "object" && "op" in content) yield content;
  }
}

export function recognizeLog(
  name: string,
  allLines: readonly string[],
  options: ReadOptions,
): Recognized | undefined {
  const head = allLines.map(withoutColors).filter((line) => line.trim() !== "");
  const named = LOG_FORMATS.filter((format) => format.name === options.format);
  const trials = (named.length > 0 ? named : LOG_FORMATS).map((format) => ({
    format,
    share: format.shareOf(head),
  }));
  const [best] = trials.sort((one, other) => other.share - one.share);
  if (best === undefined || head.length === 0 || (best.share === 0 && named.length === 0)) return undefined;
  const { format, share } = best;
  const warnings = format.warningsFor?.(name, head) ?? [];
  const judged = judgeUnits(extentsIn(format, head), format.units, options, true);
  if (judged.doubt !== undefined)
    warnings.push({
      code: "guessed-unit",
      message: `${name} is read as ${format.name}, but ${judged.doubt}`,
    });
  const units: Units = judged.units;
  const finding = {
    format: format.name,
    timeUnit: options.timeUnit ?? format.timeUnit,
    ...units,
    share,
    warnings,
  };
  if ("startEvents" in format)
    return { ...finding, readEvents: (chunks, batcher) => readEventLog(chunks, batcher, format, units) };
  return {
    ...finding,
    read(chunks, batcher) {
      const warn = (code: string, message: string): void => batcher.reading.warn(code, message);
      return readLog(chunks, batcher, format.start({ name, head, units, warn }));
    },
  };
}
