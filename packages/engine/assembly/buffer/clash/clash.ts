import { BitSet } from "../../collections/bit-set";
import { Cell, NONE } from "../../collections/flat-array";
import { Payload } from "../../collections/payload";
import { Ftl } from "../../ftl/ftl";
import { counter } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { pagesWithin } from "../dram-cache";
import { Padding } from "../padding";
import { WriteBuffer } from "../write-buffer";
import { BlockSpace } from "./block-space";
import { EarlyMerge } from "./early-merge";
import { PageSpace } from "./page-space";

/**
 * C-lash (Boukhobza et al., 2011, section IV): new pages gather in p-space, the fullest block's pages move
 * on to b-space, and only b-space is flushed. Moving between the spaces costs no flash operation.
 */
@final
export class Clash extends WriteBuffer {
  private readonly pSpace: PageSpace;
  private readonly bSpace: BlockSpace;
  /** Which space a page is in. The bit of a page that is not buffered means nothing. */
  private readonly inPageSpace: BitSet;
  /** With a late merge, the block is completed as it is flushed: by the FTL, or by padding. */
  private earlyMerge: EarlyMerge | null = null;
  private readonly evictions: Cell = counter("buffer.pSpaceEvictions");
  private readonly switches: Cell = counter("buffer.switches");

  constructor(ftl: Ftl) {
    super(ftl, new Padding(ftl));
    const geometry = ftl.geometry;
    const blocks = Settings.count("buffer.bSpaceBlocks");
    const bSpaceBytes = f64(blocks) * geometry.pagesPerBlock * geometry.pageBytes;
    this.pSpace = new PageSpace(
      geometry,
      pagesWithin(Settings.number("buffer.size") - bSpaceBytes, geometry),
    );
    this.bSpace = new BlockSpace(min(blocks, geometry.logicalBlocks));
    this.inPageSpace = BitSet.create(geometry.logicalPages);
    if (Settings.is("buffer.merge", "early")) this.earlyMerge = new EarlyMerge(ftl, this.pages);
  }

  write(sector: u64, sectors: u32, from: Payload): void {
    const geometry = this.geometry;
    const lastPage = geometry.pageOf(sector + sectors - 1);
    let pageData = from.rewind(geometry.sectorInPage(sector));
    for (let page = geometry.pageOf(sector); page <= lastPage; page++) {
      if (this.pSpace.isFull && !this.pages.has(page)) this.evictFromPageSpace();
      if (!this.pages.has(page)) {
        this.pSpace.add(geometry.blockOf(page), 1);
        this.inPageSpace.add(page);
      } else if (!this.inPageSpace.has(page)) {
        this.overwriteInBlockSpace(page);
      }
      this.absorb(page, geometry.sectorsCovered(page, sector, sectors), pageData);
      pageData = pageData.skip(geometry.sectorsPerPage);
    }
  }

  protected discard(page: u32): void {
    const block = this.geometry.blockOf(page);
    this.pages.remove(page);
    if (this.inPageSpace.has(page)) {
      this.pSpace.dropPage(block);
    } else if (!this.releaseCopy(page)) {
      const slot = this.bSpace.find(block);
      this.bSpace.setPages(slot, this.bSpace.pagesOf(slot) - 1);
      if (this.bSpace.pagesOf(slot) === 0) this.moveToPageSpace(slot);
    }
  }

  protected heldPages(): u32 {
    return this.pSpace.usedPages + this.bSpace.usedPages;
  }

  protected drainOne(): void {
    if (!this.bSpace.isEmpty) this.evictFromBlockSpace();
    else this.flushBlock(this.pSpace.largest());
  }

  private overwriteInBlockSpace(page: u32): void {
    const slot = this.bSpace.find(this.geometry.blockOf(page));
    if (this.releaseCopy(page)) this.bSpace.setPages(slot, this.bSpace.pagesOf(slot) + 1);
    this.bSpace.onUse(slot);
  }

  /** Section IV-B-1. The paper leaves out a set whose block is in b-space already: it joins that block. */
  private evictFromPageSpace(): void {
    const bSpace = this.bSpace;
    const block = this.pSpace.largest();
    const pages = this.pSpace.take(block);
    this.evictions.increment();
    this.markSpace(block, false);
    const slot = bSpace.find(block);
    if (slot !== NONE) {
      bSpace.setPages(slot, bSpace.pagesOf(slot) + pages);
      bSpace.onUse(slot);
      return;
    }
    if (bSpace.isFull && bSpace.pagesOf(bSpace.emptiest) < pages) {
      this.switches.increment();
      this.moveToPageSpace(bSpace.emptiest);
    } else if (bSpace.isFull) {
      this.evictFromBlockSpace();
    }
    bSpace.open(block, pages);
    const earlyMerge = this.earlyMerge;
    if (earlyMerge !== null) earlyMerge.complete(block);
  }

  private moveToPageSpace(slot: u32): void {
    const block = this.bSpace.blockOf(slot);
    const earlyMerge = this.earlyMerge;
    if (earlyMerge !== null) earlyMerge.discard(block);
    if (this.bSpace.pagesOf(slot) > 0) this.pSpace.add(block, this.bSpace.pagesOf(slot));
    this.markSpace(block, true);
    this.bSpace.close(slot);
  }

  @inline private evictFromBlockSpace(): void {
    const slot = this.bSpace.nextToFlush;
    this.flushBlock(this.bSpace.blockOf(slot));
    this.bSpace.close(slot);
  }

  /** The block's pages in p-space go too: their copies on flash are stale, so no merge could use those. */
  private flushBlock(block: u32): void {
    const earlyMerge = this.earlyMerge;
    const copies = earlyMerge !== null ? earlyMerge.releaseBlock(block) : 0;
    this.pSpace.take(block);
    this.writeBack(this.geometry.firstPageOf(block), this.geometry.pagesPerBlock, copies);
  }

  @inline private releaseCopy(page: u32): bool {
    const earlyMerge = this.earlyMerge;
    return earlyMerge !== null ? earlyMerge.release(page) : false;
  }

  @inline private markSpace(block: u32, isPageSpace: bool): void {
    this.inPageSpace.setRange(this.geometry.firstPageOf(block), this.geometry.pagesPerBlock, isPageSpace);
  }
}
