import { SECTOR_SHIFT } from "../block-device";
import { FlatArray } from "../collections/flat-array";
import { PREFETCHED_PAGES, prefetch } from "../collections/prefetch";
import { RecordArray } from "../collections/record-array";
import { Ftl } from "../ftl/ftl";
import { Op } from "../op";
import { Request } from "./request";

/** Names the first pages of the requests that are about to come, so that their cache misses overlap. */
@final
export class Lookahead {
  private readonly pages: FlatArray<u32> = FlatArray.create<u32>(PREFETCHED_PAGES);

  constructor(private readonly ftl: Ftl) {}

  fetch(requests: RecordArray<Request>, first: u32, end: u32): void {
    const geometry = this.ftl.geometry;
    const pages = this.pages;
    const lastPage = geometry.logicalPages - 1;
    const readsUseMap = u32(this.ftl.readsUseMap());
    let count: u32 = 0;
    for (let index = first; index < end; index++) {
      pages[count] = min(geometry.pageOf(requests[index].offset >> SECTOR_SHIFT), lastPage);
      count += readsUseMap | u32(requests[index].op !== Op.Read);
    }
    prefetch(pages, count);
  }
}
