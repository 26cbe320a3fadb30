import { SECTOR_BYTES } from "../block-device";
import { bitRun } from "../collections/bit-set";
import { FlatArray } from "../collections/flat-array";
import { SectorMask } from "../collections/payload";
import { Settings } from "../runtime/settings";

/**
 * The device's shape. A "page" in the engine is a mapping unit: what the FTL maps. A "block" is a superblock:
 * one physical block in each plane of each die. Its pages fill one program after another, and its programs go
 * round the dies. So every FTL gets the drive's parallelism without knowing of it.
 */
@final
export class Geometry {
  readonly pageBytes: u32 = Settings.count("geometry.pageSize");
  readonly sectorsPerPage: u32 = Settings.count("geometry.pageSize") / SECTOR_BYTES;
  readonly dies: u32 = Settings.count("geometry.dies");
  readonly channels: u32 = Settings.count("device.channels");
  readonly planes: u32 = Settings.count("device.planes");
  readonly unitsPerFlashPage: u32 = Settings.count("geometry.unitsPerFlashPage");
  readonly unitsPerProgram: u32 = Settings.count("geometry.unitsPerProgram");
  /** Whether a program holds several pages. */
  readonly isPacked: bool = Settings.count("geometry.unitsPerProgram") > 1;
  readonly flashBlocksPerBlock: u32 = Settings.count("geometry.blocksPerSuperblock");
  readonly pagesPerBlock: u32 = Settings.count("geometry.pagesPerSuperblock");
  readonly logicalBlocks: u32 = Settings.count("geometry.logicalBlocks");
  readonly physicalBlocks: u32 = Settings.count("geometry.physicalBlocks");
  readonly logicalPages: u32 = Settings.count("geometry.logicalPages");
  readonly physicalPages: u32 = Settings.count("geometry.physicalPages");
  /** The fill put each logical page below this one at the physical page of the same number. */
  readonly filledPages: u32 = Settings.count("geometry.filledPages");
  /** The blocks that hold those pages. The last may be only partly programmed. */
  readonly filledBlocks: u32;
  readonly hasSlcCache: bool = Settings.count("slcCache.mostBlocks") > 0;
  readonly wholePage: SectorMask;
  private readonly pageShift: u64;

  constructor() {
    this.filledBlocks = (this.filledPages + this.pagesPerBlock - 1) / this.pagesPerBlock;
    this.wholePage = bitRun(0, this.sectorsPerPage);
    this.pageShift = ctz<u32>(this.sectorsPerPage);
  }

  @inline pageOf(sector: u64): u32 {
    return u32(sector >> this.pageShift);
  }

  @inline sectorInPage(sector: u64): u32 {
    return u32(sector) & (this.sectorsPerPage - 1);
  }

  @inline firstSectorOf(page: u32): u64 {
    return u64(page) << this.pageShift;
  }

  /** The sectors that a range covers in one of the pages that it touches. */
  @inline sectorsCovered(page: u32, sector: u64, sectors: u32): SectorMask {
    const pageStart = this.firstSectorOf(page);
    const first = max(sector, pageStart);
    const end = min(sector + sectors, pageStart + this.sectorsPerPage);
    return bitRun(u32(first - pageStart), u32(end - first));
  }

  @inline blockOf(page: u32): u32 {
    return page / this.pagesPerBlock;
  }

  @inline offsetOf(page: u32): u32 {
    return page % this.pagesPerBlock;
  }

  @inline firstPageOf(block: u32): u32 {
    return block * this.pagesPerBlock;
  }

  @inline flashPageOf(page: u32): u32 {
    return page >> ctz<u32>(this.unitsPerFlashPage);
  }

  /** The flash pages that lie side by side in a die's planes are a row, and are sensed together. */
  @inline rowOf(flashPage: u32): u32 {
    return flashPage / this.planes;
  }

  @inline programOf(page: u32): u32 {
    return page / this.unitsPerProgram;
  }

  @inline endsProgram(page: u32): bool {
    return (page + 1) % this.unitsPerProgram === 0;
  }

  /** The pages from this one to the end of its program, or none if it would begin one. */
  @inline roomInProgram(page: u32): u32 {
    return (this.unitsPerProgram - (page % this.unitsPerProgram)) % this.unitsPerProgram;
  }

  @inline dieOf(page: u32): u32 {
    return this.programOf(page) % this.dies;
  }

  /** Where a program holds one page: adds up how many of these pages each die has, from `counts[first]` on. */
  countByDie(pages: FlatArray<u32>, count: u32, counts: FlatArray<u32>, first: u32): void {
    for (let index: u32 = 0; index < count; index++) counts[first + (pages[index] % this.dies)] += 1;
  }

  @inline channelOf(die: u32): u32 {
    return die % this.channels;
  }

  describe(page: u32): string {
    return `page ${this.offsetOf(page)} of block ${this.blockOf(page)}`;
  }

  /** How many pages of a block the fill wrote. */
  filledPagesOf(block: u32): u32 {
    if (block >= this.filledBlocks) return 0;
    return min(this.pagesPerBlock, this.filledPages - this.firstPageOf(block));
  }
}
