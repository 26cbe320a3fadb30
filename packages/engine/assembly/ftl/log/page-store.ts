import { Cell, FlatArray } from "../../collections/flat-array";
import { RecordArray } from "../../collections/record-array";
import { Greedy } from "../../gc/greedy";
import { VictimPolicy } from "../../gc/victim-policy";
import { Cause } from "../../nand/cause";
import { Geometry } from "../../nand/geometry";
import { Nand } from "../../nand/nand";
import { counter } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { BlockAllocator } from "../../wear/block-allocator";
import { createBlockAllocator } from "../../wear/factory";
import { SlcCache } from "./slc-cache";
import { Stream, Streams } from "./streams";

@unmanaged
export class BlockState {
  validPages: u32;
  /** Null unless it is a candidate for GC. */
  policy: VictimPolicy | null;
}

/**
 * Flash as a log, for the FTLs that place each page. It appends to the streams' open blocks, counts each block's
 * valid pages, and keeps the victim policy informed. It never collects garbage: `Collector` does. A subclass decides
 * what to know of single pages, and so how to move them.
 */
export abstract class PageStore {
  /** After `move`: whose each moved page is, and where it now lies. */
  readonly movedOwners: FlatArray<u32>;
  readonly movedTargets: FlatArray<u32>;
  readonly allocator: BlockAllocator;
  readonly geometry: Geometry;
  /** In a model for a larger device's steady start, by place: the order in which the blocks were closed. */
  readonly closedAt: FlatArray<u32>;
  private closings: u32 = 0;
  /** A device that starts in steady state has no fill: `SteadyStart` lays its data. */
  private readonly filledBlocks: u32;
  private readonly movedByGc: Cell = counter("gc.movedPages");

  constructor(
    readonly nand: Nand,
    readonly streams: Streams,
    protected victims: VictimPolicy,
    /** By place. */
    readonly states: RecordArray<BlockState> = RecordArray.create<BlockState>(nand.geometry.physicalBlocks),
    startsWithFreeBlocks: bool = true,
  ) {
    const geometry = nand.geometry;
    const filledBlocks: u32 = Settings.is("device.age", "steady") ? 0 : geometry.filledBlocks;
    this.geometry = geometry;
    this.filledBlocks = filledBlocks;
    this.movedOwners = FlatArray.create<u32>(geometry.pagesPerBlock);
    this.movedTargets = FlatArray.create<u32>(geometry.pagesPerBlock);
    const allocator = createBlockAllocator(
      nand,
      startsWithFreeBlocks ? filledBlocks : geometry.physicalBlocks,
      streams.count + u32(geometry.hasSlcCache),
    );
    this.allocator = allocator;
    if (geometry.hasSlcCache) streams.cache = new SlcCache(nand, allocator, streams.forCache);
    this.closedAt = FlatArray.create<u32>(Settings.flag("steady.isModel") ? geometry.physicalBlocks : 0);
  }

  /** `appendRun` has given the pages from `first` on to consecutive owners. */
  protected onAppendRun(_first: u32, _firstOwner: u32, _count: u32): void {}

  /** The same for some of `owners`, from `start` on. It lists their pages at the same places of `movedTargets`. */
  protected onAppendListed(first: u32, _owners: FlatArray<u32>, start: u32, count: u32): void {
    this.movedTargets.fillAscending(start, count, first);
  }

  protected onInvalidate(_address: u32): void {}

  /** So many pages at the block's end stay unwritten. */
  protected onCutShort(_block: u32, _pages: u32): void {}

  /** Whether a page of the SLC cache is still this owner's. Filler has the owner zero. */
  holds(_page: u32, _owner: u32): bool {
    return false;
  }

  /** Puts the first `count` of `movedOwners`, with their sources, in the order in which the FTL wants them written. */
  sortMoved(_sources: FlatArray<u32>, _count: u32): void {}

  /** The victim's pages have all been moved. */
  abstract clear(block: u32): void;

  /**
   * Copies the valid pages of a range within one block. Lists those that have a new address, and returns their
   * number. Where `into` is NONE, the placement names their streams.
   */
  abstract move(first: u32, pages: u32, fromStream: u32, into: u32, cause: Cause): u32;

  /** The block that its pages' addresses lie in, and under which the victim policy knows it: as a rule, itself. */
  placeOf(block: u32): u32 {
    return block;
  }

  /** The block that the policy would reclaim next. */
  chooseVictim(): u32 {
    return this.victims.choose();
  }

  /** Returns the next page of the stream, or for data of the SLC cache. It is now valid, for the caller to program. */
  abstract append(stream: u32, owner: u32): u32;

  /** `append` for consecutive owners, who leave room in the stream's open block. Returns the first one's page. */
  @inline appendRun(stream: u32, firstOwner: u32, count: u32): u32 {
    const open = this.streams.all[stream];
    const first = open.nextPage;
    this.onAppendRun(first, firstOwner, count);
    this.states[open.place].validPages += count;
    open.nextPage = first + count;
    return first;
  }

  /** `append` for each of the first `count` of `owners`. Fills `movedTargets`. */
  @inline appendAll(stream: u32, owners: FlatArray<u32>, count: u32): void {
    const open = this.streams.all[stream];
    for (let done: u32 = 0; done < count; ) {
      if (!this.streams.isOpen(stream)) this.open(stream);
      const run = min(count - done, open.endPage - open.nextPage);
      this.onAppendListed(open.nextPage, owners, done, run);
      this.advance(open, run);
      done += run;
    }
  }

  /** A logical page that lay at this address is trimmed. */
  @inline trim(logicalPage: u32, address: u32): void {
    this.invalidate(address);
    this.streams.onTrim(logicalPage);
  }

  @inline invalidate(address: u32): void {
    this.onInvalidate(address);
    this.losePages(this.geometry.blockOf(address), 1);
  }

  @inline validPagesOf(block: u32): u32 {
    return this.states[this.placeOf(block)].validPages;
  }

  /** The same for a picture of the device, which also asks after blocks that the store does not keep one by one. */
  shownPagesOf(block: u32): u32 {
    return this.validPagesOf(block);
  }

  /** Whether the block holds nothing. */
  isFree(block: u32): bool {
    return this.states[this.placeOf(block)].policy === null && this.shownPagesOf(block) === 0;
  }

  /** The block is about to be reclaimed. */
  @inline withdraw(block: u32): void {
    const place = this.placeOf(block);
    if (this.states[place].policy !== null) this.victims.remove(place);
    this.states[place].policy = null;
  }

  /** Completes every program that is partly full with filler, so that all that was written is on flash. */
  seal(): void {
    for (let stream: u32 = 0; stream <= this.streams.forCache; stream++) this.sealStream(stream);
  }

  sealStream(stream: u32): void {
    this.skip(stream, this.nand.fill(this.streams.all[stream].nextPage));
  }

  /** Leaves the rest of the stream's open block unwritten. */
  closeEarly(stream: u32): void {
    const open = this.streams.all[stream];
    this.sealStream(stream);
    this.onCutShort(open.block, open.endPage - open.nextPage);
    this.skip(stream, open.endPage - open.nextPage);
  }

  open(stream: u32): void {
    this.openBlock(stream, this.allocator.take(stream), stream);
  }

  /** The block is written through `stream`, and belongs to `owner`. */
  openBlock(stream: u32, block: u32, owner: u32): void {
    const open = this.streams.all[stream];
    if (this.streams.isOpen(stream)) this.onCutShort(open.block, open.endPage - open.nextPage);
    this.streams.open(stream, block, owner, this.placeOf(block));
  }

  /** Takes over the blocks of the fill. A subclass's constructor ends with this. */
  protected adoptFill(): void {
    const streams = this.streams;
    if (this.filledBlocks === 0) this.nand.forgetFill();
    for (let block: u32 = 0; block < this.filledBlocks; block++) {
      streams.open(streams.ofFill, block, streams.ofFill, block);
      this.advance(streams.all[streams.ofFill], this.geometry.filledPagesOf(block));
    }
  }

  /** `append`, but for what a subclass knows of single pages. */
  @inline protected takePage(stream: u32, owner: u32): u32 {
    const cache = this.streams.cache;
    if (cache !== null && stream < this.streams.forData && cache.admits())
      return this.takeCachedPage(cache, stream, owner);
    const open = this.streams.all[stream];
    if (open.nextPage === open.endPage) this.open(stream);
    const page = open.nextPage;
    this.advance(open, 1);
    return page;
  }

  @inline protected losePages(place: u32, pages: u32): void {
    const state = this.states[place];
    const policy = state.policy;
    const validPages = state.validPages - pages;
    state.validPages = validPages;
    if (policy === null) return;
    // This is the commonest call of a run. Naming the usual policy lets the compiler inline it.
    if (policy instanceof Greedy) changetype<Greedy>(policy).onInvalidate(place, validPages);
    else policy.onInvalidate(place, validPages);
  }

  @inline protected countMoved(pages: u32, cause: Cause): void {
    if (cause === Cause.Gc) this.movedByGc.add(pages);
  }

  @inline protected advance(open: Stream, pages: u32): void {
    this.states[open.place].validPages += pages;
    open.nextPage += pages;
    if (open.nextPage === open.endPage) this.close(open);
  }

  /** The block is programmed to its end, and becomes a candidate for GC unless it is the cache's. */
  protected close(open: Stream): void {
    if (this.streams.cache !== null && open === this.streams.all[this.streams.forCache]) return;
    this.states[open.place].policy = this.victims.partFor(open.block);
    this.victims.onClose(open.place, this.states[open.place].validPages);
    this.allocator.onSettle(open.block);
    if (this.closedAt.length > 0) this.closedAt[open.place] = ++this.closings;
  }

  private takeCachedPage(cache: SlcCache, stream: u32, owner: u32): u32 {
    const forCache = this.streams.forCache;
    const open = this.streams.all[forCache];
    if (open.nextPage === open.endPage) {
      this.openBlock(forCache, cache.open(), forCache);
      open.endPage = open.nextPage + cache.pagesPerBlock;
    }
    cache.add(owner, stream);
    this.advance(open, 1);
    return open.nextPage - 1;
  }

  /** Gives up pages, which count as stale. */
  private skip(stream: u32, pages: u32): void {
    if (pages === 0) return;
    const first = this.streams.all[stream].nextPage;
    this.advance(this.streams.all[stream], pages);
    this.streams.all[stream].pages -= pages;
    if (stream === this.streams.forCache) (this.streams.cache as SlcCache).skip(pages);
    for (let page = first; page < first + pages; page++) this.invalidate(page);
  }
}
