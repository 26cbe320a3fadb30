// Splits a line into fields, 64 bytes at a time.

const CARRIAGE_RETURN: u8 = 0x0d;
/** As a separator, a space stands for any run of spaces and tabs. */
export const SPACE: u8 = 0x20;
/** A line that starts with no higher byte than this, or with two slashes, may be a comment. */
const HASH: i8 = 0x23;
const SLASHES: u16 = 0x2f2f;
const BACKTICK: i8 = 0x60;

/** A line with more is left to the plain parser. */
export const MAX_FIELDS: u32 = 64;

/** Loaded, not written as literals, for the reason in digits.ts. */
const NEWLINES = memory.data<u64>([0x0a0a0a0a0a0a0a0a, 0x0a0a0a0a0a0a0a0a], 16);
const SPACES = memory.data<u64>([0x2020202020202020, 0x2020202020202020], 16);
/** Has all bits set at the codes of a tab, a newline and a carriage return. */
const CONTROL_GAPS = memory.data<i8>([0, 0, 0, 0, 0, 0, 0, 0, 0, -1, -1, 0, 0, -1, 0, 0], 16);

/** Where the first field starts and ends, then the second, and so on. One step of a split may add 64 past the limit. */
const BOUNDS = memory.data(i32(MAX_FIELDS + 65) * 8, 8);
const LAST_BOUND: usize = MAX_FIELDS * 8;

/** After `split`: where the next line starts. */
export let nextLine: usize = 0;

export function startOf(field: u32): usize {
  return load<usize>(field << 3, BOUNDS);
}

export function endOf(field: u32): usize {
  return load<usize>(field << 3, BOUNDS + 4);
}

function setBounds(field: u32, start: usize, end: usize): void {
  store<usize>(field << 3, start, BOUNDS);
  store<usize>(field << 3, end, BOUNDS + 4);
}

export function mayBeComment(): bool {
  const start = startOf(0);
  const first = load<i8>(start);
  if (first <= HASH) return true;
  return first === BACKTICK || load<u16>(start) === SLASHES;
}

/** A bit for each byte of four vectors of flags. */
function bitsOf(first: v128, second: v128, third: v128, fourth: v128): u64 {
  const low = u32(i8x16.bitmask(first) | (i8x16.bitmask(second) << 16));
  const high = u32(i8x16.bitmask(third) | (i8x16.bitmask(fourth) << 16));
  return u64(low) | (u64(high) << 32);
}

/** A bit for each of the 64 bytes from `at` that equals the byte of which `wanted` is full. */
function positionsOf(at: usize, wanted: v128): u64 {
  return bitsOf(
    i8x16.eq(v128.load(at), wanted),
    i8x16.eq(v128.load(at, 16), wanted),
    i8x16.eq(v128.load(at, 32), wanted),
    i8x16.eq(v128.load(at, 48), wanted),
  );
}

function newlinesFrom(at: usize): u64 {
  return positionsOf(at, v128.load(NEWLINES));
}

function areGaps(bytes: v128): v128 {
  return v128.or(i8x16.eq(bytes, v128.load(SPACES)), i8x16.swizzle(v128.load(CONTROL_GAPS), bytes));
}

/** The same for spaces, tabs and the ends of lines. */
function gapsFrom(at: usize): u64 {
  return bitsOf(
    areGaps(v128.load(at)),
    areGaps(v128.load(at, 16)),
    areGaps(v128.load(at, 32)),
    areGaps(v128.load(at, 48)),
  );
}

function splitAtEach(line: usize, separator: u8): u32 {
  let bound: usize = 0;
  store<usize>(BOUNDS, line);
  let at = line;
  do {
    const newlines = newlinesFrom(at);
    for (
      let ends = positionsOf(at, i8x16.splat(separator)) & (newlines ^ (newlines - 1));
      ends;
      ends &= ends - 1
    ) {
      const end = at + usize(ctz(ends));
      store<usize>(bound, end, BOUNDS + 4);
      store<usize>(bound, end + 1, BOUNDS + 8);
      bound += 8;
    }
    if (newlines !== 0) {
      const end = at + usize(ctz(newlines));
      nextLine = end + 1;
      // Before an empty line is the newline of another, or the margin.
      store<usize>(bound, end - usize(load<u8>(end - 1) === CARRIAGE_RETURN), BOUNDS + 4);
      break;
    }
    at += 64;
  } while (bound <= LAST_BOUND);
  return u32(bound >> 3) + 1;
}

function splitAtRuns(line: usize): u32 {
  let bound: usize = 0;
  let followsGap: u64 = 1;
  let at = line;
  do {
    const newlines = newlinesFrom(at);
    const gaps = gapsFrom(at);
    for (
      let edges = (gaps ^ ((gaps << 1) | followsGap)) & (newlines ^ (newlines - 1));
      edges;
      edges &= edges - 1
    ) {
      store<usize>(bound, at + usize(ctz(edges)), BOUNDS);
      bound += 4;
    }
    if (newlines !== 0) {
      nextLine = at + usize(ctz(newlines)) + 1;
      break;
    }
    followsGap = gaps >> 63;
    at += 64;
  } while (bound <= LAST_BOUND);
  return u32(bound + 4) >> 3;
}

/**
 * Finds only the first field and one later one, of a line that is parted by blanks. That is several times quicker
 * than to split it. The field before that one gets its start too. Returns false unless they, and the start of the next field, are in the line's first 64 bytes.
 */
export function findFirstAnd(line: usize, field: u32): bool {
  const newlines = newlinesFrom(line);
  const gaps = gapsFrom(line);
  let starts = ~gaps & ((gaps << 1) | 1) & (newlines ^ (newlines - 1));
  const first = ctz(starts);
  for (let passed: u32 = 1; passed < field; passed++) starts &= starts - 1;
  const before = ctz(starts);
  starts &= starts - 1;
  if ((starts & (starts - 1)) === 0) return false;
  const start = ctz(starts);
  setBounds(0, line + usize(first), line + usize(first + ctz(gaps >> first)));
  store<usize>((field - 1) << 3, line + usize(before), BOUNDS);
  setBounds(field, line + usize(start), line + usize(start + ctz(gaps >> start)));
  let at = line;
  let ends = newlines;
  while (ends === 0) {
    at += 64;
    ends = newlinesFrom(at);
  }
  nextLine = at + usize(ctz(ends)) + 1;
  return true;
}

/** Returns the number of fields of a line that ends in a newline, or more than MAX_FIELDS. */
export function split(line: usize, separator: u8): u32 {
  return separator === SPACE ? inline.always(splitAtRuns(line)) : inline.always(splitAtEach(line, separator));
}
