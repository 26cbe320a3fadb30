import { areDigits, convertBoth, digitsBefore, firstOf, fitVectors, parseDigits, secondOf } from "./digits";

const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
]);

let decimalMark: u8 = 0;
let timeUnitNs: f64 = 0;
let originWhole: u64 = 0;
let originFractionNs: f64 = 0;

export function setClock(unitNs: f64, decimalByte: u8): void {
  timeUnitNs = unitNs;
  decimalMark = decimalByte;
}

/** The time that becomes zero: its whole units, and the rest in nanoseconds. */
export function setOrigin(whole: u64, fractionNs: f64): void {
  originWhole = whole;
  originFractionNs = fractionNs;
}

/** blkparse's negative times, which src/text/times.ts unwraps. */
function mayBeWrapped(seconds: u64): bool {
  return 1_266_874_889 - seconds <= 1_000_000 || 18_446_744_073 - seconds <= 1_000_000;
}

/** Nanoseconds since the origin, or NaN. The whole units are subtracted as integers, as they may pass 2^53. */
export function parseTime(start: usize, end: usize): f64 {
  // A fraction has up to 15 digits, so its mark is among the last 16 bytes.
  const marks = u32(i8x16.bitmask(i8x16.eq(v128.load(end - 16), i8x16.splat(decimalMark))));
  const digits = usize(clz<u32>(marks)) - 16;
  let whole: u64;
  let fractionNs: f64 = 0;
  // With no mark, that is 16.
  if (digits < min<usize>(end - start, 16)) {
    const wholeEnd = end - digits - 1;
    const wholeDigits = digitsBefore(wholeEnd, min<usize>(wholeEnd - start, 16));
    const fractionDigits = digitsBefore(end, digits);
    if (digits === 0 || !areDigits(wholeDigits, fractionDigits)) return NaN;
    const both = convertBoth(wholeDigits, fractionDigits);
    whole = fitVectors(wholeEnd - start, digits) ? firstOf(both) : parseDigits(start, wholeEnd);
    if (digits === 9 && mayBeWrapped(whole)) return NaN;
    fractionNs = floor((f64(i64(secondOf(both))) * timeUnitNs) / load<f64>(digits << 3, POWERS_OF_TEN) + 0.5);
  } else {
    whole = inline.always(parseDigits(start, end));
  }
  // NOT_DIGITS has the top bit too.
  if ((whole | originWhole) >> 63 !== 0) return NaN;
  return f64(i64(whole - originWhole)) * timeUnitNs + (fractionNs - originFractionNs);
}
