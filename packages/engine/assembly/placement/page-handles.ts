import { SparseArray } from "../collections/sparse-array";

/** The handle of each page's latest write, which a cache may hold back for long. */
@final
export class PageHandles {
  private readonly handles: SparseArray<u8>;
  /** Until a write names a handle, the table is all zeros and is left untouched. */
  private isInUse: bool = false;

  constructor(logicalPages: u32) {
    this.handles = new SparseArray<u8>(logicalPages);
  }

  @inline set(firstPage: u32, pages: u32, handle: u32): void {
    if (handle !== 0) this.isInUse = true;
    if (!this.isInUse) return;
    for (let page = firstPage; page < firstPage + pages; page++) this.handles.set(page, u8(handle));
  }

  @inline of(page: u32): u32 {
    return this.isInUse ? this.handles.get(page) : 0;
  }
}
