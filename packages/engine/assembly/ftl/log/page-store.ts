import { Cell, FlatArray, NONE } from "../../collections/flat-array";
import { IdentityMap } from "../../collections/identity-map";
import { PairSorter } from "../../collections/pair-sorter";
import { keepPrefetchedByAddress } from "../../collections/prefetch";
import { VictimPolicy } from "../../gc/victim-policy";
import { Cause } from "../../nand/cause";
import { Geometry } from "../../nand/geometry";
import { Nand, willOnlyCount } from "../../nand/nand";
import { Placement } from "../../placement/placement";
import { counter } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { BlockAllocator } from "../../wear/block-allocator";
import { createBlockAllocator } from "../../wear/factory";
import { Cohorts } from "./cohorts";
import { PageValidity } from "./page-validity";
import { StorePrefetch } from "./store-prefetch";
import { Stream, Streams } from "./streams";

/**
 * Flash as a log, for the FTLs that place each page: it appends to the streams' open blocks, and knows whose
 * each page is and whether it is valid. It never collects garbage: `Collector` does.
 */
@final
export class PageStore {
  /** After `move`: whose each moved page is, and where it now lies. */
  readonly movedOwners: FlatArray<u32>;
  readonly movedTargets: FlatArray<u32>;
  readonly allocator: BlockAllocator;
  readonly validity: PageValidity;
  readonly geometry: Geometry;
  /** With one, `move` writes data pages in the order of their owners. */
  sorter: PairSorter | null = null;

  /** What a page's spare area would hold: the logical page, or whatever the FTL names. */
  private readonly owners: IdentityMap;
  /** With these, the store keeps no owners. */
  private readonly cohorts: Cohorts | null;
  private readonly movedByGc: Cell = counter("gc.movedPages");
  /** For each stream, during `scatter`. */
  private readonly uncounted: FlatArray<u32>;

  constructor(
    readonly nand: Nand,
    readonly streams: Streams,
    victims: VictimPolicy,
  ) {
    const geometry = nand.geometry;
    const owners = new IdentityMap(geometry.physicalPages, geometry.physicalPages);
    // A device that starts in steady state has no fill: `SteadyStart` lays its data.
    const filledBlocks: u32 = Settings.is("device.age", "steady") ? 0 : geometry.filledBlocks;
    const movesWholeBlocks = streams.count === 1 && streams.placement === null;
    const cohorts = movesWholeBlocks && willOnlyCount(geometry) ? new Cohorts(geometry) : null;
    this.geometry = geometry;
    this.cohorts = cohorts;
    this.movedOwners = FlatArray.create<u32>(geometry.pagesPerBlock);
    this.movedTargets = FlatArray.create<u32>(geometry.pagesPerBlock);
    this.uncounted = FlatArray.create<u32>(streams.forData);
    this.allocator = createBlockAllocator(nand, filledBlocks, streams.count);
    this.validity = new PageValidity(geometry, victims, cohorts);
    this.owners = owners;
    keepPrefetchedByAddress(new StorePrefetch(nand, streams, this.validity, owners, cohorts === null));
    if (filledBlocks === 0) nand.forgetFill();
    for (let block: u32 = 0; block < filledBlocks; block++) {
      streams.open(streams.ofFill, block, streams.ofFill, block);
      this.advance(streams.all[streams.ofFill], geometry.filledPagesOf(block));
    }
  }

  /** Returns the stream's next page, now valid, for the caller to program. */
  @inline append(stream: u32, owner: u32): u32 {
    const open = this.streams.all[stream];
    if (open.nextPage === open.endPage) this.open(stream);
    const page = open.nextPage;
    if (this.cohorts === null) this.owners.set(page, owner);
    this.advance(open, 1);
    return page;
  }

  /** `append` for consecutive owners, who leave room in the stream's open block. Returns the first one's page. */
  @inline appendRun(stream: u32, firstOwner: u32, count: u32): u32 {
    const open = this.streams.all[stream];
    const first = open.nextPage;
    if (this.cohorts === null)
      for (let index: u32 = 0; index < count; index++) this.owners.set(first + index, firstOwner + index);
    this.validity.addValid(open.addressed, count);
    open.nextPage = first + count;
    return first;
  }

  /** `append` for each of the first `count` of `owners`. Fills `movedTargets`. */
  @inline appendAll(stream: u32, owners: FlatArray<u32>, count: u32): void {
    const open = this.streams.all[stream];
    for (let done: u32 = 0; done < count; ) {
      if (!this.streams.isOpen(stream)) this.open(stream);
      const run = min(count - done, open.endPage - open.nextPage);
      if (this.cohorts === null) this.owners.setRun(open.nextPage, owners, this.movedTargets, done, run);
      else this.movedTargets.fillAscending(done, run, open.nextPage);
      this.advance(open, run);
      done += run;
    }
  }

  @inline ownerOf(page: u32): u32 {
    return this.owners.get(page);
  }

  /** A logical page that lay at this address is trimmed. */
  @inline trim(logicalPage: u32, address: u32): void {
    this.invalidate(address);
    this.streams.onTrim(logicalPage);
  }

  @inline invalidate(page: u32): void {
    this.validity.invalidate(page);
  }

  /**
   * Copies the valid pages of a range within one block. Lists those that have a new address, and returns their
   * number. Where `into` is NONE, the placement names their streams.
   */
  @inline move(first: u32, pages: u32, fromStream: u32, into: u32, cause: Cause): u32 {
    if (this.cohorts !== null) {
      this.moveCohort(this.geometry.blockOf(first), into === NONE ? 0 : into, cause);
      return 0;
    }
    const streams = this.streams;
    const stale = this.validity.stalePages;
    const owners = this.movedOwners;
    const count = this.owners.getUnless(stale, first, pages, owners);
    if (count === 0) return 0;
    const sorter = fromStream < streams.forData ? this.sorter : null;
    if (sorter !== null) sorter.sort(owners, stale.listRange(first, pages, false, sorter.values));
    if (fromStream >= streams.sorted || into !== NONE) {
      const stream = into !== NONE ? into : streams.forMove(owners[0], fromStream);
      streams.countMoved(stream, fromStream, count);
      this.appendAll(stream, owners, count);
    } else {
      this.sort(count, fromStream);
    }
    if (cause === Cause.Gc) this.movedByGc.add(count);
    if (sorter !== null) this.nand.copy(sorter.values, this.movedTargets, count, cause);
    else this.nand.copyValid(stale, first, pages, this.movedTargets, count, cause);
    return count;
  }

  /** Completes every program that is partly full with filler, so that all that was written is on flash. */
  seal(): void {
    for (let stream: u32 = 0; stream < this.streams.count; stream++) this.sealStream(stream);
  }

  sealStream(stream: u32): void {
    this.skip(stream, this.nand.fill(this.streams.all[stream].nextPage));
  }

  /** Leaves the rest of the stream's open block unwritten. */
  closeEarly(stream: u32): void {
    this.sealStream(stream);
    this.skip(stream, this.streams.all[stream].endPage - this.streams.all[stream].nextPage);
  }

  open(stream: u32): void {
    this.openBlock(stream, this.allocator.take(stream), stream);
  }

  /** The block is written through `stream`, and belongs to `owner`. */
  openBlock(stream: u32, block: u32, owner: u32): void {
    const cohorts = this.cohorts;
    this.streams.open(stream, block, owner, cohorts === null ? block : cohorts.cohortOf(block));
  }

  /** Gives up pages, which count as stale. */
  private skip(stream: u32, pages: u32): void {
    if (pages === 0) return;
    const first = this.streams.all[stream].nextPage;
    this.advance(this.streams.all[stream], pages);
    this.streams.all[stream].pages -= pages;
    for (let page = first; page < first + pages; page++) this.invalidate(page);
  }

  @inline private moveCohort(block: u32, stream: u32, cause: Cause): void {
    const cohorts = this.cohorts as Cohorts;
    const open = this.streams.all[stream];
    const count = this.validity.validPagesOf(block);
    cohorts.move(block, open.block);
    open.addressed = cohorts.cohortOf(open.block);
    open.nextPage = this.geometry.firstPageOf(open.addressed) + count;
    open.endPage = this.geometry.firstPageOf(open.addressed + 1);
    this.streams.countMoved(stream, 0, count);
    this.advance(open, 0);
    if (cause === Cause.Gc) this.movedByGc.add(count);
    this.nand.countCopies(count, cause);
  }

  private sort(count: u32, fromStream: u32): void {
    const streams = this.streams;
    // Each page's target is its stream at first, and then its place in that stream.
    const targets = this.movedTargets;
    (streams.placement as Placement).onMoves(this.movedOwners, count, fromStream, targets);
    const firstStream = targets[0];
    let alike: u32 = 1;
    while (alike < count && targets[alike] === firstStream) alike++;
    streams.all[firstStream].pagesMoved += alike;
    this.appendAll(firstStream, this.movedOwners, alike);
    if (alike < count) this.scatter(alike, count);
  }

  /** `append` for moved pages of mixed streams. It counts a stream's pages only when its block fills, and at the end. */
  private scatter(first: u32, end: u32): void {
    const all = this.streams.all;
    const owners = this.owners;
    const moved = this.movedOwners;
    const targets = this.movedTargets;
    const uncounted = this.uncounted;
    for (let index = first; index < end; index++) {
      const stream = targets[index];
      const open = all[stream];
      if (open.nextPage === open.endPage) this.open(stream);
      const page = open.nextPage + uncounted[stream];
      uncounted[stream] += 1;
      owners.set(page, moved[index]);
      targets[index] = page;
      if (page + 1 === open.endPage) this.countScattered(stream);
    }
    for (let stream: u32 = 0; stream < uncounted.length; stream++) {
      if (uncounted[stream] > 0) this.countScattered(stream);
    }
  }

  private countScattered(stream: u32): void {
    this.streams.all[stream].pagesMoved += this.uncounted[stream];
    this.advance(this.streams.all[stream], this.uncounted[stream]);
    this.uncounted[stream] = 0;
  }

  @inline private advance(open: Stream, pages: u32): void {
    this.validity.addValid(open.addressed, pages);
    open.nextPage += pages;
    if (open.nextPage === open.endPage) this.close(open.block);
  }

  private close(block: u32): void {
    this.validity.close(block);
    this.allocator.onSettle(block);
  }
}
