import { FlatArray } from "../../collections/flat-array";
import { RecordArray } from "../../collections/record-array";
import { FlashArray } from "../../nand/flash-array";
import { Task } from "./tasks";

/** The pages that the waves in flight have room for. It bounds the memory of a run that overloads the drive. */
const PAGES: u32 = 1 << 18;
const LEAST_WAVES: u32 = 8;

/** Pages that follow one another in one block, and that block's `Task.generation`. */
@unmanaged
export class Run {
  page: u32;
  count: u32;
  generation: u32;
}

/**
 * One task that stands for many operations of one kind, over all the dies: the reads of a large batch of copies,
 * their programs, or the erase that follows. A die does its part when it has done all that was issued before, and
 * nothing that is issued later starts until the whole wave has ended. Only reads with priority go between.
 */
@unmanaged
export class Wave {
  task: Task;
  /** Where its pages lie in `Waves.runs`. */
  firstRun: u32;
  endRun: u32;
  /** Where the first die's number of operations lies in `Waves.shares`. */
  firstShare: u32;
}

/** The waves in flight, in order. Only the first can run. */
@final
export class Waves {
  issued: u32 = 0;
  ended: u32 = 0;
  readonly runs: RecordArray<Run>;
  readonly shares: FlatArray<u32>;
  private readonly ring: RecordArray<Wave>;
  private front: u32 = 0;

  constructor(
    private readonly flash: FlashArray,
    readonly areUsed: bool,
  ) {
    const geometry = flash.geometry;
    const size = areUsed ? max(PAGES / geometry.pagesPerBlock, LEAST_WAVES) : 0;
    this.ring = RecordArray.create<Wave>(size);
    this.runs = RecordArray.create<Run>(size * geometry.pagesPerBlock);
    this.shares = FlatArray.create<u32>(size * geometry.dies);
  }

  @inline get room(): u32 {
    return this.ring.length - (this.issued - this.ended);
  }

  @inline get isEmpty(): bool {
    return this.issued === this.ended;
  }

  @inline get first(): Wave {
    return this.ring[this.front];
  }

  /** Whether an operation was issued after a wave that has yet to end. */
  @inline holdBack(operation: Task): bool {
    return i32(operation.wavesBefore - this.ended) > 0;
  }

  pushErases(task: Task): void {
    this.push(task, 1);
  }

  /** Only the checked build needs to know a read's pages. */
  pushReads(task: Task, pages: FlatArray<u32>, count: u32): void {
    const wave = this.push(task, 0);
    if (CHECKED) this.listRuns(wave, pages, count);
    this.flash.geometry.countByDie(pages, count, this.shares, wave.firstShare);
  }

  pushPrograms(task: Task, pages: FlatArray<u32>, count: u32): Wave {
    const geometry = this.flash.geometry;
    const shares = this.shares;
    const wave = this.push(task, 0);
    this.listRuns(wave, pages, count);
    for (let index = wave.firstRun; index < wave.endRun; index++) {
      const run = this.runs[index];
      const dies = geometry.dies;
      const each = run.count / dies;
      const more = run.count % dies;
      const firstShare = wave.firstShare;
      let die = geometry.dieOf(run.page);
      for (let turn: u32 = 0, turns = min(run.count, dies); turn < turns; turn++) {
        shares[firstShare + die] += each + u32(turn < more);
        die = die + 1 === dies ? 0 : die + 1;
      }
    }
    return wave;
  }

  pop(): void {
    // Starting again at the front keeps a light load in little memory.
    this.front = ++this.ended === this.issued ? 0 : (this.front + 1) % this.ring.length;
  }

  private push(task: Task, share: u32): Wave {
    const geometry = this.flash.geometry;
    const place = (this.front + (this.issued++ - this.ended)) % this.ring.length;
    const wave = this.ring[place];
    const shares = this.shares;
    wave.task = task;
    wave.firstRun = place * geometry.pagesPerBlock;
    wave.endRun = wave.firstRun;
    wave.firstShare = place * geometry.dies;
    for (let at = wave.firstShare, end = at + geometry.dies; at < end; at++) shares[at] = share;
    return wave;
  }

  private listRuns(wave: Wave, pages: FlatArray<u32>, count: u32): void {
    const geometry = this.flash.geometry;
    for (let index: u32 = 0; index < count; ) {
      const run = this.runs[wave.endRun++];
      const page = pages[index];
      const most = min(count - index, geometry.pagesPerBlock - geometry.offsetOf(page));
      let length: u32 = 1;
      while (length < most && pages[index + length] === page + length) length++;
      run.page = page;
      run.count = length;
      run.generation = this.flash.wear.lifetime[geometry.blockOf(page)];
      index += length;
    }
  }
}
