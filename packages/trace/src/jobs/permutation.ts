import type { Random } from "../generators/random.js";

/** Each pair of rounds changes both halves. */
const ROUND_PAIRS = 2;

function hashOf(half: number, key: number): number {
  const mixed = Math.imul(half ^ key, 0x9e3779b1);
  const hash = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  return hash ^ (hash >>> 16);
}

/** A random order of the numbers below `count` that takes no memory: a Feistel network, walked until it lands in range. */
export class Permutation {
  private readonly keys: Int32Array;
  /** The network works on a number's high and low halves, which are below these powers of two. */
  private readonly highs: number;
  private readonly lows: number;

  constructor(
    private readonly count: number,
    random: Random,
  ) {
    this.keys = Int32Array.from({ length: 2 * ROUND_PAIRS }, () => random.below(2 ** 32));
    let bits = 2;
    while (2 ** bits < count) bits++;
    this.highs = 1 << (bits >> 1);
    this.lows = 1 << (bits - (bits >> 1));
  }

  at(index: number): number {
    const { keys, highs, lows } = this;
    let high = (index / lows) | 0;
    let low = (index - high * lows) | 0;
    for (;;) {
      for (let pair = 0; pair < ROUND_PAIRS; pair++) {
        high = (high + hashOf(low, keys[2 * pair] as number)) & (highs - 1);
        low = (low + hashOf(high, keys[2 * pair + 1] as number)) & (lows - 1);
      }
      if (high * lows + low < this.count) return high * lows + low;
    }
  }
}
