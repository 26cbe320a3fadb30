const WORD = 32;
const FULL = -1;

/** Which of so many blocks have been used. Each level has a bit for every word of the one below, set when that is full. */
export class RandomMap {
  private readonly levels: Int32Array[] = [];

  constructor(private readonly blocks: number) {
    for (let bits = blocks; this.levels.length === 0 || bits > 1; bits = Math.ceil(bits / WORD)) {
      const level = new Int32Array(Math.ceil(bits / WORD));
      if (bits % WORD > 0) level[level.length - 1] = FULL << (bits % WORD);
      this.levels.push(level);
    }
  }

  get isFull(): boolean {
    return this.levels.at(-1)?.[0] === FULL;
  }

  /** The first free block from this one on, going round at the end. The map must not be full. */
  nextFree(block: number): number {
    return this.find(0, block) ?? (this.find(0, 0) as number);
  }

  /** Uses up to `most` blocks from `first` on, as far as they are free, and returns how many. */
  take(first: number, most: number): number {
    let block = first;
    while (block < Math.min(first + most, this.blocks) && this.set(0, block)) block++;
    return block - first;
  }

  private find(level: number, from: number): number | undefined {
    const words = this.levels[level];
    let word: number | undefined = Math.floor(from / WORD);
    if (words === undefined || word >= words.length) return undefined;
    let free = ~(words[word] as number) & (FULL << (from % WORD));
    if (free === 0) {
      word = this.find(level + 1, word + 1);
      if (word === undefined) return undefined;
      free = ~(words[word] as number);
    }
    return word * WORD + 31 - Math.clz32(free & -free);
  }

  /** Returns false if the bit was set already. */
  private set(level: number, bit: number): boolean {
    const words = this.levels[level] as Int32Array;
    const word = Math.floor(bit / WORD);
    const before = words[word] as number;
    words[word] = before | (1 << (bit % WORD));
    if (words[word] === before) return false;
    if (words[word] === FULL && level + 1 < this.levels.length) this.set(level + 1, word);
    return true;
  }
}
