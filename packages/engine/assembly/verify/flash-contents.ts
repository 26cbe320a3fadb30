import { FlatArray, NONE } from "../collections/flat-array";
import { Payload } from "../collections/payload";
import { Geometry } from "../nand/geometry";
import { failVerification } from "../runtime/loader";
import { TokenPages } from "./token-pages";
import { ERASED, fillAsAtFirst, MIXED } from "./tokens";

/** The checked build's flash: what every page holds, and the rules of programming it. */
@final
export class FlashContents {
  private readonly pages: TokenPages;
  /** For each block, the lowest page that may still be programmed. */
  private readonly nextOffset: FlatArray<u32>;
  private readonly scratch: Payload;
  private standInPage: u32 = NONE;
  private standInFor: u32 = 0;

  constructor(private readonly geometry: Geometry) {
    this.pages = new TokenPages(geometry, geometry.physicalPages);
    this.nextOffset = FlatArray.create<u32>(geometry.physicalBlocks);
    this.scratch = Payload.create(geometry.sectorsPerPage);
    for (let block: u32 = 0; block < geometry.filledBlocks; block++) {
      this.nextOffset[block] = geometry.filledPagesOf(block);
    }
  }

  read(page: u32, into: Payload): void {
    const standsIn = page === this.standInPage;
    this.standInPage = NONE;
    if (standsIn) {
      fillAsAtFirst(into, this.geometry.firstSectorOf(this.standInFor), this.geometry.sectorsPerPage);
      return;
    }
    this.pages.load(page, into);
    this.checkRead(page, into.token(0));
  }

  program(page: u32, from: Payload): void {
    this.beginProgram(page);
    this.pages.store(page, from);
  }

  @inline copy(source: u32, target: u32): void {
    const head = this.pages.headOf(source);
    if (head === MIXED) {
      this.read(source, this.scratch);
      this.program(target, this.scratch);
      return;
    }
    this.checkRead(source, head);
    this.beginProgram(target);
    this.pages.setHead(target, head);
  }

  passOver(page: u32): void {
    const block = this.geometry.blockOf(page);
    if (this.geometry.offsetOf(page) < this.nextOffset[block])
      this.fail(page, "was programmed twice without an erase");
    this.nextOffset[block] = this.geometry.offsetOf(page) + 1;
  }

  standIn(page: u32, logicalPage: u32): void {
    this.standInPage = page;
    this.standInFor = logicalPage;
  }

  erase(block: u32): void {
    this.nextOffset[block] = 0;
  }

  @inline private checkRead(page: u32, firstToken: u64): void {
    const block = this.geometry.blockOf(page);
    if (page - this.geometry.firstPageOf(block) >= this.nextOffset[block] || firstToken === ERASED) {
      this.fail(page, "was read while erased");
    }
  }

  @inline private beginProgram(page: u32): void {
    const block = this.geometry.blockOf(page);
    const firstPage = this.geometry.firstPageOf(block);
    const firstErased = firstPage + this.nextOffset[block];
    if (page !== firstErased) this.skip(firstErased, page);
    this.nextOffset[block] = page - firstPage + 1;
  }

  private skip(firstErased: u32, page: u32): void {
    if (page < firstErased) this.fail(page, "was programmed twice without an erase, or after a higher page");
    for (let skipped = firstErased; skipped < page; skipped++) this.pages.setHead(skipped, ERASED);
  }

  private fail(page: u32, what: string): void {
    failVerification(`${this.geometry.describe(page)} ${what}`);
  }
}
