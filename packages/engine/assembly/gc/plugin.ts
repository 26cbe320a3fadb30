import { FlatArray } from "../collections/flat-array";
import { Geometry } from "../nand/geometry";
import { createGc, gcChoose, gcOnClose, gcOnInvalidate, gcRemove } from "../runtime/plugins";
import { VictimPolicy } from "./victim-policy";

/** Leaves the choice of victim to a plugin. */
@final
export class GcPlugin extends VictimPolicy {
  private readonly hearsInvalidations: bool = createGc();
  /** By these the loader notices a plugin whose victims never free a page. */
  private readonly validPages: FlatArray<u32>;

  constructor(geometry: Geometry) {
    super();
    this.validPages = FlatArray.create<u32>(geometry.physicalBlocks);
  }

  onClose(block: u32, validPages: u32): void {
    this.validPages[block] = validPages;
    gcOnClose(block, validPages);
  }

  @inline onInvalidate(block: u32, validPages: u32): void {
    this.validPages[block] = validPages;
    if (this.hearsInvalidations) gcOnInvalidate(block, validPages);
  }

  remove(block: u32): void {
    gcRemove(block, this.validPages[block]);
  }

  choose(): u32 {
    return gcChoose();
  }
}
