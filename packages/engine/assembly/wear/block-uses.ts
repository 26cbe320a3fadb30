import { FlatArray } from "../collections/flat-array";

/** The weight of one use in its stream's mean length. */
const WEIGHT: f64 = 1.0 / 8;

/**
 * How long each stream keeps its blocks. A use lasts from when a block is taken until it is erased, and time counts
 * the blocks that are taken. Only a few blocks are ever free, so any fixed order of handing them out can trap the
 * same ones in a stream that gives them back at once, as a map on flash does. The allocators use this to prevent that.
 */
@final
export class BlockUses {
  private readonly takenAt: FlatArray<u32>;
  private readonly streamOf: FlatArray<u16>;
  /** Zero until one of the stream's uses has ended. */
  private readonly meanLengths: FlatArray<f64>;
  private readonly lastTakenAt: FlatArray<u32>;
  private now: u32 = 0;

  constructor(
    blocks: u32,
    private readonly streams: u32,
  ) {
    this.takenAt = FlatArray.create<u32>(blocks);
    this.streamOf = FlatArray.create<u16>(blocks);
    this.lastTakenAt = FlatArray.create<u32>(streams);
    this.meanLengths = FlatArray.create<f64>(streams);
  }

  onTake(block: u32, stream: u32): void {
    this.lastTakenAt[stream] = this.now;
    this.takenAt[block] = this.now++;
    this.streamOf[block] = u16(stream);
  }

  onErase(block: u32): void {
    const stream = this.streamOf[block];
    const mean = this.meanLengths[stream];
    this.meanLengths[stream] = mean + (mean === 0 ? 1 : WEIGHT) * (this.lengthOf(block) - mean);
  }

  /** Whether the stream keeps its blocks for longer than `shortestRest`, and over twice as long as some other does. */
  @inline restsBlocks(stream: u32, shortestRest: u32): bool {
    const own = select<f64>(Infinity, this.meanLengths[stream], this.meanLengths[stream] === 0);
    // Which stream asks is too random to branch on.
    let shorter: u32 = 0;
    for (let other: u32 = 0; other < this.streams; other++) {
      const mean = this.meanLengths[other];
      shorter |= u32(mean > 0) & u32(this.now - this.lastTakenAt[other] < own) & u32(2 * mean < own);
    }
    return (shorter & u32(own > shortestRest)) !== 0;
  }

  /** For a block that was just erased: whether its use was for a stream that rests no blocks, while another does. */
  @inline wasShort(block: u32): bool {
    const stream: u32 = this.streamOf[block];
    const twice = 2 * this.lengthOf(block);
    let longer: u32 = 0;
    for (let other: u32 = 0; other < this.streams; other++)
      longer |= u32(other !== stream) & u32(twice < this.meanLengths[other]);
    return longer > u32(this.restsBlocks(stream, 0));
  }

  @inline private lengthOf(block: u32): f64 {
    return max<u32>(1, this.now - this.takenAt[block]);
  }
}
