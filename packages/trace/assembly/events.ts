// Scans Linux's block events, as blkparse and ftrace print them. The plain parsers are in src/formats/linux,
// whose event.ts has the same codes.
import { Op } from "../../engine/assembly/op";
import { NOT_DIGITS, parseDigits } from "./digits";
import { endOf, findFirstAnd, MAX_FIELDS, mayBeComment, nextLine, SPACE, split, startOf } from "./fields";
import { countLine, maxLineBytes, push, requestCount } from "./output";
import { parseTime } from "./time";
import { isWithinLimits, offsetUnit, sizeUnit } from "./units";
import { FEW_WORDS, UNKNOWN, WordTable } from "./word-table";

const enum Kind {
  Issue = 0,
  Complete = 4,
  Requeue = 5,
  Remap = 6,
  Ignored = 8,
}
/** A device's word means its number and, above that, a bit for each kind of its events that is still needed. */
const NEEDED_SHIFT: i32 = 16;
const BLKPARSE_ACTION: u32 = 5;
const KIND_SHIFT: i32 = 4;
const OP_MASK: i32 = 3;
const FLUSHES_FIRST: i32 = 4;

const PLUS: u8 = 0x2b;
const POINT: u8 = 0x2e;
const COLON: u8 = 0x3a;
const BRACKET: u8 = 0x5b;
const ARROW: u16 = 0x2d3c;
const PARENTHESES: u16 = 0x2928;

/** In the order of `WORDS` in event.ts. */
const actions = new WordTable(FEW_WORDS);
const devices = new WordTable(FEW_WORDS);
const tracepoints = new WordTable(FEW_WORDS);
const tracepointDevices = new WordTable(FEW_WORDS);
const operations = new WordTable(FEW_WORDS);
const upperDevices = new WordTable(FEW_WORDS);
const TABLES: StaticArray<WordTable> = [
  actions,
  devices,
  tracepoints,
  tracepointDevices,
  operations,
  upperDevices,
];

let isFtrace: bool = false;
let fields: u32 = 0;

export function setEventFormat(ftrace: bool): void {
  isFtrace = ftrace;
}

export function teachWord(table: i32, start: usize, end: usize, meaning: i32): void {
  TABLES[table].teach(start, end, meaning);
}

function meaningOf(table: WordTable, field: u32): i32 {
  return field < fields ? table.find(startOf(field), endOf(field)) : UNKNOWN;
}

function numberIn(field: u32): u64 {
  return field < fields ? parseDigits(startOf(field), endOf(field)) : NOT_DIGITS;
}

function startsWith(field: u32, byte: u8): bool {
  return field < fields && load<u8>(startOf(field)) === byte;
}

function startsWithDigit(field: u32): bool {
  return field < fields && u32(load<u8>(startOf(field))) - 0x30 <= 9;
}

function isPlus(field: u32): bool {
  return startsWith(field, PLUS) && endOf(field) - startOf(field) === 1;
}

function isPair(field: u32, bytes: u16): bool {
  return field < fields && load<u16>(startOf(field)) === bytes && endOf(field) - startOf(field) === 2;
}

function hasPoint(field: u32): bool {
  for (let at = startOf(field); at < endOf(field); at++) if (load<u8>(at) === POINT) return true;
  return false;
}

function isNeeded(device: i32, kind: i32): bool {
  return ((device >> (NEEDED_SHIFT + kind)) & 1) !== 0;
}

function idOf(device: i32): i32 {
  return device & ((1 << NEEDED_SHIFT) - 1);
}

/** An event with no data is a flush, or the end of a write that carried one. */
function readEmpty(batch: usize, kind: i32, timeNs: f64, device: i32, code: i32): bool {
  if ((code & OP_MASK) !== Op.Flush && !(code & FLUSHES_FIRST))
    return kind === Kind.Complete || kind === Kind.Requeue;
  push(batch, Op.Flush | (kind << KIND_SHIFT), timeNs, 0, 0, device);
  return true;
}

/** `lba` is the field before the plus sign. */
function readExtent(batch: usize, kind: i32, timeNs: f64, device: i32, code: i32, lba: u32): bool {
  const size = numberIn(lba + 2);
  if (kind === Kind.Remap) {
    const upper = isPair(lba + 3, ARROW) ? meaningOf(upperDevices, lba + 4) : UNKNOWN;
    if (upper !== UNKNOWN) push(batch, kind << KIND_SHIFT, timeNs, 0, upper, device);
    return upper !== UNKNOWN;
  }
  const offset = numberIn(lba);
  if (size === 0) return offset !== NOT_DIGITS && readEmpty(batch, kind, timeNs, device, code);
  if (!isWithinLimits(offset, size) || (code & OP_MASK) === Op.Flush) return false;
  push(batch, code | (kind << KIND_SHIFT), timeNs, offset * offsetUnit, size * sizeUnit, device);
  return true;
}

/** "action rwbs lba + size", as blkparse and the blk tracer print it. */
function readAction(batch: usize, device: i32, action: u32, timeStart: usize, timeEnd: usize): bool {
  const kind = meaningOf(actions, action);
  if (device === UNKNOWN || kind === UNKNOWN) return false;
  if (!isNeeded(device, kind)) return action + 1 < fields;
  const code = meaningOf(operations, action + 1);
  const timeNs = parseTime(timeStart, timeEnd);
  if (code === UNKNOWN || isNaN<f64>(timeNs)) return false;
  if (isPlus(action + 3)) return readExtent(batch, kind, timeNs, idOf(device), code, action + 2);
  const isEmpty =
    startsWith(action + 2, BRACKET) ||
    (numberIn(action + 2) !== NOT_DIGITS && startsWith(action + 3, BRACKET));
  return isEmpty && kind !== Kind.Remap && readEmpty(batch, kind, timeNs, idOf(device), code);
}

/** "device cpu seq time pid action ..." */
function readBlkparse(batch: usize): bool {
  return (
    startsWithDigit(BLKPARSE_ACTION - 1) &&
    readAction(batch, meaningOf(devices, 0), BLKPARSE_ACTION, startOf(3), endOf(3))
  );
}

/** Most of blkparse's lines are of stages that are not replayed. */
function isUnneededBlkparse(line: usize): bool {
  if (!inline.always(findFirstAnd(line, BLKPARSE_ACTION))) return false;
  const kind = actions.find(startOf(BLKPARSE_ACTION), endOf(BLKPARSE_ACTION));
  const device = devices.find(startOf(0), endOf(0));
  const hasPid = u32(load<u8>(startOf(BLKPARSE_ACTION - 1))) - 0x30 <= 9;
  return (
    kind !== UNKNOWN &&
    device !== UNKNOWN &&
    hasPid &&
    !isNeeded(device, kind) &&
    nextLine - line <= maxLineBytes
  );
}

/** "... time: [samples] name: device rwbs [bytes] [()] lba + size", or "... time: device action ..." */
function readFtrace(batch: usize): bool {
  let time: u32 = 0;
  while (time < fields && !(load<u8>(endOf(time) - 1) === COLON && startsWithDigit(time))) time++;
  if (time + 1 >= fields || !hasPoint(time)) return false;
  const timeNs = parseTime(startOf(time), endOf(time) - 1);
  if (isNaN<f64>(timeNs)) return false;
  const name = numberIn(time + 1) === NOT_DIGITS ? time + 1 : time + 2;
  const kind = meaningOf(tracepoints, name);
  if (kind === Kind.Ignored) return true;
  if (kind === UNKNOWN)
    return readAction(batch, meaningOf(devices, name), name + 1, startOf(time), endOf(time) - 1);
  const device = meaningOf(tracepointDevices, name + 1);
  const code = meaningOf(operations, name + 2);
  let lba = name + 3;
  if (!isPlus(lba + 1) && numberIn(lba) !== NOT_DIGITS) lba++;
  if (isPair(lba, PARENTHESES)) lba++;
  if (device === UNKNOWN || code === UNKNOWN || !isPlus(lba + 1)) return false;
  return !isNeeded(device, kind) || readExtent(batch, kind, timeNs, idOf(device), code, lba);
}

/** Reads whole lines from `start` until `end`, a full batch or a line that is not clean, and returns where. */
export function scanEvents(start: usize, end: usize, batch: usize, capacity: u32): usize {
  let line = start;
  while (line < end && requestCount < capacity) {
    if (isFtrace || !inline.always(isUnneededBlkparse(line))) {
      fields = split(line, SPACE);
      if (fields === 0 || fields > MAX_FIELDS || nextLine - line > maxLineBytes || mayBeComment()) break;
      if (!(isFtrace ? readFtrace(batch) : readBlkparse(batch))) break;
    }
    countLine();
    line = nextLine;
  }
  return line;
}
