// Reads a table of no known format by its header, or says why a text cannot be read.
import { COLUMNS_EXAMPLE } from "@nandlab/config";
import { TraceError } from "../errors.js";
import type { ColumnFormat } from "../formats/column-format.js";
import { customFormat, namedColumns } from "../formats/custom.js";
import type { RequestFormat } from "../formats/recognized.js";
import type { ReadOptions } from "../reading.js";
import { byMerit, recognized, trialsOf } from "./detect-table.js";
import { isFiller, quote } from "./fields.js";
import { columnFlags, guessColumns } from "./guess-columns.js";
import { longLine, MAX_LINE_BYTES } from "./read-lines.js";
import { hasColumns, opOf, parseRow } from "./row-parser.js";
import { type Sample, samplesOf } from "./sample.js";
import { type Trial, tryOn } from "./trial.js";
import { unitFlags } from "./units.js";

/** A file as the guessed columns read it, and the flags that say the same. */
interface Proposal {
  format: RequestFormat;
  flags: string;
  isPlain: boolean;
  openCodes: readonly string[];
  /** Where it finds the time, the operation, the address and the size. */
  places: string;
}

function placesOf({ time, op, offset, size }: ColumnFormat): string {
  return String([time, op, offset, size].map((part) => part?.column));
}

/** It ends in the flags, so that nothing else is pasted with them. */
function adviceOf({ flags, openCodes }: Proposal): string {
  const question =
    openCodes.length === 0
      ? "This guess reads its first rows, but check its columns, codes and units"
      : `Which of its operation codes (${openCodes.toSorted().join(", ")}) are reads, and which are writes? List them in trace.columns.read and trace.columns.write, and check the rest of this guess`;
  return `Describe it with trace.columns. ${question}: ${flags}`;
}

function propose(
  name: string,
  lines: readonly string[],
  samples: readonly Sample[],
  trials: readonly Trial[],
  options: ReadOptions,
): Proposal | undefined {
  const [best] = samples
    .flatMap((sample) => {
      const lookalike = trials.find((trial) => trial.sample === sample && trial.readable.length > 0);
      const guess = guessColumns(sample, lookalike?.dialect.format);
      if (guess === undefined) return [];
      const { offsetUnit = guess.columns.offsetUnit, sizeUnit = guess.columns.sizeUnit } = options;
      const columns = { ...guess.columns, offsetUnit, sizeUnit };
      // Whatever the open codes mean, their rows are requests.
      const write = [...(columns.write ?? []), ...guess.openCodes];
      const format = customFormat({ ...columns, write }, sample, options);
      return format === undefined ? [] : [{ ...guess, columns, trial: tryOn(sample, format) }];
    })
    .filter(({ trial, isPlain }) => isPlain || trial.readable.length > trial.sample.rows.length / 2)
    .sort((one, other) => byMerit(one.trial, other.trial));
  if (best === undefined) return undefined;
  const { columns, trial, isPlain, openCodes } = best;
  const format = recognized(name, lines, trial, undefined, { ...options, columns });
  const timeFlag = columns.time === undefined ? "" : ` --set trace.timeUnit=${format.timeUnit}`;
  return {
    format,
    flags: columnFlags(columns) + timeFlag,
    isPlain,
    openCodes,
    places: placesOf(trial.dialect.format),
  };
}

/** Advice for a table whose detected format is in doubt, if its values suggest other columns. */
export function adviseOtherColumns(
  name: string,
  lines: readonly string[],
  trial: Trial,
  options: ReadOptions,
): string | undefined {
  const proposal = propose(name, lines, [trial.sample], [], options);
  return proposal && proposal.places !== placesOf(trial.dialect.format) ? adviceOf(proposal) : undefined;
}

/** A row with the width and the operation of a format that spells its operations, but with a bad value. */
function nearMiss(name: string, trials: readonly Trial[]): string | undefined {
  const misses = trials.flatMap(({ dialect, sample: { rows, lineNumbers }, isNative }) => {
    const { format } = dialect;
    const [row = []] = rows;
    const problem =
      hasColumns(row, format) && opOf(row, format) !== undefined ? parseRow(row, dialect) : undefined;
    if (typeof problem !== "string") return [];
    const isSpelt = /^[a-z]+$/i.test(row[format.op.column] as string);
    if (!isSpelt && !isNative && !/lost digits|thousands/.test(problem)) return [];
    return [
      {
        rank: Number(isSpelt),
        text: `${name}:${lineNumbers[0]}: this looks like ${format.name}, but ${problem}`,
      },
    ];
  });
  return misses.sort((one, other) => other.rank - one.rank)[0]?.text;
}

function explainFailure(
  name: string,
  lines: readonly string[],
  samples: readonly Sample[],
  trials: readonly Trial[],
  { columns, format = "auto" }: ReadOptions,
  proposal: Proposal | undefined,
): TraceError {
  const index = Math.max(
    0,
    lines.findIndex((line) => !isFiller(line)),
  );
  const line = (lines[index] ?? "").trim();
  if (line.length >= MAX_LINE_BYTES - 4) return longLine(name, index + 1);
  if (columns !== undefined && samples.length > 0) {
    return new TraceError(
      `${name}:${index + 1}: the file has no header row with ${namedColumns(columns).join(", ")}: it starts ${quote(line)}. ` +
        "In trace.columns, give names that it has, or positions counted from 1.",
    );
  }
  if (samples.length === 0) {
    const wanted = format === "auto" ? "any trace format that nandlab knows" : format;
    return new TraceError(
      `${name}:${index + 1}: found no request, as ${quote(line)} is not a line of ${wanted}. See nandlab list formats.`,
    );
  }
  const advice =
    proposal === undefined
      ? `Describe it with trace.columns, giving its own positions and units, as in ${COLUMNS_EXAMPLE} ${unitFlags({ offsetUnit: 1, sizeUnit: 1 }, "trace.columns")}`
      : adviceOf(proposal);
  const [first] = trials;
  if (first !== undefined && first.readable.length > 0) {
    const { format } = first.dialect;
    const doubt =
      first.conflict ?? `its values ${first.isNative ? "" : "and its separator "}are unusual for that format`;
    return new TraceError(
      `${name}:${first.sample.lineNumbers[0]}: its rows are like ${format.name}'s (${format.columns.join(", ")}), but ${doubt}, so it is read as that only if its format is named. ${advice}`,
    );
  }
  const miss = nearMiss(name, trials);
  return new TraceError(
    miss !== undefined
      ? `${miss} Or is it another table? ${advice}`
      : `${name}:${index + 1}: ${quote(line)} starts no trace format that nandlab knows (see nandlab list formats). ${advice}`,
  );
}

/** Throws unless the header names the columns plainly. */
export function readUnknownTable(
  name: string,
  lines: readonly string[],
  options: ReadOptions,
): RequestFormat {
  const samples = samplesOf(lines);
  const trials = trialsOf(samples, lines, options);
  const isOpen = options.columns === undefined && (options.format ?? "auto") === "auto";
  const proposal = isOpen ? propose(name, lines, samples, trials, options) : undefined;
  if (!proposal?.isPlain) throw explainFailure(name, lines, samples, trials, options, proposal);
  const { format, flags } = proposal;
  const message = `${name} is in no known format, so it is read by the names in its header. To confirm or correct how, add ${flags}`;
  return { ...format, warnings: [{ code: "guessed-format", message }, ...format.warnings] };
}
