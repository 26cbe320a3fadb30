import { Cell, NONE } from "../../collections/flat-array";
import { Payload } from "../../collections/payload";
import { Cause } from "../../nand/cause";
import { Ticket } from "../../nand/ticket";
import { counter } from "../../runtime/counters";
import { failVerification } from "../../runtime/loader";
import { OwnerStore } from "../log/owner-store";
import { LearnedMap } from "./learned-map";
import { Line } from "./segment";

/**
 * Finds a page through its group's segments. A flash page's spare area names the owners of its neighbours within the
 * error bound, so a wrong prediction costs one more read. Those neighbours end with the block: a prediction that
 * falls outside it costs another, of the right block's nearest page.
 */
@final
export class Predictor {
  /** The read that the data's own must wait for. The caller sets it before `locate`, which may add reads. */
  ready: Ticket = 0;

  private readonly wrongPage: Payload;
  private readonly mispredictions: Cell = counter("ftl.mispredictions");
  private readonly extraReads: Cell = counter("ftl.mispredictionReads");

  constructor(
    private readonly flash: OwnerStore,
    private readonly map: LearnedMap,
  ) {
    this.wrongPage = Payload.create(flash.geometry.sectorsPerPage);
  }

  /** The physical page, or NONE. What the cache holds of the group maps the page. */
  @inline locate(logicalPage: u32): u32 {
    // Without an error bound every segment is exact, which the checked build proves.
    if (!CHECKED && this.map.table.errorBound === 0) return this.map.addresses.get(logicalPage);
    const page = this.follow(logicalPage);
    if (CHECKED && page !== this.map.addresses.get(logicalPage)) {
      failVerification(`the segments do not lead to logical page ${logicalPage}`);
    }
    return page;
  }

  private follow(logicalPage: u32): u32 {
    const table = this.map.table;
    const offset = table.offsetOf(logicalPage);
    const segment = table.groups[table.indexOf(logicalPage)].find(offset);
    if (segment === null) return NONE;
    if (!segment.hasLine) return segment.pageOf(offset);
    const line = segment.line;
    const predicted = line.predict(offset);
    const last = min(predicted + i32(table.errorBound), i32(line.pages) - 1);
    for (let place = max(predicted - i32(table.errorBound), 0); place <= last; place++) {
      if (this.flash.owners.get(line.firstPage + place) !== logicalPage) continue;
      if (place !== predicted) this.readAround(line, i64(line.firstPage) + predicted, line.firstPage + place);
      return line.firstPage + place;
    }
    return NONE;
  }

  /** The reads that come before the right one. The mapping units of one flash page come with one read. */
  private readAround(line: Line, predicted: i64, page: u32): void {
    const geometry = this.flash.geometry;
    const blockStart = geometry.firstPageOf(geometry.blockOf(page));
    const inBlock = u32(max<i64>(blockStart, min<i64>(predicted, blockStart + geometry.pagesPerBlock - 1)));
    // A page outside the segment's own may be erased, so the nearest of those is timed in its place.
    const timed = max(line.firstPage, min(inBlock, line.firstPage + line.pages - 1));
    this.mispredictions.increment();
    if (predicted !== inBlock) this.read(timed);
    if (geometry.flashPageOf(inBlock) !== geometry.flashPageOf(page)) this.read(timed);
  }

  private read(page: u32): void {
    const sectors = this.flash.geometry.sectorsPerPage;
    this.extraReads.increment();
    this.ready = this.flash.nand.read(page, sectors, Cause.Translation, this.wrongPage, this.ready);
  }
}
