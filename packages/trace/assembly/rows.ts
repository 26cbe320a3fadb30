// Scans the rows of any delimited format. src/text/row-parser.ts is the plain parser.
import { areDigits, convertBoth, digitsBefore, firstOf, fitVectors, parseDigits, secondOf } from "./digits";
import { endOf, MAX_FIELDS, mayBeComment, nextLine, SPACE, split, startOf } from "./fields";
import { countLine, maxLineBytes, push, requestCount } from "./output";
import { parseTime } from "./time";
import { isWithinLimits, offsetUnit, sizeUnit } from "./units";
import { FEW_WORDS, MANY_WORDS, UNKNOWN, WordTable } from "./word-table";

const NO_COLUMN: u32 = u32.MAX_VALUE;
const MAX_HANDLE: u64 = 127;
const DROPPED: i32 = 0;
const KEPT: i32 = 1;

const ops = new WordTable(FEW_WORDS);
const volumes = new WordTable(MANY_WORDS);
const conditions = new WordTable(MANY_WORDS);

let separator: u8 = 0;
let maxFilledFields: u32 = 0;
let timeColumn: u32 = 0;
let offsetColumn: u32 = 0;
let sizeColumn: u32 = 0;
let opColumn: u32 = 0;
let firstVolumeColumn: u32 = 0;
let lastVolumeColumn: u32 = 0;
let handleColumn: u32 = 0;
let conditionColumn: u32 = 0;

/** How many fields a clean line has. None is clean until the first is taught. */
let fieldCount: u32 = u32.MAX_VALUE;
/** Many programs put a space after each comma. */
let isPadded: bool = false;
/** For a format with no column of volumes. */
let onlyVolume: i32 = UNKNOWN;

/** Fields past `filledFields` must be empty. */
export function setDialect(separatorByte: u8, filledFields: u32): void {
  separator = separatorByte;
  maxFilledFields = filledFields;
}

/** Columns count from 0, and one that the format lacks is -1. A volume may span several. */
export function setColumns(
  time: u32,
  offset: u32,
  size: u32,
  op: u32,
  firstVolume: u32,
  lastVolume: u32,
  handle: u32,
  condition: u32,
): void {
  timeColumn = time;
  offsetColumn = offset;
  sizeColumn = size;
  opColumn = op;
  firstVolumeColumn = firstVolume;
  lastVolumeColumn = lastVolume;
  handleColumn = handle;
  conditionColumn = condition;
}

/** Learns from a line that the plain parser has split into `fields` and read. A negative `volume` is passed over. */
export function teachRow(line: usize, fields: u32, op: i32, volume: i32): void {
  if (fields > MAX_FIELDS || split(line, separator) !== fields) return;
  fieldCount = fields;
  if (load<u8>(startOf(offsetColumn)) === SPACE || load<u8>(startOf(sizeColumn)) === SPACE) isPadded = true;
  ops.teach(startOf(opColumn), endOf(opColumn), op);
  if (firstVolumeColumn === NO_COLUMN) onlyVolume = volume;
  else volumes.teach(startOf(firstVolumeColumn), endOf(lastVolumeColumn), volume);
  if (conditionColumn !== NO_COLUMN) conditions.teach(startOf(conditionColumn), endOf(conditionColumn), KEPT);
}

/** The same for a line that fails the condition. */
export function teachDropped(line: usize, fields: u32): void {
  if (fields > MAX_FIELDS || split(line, separator) !== fields) return;
  conditions.teach(startOf(conditionColumn), endOf(conditionColumn), DROPPED);
}

function hasSurplusText(): bool {
  return endOf(fieldCount - 1) - endOf(maxFilledFields - 1) !== fieldCount - maxFilledFields;
}

/** The loop is compiled twice, as few files have extras: a condition, a handle or padding. */
type Bare = u8;
type WithExtras = u16;

function hasExtras<Mode>(): bool {
  return sizeof<Mode>() === sizeof<WithExtras>();
}

function digitsStart<Mode>(column: u32): usize {
  const start = startOf(column);
  return start + usize(hasExtras<Mode>() && load<u8>(start) === SPACE);
}

/** Returns false if the row is not clean. */
function readRow<Mode>(batch: usize): bool {
  if (hasExtras<Mode>() && conditionColumn !== NO_COLUMN) {
    const verdict = conditions.find(startOf(conditionColumn), endOf(conditionColumn));
    if (verdict !== KEPT) return verdict === DROPPED;
  }
  const op = ops.find(startOf(opColumn), endOf(opColumn));
  if (op === UNKNOWN) return false;
  const volume =
    firstVolumeColumn === NO_COLUMN
      ? onlyVolume
      : volumes.find(startOf(firstVolumeColumn), endOf(lastVolumeColumn));
  if (volume === UNKNOWN) return false;
  const timeNs =
    timeColumn === NO_COLUMN ? 0 : inline.always(parseTime(startOf(timeColumn), endOf(timeColumn)));
  if (isNaN<f64>(timeNs)) return false;
  const handle =
    hasExtras<Mode>() && handleColumn !== NO_COLUMN
      ? parseDigits(digitsStart<Mode>(handleColumn), endOf(handleColumn))
      : 0;
  if (handle > MAX_HANDLE) return false;
  const offsetCount = endOf(offsetColumn) - digitsStart<Mode>(offsetColumn);
  const sizeCount = endOf(sizeColumn) - digitsStart<Mode>(sizeColumn);
  if (!fitVectors(offsetCount, sizeCount)) return false;
  const offsetDigits = digitsBefore(endOf(offsetColumn), offsetCount);
  const sizeDigits = digitsBefore(endOf(sizeColumn), sizeCount);
  if (!areDigits(offsetDigits, sizeDigits)) return false;
  const both = convertBoth(offsetDigits, sizeDigits);
  const offset = firstOf(both);
  const size = secondOf(both);
  if (!inline.always(isWithinLimits(offset, size))) return false;
  if (volume >= 0)
    inline.always(push(batch, op | (i32(handle) << 8), timeNs, offset * offsetUnit, size * sizeUnit, volume));
  return true;
}

function scan<Mode>(start: usize, end: usize, batch: usize, capacity: u32): usize {
  let line = start;
  while (line < end && requestCount < capacity) {
    if (inline.always(split(line, separator)) !== fieldCount || nextLine - line > maxLineBytes) break;
    if (inline.always(mayBeComment()) || (fieldCount > maxFilledFields && hasSurplusText())) break;
    if (!inline.always(readRow<Mode>(batch))) break;
    countLine();
    line = nextLine;
  }
  return line;
}

/** Reads whole lines from `start` until `end`, a full batch or a line that is not clean, and returns where. */
export function scanRows(start: usize, end: usize, batch: usize, capacity: u32): usize {
  return isPadded || conditionColumn !== NO_COLUMN || handleColumn !== NO_COLUMN
    ? scan<WithExtras>(start, end, batch, capacity)
    : scan<Bare>(start, end, batch, capacity);
}
