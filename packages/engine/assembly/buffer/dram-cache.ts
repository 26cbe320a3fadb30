import { Cell } from "../collections/flat-array";
import { Payload } from "../collections/payload";
import { Ftl } from "../ftl/ftl";
import { Ghost } from "../ghost/ghost";
import { Layer } from "../layer";
import { Geometry } from "../nand/geometry";
import { counter } from "../runtime/counters";

/** The pages that a budget holds. A buffer never needs more than the device has. */
export function pagesWithin(budgetBytes: f64, geometry: Geometry): u32 {
  return u32(min<f64>(budgetBytes / geometry.pageBytes, geometry.logicalPages));
}

/** What the write buffers and the cache of pages share. */
export abstract class DramCache extends Layer {
  readonly geometry: Geometry;
  /** The pages evicted last, under an adaptive partition. */
  protected ghost: Ghost | null = null;
  /** Room for one page on its way from the FTL. */
  protected readonly flashPage: Payload;
  protected readonly readHits: Cell = counter("buffer.readHits");
  protected readonly readMisses: Cell = counter("buffer.readMisses");
  protected readonly writeHits: Cell = counter("buffer.writeHits");
  protected readonly writeMisses: Cell = counter("buffer.writeMisses");

  constructor(protected readonly ftl: Ftl) {
    super(ftl);
    this.geometry = ftl.geometry;
    this.flashPage = Payload.create(ftl.geometry.sectorsPerPage);
  }
}
