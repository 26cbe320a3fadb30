import { reserve } from "./arena";

/** The index that stands for "no page", "no block" or "no entry". */
export const NONE: u32 = u32.MAX_VALUE;

/**
 * A fixed array of numbers, all zero at first. The reference is the address of element 0, so an access
 * is one instruction. The checked build tests every index.
 */
@final
@unmanaged
export class FlatArray<T> {
  [key: number]: T;

  static create<T>(length: u32): FlatArray<T> {
    const start = reserve(u64(length) * u64(sizeof<T>()));
    store<u32>(start - 4, length);
    return changetype<FlatArray<T>>(start);
  }

  @inline get length(): u32 {
    return load<u32>(changetype<usize>(this) - 4);
  }

  @inline @operator("[]") get(index: u32): T {
    return load<T>(this.addressOf(index));
  }

  @inline @operator("[]=") set(index: u32, value: T): void {
    store<T>(this.addressOf(index), value);
  }

  @inline addressOf(index: u32): usize {
    if (CHECKED) assert(index < this.length, "index out of range");
    return changetype<usize>(this) + (usize(index) << alignof<T>());
  }

  fill(value: T): FlatArray<T> {
    for (let index: u32 = 0, end = this.length; index < end; index++) this[index] = value;
    return this;
  }

  /** For an array of u32: sets `count` elements, from `start` on, to `first`, `first` + 1 and so on. */
  fillAscending(start: u32, count: u32, first: u32): void {
    for (let at: u32 = 0; at < count; at++) this[start + at] = (first + at) as T;
  }

  /** Copies `count` elements of `source`, which may be this array. */
  copyFrom(to: u32, source: FlatArray<T>, from: u32, count: u32): void {
    if (count === 0) return;
    if (CHECKED) assert(to + count <= this.length && from + count <= source.length, "copy out of range");
    memory.copy(this.addressOf(to), source.addressOf(from), usize(count) << alignof<T>());
  }
}

/** One element of an array of numbers, held by reference. */
@final
@unmanaged
export class Cell {
  value: f64;

  @inline static of(array: FlatArray<f64>, index: u32): Cell {
    return changetype<Cell>(array.addressOf(index));
  }

  @inline indexIn(array: FlatArray<f64>): u32 {
    return u32((changetype<usize>(this) - changetype<usize>(array)) >> 3);
  }

  /** The cell this many elements further on. */
  @inline following(elements: u32): Cell {
    return changetype<Cell>(changetype<usize>(this) + (usize(elements) << 3));
  }

  @inline increment(): void {
    this.value += 1;
  }

  @inline add(amount: f64): void {
    this.value += amount;
  }
}
