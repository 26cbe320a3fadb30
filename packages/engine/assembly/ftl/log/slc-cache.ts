import { Cell, FlatArray } from "../../collections/flat-array";
import { RecordArray } from "../../collections/record-array";
import { RingQueue } from "../../collections/ring-queue";
import { Cause } from "../../nand/cause";
import { Nand } from "../../nand/nand";
import { counter, gauge } from "../../runtime/counters";
import { Settings } from "../../runtime/settings";
import { BlockAllocator } from "../../wear/block-allocator";

/** A block in use, with the owner of each of its pages and the stream that the page is to be folded into. */
@unmanaged
export class SlcBlock {
  block: u32;
  /** Its pages so far, and how many of those folding has passed. */
  written: u32;
  passed: u32;
  owners: FlatArray<u32>;
  streams: FlatArray<u16>;
  next: SlcBlock | null;
}

/**
 * The blocks that hold one bit a cell, as a queue: the host's pages join the newest, and `Folder` empties the oldest.
 * Such a block uses only its first pages. A static cache keeps the same blocks. A dynamic one borrows free blocks while
 * there are more than GC needs, and gives each back when it is erased.
 */
@final
export class SlcCache {
  readonly pagesPerBlock: u32 = Settings.count("slcCache.blockPages");
  /** The blocks that it has at all times. */
  readonly leastBlocks: u32 = Settings.count("slcCache.leastBlocks");
  /** Whether a write that finds it full waits for folding. */
  readonly isWaitedFor: bool = Settings.is("slcCache.whenFull", "wait");
  /** For each block, since the measurement started. */
  readonly erases: FlatArray<u32>;
  /** It gives blocks back while fewer than this are free. */
  leftFree: u32 = 0;
  oldest: SlcBlock | null = null;
  /** The pages that folding is behind by, while the cache shrinks. */
  owedPages: u32 = 0;

  private readonly isDynamic: bool = Settings.is("slcCache.type", "dynamic");
  private readonly mostPages: f64 = Settings.number("slcCache.mostPages");
  private readonly records: RecordArray<SlcBlock> = RecordArray.create<SlcBlock>(
    Settings.count("slcCache.mostBlocks"),
  );
  private readonly recordOf: FlatArray<SlcBlock | null>;
  private readonly erased: RingQueue = new RingQueue(Settings.count("slcCache.leastBlocks"));
  private recordsMade: u32 = 0;
  private unusedRecords: SlcBlock | null = null;
  private newest: SlcBlock | null = null;
  private usedBlocks: u32 = 0;
  /** The ageing passes it by, so a run finds it empty. */
  private isOn: bool = false;
  /** The pages that folding has yet to pass, stale ones included. */
  private readonly heldPages: Cell = gauge("slcCache.heldPages");
  private readonly cachedPages: Cell = counter("slcCache.cachedPages");
  private readonly bypassedPages: Cell = counter("slcCache.bypassedPages");

  /** `use` is the stream that it takes blocks for. */
  constructor(
    private readonly nand: Nand,
    private readonly allocator: BlockAllocator,
    private readonly use: u32,
  ) {
    this.erases = FlatArray.create<u32>(nand.geometry.physicalBlocks);
    this.recordOf = FlatArray.create<SlcBlock | null>(nand.geometry.physicalBlocks);
    for (let left = this.leastBlocks; left > 0; left--) this.erased.push(allocator.take(use));
  }

  get isEmpty(): bool {
    return this.heldPages.value === 0;
  }

  @inline get mustRepay(): bool {
    return this.usedBlocks > this.leastBlocks && this.allocator.freeBlocks < this.leftFree;
  }

  @inline get hasRoom(): bool {
    const newest = this.newest;
    const isOpen = newest !== null && newest.written < this.pagesPerBlock;
    return this.heldPages.value < this.mostPages && (isOpen || this.hasNextBlock) && !this.mustRepay;
  }

  /** Call it once for each of the host's pages. Returns whether the page goes into the cache. */
  @inline admits(): bool {
    if (!this.isOn) return false;
    // Folding keeps step with the host from a little before it must, so that no write waits for a whole block.
    const isLow = this.usedBlocks > this.leastBlocks && this.allocator.freeBlocks <= this.leftFree;
    const shrinks = this.isDynamic && !this.hasNextBlock && (this.isWaitedFor || isLow);
    this.owedPages = shrinks ? this.owedPages + 1 : 0;
    if (this.hasRoom) return true;
    this.bypassedPages.increment();
    return false;
  }

  /** Returns the block that the next pages go to. */
  open(): u32 {
    const isOwn = this.usedBlocks++ < this.leastBlocks;
    const record = this.takeRecord();
    record.block = isOwn ? this.erased.front : this.allocator.take(this.use);
    if (isOwn) this.erased.pop();
    if (this.newest !== null) (this.newest as SlcBlock).next = record;
    else this.oldest = record;
    this.newest = record;
    this.recordOf[record.block] = record;
    this.nand.timings.setSlc(record.block, true);
    return record.block;
  }

  @inline add(owner: u32, stream: u32): void {
    const newest = this.newest as SlcBlock;
    newest.owners[newest.written] = owner;
    newest.streams[newest.written++] = u16(stream);
    this.heldPages.increment();
    this.cachedPages.increment();
  }

  /** So many pages of the newest block are filler, or stay unwritten. */
  skip(pages: u32): void {
    const newest = this.newest as SlcBlock;
    for (let left = pages; left > 0; left--) newest.owners[newest.written++] = 0;
    this.heldPages.add(pages);
  }

  /** The stream that one of its pages is to be folded into. */
  streamAt(page: u32): u32 {
    const geometry = this.nand.geometry;
    return (this.recordOf[geometry.blockOf(page)] as SlcBlock).streams[geometry.offsetOf(page)];
  }

  /** Folding has passed so many more pages of the oldest block. */
  pass(pages: u32): void {
    (this.oldest as SlcBlock).passed += pages;
    this.heldPages.add(-f64(pages));
    this.owedPages -= min(pages, this.owedPages);
  }

  /** The oldest block is full, and has no valid page. */
  eraseOldest(): void {
    const record = this.oldest as SlcBlock;
    const block = record.block;
    this.pass(record.written - record.passed);
    this.oldest = record.next;
    if (record.next === null) this.newest = null;
    record.next = this.unusedRecords;
    this.unusedRecords = record;
    this.erases[block] += 1;
    if (this.isDynamic) this.allocator.recycle(block, Cause.Fold);
    else this.nand.erase(block, Cause.Fold);
    this.nand.timings.setSlc(block, false);
    if (--this.usedBlocks < this.leastBlocks)
      this.erased.push(this.isDynamic ? this.allocator.take(this.use) : block);
  }

  startMeasuring(): void {
    for (let block: u32 = 0; this.isOn && block < this.erases.length; block++)
      if (this.erases[block] > 0) this.erases[block] = 0;
    this.isOn = true;
  }

  @inline private get hasNextBlock(): bool {
    if (this.usedBlocks < this.leastBlocks) return true;
    return this.usedBlocks < this.records.length && this.allocator.freeBlocks > this.leftFree + 1;
  }

  /** Records are made as they are needed, so memory follows the most that the cache has held. */
  private takeRecord(): SlcBlock {
    let record = this.unusedRecords;
    if (record === null) {
      record = this.records[this.recordsMade++];
      record.owners = FlatArray.create<u32>(this.pagesPerBlock);
      record.streams = FlatArray.create<u16>(this.pagesPerBlock);
    }
    this.unusedRecords = record.next;
    record.next = null;
    record.written = 0;
    record.passed = 0;
    return record;
  }
}
