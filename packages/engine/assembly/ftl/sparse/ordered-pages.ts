import { FlatArray } from "../../collections/flat-array";
import { RecordPool } from "../../collections/record-pool";
import { Geometry } from "../../nand/geometry";
import { UnnamedPages } from "./unnamed-pages";

/** Unnamed pages that the fill put into one block, their home, and that now lie together in one block. */
@unmanaged
class Piece {
  /** It stands for the home's offsets below this, and from the end of the piece before it. */
  endOffset: f64;
  pages: u32;
  home: u32;
  block: u32;
  nextOfHome: Piece | null;
  nextInBlock: Piece | null;
  unused: u32;
}

/**
 * The unnamed pages of a device that was filled in order. Such a page lies where the fill put it, until its block is
 * reclaimed. Then its neighbours move with it, as one piece, or as two where a block fills up. The pages are taken to
 * lie evenly within a piece, which places its cut to within the pages that the trace has written there.
 */
@final
export class OrderedPages extends UnnamedPages {
  private readonly pool: RecordPool<Piece> = new RecordPool<Piece>();
  /** By home, in the order of their offsets. Null until its block is reclaimed. */
  private readonly firstOfHome: FlatArray<Piece | null>;
  /** By block, in the order in which they came. */
  private readonly firstInBlock: FlatArray<Piece | null>;
  private readonly lastInBlock: FlatArray<Piece | null>;

  constructor(geometry: Geometry) {
    super(geometry);
    this.firstOfHome = FlatArray.create<Piece | null>(geometry.physicalBlocks);
    this.firstInBlock = FlatArray.create<Piece | null>(geometry.physicalBlocks);
    this.lastInBlock = FlatArray.create<Piece | null>(geometry.physicalBlocks);
    for (let block: u32 = 0; block < geometry.filledBlocks; block++)
      this.counts[block] = geometry.filledPagesOf(block);
    // The fill's last block may be open, and take other pieces.
    if (geometry.filledBlocks > 0) this.makeHome(geometry.filledBlocks - 1);
  }

  locate(logicalPage: u32): u32 {
    const piece = this.pieceOf(logicalPage);
    return piece !== null
      ? this.geometry.firstPageOf(piece.block) + this.geometry.offsetOf(logicalPage)
      : logicalPage;
  }

  remove(logicalPage: u32): u32 {
    const piece = this.pieceOf(logicalPage);
    const block = piece !== null ? piece.block : this.geometry.blockOf(logicalPage);
    if (piece !== null) piece.pages--;
    this.counts[block] -= 1;
    return block;
  }

  move(source: u32, target: u32, pages: u32): void {
    if (this.firstInBlock[source] === null) this.makeHome(source);
    this.counts[source] -= pages;
    this.counts[target] += pages;
    for (let left = pages; left > 0; ) {
      const piece = this.firstInBlock[source] as Piece;
      const taken = min(left, piece.pages);
      if (taken > 0) this.cut(piece, taken, target);
      if (piece.pages === 0) this.dropFirst(source);
      left -= taken;
    }
  }

  clear(block: u32): void {
    while (this.firstInBlock[block] !== null) this.dropFirst(block);
  }

  /** Null if the page is still at home. */
  private pieceOf(logicalPage: u32): Piece | null {
    const offset = this.geometry.offsetOf(logicalPage);
    let found: Piece | null = null;
    let piece = this.firstOfHome[this.geometry.blockOf(logicalPage)];
    for (
      ;
      piece !== null && (found === null || offset >= found.endOffset);
      piece = (piece as Piece).nextOfHome
    ) {
      if (piece.pages > 0) found = piece;
    }
    return found;
  }

  private makeHome(block: u32): void {
    const piece = this.add(block, block, null);
    piece.pages = this.counts[block];
    piece.endOffset = this.geometry.filledPagesOf(block);
    this.firstOfHome[block] = piece;
  }

  /** Moves the first pages of a piece to the end of a block. */
  private cut(piece: Piece, pages: u32, target: u32): void {
    const before = this.before(piece);
    const startOffset = before !== null ? before.endOffset : 0;
    const continues = before !== null && before === this.lastInBlock[target];
    const moved = continues ? (before as Piece) : this.add(piece.home, target, piece);
    if (!continues) this.link(before, piece.home, moved);
    moved.pages += pages;
    moved.endOffset = startOffset + ((piece.endOffset - startOffset) * pages) / piece.pages;
    piece.pages -= pages;
  }

  private add(home: u32, block: u32, nextOfHome: Piece | null): Piece {
    const piece = this.pool.takeOne();
    const last = this.lastInBlock[block];
    piece.pages = 0;
    piece.home = home;
    piece.block = block;
    piece.nextOfHome = nextOfHome;
    piece.nextInBlock = null;
    if (last !== null) last.nextInBlock = piece;
    else this.firstInBlock[block] = piece;
    this.lastInBlock[block] = piece;
    return piece;
  }

  private dropFirst(block: u32): void {
    const piece = this.firstInBlock[block] as Piece;
    this.link(this.before(piece), piece.home, piece.nextOfHome);
    this.firstInBlock[block] = piece.nextInBlock;
    if (piece.nextInBlock === null) this.lastInBlock[block] = null;
    this.pool.releaseOne(piece);
  }

  private before(piece: Piece): Piece | null {
    let before: Piece | null = null;
    for (let other = this.firstOfHome[piece.home]; other !== piece; other = (other as Piece).nextOfHome)
      before = other;
    return before;
  }

  private link(before: Piece | null, home: u32, next: Piece | null): void {
    if (before !== null) before.nextOfHome = next;
    else this.firstOfHome[home] = next;
  }
}
