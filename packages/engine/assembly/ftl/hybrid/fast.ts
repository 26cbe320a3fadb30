import { BitSet } from "../../collections/bit-set";
import { Cell, FlatArray, NONE } from "../../collections/flat-array";
import { LinkedLists } from "../../collections/linked-lists";
import { SlotPool } from "../../collections/slot-pool";
import { Ghost } from "../../ghost/ghost";
import { Nand } from "../../nand/nand";
import { Resizable } from "../../resizable";
import { counter } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { PageGroup } from "../page-group";
import { Role } from "./block-map";
import { BlockMappedFtl } from "./block-mapped-ftl";
import { LoneGroups } from "./lone-groups";
import { PaddingModel } from "./padding-model";

/** Su (2009), Table 2. */
const FIRST_PADDING_SHARE: f64 = 0.33;
const MAP_ENTRY_BYTES: f64 = 4;

/**
 * FAST (Lee et al., 2007): one sequential log, and random logs that all blocks share. In DRAM it keeps
 * the block map, and a page map for each log (Shim et al., 2010).
 */
@final
export class Fast extends BlockMappedFtl implements Resizable {
  private readonly usesSequentialLog: bool = Settings.flag("ftl.sequentialLog");
  private sequentialLog: u32 = NONE;
  private sequentialOwner: u32 = NONE;
  private sequentialPages: u32 = 0;

  /** Each random log has a slot, which holds its block and the logical page of each of its pages. */
  private readonly slots: SlotPool;
  private readonly slotBlocks: FlatArray<u32>;
  private readonly slotPages: FlatArray<u32>;
  /** The slots in use, oldest first. All but the open one are full. */
  private readonly queue: LinkedLists;
  private randomLogLimit: u32;
  private openSlot: u32 = NONE;
  private openPages: u32 = 0;
  private readonly padding: PaddingModel;
  private readonly loneGroups: LoneGroups;
  /** The ghost log blocks, under an adaptive partition: the pages that were valid in the last victims. */
  private ghost: Ghost | null = null;
  private readonly migratedLogPages: Cell = counter("ftl.migratedLogPages");
  /** The pages, valid or not, that victims held of the blocks that they had to merge. */
  private readonly associatedLogPages: Cell = counter("ftl.associatedLogPages");
  private readonly associated: BitSet;

  constructor(nand: Nand) {
    super(nand);
    const randomLogs = Settings.count("ftl.logBlocks") - 1;
    this.slots = new SlotPool(randomLogs);
    this.slotBlocks = FlatArray.create<u32>(randomLogs);
    this.slotPages = FlatArray.create<u32>(randomLogs * nand.geometry.pagesPerBlock);
    this.queue = new LinkedLists(randomLogs);
    this.padding = new PaddingModel(nand, FIRST_PADDING_SHARE);
    this.loneGroups = new LoneGroups(nand.geometry.logicalBlocks);
    this.randomLogLimit = randomLogs;
    this.associated = BitSet.create(nand.geometry.logicalBlocks);
  }

  paddingBreakEven(): f64 {
    return this.padding.breakEvenPages;
  }

  minimumBytes(): f64 {
    return this.bytesWith(1);
  }

  maximumBytes(): f64 {
    return this.bytesWith(this.slotBlocks.length);
  }

  isFilling(): bool {
    return this.slots.used < this.randomLogLimit;
  }

  reportTo(ghost: Ghost): void {
    this.ghost = ghost;
  }

  usedBytes(): f64 {
    return this.bytesWith(this.slots.used);
  }

  resize(budgetBytes: f64): void {
    const logBytes = MAP_ENTRY_BYTES * this.geometry.pagesPerBlock;
    const affordable = floor<f64>((budgetBytes - this.bytesWith(0)) / logBytes);
    this.randomLogLimit = u32(max<f64>(1, min<f64>(affordable, this.slotBlocks.length)));
    while (this.slots.used > this.randomLogLimit) this.reclaim(this.queue.front());
  }

  protected update(group: PageGroup): void {
    const logicalBlock = group.logicalBlock;
    if (this.ghost !== null) this.countGhostHits(group, this.ghost as Ghost);
    if (this.isWholeBlock(group)) {
      this.rewrite(group);
      this.merges.countSwitch();
      this.loneGroups.onRewrite(logicalBlock);
      if (logicalBlock === this.sequentialOwner) this.dropSequentialLog();
      return;
    }
    let randomPages: u32 = 0;
    for (let index: u32 = 0; index < group.count; index++) {
      const offset = group.offsets[index];
      if (offset === 0 && this.usesSequentialLog) this.startSequentialLog(logicalBlock);
      if (logicalBlock === this.sequentialOwner && offset !== this.sequentialPages) this.mergeSequentialLog();
      if (logicalBlock === this.sequentialOwner) {
        this.writeSequential(group, index);
      } else {
        this.writeRandom(group, index);
        randomPages++;
      }
    }
    if (randomPages > 0) this.loneGroups.onLog(logicalBlock, randomPages);
  }

  protected hasOwnLog(logicalBlock: u32): bool {
    return logicalBlock === this.sequentialOwner;
  }

  protected mergeColdLog(block: u32): void {
    if (this.sequentialOwner !== NONE && block === this.sequentialLog) this.mergeSequentialLog();
    else this.reclaim(this.map.ownerOf(block));
  }

  private startSequentialLog(logicalBlock: u32): void {
    if (this.sequentialOwner !== NONE) this.mergeSequentialLog();
    this.sequentialLog = this.map.take(logicalBlock, Role.SequentialLog);
    this.sequentialOwner = logicalBlock;
    this.sequentialPages = 0;
  }

  private writeSequential(group: PageGroup, index: u32): void {
    this.writeToLog(group, index, this.geometry.firstPageOf(this.sequentialLog) + this.sequentialPages);
    if (++this.sequentialPages === this.geometry.pagesPerBlock) this.mergeSequentialLog();
  }

  private mergeSequentialLog(): void {
    this.promoteLog(this.sequentialOwner, this.sequentialLog, this.sequentialPages);
    this.loneGroups.onRewrite(this.sequentialOwner);
    this.sequentialOwner = NONE;
  }

  /** Its owner has a new data block, so nothing in it is valid. */
  private dropSequentialLog(): void {
    this.eraseLog(this.sequentialLog, this.sequentialPages);
    this.sequentialOwner = NONE;
  }

  @inline private writeRandom(group: PageGroup, index: u32): void {
    const geometry = this.geometry;
    if (this.openSlot === NONE) this.openRandomLog();
    const target = geometry.firstPageOf(this.slotBlocks[this.openSlot]) + this.openPages;
    const logicalPage = this.writeToLog(group, index, target);
    this.slotPages[geometry.firstPageOf(this.openSlot) + this.openPages] = logicalPage;
    if (++this.openPages === geometry.pagesPerBlock) this.openSlot = NONE;
  }

  private openRandomLog(): void {
    if (this.slots.used === this.randomLogLimit) this.reclaim(this.queue.front());
    const slot = this.slots.take();
    this.slotBlocks[slot] = this.map.take(slot, Role.Log);
    this.queue.pushBack(slot);
    this.openSlot = slot;
    this.openPages = 0;
  }

  /** The full merge of a random log: every logical block with a valid page in it gets a new data block. */
  private reclaim(slot: u32): void {
    const geometry = this.geometry;
    const log = this.slotBlocks[slot];
    const usedPages = slot === this.openSlot ? this.openPages : geometry.pagesPerBlock;
    if (this.ghost !== null) this.remember(slot, usedPages, this.ghost as Ghost);
    let dataBlocks: u32 = 0;
    for (let offset: u32 = 0; offset < usedPages; offset++) {
      const logicalPage = this.validPageAt(slot, offset);
      if (logicalPage === NONE) continue;
      const logicalBlock = geometry.blockOf(logicalPage);
      this.gather(logicalBlock);
      this.loneGroups.onFullMerge(logicalBlock);
      if (logicalBlock === this.sequentialOwner) this.dropSequentialLog();
      dataBlocks++;
    }
    this.eraseLog(log, usedPages);
    this.merges.countFull(dataBlocks, 1);
    this.padding.recordMerge(dataBlocks, 1, usedPages);
    this.queue.remove(slot);
    this.slots.release(slot);
    if (slot === this.openSlot) this.openSlot = NONE;
  }

  /** The logical page that a page of a random log holds, or NONE if that copy is stale. */
  @inline private validPageAt(slot: u32, offset: u32): u32 {
    const logicalPage = this.slotPages[this.geometry.firstPageOf(slot) + offset];
    const physicalPage = this.geometry.firstPageOf(this.slotBlocks[slot]) + offset;
    return this.map.isLoggedAt(logicalPage, physicalPage) ? logicalPage : NONE;
  }

  /** Only a miss can hit the ghost (section III-B), and the rewrite of a logged page is none. */
  private countGhostHits(group: PageGroup, ghost: Ghost): void {
    const firstPage = this.geometry.firstPageOf(group.logicalBlock);
    for (let index: u32 = 0; index < group.count; index++) {
      const logicalPage = firstPage + group.offsets[index];
      if (!this.map.isLogged(logicalPage)) ghost.countWrite(logicalPage);
    }
  }

  /** To keep a victim's valid pages would have taken its whole page map, so they share that size. */
  private remember(slot: u32, usedPages: u32, ghost: Ghost): void {
    let validPages: u32 = 0;
    for (let offset: u32 = 0; offset < usedPages; offset++) {
      validPages += u32(this.validPageAt(slot, offset) !== NONE);
    }
    this.migratedLogPages.add(validPages);
    this.associatedLogPages.add(this.associatedPagesIn(slot, usedPages));
    const bytes = (MAP_ENTRY_BYTES * this.geometry.pagesPerBlock) / max<u32>(validPages, 1);
    // A log without valid pages takes its room too, under a key that is no page's.
    if (validPages === 0) ghost.add(this.geometry.logicalPages + this.slotBlocks[slot], bytes);
    for (let offset: u32 = 0; offset < usedPages; offset++) {
      const logicalPage = this.validPageAt(slot, offset);
      if (logicalPage !== NONE) ghost.add(logicalPage, bytes);
    }
  }

  private associatedPagesIn(slot: u32, usedPages: u32): u32 {
    const geometry = this.geometry;
    const first = geometry.firstPageOf(slot);
    for (let offset: u32 = 0; offset < usedPages; offset++) {
      const logicalPage = this.validPageAt(slot, offset);
      if (logicalPage !== NONE) this.associated.add(geometry.blockOf(logicalPage));
    }
    let pages: u32 = 0;
    for (let at = first; at < first + usedPages; at++) {
      pages += u32(this.associated.has(geometry.blockOf(this.slotPages[at])));
    }
    for (let at = first; at < first + usedPages; at++)
      this.associated.remove(geometry.blockOf(this.slotPages[at]));
    return pages;
  }

  /** The block map, the sequential log's page map, and those of this many random logs. */
  private bytesWith(randomLogs: u32): f64 {
    const geometry = this.geometry;
    return MAP_ENTRY_BYTES * (f64(geometry.logicalBlocks) + f64(1 + randomLogs) * geometry.pagesPerBlock);
  }
}
