import { Cell, FlatArray } from "../collections/flat-array";
import { RecordArray } from "../collections/record-array";
import { DieController } from "../controller/controller";
import { counter } from "../runtime/counters";
import { Cause } from "./cause";
import { CauseCounters } from "./cause-counters";
import { FlashArray } from "./flash-array";
import { Geometry } from "./geometry";
import { NOTHING, Ticket } from "./ticket";
import { Timings } from "./timings";

const SENSINGS_REMEMBERED: u32 = 256;

/** A read of the flash pages that lie side by side in a die's planes. */
@unmanaged
class Sensing {
  read: Ticket;
  after: Ticket;
  /** It can be shared only while this is the packer's `round`. */
  round: u64;
  row: u32;
  /** A bit for each plane whose page has been counted. */
  planes: u32;
}

/**
 * Turns the FTL's reads and writes of mapping units into the flash's operations, for a controller to time.
 * Units are packed into programs, and the units that one request reads of a flash page share one sensing.
 */
@final
export class Packer {
  /** The reads that the request's later programs must wait for. */
  private hold: Ticket = NOTHING;
  private round: u64 = 1;
  private readonly sensings: RecordArray<Sensing> = RecordArray.create<Sensing>(SENSINGS_REMEMBERED);
  /** The reads of a batch of copies, and for each the index after its pages. */
  private readonly tickets: FlatArray<Ticket>;
  private readonly runEnds: FlatArray<u32>;
  private readonly unitsFromDram: Cell = counter("controller.cachedReads");
  /** The dies' time for reads and erases; and for each page that is written, that of its whole program. */
  private readonly busyNs: Cell = counter("flash.busyNs");
  private readonly programsNs: Cell = counter("flash.programsNs");
  private readonly geometry: Geometry;
  private readonly timings: Timings;

  /** `reads` counts flash pages. */
  constructor(
    flash: FlashArray,
    private readonly controller: DieController,
    private readonly reads: CauseCounters,
  ) {
    this.geometry = flash.geometry;
    this.timings = flash.timings;
    this.runEnds = FlatArray.create<u32>(flash.geometry.pagesPerBlock);
    this.tickets = FlatArray.create<Ticket>(flash.geometry.pagesPerBlock);
  }

  /** The dies' time so far. */
  get workNs(): f64 {
    return this.busyNs.value + this.programsNs.value / this.geometry.unitsPerProgram;
  }

  @inline startRequest(): void {
    this.hold = NOTHING;
    this.round++;
  }

  @inline read(page: u32, sectors: u32, cause: Cause, after: Ticket, isCopy: bool): Ticket {
    if (this.geometry.isPacked || this.controller.hasWriteCache) {
      return this.readShared(page, sectors, cause, after, isCopy);
    }
    this.reads.of(cause).increment();
    this.busyNs.add(this.timings.senseNs(page) + this.timings.transferNs(this.geometry.sectorsPerPage));
    return this.controller.read(page, sectors, after, isCopy);
  }

  /** `source` is the page that this one is a copy of, or NONE. */
  @inline write(page: u32, after: Ticket, source: u32): void {
    const controller = this.controller;
    this.programsNs.add(this.timings.cellProgramNs(page) + this.timings.programTransferNs);
    controller.stage(page, this.hold === NOTHING ? after : controller.both(this.hold, after), source);
    if (this.geometry.endsProgram(page)) controller.program(page);
  }

  /** All the reads go first. Taken one by one, each would queue behind the program before it, and the dies take turns. */
  copy(sources: FlatArray<u32>, targets: FlatArray<u32>, count: u32, cause: Cause): void {
    if (this.controller.copyTogether(sources, targets, count, this.hold)) {
      this.reads.of(cause).add(count);
      this.busyNs.add(count * this.timings.pageReadNs);
      this.programsNs.add(count * this.timings.pageProgramNs);
      return;
    }
    const geometry = this.geometry;
    const tickets = this.tickets;
    const inRuns = geometry.isPacked && this.controller.takesRuns;
    let runs: u32 = 0;
    for (let index: u32 = 0; index < count; runs++) {
      tickets[runs] = this.read(sources[index], geometry.sectorsPerPage, cause, NOTHING, true);
      index = inRuns ? this.readRestOfRow(sources, index, count, tickets[runs], cause) : index + 1;
      this.runEnds[runs] = index;
    }
    for (let run: u32 = 0, index: u32 = 0; index < count; run += u32(index === this.runEnds[run])) {
      const first = targets[index];
      const most = inRuns ? min(this.runEnds[run] - index, geometry.roomInProgram(first + 1) + 1) : 1;
      // Pages that go to several streams lie apart.
      const pages = targets[index + most - 1] === first + most - 1 ? most : 1;
      if (pages > 1) this.stageCopies(sources, index, first, pages - 1);
      index += pages;
      this.write(first + pages - 1, tickets[run], sources[index - 1]);
    }
  }

  /** Adds the pages that follow one in its row to its read, and returns the index after them. */
  @inline private readRestOfRow(
    sources: FlatArray<u32>,
    index: u32,
    count: u32,
    read: Ticket,
    cause: Cause,
  ): u32 {
    const geometry = this.geometry;
    const page = sources[index];
    const rowPages = geometry.planes * geometry.unitsPerFlashPage;
    const rowStart = geometry.rowOf(geometry.flashPageOf(page)) * rowPages;
    let end = index + 1;
    let planes: u32 = 0;
    for (; end < count && sources[end] - rowStart < rowPages; end++)
      planes |= 1 << geometry.flashPageOf(sources[end] - rowStart);
    const pages = end - index - 1;
    if (pages === 0) return end;
    if (read === NOTHING) {
      this.unitsFromDram.add(pages);
      return end;
    }
    const sensing = this.sensings[(2 * geometry.rowOf(geometry.flashPageOf(page)) + 1) % SENSINGS_REMEMBERED];
    this.controller.extend(read, page, pages * geometry.sectorsPerPage);
    this.reads.of(cause).add(popcnt(planes & ~sensing.planes));
    sensing.planes |= planes;
    this.busyNs.add(this.timings.sectorTransferNs * (pages * geometry.sectorsPerPage));
    return end;
  }

  /** Copies join a program, and leave room in it. */
  @inline private stageCopies(sources: FlatArray<u32>, index: u32, first: u32, pages: u32): void {
    this.programsNs.add(pages * (this.timings.cellProgramNs(first) + this.timings.programTransferNs));
    this.controller.noteCopies(sources, index, first, pages);
  }

  erase(block: u32): void {
    this.round++;
    this.busyNs.add(this.geometry.dies * this.timings.eraseNs);
    this.controller.erase(block);
  }

  holdProgramsFor(read: Ticket): void {
    this.hold = this.controller.both(this.hold, read);
  }

  private readShared(page: u32, sectors: u32, cause: Cause, after: Ticket, isCopy: bool): Ticket {
    const controller = this.controller;
    if (controller.holdsInDram(page, isCopy)) {
      this.unitsFromDram.increment();
      return after;
    }
    const flashPage = this.geometry.flashPageOf(page);
    const row = this.geometry.rowOf(flashPage);
    const plane = u32(1) << (flashPage - row * this.geometry.planes);
    // GC's reads wait their turn and the host's do not, so the two never share.
    const key = 2 * row + u32(isCopy);
    const sensing = this.sensings[key % SENSINGS_REMEMBERED];
    const isKnown = sensing.round === this.round && sensing.row === key && sensing.after === after;
    let read = isKnown ? controller.extend(sensing.read, page, sectors) : NOTHING;
    if (read === NOTHING) {
      read = controller.read(page, sectors, after, isCopy);
      sensing.after = after;
      sensing.round = this.round;
      sensing.row = key;
      sensing.planes = 0;
      this.busyNs.add(this.timings.senseNs(page));
    }
    sensing.read = read;
    this.reads.of(cause).add(u32((sensing.planes & plane) === 0));
    sensing.planes |= plane;
    this.busyNs.add(
      this.timings.sectorTransferNs * (this.geometry.isPacked ? sectors : this.geometry.sectorsPerPage),
    );
    return read;
  }
}
