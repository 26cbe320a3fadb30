import { FlatArray } from "../../collections/flat-array";
import { Geometry } from "../../nand/geometry";

/** The pages that hold data which the trace has not yet written. A block has only a count of them. */
export abstract class UnnamedPages {
  readonly counts: FlatArray<u32>;

  constructor(protected readonly geometry: Geometry) {
    this.counts = FlatArray.create<u32>(geometry.physicalBlocks);
  }

  /** Where such a logical page lies. The block is one that has such pages, and the offset only decides the timing. */
  abstract locate(logicalPage: u32): u32;

  /** Such a page is written or trimmed. Returns the block that it leaves, or NONE for one that has no number yet. */
  abstract remove(logicalPage: u32): u32;

  abstract move(source: u32, target: u32, pages: u32): void;

  /** A block that has none left is erased. */
  clear(_block: u32): void {}
}
