import { Cell, NONE } from "../../collections/flat-array";
import { Cause } from "../../nand/cause";
import { Nand } from "../../nand/nand";
import { counter } from "../../runtime/counters";
import { PageGroup } from "../page-group";
import { BlockMap } from "./block-map";
import { GroupingFtl } from "./grouping-ftl";
import { Occupancy } from "./occupancy";

/**
 * What the block-mapped FTL, BAST and FAST share: data blocks, the merges and wear levelling. They
 * differ in where an update goes. One spare block is always free, for a merge to copy into.
 */
export abstract class BlockMappedFtl extends GroupingFtl {
  protected readonly map: BlockMap;
  /** What a merge's copies and erases are charged to. */
  private mergeCause: Cause = Cause.Merge;
  private readonly logWriteHits: Cell = counter("ftl.logWriteHits");

  constructor(nand: Nand) {
    const occupancy = new Occupancy(nand.geometry);
    super(nand, occupancy);
    this.map = new BlockMap(nand, occupancy);
  }

  /** Stores a group that cannot go into erased pages of its data block. */
  protected abstract update(group: PageGroup): void;

  /** Whether a log serves this block alone. It may become the data block, so no write may pass it by. */
  protected abstract hasOwnLog(logicalBlock: u32): bool;

  /** Merges a log block that lags in wear. */
  protected abstract mergeColdLog(block: u32): void;

  protected locate(logicalPage: u32, _following: u32): u32 {
    return this.map.locate(logicalPage);
  }

  trimPage(logicalPage: u32): void {
    this.occupancy.remove(logicalPage);
    this.map.clearLogged(logicalPage);
  }

  protected store(group: PageGroup): void {
    if (this.occupancy.fitsInPlace(group) && !this.hasOwnLog(group.logicalBlock)) this.append(group);
    else this.update(group);
    // One cold block at a time, so that levelling never stalls a request for long.
    const cold = this.map.allocator.coldBlock(NONE);
    if (cold !== NONE) this.level(cold);
  }

  /** Writes the group and the rest of its block, in order, to a new data block. */
  protected rewrite(group: PageGroup): void {
    const map = this.map;
    const logicalBlock = group.logicalBlock;
    const target = map.take(logicalBlock);
    const firstTarget = this.geometry.firstPageOf(target);
    const cause = group.padded ? Cause.Padding : Cause.Merge;
    let nextOffset: u32 = 0;
    for (let index: u32 = 0; index < group.count; index++) {
      const offset = group.offsets[index];
      map.copyPages(logicalBlock, target, nextOffset, offset, cause);
      this.program(group, index, firstTarget + offset);
      nextOffset = offset + 1;
    }
    map.copyPages(logicalBlock, target, nextOffset, this.geometry.pagesPerBlock, cause);
    map.install(logicalBlock, target, 0, Cause.Merge);
  }

  /** Writes one page of the group to a page of a log, and returns its logical page. */
  @inline protected writeToLog(group: PageGroup, index: u32, target: u32): u32 {
    const logicalPage = this.program(group, index, target);
    this.map.setLogged(logicalPage, target);
    return logicalPage;
  }

  /** The switch or partial merge of a log that holds the block's first `usedPages` in order. */
  protected promoteLog(logicalBlock: u32, log: u32, usedPages: u32): void {
    if (usedPages === this.geometry.pagesPerBlock) this.merges.countSwitch();
    else this.merges.countPartial();
    this.merges.countRetiredLog(usedPages);
    this.map.merge(logicalBlock, log, usedPages, this.mergeCause);
  }

  /** One logical block's part in a full merge. */
  @inline protected gather(logicalBlock: u32): void {
    this.map.merge(logicalBlock, this.map.take(logicalBlock), 0, this.mergeCause);
  }

  /** Erases a log that holds no valid page. */
  @inline protected eraseLog(log: u32, usedPages: u32): void {
    this.merges.countRetiredLog(usedPages);
    this.map.allocator.recycle(log, this.mergeCause);
  }

  private append(group: PageGroup): void {
    const firstTarget = this.geometry.firstPageOf(this.map.dataBlockOf(group.logicalBlock));
    for (let index: u32 = 0; index < group.count; index++) {
      this.map.clearLogged(this.program(group, index, firstTarget + group.offsets[index]));
    }
    this.occupancy.onAppend(group);
  }

  @inline private program(group: PageGroup, index: u32, target: u32): u32 {
    const logicalPage = this.geometry.firstPageOf(group.logicalBlock) + group.offsets[index];
    const sectors = group.sectors[index];
    this.logWriteHits.add(u32(this.map.isLogged(logicalPage)));
    const previous = sectors === this.geometry.wholePage ? NONE : this.map.locate(logicalPage);
    this.programUpdate(target, previous, sectors, group.payload(index));
    this.occupancy.add(logicalPage);
    return logicalPage;
  }

  /** A data block moves without its logs. Their pages are still true copies, so they can be promoted later. */
  private level(cold: u32): void {
    this.mergeCause = Cause.WearLeveling;
    if (this.map.isDataBlock(cold)) this.gather(this.map.ownerOf(cold));
    else this.mergeColdLog(cold);
    this.mergeCause = Cause.Merge;
  }
}
