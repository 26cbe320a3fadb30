import { Cell, FlatArray } from "../collections/flat-array";
import { Geometry } from "../nand/geometry";
import { counter } from "../runtime/counters";
import { Settings } from "../runtime/settings";
import { PageHandles } from "./page-handles";
import { Placement } from "./placement";

/**
 * Flexible data placement (NVMe TP4146), with one reclaim group and a block for a reclaim unit. Each handle has a
 * stream for its writes. The streams for GC's survivors follow those: one for all handles if they are initially
 * isolated, and one for each if they are persistently isolated. The fill has handle 0.
 */
@final
export class Fdp extends Placement {
  private readonly handles: u32 = Settings.count("placement.handles");
  private readonly isPersistent: bool = Settings.is("placement.isolation", "persistent");
  private readonly named: PageHandles;
  private readonly invalidHandleWrites: Cell = counter("placement.invalidHandleWrites");
  private readonly otherHandlesPages: Cell = counter("placement.otherHandlesPages");

  constructor(geometry: Geometry) {
    const handles = Settings.count("placement.handles");
    super(Settings.is("placement.isolation", "persistent") ? 2 * handles : handles + 1, 1);
    const ranges = Settings.count("placement.ranges");
    const starts = FlatArray.create<u32>(ranges);
    for (let range: u32 = 0; range < ranges; range++)
      starts[range] = Settings.count(`placement.starts.${range}`);
    this.named = new PageHandles(ranges > 0 ? 0 : geometry.logicalPages);
    this.starts = starts;
    this.takesHandles = ranges === 0;
    this.takesVolumes = Settings.is("placement.handleBy", "volume");
  }

  onRequest(firstPage: u32, pages: u32, named: u32): void {
    let handle = this.takesVolumes ? named % this.handles : named;
    if (handle >= this.handles) {
      this.invalidHandleWrites.increment();
      handle = 0;
    }
    this.named.set(firstPage, pages, handle);
  }

  onWrite(page: u32, _oldStream: u32, _isPadding: bool): u32 {
    const handle: u32 = this.takesHandles ? this.named.of(page) : this.rangeOf(page);
    this.otherHandlesPages.add(f64(u32(handle > 0)));
    return handle;
  }

  onMove(_page: u32, fromStream: u32): u32 {
    return this.handles + (this.isPersistent ? fromStream % this.handles : 0);
  }
}
