import { firstBytes, firstWord } from "./digits";

const MAX_WORD_BYTES: usize = 32;
/** An entry is a word's key, its meaning and then the word, padded with zeros. */
const ENTRY_BYTES: usize = 48;
const MEANING: usize = 8;
const WORD: usize = 16;
/** A key's last byte is the word's length plus one, so a word of up to seven bytes is all in its key. */
const KEY_BYTES: usize = 7;

/** How many words a table keeps: the codes or devices of a file, or the volumes of a cloud. */
export const FEW_WORDS: u32 = 512;
export const MANY_WORDS: u32 = 4096;

export const UNKNOWN: i32 = i32.MIN_VALUE;

/**
 * The words of a column that the scanner was taught, byte for byte, each with its meaning. So the scanner
 * needs no rules for operation codes or volume names: the plain parser reads each new word once.
 */
@final
export class WordTable {
  private readonly entries: usize;
  private readonly slotMask: u32;

  constructor(private room: u32) {
    this.entries = heap.alloc(2 * room * ENTRY_BYTES);
    this.slotMask = 2 * room - 1;
  }

  /** Most words are short, and in the first entry that is tried. */
  @inline find(start: usize, end: usize): i32 {
    const length = end - start;
    if (length <= KEY_BYTES) {
      const key = keyOf(firstWord(start, length), length);
      const entry = this.entryAt(slotOf(key));
      if (load<u64>(entry) === key) return load<i32>(entry, MEANING);
    }
    if (length > MAX_WORD_BYTES) return UNKNOWN;
    const entry = this.entryFor(start, length);
    return load<u64>(entry) === 0 ? UNKNOWN : load<i32>(entry, MEANING);
  }

  /** A word that is too long, or one too many, is not kept: its lines go on to the plain parser. */
  teach(start: usize, end: usize, meaning: i32): void {
    const length = end - start;
    if (length > MAX_WORD_BYTES) return;
    const entry = this.entryFor(start, length);
    if (load<u64>(entry) === 0) {
      if (this.room === 0) return;
      this.room--;
    }
    store<u64>(entry, keyOfAny(start, length));
    store<i32>(entry, meaning, MEANING);
    memory.copy(entry + WORD, start, length);
  }

  @inline private entryAt(slot: u32): usize {
    return this.entries + usize(slot & this.slotMask) * ENTRY_BYTES;
  }

  /** The word's entry, or the empty one in which it belongs. */
  @inline private entryFor(start: usize, length: usize): usize {
    const key = keyOfAny(start, length);
    let slot = slotOf(key);
    while (true) {
      const entry = this.entryAt(slot++);
      const stored = load<u64>(entry);
      if (stored === key ? holds(entry + WORD, start, length) : stored === 0) return entry;
    }
  }
}

function keyOf(bytes: u64, length: usize): u64 {
  return bytes | (u64(length + 1) << 56);
}

/** A longer word's key mixes its first bytes with its last. */
function keyOfAny(start: usize, length: usize): u64 {
  if (length <= KEY_BYTES) return keyOf(firstWord(start, length), length);
  const mixed = load<u64>(start) + rotl<u64>(load<u64>(start + length - 8), 29);
  return keyOf((mixed ^ (mixed << 8)) >> 8, length);
}

function slotOf(key: u64): u32 {
  return u32((key * 0x9e3779b97f4a7c15) >> 51);
}

function holds(word: usize, start: usize, length: usize): bool {
  const headLength = min<usize>(length, 16);
  const head = v128.xor(v128.load(word), firstBytes(start, headLength));
  const tail = v128.xor(v128.load(word, 16), firstBytes(start + 16, length - headLength));
  return !v128.any_true(v128.or(head, tail));
}
