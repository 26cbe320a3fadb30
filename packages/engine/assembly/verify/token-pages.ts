import { Payload } from "../collections/payload";
import { SparseArray } from "../collections/sparse-array";
import { Geometry } from "../nand/geometry";
import { firstToken, MIXED, stepOf } from "./tokens";

/**
 * The tokens of a vast number of pages, which start as the fill left them. Most pages hold consecutive sectors of
 * one write, or one token throughout. Their first token stands for them all, so they take one word.
 */
@final
export class TokenPages {
  /** Each page's first token, or MIXED, XOR the one that the fill gave it. */
  readonly heads: SparseArray<u64>;
  /** By sector, for the mixed pages. */
  private readonly mixed: SparseArray<u64>;
  private readonly filledSectors: u64;
  private readonly sectorsPerPage: u32;

  constructor(geometry: Geometry, pages: u32) {
    this.heads = new SparseArray<u64>(pages);
    this.mixed = new SparseArray<u64>(geometry.firstSectorOf(pages));
    this.filledSectors = geometry.firstSectorOf(geometry.filledPages);
    this.sectorsPerPage = geometry.sectorsPerPage;
  }

  @inline headOf(page: u32): u64 {
    return this.heads.get(page) ^ firstToken(this.firstSectorOf(page), this.filledSectors);
  }

  /** Gives a page the tokens that this first one stands for. */
  @inline setHead(page: u32, head: u64): void {
    this.heads.set(page, head ^ firstToken(this.firstSectorOf(page), this.filledSectors));
  }

  load(page: u32, into: Payload): void {
    const head = this.headOf(page);
    if (head !== MIXED) into.fillRun(head, stepOf(head), this.sectorsPerPage);
    for (let index: u32 = 0; head === MIXED && index < this.sectorsPerPage; index++) {
      into.setToken(index, this.mixed.get(this.firstSectorOf(page) + index));
    }
  }

  store(page: u32, from: Payload): void {
    const head = from.token(0);
    const isRun = from.isRun(head, stepOf(head), this.sectorsPerPage);
    this.setHead(page, isRun ? head : MIXED);
    for (let index: u32 = 0; !isRun && index < this.sectorsPerPage; index++) {
      this.mixed.set(this.firstSectorOf(page) + index, from.token(index));
    }
  }

  @inline private firstSectorOf(page: u32): u64 {
    return u64(page) * this.sectorsPerPage;
  }
}
