import { BitSet } from "../collections/bit-set";
import { Cell, FlatArray, NONE } from "../collections/flat-array";
import { IdentityMap } from "../collections/identity-map";
import { Payload } from "../collections/payload";
import { Controller, DieController } from "../controller/controller";
import { SerialController } from "../controller/serial";
import { counter } from "../runtime/counters";
import { Settings } from "../runtime/settings";
import { FlashContents } from "../verify/flash-contents";
import { Cause, isGc } from "./cause";
import { CauseCounters } from "./cause-counters";
import { FlashArray } from "./flash-array";
import { Geometry } from "./geometry";
import { Packer } from "./packer";
import { NOTHING, Ticket } from "./ticket";
import { Timings } from "./timings";

/** Finds the physical page that holds a logical page's data, or NONE. */
export interface Locator {
  locate(logicalPage: u32): u32;
}

/**
 * The flash array, as the policies see it. It counts their operations and hands them to the controller, and
 * in the checked build it holds the data and enforces the rules.
 *
 * Where operations follow one another, the time is a sum and it does not matter which pages they are on.
 * There is no `packer` then, and the fast build takes a batch of copies in one step.
 */
@final
export class Nand extends FlashArray {
  /** Times the flash until `attach`, and after it too if `isSerial`. */
  readonly serial: SerialController;
  readonly isSerial: bool;
  /** Whether data in a program that is not yet full would survive a loss of power. */
  hasWriteCache: bool = false;

  private packer: Packer | null = null;
  private readonly reads: CauseCounters = CauseCounters.create("flash.readsByCause.");
  private readonly programs: CauseCounters = CauseCounters.create("flash.programsByCause.");
  private readonly erases: CauseCounters = CauseCounters.create("flash.erasesByCause.");
  /** The dies' time for GC, merges and levelling. */
  private readonly gcNs: Cell = counter("flash.gcNs");
  private readonly checkedContents: FlashContents | null;
  /** For a batch of copies. */
  private readonly sources: FlatArray<u32>;
  private readonly targets: FlatArray<u32>;

  constructor(geometry: Geometry) {
    const timings = new Timings(geometry);
    super(geometry, timings);
    this.serial = new SerialController(timings);
    const isInOrder = Settings.is("controller.type", "in-order") && !Settings.is("link.type", "nvme");
    this.isSerial = isInOrder && geometry.dies === 1 && !geometry.isPacked && timings.areAlike;
    this.checkedContents = CHECKED ? new FlashContents(geometry) : null;
    this.sources = FlatArray.create<u32>(geometry.pagesPerBlock);
    this.targets = FlatArray.create<u32>(geometry.pagesPerBlock);
  }

  /** From now on this controller times the flash. What came before took no time. */
  attach(controller: Controller): void {
    this.serial.doneNs = 0;
    this.serial.watch = controller === this.serial ? this.watch : null;
    this.hasWriteCache = controller.hasWriteCache;
    this.packer =
      controller === this.serial ? null : new Packer(this, controller as DieController, this.reads);
  }

  @inline startRequest(): void {
    const packer = this.packer;
    if (packer !== null) packer.startRequest();
  }

  /** Reads a page, of which `sectors` are wanted, once the read `after` has ended. */
  @inline read(page: u32, sectors: u32, cause: Cause, into: Payload, after: Ticket = NOTHING): Ticket {
    if (CHECKED) this.contents.read(page, into);
    if (this.packer !== null) return this.readPacked(page, sectors, cause, after);
    this.countReads(1, cause);
    return NOTHING;
  }

  @inline program(page: u32, cause: Cause, from: Payload, after: Ticket = NOTHING): void {
    if (CHECKED) this.contents.program(page, from);
    this.programs.of(cause).increment();
    if (this.packer !== null) this.programPacked(page, cause, after);
    else this.serial.program(1, cause);
  }

  /** Completes the program that `page` would join with filler, and returns how many pages that takes. */
  fill(page: u32): u32 {
    const pages = this.geometry.roomInProgram(page);
    this.programs.of(Cause.Padding).add(pages);
    this.noteCause(Cause.Padding);
    const packer = this.packer;
    if (packer !== null)
      for (let index: u32 = 0; index < pages; index++) packer.write(page + index, NOTHING, NONE);
    return pages;
  }

  /** Makes all that the request programs from here on wait for this read. */
  holdProgramsFor(read: Ticket): void {
    const packer = this.packer;
    if (packer !== null) packer.holdProgramsFor(read);
  }

  /** Gives programs another cause, for a layer that knows better than the FTL why they were made. */
  @inline recountPrograms(count: u32, from: Cause, to: Cause): void {
    this.programs.of(from).add(-f64(count));
    this.programs.of(to).add(count);
  }

  /** The blocks that the fill would have written are erased. */
  forgetFill(): void {
    for (let block: u32 = 0; CHECKED && block < this.geometry.filledBlocks; block++)
      this.contents.erase(block);
  }

  /** Gives a page its data from before the run, at no cost. */
  preload(page: u32, from: Payload): void {
    if (CHECKED) this.contents.program(page, from);
  }

  /** The pages of this one's block up to it hold data that has no name, which the checked build does not follow. */
  @inline passOver(page: u32): void {
    if (CHECKED) this.contents.passOver(page);
  }

  /** The next read, if it is of this page, is of such data: what the fill gave this logical page. */
  @inline standIn(page: u32, logicalPage: u32): void {
    if (CHECKED) this.contents.standIn(page, logicalPage);
  }

  /** Copies the first `count` of `sources` to the same places of `targets`. A zero in `names` marks such data. */
  @inline copy(
    sources: FlatArray<u32>,
    targets: FlatArray<u32>,
    count: u32,
    cause: Cause,
    names: FlatArray<u32> | null = null,
  ): void {
    for (let index: u32 = 0; CHECKED && index < count; index++) {
      if (names !== null && names[index] === 0) this.contents.passOver(targets[index]);
      else this.contents.copy(sources[index], targets[index]);
    }
    if (this.onlyCounts) this.countCopies(count, cause);
    else this.copyEach(sources, targets, count, cause);
  }

  /** Copies the `count` pages of a range that are not `stale`, in order, to `targets`. */
  @inline copyValid(
    stale: BitSet,
    first: u32,
    pages: u32,
    targets: FlatArray<u32>,
    count: u32,
    cause: Cause,
  ): void {
    if (!this.onlyCounts) stale.listRange(first, pages, false, this.sources);
    this.copy(this.sources, targets, count, cause);
  }

  /** Copies the logical pages of a range that are not `holes`, each to its own place from `firstTarget` on. */
  @inline copyLocated(
    map: Locator,
    holes: BitSet,
    first: u32,
    pages: u32,
    firstTarget: u32,
    cause: Cause,
  ): void {
    if (pages === 0) return;
    const count = pages - holes.countRange(first, pages);
    if (!this.onlyCounts) holes.listRange(first, pages, false, this.targets);
    for (let index: u32 = 0; !this.onlyCounts && index < count; index++) {
      this.sources[index] = map.locate(this.targets[index]);
      this.targets[index] += firstTarget - first;
    }
    this.copy(this.sources, this.targets, count, cause);
  }

  /** Reads a range's pages that are not `holes`, each to its own place in `into`, and returns their number. Later programs wait for them. */
  @inline readRange(holes: BitSet, first: u32, pages: u32, cause: Cause, into: Payload): u32 {
    const sectors = this.geometry.sectorsPerPage;
    const count = pages - holes.countRange(first, pages);
    if (this.onlyCounts) this.countReads(count, cause);
    for (let index: u32 = 0; !this.onlyCounts && index < pages; index++) {
      if (holes.has(first + index)) continue;
      this.holdProgramsFor(this.read(first + index, sectors, cause, into.skip(index * sectors)));
    }
    return count;
  }

  /** Reads where a map has consecutive logical pages, each to its own place in `into`. */
  @inline readMapped(map: IdentityMap, first: u32, count: u32, cause: Cause, into: Payload): void {
    const sectors = this.geometry.sectorsPerPage;
    if (this.onlyCounts) this.countReads(count, cause);
    else
      for (let at: u32 = 0; at < count; at++)
        this.read(map.get(first + at), sectors, cause, into.skip(at * sectors));
  }

  /** Programs consecutive pages, each from its own place in `from`. */
  @inline programRun(first: u32, count: u32, cause: Cause, from: Payload): void {
    const sectors = this.geometry.sectorsPerPage;
    if (this.onlyCounts) this.countPrograms(count, cause);
    else for (let at: u32 = 0; at < count; at++) this.program(first + at, cause, from.skip(at * sectors));
  }

  /** Programs the next `count` pages that are not `holes`, each from its own place in `from`. */
  @inline programRange(holes: BitSet, first: u32, count: u32, cause: Cause, from: Payload): void {
    if (this.onlyCounts) this.countPrograms(count, cause);
    for (let index: u32 = 0, left = count; !this.onlyCounts && left > 0; index++) {
      if (holes.has(first + index)) continue;
      this.program(first + index, cause, from.skip(index * this.geometry.sectorsPerPage));
      left--;
    }
  }

  /** The erase waits for every operation before it, and so for the copies out of its block. */
  @inline erase(block: u32, cause: Cause): void {
    if (CHECKED) this.contents.erase(block);
    const packer = this.packer;
    this.noteCause(cause);
    this.gcNs.add(this.geometry.dies * this.timings.eraseNs);
    if (packer !== null) packer.erase(block);
    else this.serial.erase(cause);
    this.erases.of(cause).add(this.geometry.flashBlocksPerBlock);
    this.wear.recordErase(block);
  }

  /** Whether it makes no difference which pages the operations are on. */
  @inline get onlyCounts(): bool {
    return !CHECKED && this.packer === null;
  }

  /** For the cohort store. */
  @inline countCopies(count: u32, cause: Cause): void {
    this.countReads(count, cause);
    this.countPrograms(count, cause);
    if (isGc(cause)) this.gcNs.add(f64(count) * (this.timings.pageReadNs + this.timings.pageProgramNs));
  }

  @inline private countPrograms(count: u32, cause: Cause): void {
    this.programs.of(cause).add(count);
    this.serial.program(count, cause);
  }

  @inline private countReads(count: u32, cause: Cause): void {
    this.reads.of(cause).add(count);
    this.serial.read(count, cause);
  }

  private copyEach(sources: FlatArray<u32>, targets: FlatArray<u32>, count: u32, cause: Cause): void {
    const packer = this.packer;
    if (packer === null) {
      this.countCopies(count, cause);
      return;
    }
    this.programs.of(cause).add(count);
    const beforeNs = packer.workNs;
    this.noteCause(cause);
    packer.copy(sources, targets, count, cause);
    if (isGc(cause)) this.gcNs.add(packer.workNs - beforeNs);
  }

  private readPacked(page: u32, sectors: u32, cause: Cause, after: Ticket): Ticket {
    this.noteCause(cause);
    return (this.packer as Packer).read(page, sectors, cause, after, false);
  }

  private programPacked(page: u32, cause: Cause, after: Ticket): void {
    this.noteCause(cause);
    (this.packer as Packer).write(page, after, NONE);
  }

  @inline private noteCause(cause: Cause): void {
    const watch = this.watch;
    if (watch !== null) watch.cause = cause;
  }

  private get contents(): FlashContents {
    return this.checkedContents as FlashContents;
  }
}
