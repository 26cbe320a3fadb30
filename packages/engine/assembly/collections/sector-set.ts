import { bitRun } from "./bit-set";
import { SparseArray } from "./sparse-array";

/** A bit for each sector of a device. It takes memory only where bits are set. */
@final
export class SectorSet {
  private readonly words: SparseArray<u64>;

  constructor(sectors: u64) {
    this.words = new SparseArray<u64>((sectors >> 6) + 1);
  }

  set(start: u64, end: u64, value: bool): void {
    for (let sector = start; sector < end; sector = (sector | 63) + 1) {
      const word = this.words.get(sector >> 6);
      this.words.set(sector >> 6, value ? word | maskOf(sector, end) : word & ~maskOf(sector, end));
    }
  }

  count(start: u64, end: u64): u32 {
    let total: u32 = 0;
    for (let sector = start; sector < end; sector = (sector | 63) + 1)
      total += u32(popcnt(this.words.get(sector >> 6) & maskOf(sector, end)));
    return total;
  }
}

/** The part of the range from `sector` to `end` that lies in the word of `sector`. */
function maskOf(sector: u64, end: u64): u64 {
  return bitRun(u32(sector & 63), u32(min(end - sector, 64 - (sector & 63))));
}
