import { FlatArray, NONE } from "../collections/flat-array";
import { RecordArray } from "../collections/record-array";
import { SparseArray } from "../collections/sparse-array";
import { Geometry } from "../nand/geometry";
import { Wear } from "../nand/wear";
import { failVerification } from "../runtime/loader";
import { OverlapChecker } from "./overlap-checker";

const GENERATION_MASK: u64 = 0xffff;

/** What one die has really done to its part of a block. */
@unmanaged
class Part {
  lastProgramEndNs: f64;
  /** The erases that it has carried out. */
  generation: u32;
  /** The page after those that it has programmed since, plus one. Zero until the run first changes the part. */
  programmedEnd: u32;
}

/**
 * The checked build's watch on a controller. `FlashContents` checks operations in the order in which the
 * policies issue them; this checks the order in which the dies carry them out. An operation belongs to the
 * generation that its block had at its issue: the number of erases issued before it.
 */
@final
export class OrderChecker {
  private readonly parts: RecordArray<Part>;
  /** For a page that was copied: the target plus one, and the generations of both. */
  private readonly copies: SparseArray<u64>;
  /** For a page that is a copy: the generation of its source. */
  private readonly sourceGenerations: SparseArray<u32>;
  /** For each block: the page after its last full program. */
  private readonly fullEnd: FlatArray<u32>;
  private readonly dies: OverlapChecker;
  private readonly channels: OverlapChecker;

  constructor(
    private readonly geometry: Geometry,
    private readonly wear: Wear,
  ) {
    const blocks = CHECKED ? geometry.physicalBlocks : 0;
    this.parts = RecordArray.create<Part>(blocks * geometry.dies);
    this.copies = new SparseArray<u64>(u64(blocks) * geometry.pagesPerBlock);
    this.sourceGenerations = new SparseArray<u32>(u64(blocks) * geometry.pagesPerBlock);
    this.fullEnd = FlatArray.create<u32>(blocks);
    this.dies = new OverlapChecker("die", geometry.dies);
    this.channels = new OverlapChecker("channel", geometry.channels);
  }

  generationOf(page: u32): u32 {
    return this.wear.lifetime[this.geometry.blockOf(page)];
  }

  generationOfSource(target: u32): u32 {
    return this.sourceGenerations.get(target);
  }

  /** A page has joined its program, as a copy of `source` unless that is NONE. */
  onStage(page: u32, source: u32): void {
    const geometry = this.geometry;
    this.meet(geometry.blockOf(page), geometry.dieOf(page), page);
    if (source === NONE) return;
    this.sourceGenerations.set(page, this.generationOf(source));
    const generations =
      ((this.generationOf(source) & GENERATION_MASK) << 16) | (this.generationOf(page) & GENERATION_MASK);
    this.copies.set(source, (generations << 32) | (page + 1));
  }

  onFull(lastPage: u32): void {
    this.fullEnd[this.geometry.blockOf(lastPage)] = lastPage + 1;
  }

  /** A copy in a program that is not yet full stays in DRAM until more data comes, so no erase can wait for it. */
  onEraseIssued(block: u32): void {
    const geometry = this.geometry;
    const end = geometry.firstPageOf(block + 1);
    for (let die: u32 = 0; die < geometry.dies; die++) this.meet(block, die, end);
    for (let page = geometry.firstPageOf(block); geometry.isPacked && page < end; page++) {
      const target = u32(this.copies.get(page)) - 1;
      if (target !== NONE && target >= this.fullEnd[geometry.blockOf(target)]) this.copies.set(page, 0);
    }
    this.fullEnd[block] = 0;
  }

  onRead(page: u32, generation: u32): void {
    const part = this.partOf(page);
    if (part.programmedEnd === 0) return;
    if (part.generation > generation) this.fail(page, "was read after its block was erased");
    if (!this.isProgrammed(page, generation)) this.fail(page, "was read ahead of its program");
  }

  onProgram(lastPage: u32, generation: u32, endNs: f64): void {
    const part = this.partOf(lastPage);
    if (part.generation !== generation) this.fail(lastPage, "was programmed on the wrong side of an erase");
    if (this.isProgrammed(lastPage, generation)) this.fail(lastPage, "was programmed after a higher page");
    part.programmedEnd = lastPage + 2;
    part.lastProgramEndNs = endNs;
  }

  onErase(block: u32, die: u32, startNs: f64): void {
    const geometry = this.geometry;
    const part = this.parts[block * geometry.dies + die];
    const width = geometry.unitsPerProgram;
    const end = geometry.firstPageOf(block + 1);
    for (let first = geometry.firstPageOf(block) + die * width; first < end; first += width * geometry.dies) {
      for (let page = first; page < first + width; page++) this.checkCopied(page, part.generation, startNs);
    }
    part.generation++;
    part.programmedEnd = geometry.firstPageOf(block) + 1;
  }

  useDie(die: u32, startNs: f64, endNs: f64): void {
    this.dies.use(die, startNs, endNs);
  }

  useChannel(channel: u32, startNs: f64, endNs: f64): void {
    this.channels.use(channel, startNs, endNs);
  }

  private checkCopied(page: u32, generation: u32, eraseNs: f64): void {
    const copy = this.copies.get(page);
    if (copy === 0 || copy >> 48 !== (generation & GENERATION_MASK)) return;
    this.copies.set(page, 0);
    const target = u32(copy) - 1;
    const part = this.partOf(target);
    const erasesSince = i16(part.generation - u32(copy >> 32));
    const isSafe =
      erasesSince === 0 && this.isProgrammed(target, part.generation) && part.lastProgramEndNs <= eraseNs;
    if (!isSafe && erasesSince <= 0) this.fail(page, "was erased before its copy was programmed");
  }

  /** The run is about to change a part for the first time. It is programmed up to this page. */
  private meet(block: u32, die: u32, firstErased: u32): void {
    const part = this.parts[block * this.geometry.dies + die];
    if (part.programmedEnd !== 0) return;
    part.generation = this.wear.lifetime[block];
    part.programmedEnd = firstErased + 1;
  }

  private isProgrammed(page: u32, generation: u32): bool {
    const part = this.partOf(page);
    return part.generation === generation && page + 1 < part.programmedEnd;
  }

  private partOf(page: u32): Part {
    return this.parts[this.geometry.blockOf(page) * this.geometry.dies + this.geometry.dieOf(page)];
  }

  private fail(page: u32, what: string): void {
    failVerification(`${this.geometry.describe(page)} ${what}`);
  }
}
