import { reserve } from "./arena";
import { FlatArray } from "./flat-array";
import { touch } from "./touch";

const LEAF_BITS: u32 = 4;
const LEAVES_A_CHUNK: u32 = 64;
const LEAF: u32 = 1 << LEAF_BITS;
export const SPARSE_CHUNK: u32 = LEAF * LEAVES_A_CHUNK;
/** The arena is for a few large arrays, so leaves are cut from slabs. */
const SLAB_BYTES: usize = 1 << 18;

/** One element of a sparse array of u32, held by reference. It never moves. */
@final
@unmanaged
export class Word {
  value: u32;
}

/**
 * A vast array of numbers, all zero at first, that takes memory a leaf at a time as it is written. Leaves are small,
 * so that scattered writes cost little, and are found through chunks, so that the root is small too.
 */
@final
export class SparseArray<T> {
  private readonly chunks: FlatArray<usize>;
  /** Stands in for each chunk and each leaf that is not there, so that a look-up has no branch. */
  private readonly zeros: usize = reserve(LEAVES_A_CHUNK * sizeof<usize>());
  private slabNext: usize = 0;
  private slabEnd: usize = 0;

  constructor(length: u64) {
    this.chunks = FlatArray.create<usize>(u32(length / SPARSE_CHUNK) + 1);
  }

  /** Whether anything but zero was ever stored in the chunk of this index. */
  @inline isChunkTouched(index: u64): bool {
    return this.chunks[u32(index / SPARSE_CHUNK)] !== 0;
  }

  @inline get(index: u64): T {
    return load<T>(this.elementIn(this.orZeros(this.leafOf(index)), index));
  }

  @inline set(index: u64, value: T): void {
    if (value !== 0 || this.leafOf(index) !== 0) store<T>(this.addressOf(index), value);
  }

  @inline wordAt(index: u64): Word {
    return changetype<Word>(this.addressOf(index));
  }

  /** Looks up the first `count` of `indices` a level at a time, so that their cache misses overlap. */
  getListed(indices: FlatArray<u32>, into: FlatArray<T>, count: u32): void {
    let loaded: usize = 0;
    for (let at: u32 = 0; at < count; at++) loaded += this.leafOf(indices[at]);
    touch(u32(loaded));
    for (let at: u32 = 0; at < count; at++) into[at] = this.get(indices[at]);
  }

  @inline private addressOf(index: u64): usize {
    const leaf = this.leafOf(index);
    return this.elementIn(leaf !== 0 ? leaf : this.addLeaf(index), index);
  }

  @inline private elementIn(leaf: usize, index: u64): usize {
    return leaf + (u32(index) % LEAF) * sizeof<T>();
  }

  @inline private linkIn(chunk: usize, index: u64): usize {
    return chunk + ((u32(index) % SPARSE_CHUNK) >> LEAF_BITS) * sizeof<usize>();
  }

  @inline private leafOf(index: u64): usize {
    return load<usize>(this.linkIn(this.orZeros(this.chunks[u32(index / SPARSE_CHUNK)]), index));
  }

  @inline private orZeros(address: usize): usize {
    return select<usize>(address, this.zeros, address !== 0);
  }

  private addLeaf(index: u64): usize {
    const number = u32(index / SPARSE_CHUNK);
    if (this.chunks[number] === 0) this.chunks[number] = this.take(LEAVES_A_CHUNK * sizeof<usize>());
    const leaf = this.take(LEAF * sizeof<T>());
    // Were fresh memory read first, the system would map it twice: as shared zeros, and then as a page of its own.
    store<T>(leaf, 0);
    store<usize>(this.linkIn(this.chunks[number], index), leaf);
    return leaf;
  }

  private take(bytes: usize): usize {
    if (this.slabEnd - this.slabNext < bytes) {
      this.slabNext = reserve(SLAB_BYTES);
      this.slabEnd = this.slabNext + SLAB_BYTES;
    }
    this.slabNext += bytes;
    return this.slabNext - bytes;
  }
}
