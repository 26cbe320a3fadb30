import { BitSet } from "../../collections/bit-set";
import { FlatArray, NONE } from "../../collections/flat-array";
import { IdentityMap } from "../../collections/identity-map";
import { PairSorter } from "../../collections/pair-sorter";
import { VictimPolicy } from "../../gc/victim-policy";
import { Cause } from "../../nand/cause";
import { Nand } from "../../nand/nand";
import { Placement } from "../../placement/placement";
import { PageStore } from "./page-store";
import { prefetchStore } from "./store-prefetch";
import { Streams } from "./streams";

/** The store that knows whose each physical page is, and whether it is valid. It serves every FTL and placement. */
@final
export class OwnerStore extends PageStore {
  /** With one, `move` writes data pages in the order of their owners. */
  sorter: PairSorter | null = null;
  /** What a page's spare area would hold: the logical page, or whatever the FTL names. */
  readonly owners: IdentityMap;
  readonly stalePages: BitSet;
  /** For each stream, during `scatter`. */
  private readonly uncounted: FlatArray<u32>;

  constructor(nand: Nand, streams: Streams, victims: VictimPolicy) {
    super(nand, streams, victims);
    this.owners = new IdentityMap(nand.geometry.physicalPages, nand.geometry.physicalPages);
    this.stalePages = BitSet.create(nand.geometry.physicalPages);
    this.uncounted = FlatArray.create<u32>(streams.forData);
    prefetchStore(this, this.owners, this.stalePages);
    this.adoptFill();
  }

  @inline append(stream: u32, owner: u32): u32 {
    const page = this.takePage(stream, owner);
    this.owners.set(page, owner);
    return page;
  }

  protected onAppendRun(first: u32, firstOwner: u32, count: u32): void {
    for (let index: u32 = 0; index < count; index++) this.owners.set(first + index, firstOwner + index);
  }

  protected onAppendListed(first: u32, owners: FlatArray<u32>, start: u32, count: u32): void {
    this.owners.setRun(first, owners, this.movedTargets, start, count);
  }

  protected onInvalidate(address: u32): void {
    if (CHECKED) assert(!this.stalePages.has(address), "a page was invalidated twice");
    this.stalePages.add(address);
  }

  holds(page: u32, _owner: u32): bool {
    return !this.stalePages.has(page);
  }

  sortMoved(sources: FlatArray<u32>, count: u32): void {
    const sorter = this.sorter;
    if (sorter === null) return;
    sorter.values.copyFrom(0, sources, 0, count);
    sorter.sort(this.movedOwners, count);
    sources.copyFrom(0, sorter.values, 0, count);
  }

  clear(block: u32): void {
    this.states[block].validPages = 0;
    this.stalePages.setRange(this.geometry.firstPageOf(block), this.geometry.pagesPerBlock, false);
  }

  move(first: u32, pages: u32, fromStream: u32, into: u32, cause: Cause): u32 {
    const streams = this.streams;
    const stale = this.stalePages;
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
    this.countMoved(count, cause);
    if (sorter !== null) this.nand.copy(sorter.values, this.movedTargets, count, cause);
    else this.nand.copyValid(stale, first, pages, this.movedTargets, count, cause);
    return count;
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
}
