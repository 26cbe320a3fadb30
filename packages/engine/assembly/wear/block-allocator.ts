import { NONE } from "../collections/flat-array";
import { Cause } from "../nand/cause";
import { Nand } from "../nand/nand";
import { BlockUses } from "./block-uses";

/** Keeps the erased blocks of any FTL. The wear-levelling policies are its subclasses. */
export abstract class BlockAllocator {
  freeBlocks: u32 = 0;
  movesColdData: bool = false;
  /** Null with one stream. */
  protected readonly uses: BlockUses | null;

  /** `streams` are the kinds of use that the FTL takes blocks for. */
  constructor(
    protected readonly nand: Nand,
    streams: u32,
  ) {
    this.uses = streams > 1 ? new BlockUses(nand.geometry.physicalBlocks, streams) : null;
  }

  /** Hands out an erased block. */
  take(stream: u32): u32 {
    if (this.freeBlocks === 0) abort("the FTL ran out of free blocks");
    const block = this.nextFor(stream);
    this.handOut(block, stream);
    return block;
  }

  /** Erases a block, and takes it back. */
  recycle(block: u32, cause: Cause): void {
    const uses = this.uses;
    this.nand.erase(block, cause);
    if (uses !== null) uses.onErase(block);
    this.addErased(block);
  }

  addErased(block: u32): void {
    this.freeBlocks++;
    this.addFree(block);
  }

  /** The FTL is done programming this block, and can move its data if `coldBlock` asks. */
  onSettle(_block: u32): void {}

  /**
   * A settled block whose data the FTL should now move, and which it should then recycle; or NONE. `target` is
   * the block that the data would go to, or NONE for the one that `take` hands stream 0 next.
   */
  coldBlock(_target: u32): u32 {
    return NONE;
  }

  /** Whether an open block lags behind every settled one, and so far behind `target` that its data should move. */
  lagsAll(_block: u32, _target: u32): bool {
    return false;
  }

  /** Whether a cold block's data would give the worn one a rest, if it lasts so many times its age. */
  wouldRest(_block: u32, _worn: u32, _ages: f64): bool {
    return false;
  }

  /** Hands out this erased block, after `coldBlock` or `lagsAll` has called for it. */
  takeForColdData(_block: u32, _stream: u32): void {}

  @inline protected handOut(block: u32, stream: u32): void {
    const uses = this.uses;
    this.freeBlocks--;
    this.removeFree(block);
    if (uses !== null) uses.onTake(block, stream);
  }

  /** A use that is no longer than this rests a block less than it would rest anyway. */
  protected shortestRest(): u32 {
    return 2 * this.freeBlocks;
  }

  protected abstract addFree(block: u32): void;

  /** The free block that the stream is to get. */
  protected abstract nextFor(stream: u32): u32;

  protected abstract removeFree(block: u32): void;
}
