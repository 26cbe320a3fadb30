// Chooses among the delimited formats, several of which look alike.
import type { TimeUnit } from "@nandlab/config";
import { customFormat } from "../formats/custom.js";
import { checkFioLog, fioLatency, isFioLog } from "../formats/fio-latency.js";
import { type RequestFormat, untimed } from "../formats/recognized.js";
import { TABLE_FORMATS } from "../formats/tables.js";
import type { ReadOptions, Warning } from "../reading.js";
import { isRequest, type Units } from "../request.js";
import { splitFields } from "./fields.js";
import { rearranged, timeUnitIn } from "./header.js";
import { readTable } from "./read-table.js";
import { type Dialect, parseRow } from "./row-parser.js";
import { actionColumnOf, type Sample, samplesOf } from "./sample.js";
import { type Trial, tryOn } from "./trial.js";
import { type Extent, judgeUnits, suspectTimeUnit } from "./units.js";

/** Lines of words beyond these count against a file, as a README has many. */
const USUAL_HEADINGS = 4;

export function byMerit(one: Trial, other: Trial): number {
  const merits = ({ readable, isTypical, isNative }: Trial): number[] => [
    readable.length,
    Number(isTypical),
    Number(isNative),
  ];
  const [ours, theirs] = [merits(one), merits(other)];
  return theirs.map((merit, index) => merit - (ours[index] as number)).find((lead) => lead !== 0) ?? 0;
}

/** Why a detected format may be the wrong one. */
function doubtOf(best: Trial, trials: readonly Trial[]): string | undefined {
  const { format } = best.dialect;
  const rival = trials.find(
    ({ dialect, readable, isTypical }) =>
      dialect.format.name !== format.name && isTypical && readable.length >= best.readable.length,
  );
  if (rival !== undefined) return `it could be ${rival.dialect.format.name} too`;
  if (!best.isTypical) return "its values are unusual for that format";
  const isAllNumbers = format.op.parse("0") !== undefined;
  return isAllNumbers && !best.isNative
    ? "it is only numbers, with another separator than that format's"
    : undefined;
}

/** Whether what a format takes for the volume is a clock: it never falls, and is new in most rows. */
function hasClockForVolume({ requests }: Trial): boolean {
  const volumes = requests.map(({ volume }) => Number(volume));
  const neverFalls = volumes.every((volume, row) => volume >= (volumes[row - 1] ?? 0));
  return neverFalls && new Set(volumes).size > Math.max(3, volumes.length / 2);
}

function inUnits(dialect: Dialect, { offsetUnit, sizeUnit }: Units): Dialect {
  const { format } = dialect;
  const [offset, size] = [
    { ...format.offset, unitBytes: offsetUnit },
    { ...format.size, unitBytes: sizeUnit },
  ];
  return { ...dialect, format: { ...format, offset, size } };
}

/** The addresses and sizes of a file's first requests, as it writes them. */
function* extentsIn(lines: readonly string[], dialect: Dialect): Generator<Extent> {
  const raw = inUnits(dialect, { offsetUnit: 1, sizeUnit: 1 });
  for (const line of lines) {
    const parsed = parseRow(splitFields(line, raw.separator), raw);
    if (isRequest(parsed)) yield parsed;
  }
}

function judgeTimeUnit(name: string, trial: Trial, options: ReadOptions): [TimeUnit, doubt?: string] {
  const { dialect, sample, readable, requests } = trial;
  const { format } = dialect;
  if (format.time === undefined) return [options.timeUnit ?? "ns"];
  if (dialect.hasDates) return ["s"];
  const { column, unit } = format.time;
  const stated = options.timeUnit ?? timeUnitIn(sample.header?.[column]);
  if (stated !== undefined) return [stated];
  const usual = typeof unit === "string" ? unit : unit(readable.map((row) => row[column] as string));
  const times = requests.map(({ time }) => time);
  const suspicion = suspectTimeUnit(times, usual);
  const chosen = suspicion?.isCertain ? suspicion.unit : usual;
  if (typeof unit !== "string") {
    return [
      chosen,
      `The ${format.name} format does not state its unit of time, and these times look like ${chosen}. ` +
        `Latency depends on it, so correct that, or confirm it with --set trace.timeUnit=${chosen}`,
    ];
  }
  if (suspicion === undefined) return [usual];
  const outcome = suspicion.isCertain
    ? `So they are read in ${chosen}. To confirm that, add`
    : `They are read in ${usual}: set that unit to confirm it, or another, as in`;
  return [
    chosen,
    `${name} is read as ${format.name}, which counts time in ${usual}, but ${suspicion.evidence}. ${outcome} --set trace.timeUnit=${suspicion.unit}`,
  ];
}

/** How to read a file in a trial's format, with a warning for each thing that is in doubt. */
export function recognized(
  name: string,
  lines: readonly string[],
  trial: Trial,
  doubt: string | undefined,
  options: ReadOptions,
  otherColumns?: string,
): RequestFormat {
  const { sample, readable } = trial;
  const { format } = trial.dialect;
  const { columns } = options;
  const { units, doubt: unitDoubt } = judgeUnits(
    extentsIn(lines, trial.dialect),
    { offsetUnit: format.offset.unitBytes, sizeUnit: format.size.unitBytes },
    {
      offsetUnit: columns?.offsetUnit ?? options.offsetUnit,
      sizeUnit: columns?.sizeUnit ?? options.sizeUnit,
    },
    false,
    columns === undefined ? "trace" : "trace.columns",
  );
  const warnings: Warning[] = [];
  const opening = `${name} is read as ${format.name} (${format.columns.join(", ")}), but`;
  const remedy =
    otherColumns === undefined
      ? `Describe the file with trace.columns, or confirm the format with --set trace.format=${format.name}`
      : `If that format is right, confirm it with trace.format. Or is it another table? ${otherColumns}`;
  const doubts = [
    doubt && `${opening} ${doubt}. ${remedy}`,
    format.op.remark && `${opening} ${format.op.remark}`,
  ].filter(Boolean);
  const isDetected = columns === undefined && (options.format ?? "auto") === "auto";
  // Units for this format would clash with the flags for other columns.
  if (unitDoubt !== undefined && isDetected && otherColumns === undefined)
    doubts.push(`${doubts.length > 0 ? "Also," : opening} ${unitDoubt}`);
  if (doubts.length > 0) warnings.push({ code: "guessed-format", message: doubts.join(" ") });
  if (unitDoubt !== undefined && !isDetected)
    warnings.push({ code: "guessed-unit", message: `${opening} ${unitDoubt}` });
  if (format.time === undefined) warnings.push(untimed(name));
  if (format.name === fioLatency.name) warnings.push(checkFioLog(name, sample));
  const action = format.name === "columns" && format.where === undefined ? actionColumnOf(sample) : undefined;
  if (action !== undefined && action !== format.op.column) {
    const message = `Column ${action + 1} of ${name} looks like blkparse's actions, so each I/O counts several times. To keep only its issues, add --set trace.columns.where=${action + 1}=D`;
    warnings.push({ code: "repeated-events", message });
  }
  const [timeUnit, timeDoubt] = judgeTimeUnit(name, trial, options);
  if (timeDoubt !== undefined) warnings.push({ code: "guessed-time-unit", message: timeDoubt });
  return {
    format: format.name,
    timeUnit,
    ...units,
    share:
      readable.length / Math.max(1, sample.rows.length + Math.max(0, sample.titleLines - USUAL_HEADINGS)),
    warnings,
    read: (chunks, batcher) => readTable(chunks, batcher, inUnits(trial.dialect, units)),
  };
}

/** Each format that the settings allow, on each way to split the lines. The best comes first. */
export function trialsOf(
  samples: readonly Sample[],
  lines: readonly string[],
  options: ReadOptions,
): Trial[] {
  const named = TABLE_FORMATS.filter((format) => format.name === options.format);
  return samples
    .flatMap((sample) => {
      if (options.columns !== undefined) {
        const format = customFormat(options.columns, sample, options);
        return format === undefined ? [] : [tryOn(sample, format)];
      }
      const isFio = isFioLog(sample, lines);
      const formats =
        named.length > 0 ? named : TABLE_FORMATS.filter((format) => (format === fioLatency) === isFio);
      return formats.map((format) =>
        tryOn(sample, sample.header ? rearranged(format, sample.header) : format),
      );
    })
    .sort(byMerit);
}

/** The format that the settings name, or else the one that reads the most rows, if that is credible. */
export async function recognizeTable(
  name: string,
  lines: readonly string[],
  options: ReadOptions,
  advise: (atypical: Trial) => Promise<string | undefined>,
): Promise<RequestFormat | undefined> {
  const samples = samplesOf(lines);
  const trials = trialsOf(samples, lines, options);
  const [first] = trials;
  if (first === undefined) return undefined;
  if (options.columns !== undefined || options.format === first.dialect.format.name)
    return recognized(name, lines, first, first.conflict, options);
  const fio = trials.find(({ dialect, conflict }) => dialect.format.name === fioLatency.name && !conflict);
  if (fio !== undefined) checkFioLog(name, fio.sample);
  const credible = trials.filter(
    (trial) =>
      trial.conflict === undefined && (trial.isTypical || (trial.isNative && !hasClockForVolume(trial))),
  );
  const [best] = credible;
  if (best === undefined || best.readable.length === 0 || best.readable.length < first.readable.length)
    return undefined;
  const otherColumns = best.isTypical ? undefined : await advise(best);
  return recognized(name, lines, best, doubtOf(best, credible), options, otherColumns);
}
