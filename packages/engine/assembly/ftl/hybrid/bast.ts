import { FlatArray, NONE } from "../../collections/flat-array";
import { LinkedLists } from "../../collections/linked-lists";
import { RecordArray } from "../../collections/record-array";
import { Nand } from "../../nand/nand";
import { Settings } from "../../runtime/settings";
import { PageGroup } from "../page-group";
import { Role } from "./block-map";
import { BlockMappedFtl } from "./block-mapped-ftl";
import { PaddingModel } from "./padding-model";

// Su (2009), Tables 2 and 3.
const FIRST_PADDING_SHARE: f64 = 1;
const LONGEST_CHAIN: u32 = 4;
const LOOKAHEAD_CHAINS: u32 = 50;

/** A logical block's logs. All but the newest are full. */
@unmanaged
class Chain {
  logs: u32;
  newestLog: u32;
  /** The pages programmed in the newest log, and how many of them are not at their own offset. */
  usedPages: u32;
  misplacedPages: u32;
}

/**
 * BAST (Kim et al., 2002): a log block serves one logical block. With `ftl.chains`, a block whose log is
 * full gets another, as in Su (2009), section 2.3. Without, every chain is one log long.
 */
@final
export class Bast extends BlockMappedFtl {
  private readonly logLimit: u32 = Settings.count("ftl.logBlocks");
  private readonly longestChain: u32 = Settings.flag("ftl.chains") ? LONGEST_CHAIN : 1;
  private readonly chains: RecordArray<Chain>;
  /** For each log block, the one before it in its chain. */
  private readonly olderLogs: FlatArray<u32>;
  /** The logical blocks that have logs, in the order in which they come up as victims. */
  private readonly queue: LinkedLists;
  private readonly padding: PaddingModel;
  private logsInUse: u32 = 0;
  private chainsInUse: u32 = 0;

  constructor(nand: Nand) {
    super(nand);
    this.chains = RecordArray.create<Chain>(nand.geometry.logicalBlocks);
    this.olderLogs = FlatArray.create<u32>(nand.geometry.physicalBlocks);
    this.queue = new LinkedLists(nand.geometry.logicalBlocks);
    this.padding = new PaddingModel(nand, FIRST_PADDING_SHARE);
  }

  paddingBreakEven(): f64 {
    return this.padding.breakEvenPages;
  }

  protected update(group: PageGroup): void {
    if (this.isWholeBlock(group)) {
      this.replaceBlock(group);
      return;
    }
    const pagesPerBlock = this.geometry.pagesPerBlock;
    const chain = this.chains[group.logicalBlock];
    for (let index: u32 = 0; index < group.count; index++) {
      if (chain.logs === 0 || chain.usedPages === pagesPerBlock) this.addLog(group.logicalBlock);
      this.writeToLog(group, index, this.geometry.firstPageOf(chain.newestLog) + chain.usedPages);
      chain.misplacedPages += u32(group.offsets[index] !== chain.usedPages);
      chain.usedPages++;
      if (chain.usedPages === pagesPerBlock && chain.misplacedPages === 0)
        this.mergeChain(group.logicalBlock);
    }
  }

  protected hasOwnLog(logicalBlock: u32): bool {
    return this.chains[logicalBlock].logs > 0;
  }

  protected mergeColdLog(block: u32): void {
    this.mergeChain(this.map.ownerOf(block));
  }

  private replaceBlock(group: PageGroup): void {
    this.rewrite(group);
    this.merges.countSwitch();
    const chain = this.chains[group.logicalBlock];
    if (chain.logs === 0) return;
    // Section 3.5: logs that end early would drag U_LB down, so the model takes the group as logged.
    const pages = this.pagesOf(chain) + group.count;
    this.padding.recordMerge(1, this.geometry.blockOf(pages - 1) + 1, pages);
    this.eraseLog(chain.newestLog, chain.usedPages);
    this.endChain(group.logicalBlock);
  }

  private addLog(logicalBlock: u32): void {
    const chain = this.chains[logicalBlock];
    if (chain.logs === this.longestChain) this.mergeChain(logicalBlock);
    else if (this.logsInUse === this.logLimit) this.mergeChain(this.chooseVictim());
    const log = this.map.take(logicalBlock, Role.Log);
    if (chain.logs === 0) {
      this.queue.pushBack(logicalBlock);
      this.chainsInUse++;
    } else {
      this.olderLogs[log] = chain.newestLog;
    }
    this.logsInUse++;
    chain.logs++;
    chain.newestLog = log;
    chain.usedPages = 0;
    chain.misplacedPages = 0;
  }

  /** The longest of the next chains, and the first of those. The ones before it go round to the back. */
  @inline private chooseVictim(): u32 {
    const queue = this.queue;
    let victim = queue.front();
    if (this.logsInUse === this.chainsInUse) return victim;
    let candidate = queue.next(victim);
    for (let seen: u32 = 1; seen < LOOKAHEAD_CHAINS && candidate !== NONE; seen++) {
      if (this.chains[candidate].logs > this.chains[victim].logs) victim = candidate;
      candidate = queue.next(candidate);
    }
    while (queue.front() !== victim) queue.moveToBack(queue.front());
    return victim;
  }

  private mergeChain(logicalBlock: u32): void {
    const chain = this.chains[logicalBlock];
    if (chain.misplacedPages === 0) {
      this.promoteLog(logicalBlock, chain.newestLog, chain.usedPages);
    } else {
      this.gather(logicalBlock);
      this.eraseLog(chain.newestLog, chain.usedPages);
      this.merges.countFull(1, chain.logs);
      this.padding.recordMerge(1, chain.logs, this.pagesOf(chain));
    }
    this.endChain(logicalBlock);
  }

  /** Erases the logs before the newest, which the caller has dealt with. */
  @inline private endChain(logicalBlock: u32): void {
    const chain = this.chains[logicalBlock];
    for (let log = chain.newestLog, left = chain.logs - 1; left > 0; left--) {
      log = this.olderLogs[log];
      this.eraseLog(log, this.geometry.pagesPerBlock);
    }
    this.logsInUse -= chain.logs;
    this.chainsInUse--;
    chain.logs = 0;
    this.queue.remove(logicalBlock);
  }

  @inline private pagesOf(chain: Chain): u32 {
    return (chain.logs - 1) * this.geometry.pagesPerBlock + chain.usedPages;
  }
}
