import { Cell, FlatArray, NONE } from "../../collections/flat-array";
import { RecordArray } from "../../collections/record-array";
import { Geometry } from "../../nand/geometry";
import { createPlacement } from "../../placement/factory";
import { Placement } from "../../placement/placement";
import { counter } from "../../runtime/counters";
import { SlcCache } from "./slc-cache";

/** A stream's open block, and its figures since the measurement began. src/engine.ts reads the figures. */
@unmanaged
export class Stream {
  /** All the pages that it has taken, filler aside, and the room in its open block; and those moved into it. */
  pages: f64;
  pagesMoved: f64;
  victims: f64;
  victimValidPages: f64;
  block: u32;
  nextPage: u32;
  /** Equal to `nextPage` when the stream has no open block. */
  endPage: u32;
  /** See `PageStore.placeOf`. */
  place: u32;
}

/** The streams of a log: first the placement's, for data, and then any that the FTL keeps for its own pages. */
@final
export class Streams {
  readonly placement: Placement | null;
  readonly count: u32;
  readonly forData: u32;
  /** These two follow the `count`: one for the SLC cache, and one that is open only while wear levelling moves a block. */
  readonly forCache: u32;
  readonly forLeveling: u32;
  readonly fanOut: u32;
  readonly ofFill: u32;
  /** The streams below this have the placement name a stream for each page that leaves them. */
  readonly sorted: u32;
  readonly all: RecordArray<Stream>;
  cache: SlcCache | null = null;
  private readonly ofBlock: FlatArray<u16>;
  /** A clock for the victim policies that measure age in writes. */
  readonly writes: Cell = counter("ftl.placedWrites");

  constructor(
    private readonly geometry: Geometry,
    ftlsOwn: u32,
  ) {
    const placement = createPlacement(geometry);
    const forData = placement !== null ? placement.streams : 1;
    this.placement = placement;
    this.count = forData + ftlsOwn;
    this.forData = forData;
    this.forCache = forData + ftlsOwn;
    this.forLeveling = forData + ftlsOwn + 1;
    this.fanOut = placement !== null ? placement.fanOut : 1;
    this.sorted = placement !== null && (placement.fanOut > 1 || placement.seesEachMove) ? forData : 0;
    this.ofFill = placement !== null ? placement.fillStream : 0;
    this.all = RecordArray.create<Stream>(forData + ftlsOwn + 2);
    this.ofBlock = FlatArray.create<u16>(geometry.physicalBlocks);
  }

  @inline of(block: u32): u32 {
    return this.ofBlock[block];
  }

  @inline holdsData(block: u32): bool {
    return this.of(block) < this.forData;
  }

  @inline isOpen(stream: u32): bool {
    return this.all[stream].nextPage !== this.all[stream].endPage;
  }

  /** `previous` is the physical page that the write replaces, or NONE. */
  @inline forWrite(logicalPage: u32, previous: u32, isPadding: bool): u32 {
    this.writes.increment();
    const placement = this.placement;
    if (placement === null) return 0;
    const cache = this.cache;
    let oldStream = previous === NONE ? NONE : this.of(this.geometry.blockOf(previous));
    if (cache !== null && oldStream === this.forCache) oldStream = cache.streamAt(previous);
    return placement.onWrite(logicalPage, oldStream, isPadding);
  }

  /** The FTL's own pages stay in their stream. */
  @inline forMove(owner: u32, fromStream: u32): u32 {
    const placement = this.placement;
    return placement === null || fromStream >= this.forData
      ? fromStream
      : placement.onMove(owner, fromStream);
  }

  @inline onTrim(logicalPage: u32): void {
    const placement = this.placement;
    if (placement !== null) placement.onTrim(logicalPage);
  }

  /** The block is written through `stream`, and belongs to `owner`. */
  @inline open(stream: u32, block: u32, owner: u32, place: u32): void {
    const open = this.all[stream];
    open.pages += this.geometry.pagesPerBlock - (open.endPage - open.nextPage);
    open.block = block;
    open.place = place;
    open.nextPage = this.geometry.firstPageOf(place);
    open.endPage = open.nextPage + this.geometry.pagesPerBlock;
    this.ofBlock[block] = u16(owner);
    const placement = this.placement;
    if (placement !== null && owner < this.forData) placement.onOpen(block, owner);
  }

  /** Wear levelling's copies count for the stream that they stay in. */
  @inline countMoved(stream: u32, fromStream: u32, pages: u32): void {
    this.all[stream === this.forLeveling ? fromStream : stream].pagesMoved += pages;
    if (stream === this.forLeveling) this.all[fromStream].pages += pages;
  }

  @inline onVictim(block: u32, validPages: u32): void {
    const stream = this.of(block);
    this.all[stream].victims += 1;
    this.all[stream].victimValidPages += validPages;
    const placement = this.placement;
    if (placement !== null && stream < this.forData) placement.onVictim(block, stream, validPages);
  }

  startMeasuring(): void {
    const cache = this.cache;
    if (cache !== null) cache.startMeasuring();
    for (let index: u32 = 0; index < this.all.length; index++) {
      const stream = this.all[index];
      stream.pages = stream.endPage - stream.nextPage;
      stream.pagesMoved = 0;
      stream.victims = 0;
      stream.victimValidPages = 0;
    }
  }
}
