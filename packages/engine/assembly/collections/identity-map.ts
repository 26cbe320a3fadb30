import { BitSet } from "./bit-set";
import { FlatArray, NONE } from "./flat-array";
import { packLanes } from "./pack-lanes";
import { touch } from "./touch";

/**
 * A map between page or block numbers that starts as the identity below `mapped`, and as NONE from there
 * on. It stores each value XOR its first one, so a device filled in order is all zeros: it starts at
 * once, and takes memory only where the trace changes it.
 */
@final
@unmanaged
export class IdentityMap {
  constructor(length: u32, mapped: u32) {
    const changes = changetype<usize>(FlatArray.create<u32>(length));
    store<u32>(changes - 8, mapped);
    // biome-ignore lint/correctness/noConstructorReturn: the map is its array, which saves a load each access
    return changetype<IdentityMap>(changes);
  }

  @inline get(index: u32): u32 {
    return this.changes[index] ^ firstValue(index, this.mapped);
  }

  @inline set(index: u32, value: u32): void {
    this.changes[index] = value ^ firstValue(index, this.mapped);
  }

  /** Looks up the first `count` of `indices`. `into` may be the same array. */
  getListed(indices: FlatArray<u32>, into: FlatArray<u32>, count: u32): void {
    const mapped = this.mapped;
    for (let at: u32 = 0; at < count; at++)
      into[at] = this.changes[indices[at]] ^ firstValue(indices[at], mapped);
  }

  /**
   * Lists, in order, the values of the indices of a range that are not in `skipped`, and returns how many
   * there are. `into` must have room for the whole range.
   */
  getUnless(skipped: BitSet, first: u32, count: u32, into: FlatArray<u32>): u32 {
    if (CHECKED || ((first | count) & 3) !== 0 || first + count > this.mapped) {
      const listed = skipped.listRange(first, count, false, into);
      this.getListed(into, into, listed);
      return listed;
    }
    let listed: u32 = 0;
    for (let index = first, end = first + count; index < end; index += 4) {
      const kept = skipped.fourFrom(index) ^ 15;
      const values = v128.xor(v128.load(this.changes.addressOf(index)), ascendingFrom(index));
      v128.store(into.addressOf(listed), packLanes(values, kept));
      listed += popcnt(kept);
    }
    return listed;
  }

  /** Gives each of the first `count` of `indices` the value at the same place of `values`. */
  setListed(indices: FlatArray<u32>, values: FlatArray<u32>, count: u32): void {
    if (CHECKED || count < 4) {
      for (let at: u32 = 0; at < count; at++) this.set(indices[at], values[at]);
      return;
    }
    const mapped = this.mapped;
    // Four are loaded before any is stored: a load may have to wait for the address of each earlier store.
    for (let next: u32 = 0; next < count; next += 4) {
      const at = min(next, count - 4);
      const four = v128.load(indices.addressOf(at));
      const changes = v128.xor(v128.load(values.addressOf(at)), firstValues(four, mapped));
      this.changes[i32x4.extract_lane(four, 0)] = i32x4.extract_lane(changes, 0);
      this.changes[i32x4.extract_lane(four, 1)] = i32x4.extract_lane(changes, 1);
      this.changes[i32x4.extract_lane(four, 2)] = i32x4.extract_lane(changes, 2);
      this.changes[i32x4.extract_lane(four, 3)] = i32x4.extract_lane(changes, 3);
    }
  }

  /** Gives `count` consecutive indices the values from `values[start]` on, and lists them in `indices` likewise. */
  setRun(first: u32, values: FlatArray<u32>, indices: FlatArray<u32>, start: u32, count: u32): void {
    if (CHECKED || count < 4 || first + count > this.mapped) {
      for (let at: u32 = 0; at < count; at++) {
        this.set(first + at, values[start + at]);
        indices[start + at] = first + at;
      }
      return;
    }
    // The last four may overlap those before them, so that the loop has one end to mispredict.
    for (let next: u32 = 0; next < count; next += 4) {
      const at = min(next, count - 4);
      const four = ascendingFrom(first + at);
      v128.store(this.changes.addressOf(first + at), v128.xor(v128.load(values.addressOf(start + at)), four));
      v128.store(indices.addressOf(start + at), four);
    }
  }

  /** Touches the first `count` of `indices`. */
  @inline touchListed(indices: FlatArray<u32>, count: u32): void {
    let loaded: u32 = 0;
    for (let at: u32 = 0; at < count; at++) loaded ^= this.changes[indices[at]];
    touch(loaded);
  }

  /** Touches each cache line of `count` consecutive indices. */
  @inline touchRun(first: u32, count: u32): void {
    let loaded = this.changes[first + count - 1];
    for (let index = first; index < first + count; index += 16) loaded ^= this.changes[index];
    touch(loaded);
  }

  @inline private get changes(): FlatArray<u32> {
    return changetype<FlatArray<u32>>(this);
  }

  @inline private get mapped(): u32 {
    return load<u32>(changetype<usize>(this) - 8);
  }
}

function firstValue(index: u32, mapped: u32): u32 {
  return select<u32>(index, NONE, index < mapped);
}

function firstValues(indices: v128, mapped: u32): v128 {
  return v128.or(indices, i32x4.ge_u(indices, i32x4.splat(mapped)));
}

function ascendingFrom(first: u32): v128 {
  return i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
}
