import type { Random } from "../generators/random.js";

const ROUNDS = 4;

/** A random order of the numbers below `count` that takes no memory: a Feistel network, walked until it lands in range. */
export class Permutation {
  private readonly keys: Int32Array;
  /** The network works on pairs of numbers below this. */
  private readonly side: number;

  constructor(
    private readonly count: number,
    random: Random,
  ) {
    this.keys = Int32Array.from({ length: ROUNDS }, () => random.below(2 ** 32));
    this.side = Math.ceil(Math.sqrt(count));
  }

  at(index: number): number {
    const { keys, side } = this;
    let high = Math.floor(index / side) | 0;
    let low = (index - high * side) | 0;
    for (;;) {
      for (let round = 0; round < ROUNDS; round++) {
        let hash = Math.imul(low ^ (keys[round] as number), 0x9e3779b1);
        hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
        const sum = (high + ((hash >>> 0) * side) / 2 ** 32) | 0;
        high = low;
        low = sum < side ? sum : sum - side;
      }
      if (high * side + low < this.count) return high * side + low;
    }
  }
}
