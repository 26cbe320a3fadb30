/** What the parsers return for anything but digits. No number of 19 digits reaches it. */
export const NOT_DIGITS: u64 = u64.MAX_VALUE;

/** Sixteen bytes of 0x00, of 0xff and of 0x00 again: any window of it masks one end of a vector. */
const MASKS = memory.data<u64>([0, 0, u64.MAX_VALUE, u64.MAX_VALUE, 0, 0]);

/** Vectors of constants. V8 builds a literal vector anew at each use, in several steps; a load takes one. */
const ZERO_DIGITS = memory.data<u64>([0x3030303030303030, 0x3030303030303030], 16);
const PAST_NINE_TO_SIGN = memory.data<u64>([0x7676767676767676, 0x7676767676767676], 16);
const PAIR_WEIGHTS = memory.data<u16>([2561, 2561, 2561, 2561, 2561, 2561, 2561, 2561], 16);
const FOUR_WEIGHTS = memory.data<u16>([100, 1, 100, 1, 100, 1, 100, 1], 16);
const EIGHT_WEIGHTS = memory.data<u16>([10000, 1, 10000, 1, 10000, 1, 10000, 1], 16);

/** The 16 bytes from `start`, of which all but the first `count` (0 to 16) are cleared. */
export function firstBytes(start: usize, count: usize): v128 {
  return v128.and(v128.load(start), v128.load(MASKS + 32 - count));
}

/** The same for eight bytes. */
export function firstWord(start: usize, count: usize): u64 {
  return load<u64>(start) & load<u64>(MASKS + 32 - count);
}

/** The values of the `count` (0 to 16) characters before `end`, after zeros. It reads 16 bytes before `end`. */
export function digitsBefore(end: usize, count: usize): v128 {
  return v128.and(i8x16.sub(v128.load(end - 16), v128.load(ZERO_DIGITS)), v128.load(count, MASKS));
}

export function areDigits(one: v128, other: v128): bool {
  return i8x16.bitmask(i8x16.add_sat_u(i8x16.max_u(one, other), v128.load(PAST_NINE_TO_SIGN))) === 0;
}

/** Joins digits by pairs (2561 is 10 * 256 + 1), and those by fours. */
function foursOf(digits: v128): v128 {
  return i32x4.dot_i16x8_s(
    i16x8.shr_u(i16x8.mul(digits, v128.load(PAIR_WEIGHTS)), 8),
    v128.load(FOUR_WEIGHTS),
  );
}

/** Converts two numbers of 16 digits at the price of one. `firstOf` and `secondOf` give their values. */
export function convertBoth(first: v128, second: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(foursOf(first), foursOf(second)), v128.load(EIGHT_WEIGHTS));
}

function joinEights(eights: u64): u64 {
  return u64(u32(eights)) * 100_000_000 + (eights >> 32);
}

export function firstOf(both: v128): u64 {
  return joinEights(i64x2.extract_lane(both, 0));
}

export function secondOf(both: v128): u64 {
  return joinEights(i64x2.extract_lane(both, 1));
}

/** Whether each of two numbers has 1 to 16 characters. */
export function fitVectors(count: usize, otherCount: usize): bool {
  return ((count - 1) | (otherCount - 1)) < 16;
}

/** The value of 1 to 19 decimal digits. It may read up to 32 bytes before `end`. */
export function parseDigits(start: usize, end: usize): u64 {
  const count = end - start;
  if (count - 1 >= 19) return NOT_DIGITS;
  if (count <= 16) {
    const digits = digitsBefore(end, count);
    return areDigits(digits, digits) ? firstOf(convertBoth(digits, digits)) : NOT_DIGITS;
  }
  const high = digitsBefore(end - 16, count - 16);
  const low = digitsBefore(end, 16);
  if (!areDigits(high, low)) return NOT_DIGITS;
  const both = convertBoth(low, high);
  return firstOf(both) + u64(u32(i32x4.extract_lane(both, 3))) * 10_000_000_000_000_000;
}
