import { BLANK, Payload } from "../collections/payload";

// A token names a sector and the write that gave it its data. Version 0 is the fill.
const SECTOR_BITS: u64 = 40;
const SECTOR_MASK: u64 = (u64(1) << SECTOR_BITS) - 1;
export const LAST_VERSION: u64 = (u64(1) << (64 - SECTOR_BITS)) - 2;

/** Filler that a host cache sends to join two writes. It may land only on sectors that hold nothing of the run's. */
export const FILLER: u64 = u64.MAX_VALUE;

/** What a flash page holds if programming passed over it. */
export const ERASED: u64 = u64.MAX_VALUE - 1;

/** Never in a sector: `TokenPages` notes with it that a page's tokens follow no rule. */
export const MIXED: u64 = u64.MAX_VALUE - 2;

/** No device has this many sectors, so tokens with this bit name none. They are for the FTL's own pages. */
export const NO_SECTOR: u64 = u64(1) << (SECTOR_BITS - 1);

/** What the next sector's token adds to this one, if both come from one write. */
export function stepOf(token: u64): u64 {
  return u64(token !== BLANK) & u64((token & NO_SECTOR) === 0);
}

export function tokenOf(sector: u64, version: u64): u64 {
  return (version << SECTOR_BITS) | (sector + 1);
}

export function versionOf(token: u64): u64 {
  return token >> SECTOR_BITS;
}

/** What a sector holds at the start, when the first `filledSectors` were written in order. */
export function firstToken(sector: u64, filledSectors: u64): u64 {
  return sector < filledSectors ? tokenOf(sector, 0) : BLANK;
}

/** Gives data the tokens that the fill wrote to these sectors. */
export function fillAsAtFirst(data: Payload, sector: u64, sectors: u32): void {
  data.fillRun(tokenOf(sector, 0), 1, sectors);
}

export function describeToken(token: u64): string {
  if (token === BLANK) return "no data";
  if (token === FILLER) return "padding";
  const writer = versionOf(token) === 0 ? "the fill" : `write ${versionOf(token)}`;
  return `the data that ${writer} gave sector ${(token & SECTOR_MASK) - 1}`;
}
