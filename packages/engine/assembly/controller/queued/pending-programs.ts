import { BitSet } from "../../collections/bit-set";
import { FlatArray } from "../../collections/flat-array";
import { FlashArray } from "../../nand/flash-array";
import { Geometry } from "../../nand/geometry";
import { Wear } from "../../nand/wear";

/** The programs that have been begun and have not ended. */
@final
export class PendingPrograms {
  private readonly geometry: Geometry;
  private readonly wear: Wear;
  private readonly programs: BitSet;
  /** Few blocks have any, and at full size only these counts fit the processor's caches. */
  private readonly ofBlock: FlatArray<u32>;

  constructor(flash: FlashArray) {
    const geometry = flash.geometry;
    this.geometry = geometry;
    this.wear = flash.wear;
    this.programs = BitSet.create(geometry.programOf(geometry.physicalPages));
    this.ofBlock = FlatArray.create<u32>(geometry.physicalBlocks);
  }

  @inline has(page: u32): bool {
    return this.ofBlock[this.geometry.blockOf(page)] > 0 && this.programs.has(this.geometry.programOf(page));
  }

  /** So many programs of one block, from that of this page on. */
  @inline add(page: u32, count: u32): void {
    this.ofBlock[this.geometry.blockOf(page)] += count;
    this.mark(page, count, true);
  }

  /** Under overload, a block may have been erased and begun again before a program's turn came. */
  @inline remove(page: u32, count: u32, generation: u32): void {
    const block = this.geometry.blockOf(page);
    this.ofBlock[block] -= count;
    if (generation === this.wear.lifetime[block]) this.mark(page, count, false);
  }

  @inline private mark(page: u32, count: u32, isPending: bool): void {
    const first = this.geometry.programOf(page);
    if (count > 1) this.programs.setRange(first, count, isPending);
    else if (isPending) this.programs.add(first);
    else this.programs.remove(first);
  }
}
