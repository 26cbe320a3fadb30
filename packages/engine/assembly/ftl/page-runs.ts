import { NONE } from "../collections/flat-array";
import { Payload } from "../collections/payload";
import { Cause } from "../nand/cause";
import { PageFtl } from "./page-ftl";

/**
 * The page FTL with one stream, made faster in both builds: it takes whole pages a run at a time, as far as they call
 * for no decision. All else is left to `PageFtl`, whose figures these are.
 */
@final
export class PageRuns extends PageFtl {
  /** Whether some logical page may hold no data. */
  private hasHoles: bool = this.geometry.filledPages < this.geometry.logicalPages;

  readsUseMap(): bool {
    return this.hasHoles || !this.nand.onlyCounts;
  }

  read(sector: u64, sectors: u32, into: Payload): void {
    const geometry = this.geometry;
    if (this.hasHoles || geometry.sectorInPage(sector | sectors) !== 0) super.read(sector, sectors, into);
    else this.nand.readMapped(this.map, geometry.pageOf(sector), geometry.pageOf(sectors), Cause.Host, into);
  }

  trimPage(logicalPage: u32): void {
    this.hasHoles = true;
    super.trimPage(logicalPage);
  }

  write(sector: u64, sectors: u32, from: Payload): void {
    const geometry = this.geometry;
    if (geometry.sectorInPage(sector | sectors) !== 0) {
      super.write(sector, sectors, from);
      return;
    }
    const end = geometry.pageOf(sector + sectors);
    for (let page = geometry.pageOf(sector); page < end; ) {
      const plain = min(end - page, this.collector.pagesBeforeGc(0));
      if (plain > 0) this.writeRun(page, plain, from);
      else this.writePage(page, end - 1 - page, geometry.wholePage, from);
      page += max<u32>(plain, 1);
      from = from.skip(max<u32>(plain, 1) * geometry.sectorsPerPage);
    }
  }

  @inline private writeRun(firstPage: u32, count: u32, from: Payload): void {
    const map = this.map;
    const store = this.store;
    const target = store.appendRun(0, firstPage, count);
    store.streams.writes.add(count);
    this.nand.programRun(target, count, Cause.Host, from);
    for (let index: u32 = 0; index < count; index++) {
      const previous = map.get(firstPage + index);
      map.set(firstPage + index, target + index);
      if (previous !== NONE) store.invalidate(previous);
    }
  }
}
