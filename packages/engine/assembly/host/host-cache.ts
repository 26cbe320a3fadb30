import { BlockDevice, SECTOR_BYTES } from "../block-device";
import { Cell, NONE } from "../collections/flat-array";
import { IntervalTree } from "../collections/interval-tree";
import { Payload } from "../collections/payload";
import { counter } from "../runtime/counters";
import { Settings } from "../runtime/settings";
import { CachedData } from "./cached-data";
import { Link } from "./link";

/** Section 3.3: the cache drains when the host has sent nothing for this long. */
const IDLE_NS: f64 = 1e9;

/**
 * A write-back cache of intervals, each of which leaves as one command: the frame of Algorithm 1 in
 * Chang et al. A policy says only how a write joins what is cached.
 */
export abstract class HostCache extends BlockDevice {
  protected readonly tree: IntervalTree;
  protected readonly data: CachedData;
  /** The paper's S_max: the longest command, and so the longest interval. */
  protected readonly maxSectors: u32 = Settings.count("hostCache.commandSectors");
  private readonly capacitySectors: u32;
  /** The longest write that is cached. */
  private readonly admittedSectors: u32;
  private readonly outgoing: Payload = Payload.create(Settings.count("hostCache.commandSectors"));
  private sectorsAtStart: u64 = 0;
  /** A closed loop never pauses: a long gap in it is only a slow request. */
  private readonly idleAfterNs: f64 = Settings.count("replay.queueDepth") === 0 ? IDLE_NS : Infinity;

  private readonly readHits: Cell = counter("hostCache.readHits");
  private readonly writeHits: Cell = counter("hostCache.writeHits");
  private readonly bypassedWrites: Cell = counter("hostCache.bypassedWrites");
  private readonly forcedWrites: Cell = counter("hostCache.forcedWrites");
  private readonly evictions: Cell = counter("hostCache.evictions");
  private readonly idleDrains: Cell = counter("hostCache.idleDrains");
  private readonly periodicDrains: Cell = counter("hostCache.periodicDrains");

  constructor(
    deviceSectors: u64,
    private readonly link: Link,
  ) {
    super();
    const capacitySectors = u32(min(u64(Settings.number("hostCache.size")) / SECTOR_BYTES, deviceSectors));
    this.capacitySectors = capacitySectors;
    const longest = Settings.count("hostCache.commandSectors");
    const bypasses = Settings.is("hostCache.largeWrites", "bypass");
    this.admittedSectors = bypasses ? min(longest, capacitySectors - 1) : longest;
    // At worst every sector is an interval, and a write enters before the victims leave.
    this.tree = new IntervalTree(capacitySectors + 1);
    this.data = new CachedData(capacitySectors + longest, deviceSectors);
    const flushPeriodNs = Settings.nanoseconds("hostCache.flushPeriodUs");
    if (flushPeriodNs > 0) this.tickPeriodNs = flushPeriodNs;
  }

  /** Enters a write in the tree. `first` is the first interval that ends after its start, or NONE. */
  protected abstract absorb(start: u64, end: u64, first: u32): void;

  read(sector: u64, sectors: u32, into: Payload): void {
    const tree = this.tree;
    const end = sector + sectors;
    const first = tree.search(sector);
    let cachedUntil = sector;
    for (
      let node = first;
      cachedUntil < end && this.startsBefore(node, cachedUntil + 1);
      node = tree.next(node)
    ) {
      cachedUntil = tree.endOf(node);
    }
    if (cachedUntil >= end) this.readHits.increment();
    else this.link.read(sector, sectors, into);
    if (!CHECKED) return;
    for (let node = first; this.startsBefore(node, end); node = tree.next(node)) {
      const start = max(sector, tree.startOf(node));
      this.data.load(start, min(end, tree.endOf(node)), into.skip(u32(start - sector)));
    }
  }

  write(sector: u64, sectors: u32, from: Payload): void {
    const end = sector + sectors;
    const first = this.tree.search(sector);
    if (this.startsBefore(first, end)) this.writeHits.increment();
    if (sectors > this.admittedSectors) {
      // Line 2 leaves the older copies in the cache, from where they would later overwrite this write.
      this.drop(sector, end, first);
      this.bypassedWrites.increment();
      this.link.write(sector, sectors, from);
      return;
    }
    this.absorb(sector, end, first);
    this.data.store(sector, end, from);
    while (this.tree.sectors > this.capacitySectors) {
      this.evictions.increment();
      this.sendOldest();
    }
  }

  writeFua(sector: u64, sectors: u32, from: Payload): void {
    this.drop(sector, sector + sectors, this.tree.search(sector));
    this.forcedWrites.increment();
    this.link.writeFua(sector, sectors, from);
  }

  trim(sector: u64, sectors: u32): void {
    this.drop(sector, sector + sectors, this.tree.search(sector));
    this.link.trim(sector, sectors);
  }

  flush(): void {
    this.drain();
    this.link.flush();
  }

  startMeasuring(): void {
    this.sectorsAtStart = this.tree.sectors;
    this.link.startMeasuring();
  }

  heldBytes(): f64 {
    return f64(this.tree.sectors) * SECTOR_BYTES + this.link.heldBytes();
  }

  finish(): void {
    while (this.tree.sectors > this.sectorsAtStart) this.sendOldest();
    this.link.finish();
  }

  idle(forNs: f64): f64 {
    if (forNs < this.idleAfterNs) return min(this.idleAfterNs, this.link.idle(forNs));
    if (this.tree.sectors > 0) this.idleDrains.increment();
    this.drain();
    return this.link.idle(forNs);
  }

  /** Section 3.3: the flush at a regular frequency. */
  tick(): void {
    if (this.tree.sectors > 0) this.periodicDrains.increment();
    this.drain();
  }

  @inline protected startsBefore(node: u32, sector: u64): bool {
    return node !== NONE && this.tree.startOf(node) < sector;
  }

  /** Whether one interval holds all of a write (Figure 5, condition 1). If so, it becomes the most recent. */
  @inline protected rewritesInPlace(start: u64, end: u64, first: u32): bool {
    if (!this.startsBefore(first, start + 1) || this.tree.endOf(first) < end) return false;
    this.tree.touch(first);
    return true;
  }

  /** Forgets the cached sectors of a range, and returns the interval to its right, or NONE. */
  protected drop(start: u64, end: u64, first: u32): u32 {
    const tree = this.tree;
    let node = first;
    while (this.startsBefore(node, end)) {
      const oldStart = tree.startOf(node);
      const oldEnd = tree.endOf(node);
      this.data.clear(max(start, oldStart), min(end, oldEnd));
      if (oldEnd > end) {
        if (oldStart < start) tree.split(node, start, end);
        else tree.resize(node, end, oldEnd);
        break;
      }
      const next = tree.next(node);
      if (oldStart < start) tree.resize(node, oldStart, start);
      else tree.remove(node);
      node = next;
    }
    return node;
  }

  /** Takes an interval out of the cache, and writes it to the device. */
  @inline protected send(node: u32): void {
    const start = this.tree.startOf(node);
    const end = this.tree.endOf(node);
    this.tree.remove(node);
    this.data.load(start, end, this.outgoing);
    this.data.clear(start, end);
    this.link.write(start, u32(end - start), this.outgoing);
  }

  private sendOldest(): void {
    this.send(this.tree.oldest());
  }

  private drain(): void {
    while (this.tree.sectors > 0) this.sendOldest();
  }
}
