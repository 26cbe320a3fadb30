import { Cell } from "../collections/flat-array";
import { Payload, SectorMask } from "../collections/payload";
import { Ftl } from "../ftl/ftl";
import { PageGroup } from "../ftl/page-group";
import { Ghost } from "../ghost/ghost";
import { counter } from "../runtime/counters";
import { Settings } from "../runtime/settings";
import { BufferedPages } from "./buffered-pages";
import { DramCache, pagesWithin } from "./dram-cache";
import { FlushCounters } from "./flush-counters";
import { Padding } from "./padding";

/**
 * What all write buffers share. Whatever the policy, every page that is read passes through `read`,
 * every page that is written through `absorb`, and every page that is evicted through `writeBack`.
 */
export abstract class WriteBuffer extends DramCache {
  protected readonly pages: BufferedPages;
  private readonly flushed: FlushCounters;

  private readonly forcedPages: Cell = counter("buffer.forcedPages");
  private readonly sectorWrites: Cell = counter("buffer.sectorWrites");
  private readonly sectorHits: Cell = counter("buffer.sectorHits");
  private readonly thresholdSum: Cell = counter("buffer.paddingThresholdPagesSum");

  constructor(
    ftl: Ftl,
    private readonly padding: Padding,
  ) {
    super(ftl);
    const geometry = ftl.geometry;
    this.pages = new BufferedPages(geometry, pagesWithin(Settings.number("buffer.size"), geometry));
    this.flushed = new FlushCounters(geometry);
  }

  /** A hit reorders nothing, and a miss brings nothing in. */
  read(sector: u64, sectors: u32, into: Payload): void {
    const geometry = this.geometry;
    const lastPage = geometry.pageOf(sector + sectors - 1);
    let pageData = into.rewind(geometry.sectorInPage(sector));
    for (let page = geometry.pageOf(sector); page <= lastPage; page++) {
      const wanted = geometry.sectorsCovered(page, sector, sectors);
      if ((wanted & ~this.pages.sectorsOf(page)) === 0) {
        this.readHits.increment();
      } else {
        this.readMisses.increment();
        const ghost = this.ghost;
        if (ghost !== null) ghost.readHits.add(u32(ghost.has(page)));
        this.ftl.readPage(page, lastPage - page, wanted, this.flashPage);
        pageData.overlay(this.flashPage, wanted);
      }
      this.pages.get(page, wanted, pageData);
      pageData = pageData.skip(geometry.sectorsPerPage);
    }
  }

  protected has(page: u32): bool {
    return this.pages.has(page);
  }

  /** The policy sees the page leave as if trimmed. */
  protected force(page: u32, sectors: SectorMask, from: Payload): void {
    const held = this.pages.sectorsOf(page);
    this.pages.get(page, held, this.flashPage);
    this.flashPage.overlay(from, sectors);
    this.group.add(this.geometry.offsetOf(page), held | sectors, this.flashPage);
    if (held !== 0) this.discard(page);
    this.forcedPages.increment();
  }

  /** Evicts what a flush would evict first. The buffer is not empty. */
  protected abstract drainOne(): void;

  /** Takes in sectors of a page for which there is room, and returns how many of them were not held. */
  @inline protected absorb(page: u32, sectors: SectorMask, from: Payload): u32 {
    const held = this.pages.sectorsOf(page);
    if (held !== 0) {
      this.writeHits.increment();
      this.sectorHits.add(u32(popcnt(sectors & held)));
    } else {
      this.writeMisses.increment();
    }
    this.sectorWrites.add(u32(popcnt(sectors)));
    this.pages.put(page, sectors, from);
    return u32(popcnt(sectors & ~held));
  }

  /**
   * Evicts what is held of a range within one block, which the FTL gets as one group. `copies` of those
   * pages were read from flash and not written since, so they count as padding.
   */
  protected writeBack(firstPage: u32, pages: u32, copies: u32 = 0): void {
    const victim = this.group;
    this.pages.moveOut(firstPage, pages, victim);
    if (this.ghost !== null) this.remember(victim, this.ghost as Ghost);
    this.flushed.record(victim.logicalBlock, victim.count - copies);
    this.thresholdSum.add(this.padding.thresholdPages);
    victim.padded = this.padding.appliesTo(victim.count);
    this.ftl.writeGroup(victim);
    if (copies > 0) this.ftl.countAsPadding(copies);
    this.padding.followModel();
  }

  protected drainTo(pages: u32): void {
    // A larger buffer would be just as empty now, so what is drained is no victim.
    const ghost = this.ghost;
    this.ghost = null;
    while (this.heldPages() > pages) this.drainOne();
    this.ghost = ghost;
    if (ghost !== null) ghost.onFlush();
  }

  @inline private remember(victim: PageGroup, ghost: Ghost): void {
    const firstPage = this.geometry.firstPageOf(victim.logicalBlock);
    for (let index: u32 = 0; index < victim.count; index++) {
      ghost.add(firstPage + victim.offsets[index], this.geometry.pageBytes);
    }
  }
}
