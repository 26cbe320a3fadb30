/** Divides by a constant with one multiplication (Robison, "N-bit unsigned division via N-bit multiply-add", 2005). */
@final
export class Divisor {
  private readonly multiplier: u64;
  /** Zero if the multiplier is rounded up, and else the multiplier itself. */
  private readonly addend: u64;
  private readonly shift: u64;

  constructor(readonly value: u32) {
    const bits = u64(31 - clz<u32>(value));
    const power = u64(1) << (32 + bits);
    const roundsUp = (value - (power % value)) % value <= u64(1) << bits;
    const multiplier = (power + (roundsUp ? value - 1 : 0)) / value;
    this.multiplier = multiplier;
    this.addend = roundsUp ? 0 : multiplier;
    this.shift = 32 + bits;
  }

  @inline quotient(dividend: u32): u32 {
    return u32((u64(dividend) * this.multiplier + this.addend) >> this.shift);
  }

  @inline remainder(dividend: u32): u32 {
    return dividend - this.quotient(dividend) * this.value;
  }
}
