import { FlatArray } from "../collections/flat-array";

/**
 * Gives each page that is written or moved a stream. Each stream fills blocks of its own, so pages that are
 * expected to die together can lie together.
 */
export abstract class Placement {
  /** The stream that the blocks of the fill belong to. */
  fillStream: u32 = 0;
  /** For `device.age = "steady"`: the capacities of uniform writes that it takes to sort data laid at random. */
  capacitiesToSettle: f64 = 0;
  /** Whether `onRequest` is to be called. */
  takesHandles: bool = false;
  /** Whether it is then given the number of the request's volume in place of a handle. */
  takesVolumes: bool = false;
  /** Whether `onMoves` is called even with a `fanOut` of 1. */
  seesEachMove: bool = false;

  /** Where a page's stream follows from its address: the first page of each stream's range, in rising order. */
  starts: FlatArray<u32> = FlatArray.create<u32>(0);

  /**
   * `fanOut` is the most streams that one victim's pages can go to. At 1, they all go where `onMove` sends the
   * first. The catalog's entry must state the same two numbers, as the spare space follows from them.
   */
  constructor(
    readonly streams: u32,
    readonly fanOut: u32,
  ) {}

  /**
   * The stream of a page that reaches the FTL. `oldStream` is that of the block that holds it now, or NONE.
   * Padding is a page that a buffer rewrites although the host has not.
   */
  abstract onWrite(page: u32, oldStream: u32, isPadding: bool): u32;

  /** The stream of a page that GC moves. Wear levelling leaves a page in its stream. */
  abstract onMove(page: u32, fromStream: u32): u32;

  /** The same for the first `count` of `pages`, which all leave one block. */
  onMoves(pages: FlatArray<u32>, count: u32, fromStream: u32, into: FlatArray<u32>): void {
    for (let index: u32 = 0; index < count; index++) into[index] = this.onMove(pages[index], fromStream);
  }

  /** The host writes these pages with this handle. They may reach the FTL much later, out of a cache. */
  onRequest(_firstPage: u32, _pages: u32, _handle: u32): void {}

  /** The steady start has laid these pages in a block, `age` writes ago. GC goes through all blocks in `turnover`. */
  onLaid(_block: u32, _stream: u32, _pages: FlatArray<u32>, _count: u32, _age: f64, _turnover: f64): void {}

  rangeOf(page: u32): u32 {
    let range: u32 = 0;
    for (let end = this.starts.length; end - range > 1; ) {
      const middle = (range + end) / 2;
      if (page >= this.starts[middle]) range = middle;
      else end = middle;
    }
    return range;
  }

  /** A page that held data is trimmed. */
  onTrim(_page: u32): void {}

  onOpen(_block: u32, _stream: u32): void {}

  /** GC has chosen a victim, and is about to move its pages. */
  onVictim(_block: u32, _stream: u32, _validPages: u32): void {}
}
