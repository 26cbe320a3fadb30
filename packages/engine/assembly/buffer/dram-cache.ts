import { Cell } from "../collections/flat-array";
import { Payload, SectorMask } from "../collections/payload";
import { Ftl } from "../ftl/ftl";
import { PageGroup } from "../ftl/page-group";
import { Ghost } from "../ghost/ghost";
import { Layer } from "../layer";
import { Geometry } from "../nand/geometry";
import { counter } from "../runtime/counters";

/** The pages that a budget holds. A buffer never needs more than the device has. */
export function pagesWithin(budgetBytes: f64, geometry: Geometry): u32 {
  return u32(min<f64>(budgetBytes / geometry.pageBytes, geometry.logicalPages));
}

/** What the write buffers and the cache of pages share. */
export abstract class DramCache extends Layer {
  readonly geometry: Geometry;
  /** The pages evicted last, under an adaptive partition. */
  protected ghost: Ghost | null = null;
  /** Room for one page on its way from the FTL. */
  protected readonly flashPage: Payload;
  /** Room for a block's pages on their way to it. */
  protected readonly group: PageGroup;
  private pagesAtStart: u32 = 0;
  protected readonly readHits: Cell = counter("buffer.readHits");
  protected readonly readMisses: Cell = counter("buffer.readMisses");
  protected readonly writeHits: Cell = counter("buffer.writeHits");
  protected readonly writeMisses: Cell = counter("buffer.writeMisses");

  constructor(protected readonly ftl: Ftl) {
    super(ftl);
    this.geometry = ftl.geometry;
    this.flashPage = Payload.create(ftl.geometry.sectorsPerPage);
    this.group = new PageGroup(ftl.geometry);
  }

  /** The pages go straight to the FTL, a block's at a time, with whatever else of them was held. */
  writeFua(sector: u64, sectors: u32, from: Payload): void {
    const geometry = this.geometry;
    const endPage = geometry.pageOf(sector + sectors - 1) + 1;
    let pageData = from.rewind(geometry.sectorInPage(sector));
    for (let page = geometry.pageOf(sector); page < endPage; ) {
      this.group.start(geometry.blockOf(page));
      for (; page < endPage && geometry.blockOf(page) === this.group.logicalBlock; page++) {
        this.force(page, geometry.sectorsCovered(page, sector, sectors), pageData);
        pageData = pageData.skip(geometry.sectorsPerPage);
      }
      this.ftl.writeGroup(this.group);
    }
    this.ftl.persist();
  }

  trim(sector: u64, sectors: u32): void {
    const endPage = this.geometry.pageOf(sector + sectors);
    const ghost = this.ghost;
    for (let page = this.geometry.pageOf(sector); page < endPage; page++) {
      if (this.has(page)) this.discard(page);
      else if (ghost !== null) ghost.onTrim(page);
    }
    this.ftl.trim(sector, sectors);
  }

  flush(): void {
    this.drainTo(0);
    this.ftl.flush();
  }

  startMeasuring(): void {
    this.pagesAtStart = this.heldPages();
    this.ftl.startMeasuring();
  }

  heldBytes(): f64 {
    return f64(this.heldPages()) * this.geometry.pageBytes + this.ftl.heldBytes();
  }

  finish(): void {
    this.drainTo(this.pagesAtStart);
    this.ftl.finish();
  }

  /** The pages that the host has written, and that the FTL has yet to get. */
  protected abstract heldPages(): u32;

  /** Writes such pages back until so many are left. */
  protected abstract drainTo(pages: u32): void;

  protected abstract has(page: u32): bool;

  /** Forgets a page that it has, and that is trimmed. */
  protected abstract discard(page: u32): void;

  /** Adds a page of a forced write to `group`. */
  protected abstract force(page: u32, sectors: SectorMask, from: Payload): void;
}
