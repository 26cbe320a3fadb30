import { BlockDevice } from "../block-device";
import { Cell, NONE } from "../collections/flat-array";
import { BLANK, Payload, SectorMask } from "../collections/payload";
import { Cause } from "../nand/cause";
import { Geometry } from "../nand/geometry";
import { Nand } from "../nand/nand";
import { NOTHING, Ticket } from "../nand/ticket";
import { counter } from "../runtime/counters";
import { PageGroup } from "./page-group";
import { SortBuffer } from "./sort-buffer";

/**
 * What all FTLs share: cutting sectors into pages, and completing a partly written page from flash.
 * An FTL starts as the fill left it (see `Geometry.filledPages`).
 */
export abstract class Ftl extends BlockDevice {
  readonly geometry: Geometry;
  private readonly unwrittenReads: Cell = counter("ftl.unwrittenReads");
  private readonly readBuffer: Payload;
  private readonly programBuffer: Payload;
  /** The read that brought in the address that was located last, under a map that lies on flash. */
  protected lookup: Ticket = NOTHING;
  /** Under an FTL that holds writes back: those, which reads must see. */
  protected heldBack: SortBuffer | null = null;
  private readonly heldReads: Cell = counter("ftl.bufferReadHits");

  constructor(readonly nand: Nand) {
    super();
    this.geometry = nand.geometry;
    this.readBuffer = Payload.create(nand.geometry.sectorsPerPage);
    this.programBuffer = Payload.create(nand.geometry.sectorsPerPage);
  }

  /** The physical page to read, or NONE. `following` is the number of consecutive pages that the request reads next. */
  protected abstract locate(logicalPage: u32, following: u32): u32;

  /**
   * Writes the masked sectors of a page; `from` starts at the page's first sector. With an empty mask
   * this is padding: the page is rewritten as it is, if it holds data.
   */
  abstract writePage(logicalPage: u32, following: u32, sectors: SectorMask, from: Payload): void;

  abstract trimPage(logicalPage: u32): void;

  /** Writes a buffer's group. An FTL that maps blocks overrides this, to treat the group as one. */
  writeGroup(group: PageGroup): void {
    const firstPage = this.geometry.firstPageOf(group.logicalBlock);
    if (group.padded) {
      const last = this.geometry.pagesPerBlock - 1;
      for (let offset: u32 = 0, index: u32 = 0; offset <= last; offset++) {
        const isNew = index < group.count && group.offsets[index] === offset;
        this.writePage(
          firstPage + offset,
          last - offset,
          isNew ? group.sectors[index] : 0,
          group.payload(index),
        );
        index += u32(isNew);
      }
      return;
    }
    for (let index: u32 = 0, runEnd: u32 = 0; index < group.count; index++) {
      runEnd = max(runEnd, index);
      while (runEnd + 1 < group.count && group.offsets[runEnd + 1] === group.offsets[runEnd] + 1) runEnd++;
      this.writePage(
        firstPage + group.offsets[index],
        runEnd - index,
        group.sectors[index],
        group.payload(index),
      );
    }
  }

  /** Reads a page for the host, of which only some sectors may be wanted. One that holds no data costs nothing. */
  @inline readPage(logicalPage: u32, following: u32, wanted: SectorMask, into: Payload): void {
    if (this.heldBack === null) this.readFromFlash(logicalPage, following, wanted, into);
    else this.readPastHeld(this.heldBack as SortBuffer, logicalPage, following, wanted, into);
  }

  private readPastHeld(held: SortBuffer, page: u32, following: u32, wanted: SectorMask, into: Payload): void {
    const slot = held.find(page);
    if (slot !== NONE && (wanted & ~held.sectorsIn(slot)) === 0) this.heldReads.increment();
    else this.readFromFlash(page, following, wanted, into);
    if (slot !== NONE) into.overlay(held.dataIn(slot), held.sectorsIn(slot));
  }

  @inline private readFromFlash(logicalPage: u32, following: u32, wanted: SectorMask, into: Payload): void {
    const page = this.locate(logicalPage, following);
    if (page !== NONE) {
      this.nand.read(page, u32(popcnt(wanted)), Cause.Host, into, this.lookup);
    } else {
      this.unwrittenReads.increment();
      into.fill(BLANK, this.geometry.sectorsPerPage);
    }
  }

  /** Reads a page that a buffer needs for what it writes next, and returns whether the page holds data. */
  readForBuffer(logicalPage: u32, following: u32, cause: Cause, into: Payload): bool {
    const page = this.locate(logicalPage, following);
    if (page === NONE) return false;
    this.nand.holdProgramsFor(this.nand.read(page, this.geometry.sectorsPerPage, cause, into, this.lookup));
    return true;
  }

  /** This many of the pages just written were a buffer's copies of what the flash held already. */
  countAsPadding(pages: u32): void {
    this.nand.recountPrograms(pages, Cause.Host, Cause.Padding);
  }

  /** For the ageing: writes a page's first data again. */
  age(logicalPage: u32, data: Payload): void {
    this.write(this.geometry.firstSectorOf(logicalPage), this.geometry.sectorsPerPage, data);
  }

  /** Otherwise their pages are only counted. */
  readsUseMap(): bool {
    return true;
  }

  /** Programs the writes that it holds back. */
  drain(): void {}

  /** Makes all that has been written safe from a power cut. */
  persist(): void {}

  /** The padding model: a group of more pages than this costs less as a whole block. With a page map, none does. */
  paddingBreakEven(): f64 {
    return this.geometry.pagesPerBlock;
  }

  read(sector: u64, sectors: u32, into: Payload): void {
    const geometry = this.geometry;
    const lastPage = geometry.pageOf(sector + sectors - 1);
    let pageData = into.rewind(geometry.sectorInPage(sector));
    for (let page = geometry.pageOf(sector); page <= lastPage; page++) {
      const wanted = geometry.sectorsCovered(page, sector, sectors);
      this.readPage(page, lastPage - page, wanted, this.readBuffer);
      pageData.overlay(this.readBuffer, wanted);
      pageData = pageData.skip(geometry.sectorsPerPage);
    }
  }

  write(sector: u64, sectors: u32, from: Payload): void {
    const geometry = this.geometry;
    const lastPage = geometry.pageOf(sector + sectors - 1);
    let pageData = from.rewind(geometry.sectorInPage(sector));
    for (let page = geometry.pageOf(sector); page <= lastPage; page++) {
      this.writePage(page, lastPage - page, geometry.sectorsCovered(page, sector, sectors), pageData);
      pageData = pageData.skip(geometry.sectorsPerPage);
    }
  }

  trim(sector: u64, sectors: u32): void {
    const endPage = this.geometry.pageOf(sector + sectors);
    for (let page = this.geometry.pageOf(sector); page < endPage; page++) this.trimPage(page);
  }

  flush(): void {}

  idle(_forNs: f64): f64 {
    return Infinity;
  }

  heldBytes(): f64 {
    const held = this.heldBack;
    return held !== null ? f64(held.count) * this.geometry.pageBytes : 0;
  }

  /** Programs the masked sectors, and the rest of the page as `previous` (a physical page or NONE) holds it. */
  @inline protected programUpdate(target: u32, previous: u32, sectors: SectorMask, from: Payload): void {
    if (sectors === this.geometry.wholePage) this.nand.program(target, Cause.Host, from, this.lookup);
    else this.programCompleted(target, previous, sectors, from);
  }

  private programCompleted(target: u32, previous: u32, sectors: SectorMask, from: Payload): void {
    const page = this.programBuffer;
    let ready = this.lookup;
    if (previous === NONE) {
      page.fill(BLANK, this.geometry.sectorsPerPage);
    } else {
      const missing = this.geometry.sectorsPerPage - u32(popcnt(sectors));
      ready = this.nand.read(
        previous,
        missing,
        sectors === 0 ? Cause.Padding : Cause.PartialWrite,
        page,
        ready,
      );
    }
    page.overlay(from, sectors);
    this.nand.program(target, sectors === 0 ? Cause.Padding : Cause.Host, page, ready);
  }
}
