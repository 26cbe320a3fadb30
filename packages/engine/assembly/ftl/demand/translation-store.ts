import { Cell, FlatArray, NONE } from "../../collections/flat-array";
import { IdentityMap } from "../../collections/identity-map";
import { Payload } from "../../collections/payload";
import { Cause } from "../../nand/cause";
import { Nand } from "../../nand/nand";
import { Ticket } from "../../nand/ticket";
import { counter } from "../../runtime/counters";
import { failVerification } from "../../runtime/loader";
import { NO_SECTOR } from "../../verify/tokens";
import { OwnerStore } from "../log/owner-store";
import { Streams } from "../log/streams";
import { TwoPoolVictims } from "./two-pool-victims";

/** The translation reads and writes that one kind of work causes. */
@final
export class Phase {
  readonly reads: Cell;
  readonly writes: Cell;

  constructor(name: string) {
    this.reads = counter(`ftl.${name}Reads`);
    this.writes = counter(`ftl.${name}Writes`);
  }
}

/**
 * The translation pages on flash, in blocks of their own, and the directory that finds them (Zhou et al.,
 * section 4.1). A page that maps nothing yet is not on flash, and costs no read. Nothing here collects garbage.
 */
@final
export class TranslationStore {
  /** Holds the data blocks too. */
  readonly flash: OwnerStore;
  private readonly directory: IdentityMap;
  /** For each translation page, the read that last brought it in. */
  private readonly lastReads: FlatArray<Ticket>;
  private readonly stream: u32;
  private readonly sources: FlatArray<u32>;
  private readonly buffer: Payload;

  constructor(
    private readonly nand: Nand,
    entriesPerPage: u32,
  ) {
    const geometry = nand.geometry;
    const pageCount = (geometry.logicalPages + entriesPerPage - 1) / entriesPerPage;
    const streams = new Streams(geometry, 1);
    const victims = new TwoPoolVictims(geometry, streams);
    const flash = new OwnerStore(nand, streams, victims);
    victims.store = flash;
    this.flash = flash;
    this.directory = new IdentityMap(pageCount, 0);
    this.lastReads = FlatArray.create<Ticket>(pageCount);
    this.stream = streams.forData;
    this.sources = FlatArray.create<u32>(geometry.pagesPerBlock);
    this.buffer = Payload.create(geometry.sectorsPerPage);
    for (let page: u32 = 0; page * entriesPerPage < geometry.filledPages; page++) {
      nand.preload(this.reallocate(page), this.contentsOf(page));
    }
  }

  /** Whether the page is on flash. */
  @inline has(page: u32): bool {
    return this.directory.get(page) !== NONE;
  }

  /** What needs an entry of this page waits for this read. */
  @inline lastReadOf(page: u32): Ticket {
    return this.lastReads[page];
  }

  /** Returns whether the page is on flash, and so had to be read. */
  @inline read(page: u32, phase: Phase): bool {
    const location = this.directory.get(page);
    if (location === NONE) return false;
    phase.reads.increment();
    this.lastReads[page] = this.nand.read(
      location,
      this.nand.geometry.sectorsPerPage,
      Cause.Translation,
      this.buffer,
    );
    if (CHECKED && this.buffer.token(0) !== NO_SECTOR + page) {
      failVerification(`translation page ${page} is not where the directory says`);
    }
    return true;
  }

  /** Writes a page that is whole in DRAM: it is cached, or has just been read. */
  @inline write(page: u32, phase: Phase): void {
    phase.writes.increment();
    this.nand.program(this.reallocate(page), Cause.Translation, this.contentsOf(page), this.lastReads[page]);
  }

  /** Reads and rewrites each of the listed pages, which are on flash. Several dies work on them at once. */
  updateAll(pages: FlatArray<u32>, count: u32, phase: Phase): void {
    phase.reads.add(count);
    phase.writes.add(count);
    const flash = this.flash;
    const sources = this.sources;
    const targets = flash.movedTargets;
    flash.appendAll(this.stream, pages, count);
    this.directory.getListed(pages, sources, count);
    this.directory.setListed(pages, targets, count);
    for (let index: u32 = 0; index < count; index++) flash.invalidate(sources[index]);
    this.nand.copy(sources, targets, count, Cause.Translation);
  }

  /** Points the directory at the translation pages that GC has just moved. */
  adopt(moved: u32): void {
    this.directory.setListed(this.flash.movedOwners, this.flash.movedTargets, moved);
  }

  /** Gives a page its next place on flash. */
  @inline private reallocate(page: u32): u32 {
    const previous = this.directory.get(page);
    const target = this.flash.append(this.stream, page);
    this.directory.set(page, target);
    if (previous !== NONE) this.flash.invalidate(previous);
    return target;
  }

  /** In the checked build a translation page holds its own number. */
  @inline private contentsOf(page: u32): Payload {
    this.buffer.fill(NO_SECTOR + page, this.nand.geometry.sectorsPerPage);
    return this.buffer;
  }
}
