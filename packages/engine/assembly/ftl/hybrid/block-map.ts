import { BitSet } from "../../collections/bit-set";
import { FlatArray, NONE } from "../../collections/flat-array";
import { IdentityMap } from "../../collections/identity-map";
import { Cause } from "../../nand/cause";
import { Geometry } from "../../nand/geometry";
import { Locator, Nand } from "../../nand/nand";
import { BlockAllocator } from "../../wear/block-allocator";
import { createBlockAllocator } from "../../wear/factory";
import { Occupancy } from "./occupancy";

const ROLES: u32 = 3;

/** What a block is taken for. */
export const enum Role {
  Data,
  Log,
  SequentialLog,
}

/**
 * Where each page's newest copy lies: at its own offset in its logical block's data block, or in a log.
 * Log pages have no valid bits. One is valid while the map points at it, so a merge gives up all of a
 * block's log pages by clearing a run of bits.
 */
@final
export class BlockMap implements Locator {
  readonly allocator: BlockAllocator;
  private readonly geometry: Geometry;
  private readonly dataBlocks: IdentityMap;
  /** For each physical block in use: a data block's logical block, or what the FTL names for a log. */
  private readonly owners: IdentityMap;
  private readonly logged: BitSet;
  /** The physical page of each logical page in `logged`. */
  private readonly logPages: FlatArray<u32>;

  constructor(
    private readonly nand: Nand,
    private readonly occupancy: Occupancy,
  ) {
    const geometry = nand.geometry;
    this.geometry = geometry;
    this.allocator = createBlockAllocator(nand, geometry.filledBlocks, ROLES);
    this.dataBlocks = new IdentityMap(geometry.logicalBlocks, geometry.filledBlocks);
    this.owners = new IdentityMap(geometry.physicalBlocks, geometry.filledBlocks);
    this.logged = BitSet.create(geometry.logicalPages);
    this.logPages = FlatArray.create<u32>(geometry.logicalPages);
    for (let block: u32 = 0; block < geometry.filledBlocks; block++) this.allocator.onSettle(block);
  }

  /** The physical page, or NONE. */
  @inline locate(logicalPage: u32): u32 {
    if (!this.occupancy.has(logicalPage)) return NONE;
    if (this.logged.has(logicalPage)) return this.logPages[logicalPage];
    const geometry = this.geometry;
    const dataBlock = this.dataBlocks.get(geometry.blockOf(logicalPage));
    return geometry.firstPageOf(dataBlock) + geometry.offsetOf(logicalPage);
  }

  @inline isLogged(logicalPage: u32): bool {
    return this.logged.has(logicalPage);
  }

  @inline isLoggedAt(logicalPage: u32, physicalPage: u32): bool {
    return this.logged.has(logicalPage) && this.logPages[logicalPage] === physicalPage;
  }

  @inline setLogged(logicalPage: u32, physicalPage: u32): void {
    this.logged.add(logicalPage);
    this.logPages[logicalPage] = physicalPage;
  }

  @inline clearLogged(logicalPage: u32): void {
    this.logged.remove(logicalPage);
  }

  /** Hands out an erased block. Wear levelling may ask for it back at the end of any write. */
  @inline take(owner: u32, role: Role = Role.Data): u32 {
    const block = this.allocator.take(role);
    this.owners.set(block, owner);
    this.allocator.onSettle(block);
    return block;
  }

  @inline ownerOf(block: u32): u32 {
    return this.owners.get(block);
  }

  isDataBlock(block: u32): bool {
    const owner = this.owners.get(block);
    return owner < this.geometry.logicalBlocks && this.dataBlocks.get(owner) === block;
  }

  /** The logical block's data block. It gets one when it is first written. */
  dataBlockOf(logicalBlock: u32): u32 {
    if (this.dataBlocks.get(logicalBlock) === NONE)
      this.dataBlocks.set(logicalBlock, this.take(logicalBlock));
    return this.dataBlocks.get(logicalBlock);
  }

  /**
   * The one merge: gives `target`, whose first `keptPages` are right already, the newest copy of every
   * other page, and makes it the data block.
   */
  merge(logicalBlock: u32, target: u32, keptPages: u32, cause: Cause): void {
    this.copyPages(logicalBlock, target, keptPages, this.geometry.pagesPerBlock, cause);
    this.install(logicalBlock, target, keptPages, cause);
  }

  /** Copies the pages that hold data, from one offset up to another. */
  @inline copyPages(logicalBlock: u32, target: u32, firstOffset: u32, endOffset: u32, cause: Cause): void {
    const first = this.geometry.firstPageOf(logicalBlock) + firstOffset;
    const firstTarget = this.geometry.firstPageOf(target) + firstOffset;
    this.nand.copyLocated(this, this.occupancy.holes, first, endOffset - firstOffset, firstTarget, cause);
  }

  /** Makes `target`, which holds all of the logical block, its data block, and erases the old one. */
  @inline install(logicalBlock: u32, target: u32, keptPages: u32, cause: Cause): void {
    const geometry = this.geometry;
    this.allocator.recycle(this.dataBlocks.get(logicalBlock), cause);
    this.dataBlocks.set(logicalBlock, target);
    this.logged.setRange(geometry.firstPageOf(logicalBlock), geometry.pagesPerBlock, false);
    this.occupancy.onRewrite(logicalBlock, keptPages);
  }
}
