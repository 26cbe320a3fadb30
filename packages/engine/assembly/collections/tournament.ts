import { FlatArray } from "./flat-array";

const RANK_BITS: u64 = 6;
export const LAST_RANK: u32 = 63;
/** 2^56, which in nanoseconds is over two years. */
const EXACT_TIMES: f64 = 72057594037927936;

/**
 * Finds the least of the keys, from 0 up, that the items 0 to `items` - 1 have; an item may have none. A
 * change replays the matches on one path to the root. That takes no branch on a key, so where keys change
 * all the time it is faster than a heap.
 */
@final
export class Tournament {
  /** For each match, the winner's key as inverted bits: the greatest wins, and zero is no key. */
  private readonly scores: FlatArray<u64>;
  private readonly winners: FlatArray<u32>;

  constructor(private readonly items: u32) {
    this.scores = FlatArray.create<u64>(2 * items);
    this.winners = FlatArray.create<u32>(2 * items);
  }

  /** The item with the least key. At least one must have a key. */
  @inline get least(): u32 {
    return this.winners[1];
  }

  @inline get isEmpty(): bool {
    return this.scores[1] === 0;
  }

  @inline set(item: u32, key: f64): void {
    this.replay(item, ~reinterpret<u64>(key));
  }

  /** In place of `set`, for keys that are times. Of equal times, which are whole numbers, the lowest `rank` wins. It is at most `LAST_RANK`. */
  @inline setTime(item: u32, time: f64, rank: u32): void {
    // Past the exact range a time's bits still keep the order.
    const key = time < EXACT_TIMES ? (u64(i64(time)) << RANK_BITS) | rank : reinterpret<u64>(time);
    this.replay(item, ~key);
  }

  @inline remove(item: u32): void {
    if (this.scores[this.items + item] !== 0) this.replay(item, 0);
  }

  private replay(item: u32, itemScore: u64): void {
    const scores = this.scores;
    const winners = this.winners;
    let score = itemScore;
    let winner = item;
    for (let match = this.items + item; match > 1; match >>= 1) {
      const rivalScore = scores[match ^ 1];
      const rival = winners[match ^ 1];
      scores[match] = score;
      winners[match] = winner;
      winner = select<u32>(rival, winner, rivalScore > score);
      score = select<u64>(rivalScore, score, rivalScore > score);
    }
    scores[1] = score;
    winners[1] = winner;
  }
}
