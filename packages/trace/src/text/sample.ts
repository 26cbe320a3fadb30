import { BLANKS, filledCount, isFiller, isHeading, splitFields } from "./fields.js";
import { type DecimalMark, looksGrouped } from "./numbers.js";
import { rowAt } from "./quotes.js";

const SAMPLE_ROWS = 64;
const SEPARATORS = [",", ";", "\t", "|", BLANKS];

/** The start of a file, split at one separator. */
export interface Sample {
  separator: string;
  /** The titles, headers and comments before the first row, split as rows are. */
  headings: string[][];
  /** How many of those are not blank or comments. */
  titleLines: number;
  /** The last heading that is as wide as a row. */
  header: string[] | undefined;
  rows: string[][];
  /** The line of each row, from 1. */
  lineNumbers: number[];
}

/** Of the columns that hold numbers. "1,234" may be either, and files with semicolons come from where it is a fraction. */
export function decimalMarkOf({ rows, separator }: Sample, columns: readonly number[]): DecimalMark {
  if (!rows.some((row) => columns.some((column) => row[column]?.includes(",")))) return ".";
  const fields = rows.flatMap((row) => columns.map((column) => row[column] ?? ""));
  const withComma = fields.filter((field) => field.includes(",") && /^\d+,\d+(e[-+]?\d+)?$/i.test(field));
  if (withComma.length === 0) return ".";
  const isClear = withComma.some((field) => !looksGrouped(field));
  return isClear || (separator === ";" && !fields.some((field) => /^\d+\.\d+$/.test(field))) ? "," : ".";
}

function sampleAt(lines: readonly string[], separator: string): Sample {
  const [headings, rows, lineNumbers]: [string[][], string[][], number[]] = [[], [], []];
  let titleLines = 0;
  for (let index = 0, taken = 1; index < lines.length && rows.length < SAMPLE_ROWS; index += taken) {
    let line = lines[index] as string;
    [line, taken] = isFiller(line) ? [line, 1] : rowAt(lines, index, separator);
    const fields = splitFields(line.replace(/^\s*(#|\/\/)/, ""), separator);
    if (rows.length === 0 && (isFiller(line) || isHeading(fields, separator))) {
      headings.push(fields.slice(0, filledCount(fields)));
      if (!isFiller(line)) titleLines++;
    } else if (!isFiller(line)) {
      rows.push(fields);
      lineNumbers.push(index + 1);
    }
  }
  const [first = []] = rows;
  const header = headings.findLast(
    ({ length }) => length > 2 && length >= filledCount(first) && length <= first.length,
  );
  return {
    separator,
    headings,
    titleLines,
    header,
    rows,
    lineNumbers,
  };
}

/** A column of blkparse's actions that has issues and an earlier or later stage of them. */
export function actionColumnOf({ rows }: Sample): number | undefined {
  return [...(rows[0] ?? []).keys()].find((column) => {
    const actions = rows.map((row) => row[column] ?? "");
    const areActions = actions.every((action) => /^([ABCDFGIMPQRSTUXm]|UT)$/.test(action));
    return areActions && actions.includes("D") && actions.some((action) => /[CQI]/.test(action));
  });
}

/** Doubled tabs line columns up. They do not make empty ones. */
function hasDoubledTabs({ separator, rows }: Sample): boolean {
  return (
    separator === "\t" && rows.every((row) => row.every((field, column) => column % 2 === 0 || field === ""))
  );
}

/** The ways in which a file's first lines split into rows of three fields or more. */
export function samplesOf(lines: readonly string[]): Sample[] {
  const text = lines.join("");
  const occurs = (separator: string): boolean =>
    text.includes(separator) || (separator === BLANKS && text.includes("\t"));
  return SEPARATORS.filter(occurs)
    .map((separator) => sampleAt(lines, separator))
    .filter((sample) => sample.rows.some((row) => row.length > 2) && !hasDoubledTabs(sample));
}
