import { FlatArray, NONE } from "./flat-array";

/** Up to `capacity` numbers, in the order in which they came. */
@final
export class RingQueue {
  private readonly items: FlatArray<u32>;
  private first: u32 = 0;
  private count: u32 = 0;

  constructor(capacity: u32) {
    this.items = FlatArray.create<u32>(capacity);
  }

  /** NONE if it is empty. */
  @inline get front(): u32 {
    return this.count > 0 ? this.items[this.first] : NONE;
  }

  @inline push(item: u32): void {
    this.items[this.wrap(this.first + this.count++)] = item;
  }

  @inline pop(): void {
    this.first = this.wrap(this.first + 1);
    this.count--;
  }

  @inline private wrap(index: u32): u32 {
    return index >= this.items.length ? index - this.items.length : index;
  }
}
