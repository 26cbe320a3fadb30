export const GOLDEN_STEP: u64 = 0x9e3779b97f4a7c15;

/** Turns multiples of `GOLDEN_STEP` into random bits. */
export function scramble(value: u64): u64 {
  let mixed = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
  return mixed ^ (mixed >> 31);
}

/** From 32 random bits, a number below `bound`. */
export function scaled(bits: u32, bound: u32): u32 {
  return u32((u64(bits) * bound) >> 32);
}

/** SplitMix64 (Steele, Lea and Flood, 2014). Each user has its own, so that one's draws never shift another's. */
@final
export class Random {
  private state: u64;

  /** `purpose` tells apart the generators that are made from one seed. */
  constructor(seed: u32, purpose: string) {
    let state = u64(seed);
    for (let index = 0; index < purpose.length; index++) state = state * 131 + purpose.charCodeAt(index);
    this.state = state;
  }

  /** A whole number from 0 to `bound` - 1. */
  below(bound: u32): u32 {
    this.state += GOLDEN_STEP;
    const mixed = scramble(this.state);
    // The top of a 64 by 32 bit product, which has no bias that a run could show.
    const low = ((mixed & 0xffffffff) * u64(bound)) >> 32;
    return u32(((mixed >> 32) * u64(bound) + low) >> 32);
  }
}
