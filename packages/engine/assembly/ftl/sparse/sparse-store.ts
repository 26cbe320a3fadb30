import { FlatArray, NONE } from "../../collections/flat-array";
import { Random, scaled } from "../../collections/random";
import { RecordArray } from "../../collections/record-array";
import { Word } from "../../collections/sparse-array";
import { VictimPolicy } from "../../gc/victim-policy";
import { Cause } from "../../nand/cause";
import { Nand } from "../../nand/nand";
import { Settings } from "../../runtime/settings";
import { worksWhenIdle } from "../log/collector";
import { BlockState, PageStore } from "../log/page-store";
import { SteadyProfile } from "../log/steady-profile";
import { prefetchStore } from "../log/store-prefetch";
import { Streams } from "../log/streams";
import { addressIn, NamedPages, pointAt } from "./named-pages";
import { OrderedPages } from "./ordered-pages";
import { ScatteredPages } from "./scattered-pages";
import { UnnamedBlocks } from "./unnamed-blocks";
import { UnnamedPages } from "./unnamed-pages";

/** Knuth's multiplier for MMIX. Its generator's top bits are good enough to pick slots, and it takes one step. */
const SLOT_MULTIPLIER: u64 = 6364136223846793005;

/**
 * The store of a drive at full size. A page needs no name until the trace writes it, so GC moves the named pages one by
 * one, and the others as a count. It corrects the map itself: an owner is a page's name, and zero for an unnamed page.
 */
@final
export class SparseStore extends PageStore {
  readonly unnamed: UnnamedPages;
  private readonly pool: UnnamedBlocks | null;
  private readonly named: NamedPages;
  private readonly random: Random = new Random(Settings.count("seed"), "slots");
  /** By block: the pages at its end that wear levelling left unwritten. */
  private readonly unwritten: FlatArray<u32>;
  /** The block that is being moved, its names by offset, and how many of those are yet to come. */
  private victim: u32 = NONE;
  private readonly names: FlatArray<Word | null>;
  private namesLeft: u32 = 0;
  private readonly sources: FlatArray<u32>;
  /** Whether a victim is moved whole, and it makes no difference from which pages. */
  private readonly countsVictims: bool;

  constructor(nand: Nand, streams: Streams, victims: VictimPolicy) {
    const geometry = nand.geometry;
    const states = RecordArray.create<BlockState>(geometry.physicalBlocks);
    const pool = UnnamedBlocks.suit(geometry, streams) ? new UnnamedBlocks(geometry) : null;
    super(nand, streams, victims, states, pool === null);
    this.pool = pool;
    this.countsVictims = nand.isSerial && !worksWhenIdle();
    this.unnamed = Settings.is("device.age", "steady")
      ? new ScatteredPages(geometry, streams, states, pool)
      : (new OrderedPages(geometry) as UnnamedPages);
    this.named = new NamedPages(geometry);
    this.unwritten = FlatArray.create<u32>(geometry.physicalBlocks);
    this.names = FlatArray.create<Word | null>(geometry.pagesPerBlock);
    this.sources = FlatArray.create<u32>(geometry.pagesPerBlock);
    prefetchStore(this, null, null);
    this.adoptFill();
  }

  /** The address of a page that holds data, and has no name. */
  @inline locate(logicalPage: u32): u32 {
    const address = this.unnamed.locate(logicalPage);
    const block = this.geometry.blockOf(address);
    if (this.states[block].policy !== null && !this.allocator.movesColdData) return address;
    return this.geometry.firstPageOf(block) + (this.geometry.offsetOf(address) % this.writtenPagesOf(block));
  }

  /** Such a page is written or trimmed. */
  @inline invalidateUnnamed(logicalPage: u32): void {
    const block = this.unnamed.remove(logicalPage);
    if (block !== NONE) this.losePages(block, 1);
  }

  /** For the steady start: closes the profile's next block, or all at once. */
  lay(profile: SteadyProfile): void {
    const pool = this.pool;
    if (pool !== null) {
      pool.lay(profile);
      for (let block: u32 = 0; block < pool.firstBlock; block++) this.allocator.addErased(block);
      return;
    }
    const pages = profile.take();
    const open = this.streams.all[profile.stream];
    this.open(profile.stream);
    (this.unnamed as ScatteredPages).add(open.block, pages);
    open.nextPage = open.endPage - pages;
    this.advance(open, pages);
    this.nand.passOver(open.endPage - 1);
  }

  /** For the steady start: writes a page anew, and leaves it unnamed. */
  rewriteUnnamed(logicalPage: u32, stream: u32): void {
    const unnamed = this.unnamed as ScatteredPages;
    const source = unnamed.take(logicalPage);
    const target = this.append(stream, 0);
    unnamed.add(this.geometry.blockOf(target), 1);
    if (source !== NONE) this.losePages(source, 1);
    this.nand.passOver(target);
  }

  chooseVictim(): u32 {
    const pool = this.pool;
    const chosen = this.victims.choose();
    if (pool === null || (chosen !== NONE && this.states[chosen].validPages < pool.fewestPages()))
      return chosen;
    const pages = pool.fewestPages();
    const block = pool.takeEmptiest();
    this.states[block].validPages = pages;
    (this.unnamed as ScatteredPages).add(block, pages);
    return block;
  }

  shownPagesOf(block: u32): u32 {
    const pool = this.pool;
    return pool !== null && block >= pool.firstBlock ? pool.pagesOf(block) : this.validPagesOf(block);
  }

  @inline append(stream: u32, name: u32): u32 {
    const page = this.takePage(stream, name);
    if (name !== 0) this.named.add(this.geometry.blockOf(page), changetype<Word>(name));
    return page;
  }

  protected onAppendListed(first: u32, names: FlatArray<u32>, start: u32, count: u32): void {
    const block = this.geometry.blockOf(first);
    let unnamed = count;
    for (let index: u32 = 0; index < count; index++) {
      this.movedTargets[start + index] = first + index;
      if (names[start + index] === 0) continue;
      pointAt(changetype<Word>(names[start + index]), first + index);
      this.named.add(block, changetype<Word>(names[start + index]));
      unnamed--;
    }
    if (unnamed > 0) this.unnamed.move(this.victim, block, unnamed);
  }

  protected onInvalidate(_address: u32): void {
    this.named.onLoss();
  }

  protected onCutShort(block: u32, pages: u32): void {
    if (pages > 0) this.unwritten[block] = pages;
  }

  holds(page: u32, name: u32): bool {
    return name !== 0 && addressIn(changetype<Word>(name).value) === page;
  }

  clear(block: u32): void {
    const keepsNames = block === this.victim && this.namesLeft > 0;
    if (CHECKED) assert(this.unnamed.counts[block] === 0 && !keepsNames, "a victim kept some of its pages");
    this.states[block].validPages = 0;
    if (this.allocator.movesColdData) this.unwritten[block] = 0;
    this.unnamed.clear(block);
    if (block === this.victim) this.victim = NONE;
  }

  move(first: u32, pages: u32, fromStream: u32, into: u32, cause: Cause): u32 {
    const block = this.geometry.blockOf(first);
    if (block !== this.victim) this.namesLeft = this.named.takeOut(block, this.names);
    this.victim = block;
    const stream = into !== NONE ? into : this.streams.forMove(0, fromStream);
    const needsNoSlots = this.countsVictims && this.namesLeft === 0;
    const count = needsNoSlots ? this.unnamed.counts[block] : this.listValid(first, pages);
    this.streams.countMoved(stream, fromStream, count);
    this.countMoved(count, cause);
    if (needsNoSlots) {
      this.appendUnnamed(stream, count);
      this.nand.countCopies(count, cause);
    } else if (count > 0) {
      this.appendAll(stream, this.movedOwners, count);
      this.nand.copy(this.sources, this.movedTargets, count, cause, this.movedOwners);
    }
    return 0;
  }

  @inline private appendUnnamed(stream: u32, count: u32): void {
    const open = this.streams.all[stream];
    for (let left = count; left > 0; ) {
      if (!this.streams.isOpen(stream)) this.open(stream);
      const run = min(left, open.endPage - open.nextPage);
      this.unnamed.move(this.victim, open.block, run);
      this.advance(open, run);
      this.nand.passOver(open.nextPage - 1);
      left -= run;
    }
  }

  /** Lists the valid pages of a range of the victim. The unnamed ones take random slots, of those that have no name. */
  private listValid(first: u32, pages: u32): u32 {
    const start = this.geometry.offsetOf(first);
    const written = this.writtenPagesOf(this.victim);
    const end = min(start + pages, written);
    if (start >= end) return 0;
    const names = this.names;
    const owners = this.movedOwners;
    const sources = this.sources;
    let unnamed = this.unnamed.counts[this.victim];
    let slots = written - start - this.namesLeft;
    let bits = u64(this.random.below(NONE)) << 32;
    let count: u32 = 0;
    for (let offset = start, address = first; offset < end; offset++, address++) {
      const name = names[offset];
      sources[count] = address;
      owners[count] = changetype<u32>(name);
      if (name !== null) {
        // Under paced GC, the host may have written the page since the victim was chosen.
        count += u32(addressIn(name.value) === address);
        names[offset] = null;
        this.namesLeft--;
        continue;
      }
      bits = bits * SLOT_MULTIPLIER + 1;
      const isValid = u32(scaled(u32(bits >> 32), slots--) < unnamed);
      count += isValid;
      unnamed -= isValid;
    }
    return count;
  }

  private writtenPagesOf(block: u32): u32 {
    const streams = this.streams;
    const own = streams.all[streams.of(block)];
    const open = own.block === block && own.nextPage !== own.endPage ? own : streams.all[streams.forLeveling];
    const room = open.block === block ? open.endPage - open.nextPage : 0;
    return this.geometry.pagesPerBlock - room - (this.allocator.movesColdData ? this.unwritten[block] : 0);
  }
}
