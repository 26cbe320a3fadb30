import { FlatArray } from "./flat-array";

/** A word with `count` (1 to 64) bits set, from bit `first` up. */
export function bitRun(first: u32, count: u32): u64 {
  return (u64.MAX_VALUE >> u64(64 - count)) << u64(first);
}

/** A fixed set of bits, all clear at first. */
@final
@unmanaged
export class BitSet {
  static create(bits: u32): BitSet {
    return changetype<BitSet>(FlatArray.create<u64>((bits >> 6) + 1));
  }

  @inline private get words(): FlatArray<u64> {
    return changetype<FlatArray<u64>>(this);
  }

  @inline has(bit: u32): bool {
    return ((this.words[bit >> 6] >> u64(bit)) & 1) !== 0;
  }

  /** The four bits from one that is a multiple of four. */
  @inline fourFrom(bit: u32): u32 {
    return u32(this.words[bit >> 6] >> u64(bit)) & 15;
  }

  @inline add(bit: u32): void {
    this.words[bit >> 6] |= u64(1) << u64(bit);
  }

  @inline remove(bit: u32): void {
    this.words[bit >> 6] &= ~(u64(1) << u64(bit));
  }

  setRange(first: u32, count: u32, value: bool): void {
    const words = this.words;
    for (let bit = first, end = first + count; bit < end; bit = (bit | 63) + 1) {
      const mask = BitSet.maskOfWord(bit, end);
      words[bit >> 6] = value ? words[bit >> 6] | mask : words[bit >> 6] & ~mask;
    }
  }

  /** Clears a range whose start and length are multiples of 128. */
  clearAligned(first: u32, count: u32): void {
    for (let word = first >> 6, end = (first + count) >> 6; word < end; word += 2) {
      v128.store(this.words.addressOf(word), i64x2.splat(0));
    }
  }

  countRange(first: u32, count: u32): u32 {
    let total: u32 = 0;
    for (let bit = first, end = first + count; bit < end; bit = (bit | 63) + 1) {
      total += u32(popcnt(this.words[bit >> 6] & BitSet.maskOfWord(bit, end)));
    }
    return total;
  }

  /** How many bits in a row are set at the end of a range. */
  countTrailing(first: u32, count: u32): u32 {
    for (let end = first + count; end > first; ) {
      const start = max(first, (end - 1) & ~63);
      const clear = ~this.words[start >> 6] & BitSet.maskOfWord(start, end);
      if (clear !== 0) return first + count - ((start | 63) + 1 - u32(clz(clear)));
      end = start;
    }
    return count;
  }

  /** Lists, in order, the bits of a range that equal `value`, and returns how many there are. */
  listRange(first: u32, count: u32, value: bool, into: FlatArray<u32>): u32 {
    const flip: u64 = value ? 0 : u64.MAX_VALUE;
    let listed: u32 = 0;
    for (let bit = first, end = first + count; bit < end; bit = (bit | 63) + 1) {
      let word = (this.words[bit >> 6] ^ flip) & BitSet.maskOfWord(bit, end);
      for (; word !== 0; word &= word - 1) into[listed++] = (bit & ~63) + u32(ctz(word));
    }
    return listed;
  }

  /** The part of the range from `bit` to `end` that lies in the word of `bit`. */
  @inline private static maskOfWord(bit: u32, end: u32): u64 {
    return bitRun(bit & 63, min(end - bit, 64 - (bit & 63)));
  }
}
