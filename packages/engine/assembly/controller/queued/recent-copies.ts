import { NONE } from "../../collections/flat-array";
import { RecordArray } from "../../collections/record-array";
import { Ticket } from "../../nand/ticket";

@unmanaged
export class Copy {
  /** No erase of the source starts before this join ends. NOTHING if the source cannot be read yet. */
  epoch: Ticket;
  /** The target plus one. */
  mark: u32;
  source: u32;
}

/** Where the pages that were programmed last were copied from. It forgets a page when another needs its place. */
@final
export class RecentCopies {
  private readonly copies: RecordArray<Copy>;
  private readonly mask: u32;

  constructor(pages: u32) {
    const size = u32(1) << (32 - clz<u32>(pages - 1));
    this.copies = RecordArray.create<Copy>(size);
    this.mask = size - 1;
  }

  /** `source` is NONE for a page that is no copy. */
  @inline record(target: u32, source: u32, epoch: Ticket): void {
    const copy = this.copies[target & this.mask];
    if (source === NONE) {
      if (copy.mark === target + 1) copy.mark = 0;
      return;
    }
    copy.epoch = epoch;
    copy.mark = target + 1;
    copy.source = source;
  }

  @inline find(target: u32): Copy | null {
    const copy = this.copies[target & this.mask];
    return copy.mark === target + 1 ? copy : null;
  }
}
