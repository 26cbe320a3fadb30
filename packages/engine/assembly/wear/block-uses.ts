import { FlatArray } from "../collections/flat-array";
import { RecordArray } from "../collections/record-array";

/** The weight of one use in its stream's mean length. */
const WEIGHT: f64 = 1.0 / 8;
/** The streams are compared so often while as many blocks are taken as the device has, but at most for each. */
const COMPARISONS_A_ROUND: u32 = 256;

@unmanaged
class StreamUses {
  /** Zero until one of its uses has ended. */
  meanLength: f64;
  lastTakenAt: u32;
  /** At the last comparison: its mean if that is over twice some other's that is in use, and else zero. */
  restLength: u32;
  /** Likewise: if it rests no blocks, half the longest mean of another, and else zero. */
  shortBelow: f64;
}

/**
 * How long each stream keeps its blocks. A use lasts from when a block is taken until it is erased, and time counts
 * the blocks that are taken. Only a few blocks are ever free, so any fixed order of handing them out can trap the
 * same ones in a stream that gives them back at once, as a map on flash does. The allocators use this to prevent that.
 */
@final
export class BlockUses {
  private readonly takenAt: FlatArray<u32>;
  private readonly streamOf: FlatArray<u16>;
  private readonly streams: RecordArray<StreamUses>;
  private readonly period: u32;
  private now: u32 = 0;
  private comparedAt: u32 = 0;

  constructor(blocks: u32, streams: u32) {
    this.takenAt = FlatArray.create<u32>(blocks);
    this.streamOf = FlatArray.create<u16>(blocks);
    this.streams = RecordArray.create<StreamUses>(streams);
    // A comparison takes a step for each pair of streams.
    this.period = max(blocks / COMPARISONS_A_ROUND, streams / 8);
  }

  @inline onTake(block: u32, stream: u32): void {
    this.streams[stream].lastTakenAt = this.now;
    this.takenAt[block] = this.now++;
    this.streamOf[block] = u16(stream);
    if (this.now - this.comparedAt > this.period) this.compare();
  }

  @inline onErase(block: u32): void {
    const uses = this.streams[this.streamOf[block]];
    const mean = uses.meanLength;
    uses.meanLength = mean + (mean === 0 ? 1 : WEIGHT) * (this.lengthOf(block) - mean);
    if (this.period === 0 || mean === 0) this.compare();
  }

  /** Whether the stream keeps its blocks for longer than `shortestRest`, and over twice as long as some other does. */
  @inline restsBlocks(stream: u32, shortestRest: u32): bool {
    return this.streams[stream].restLength > shortestRest;
  }

  /** For a block that was just erased: whether its use was for a stream that rests no blocks, while another does. */
  @inline wasShort(block: u32): bool {
    return this.lengthOf(block) < this.streams[this.streamOf[block]].shortBelow;
  }

  private compare(): void {
    const streams = this.streams;
    this.comparedAt = this.now;
    for (let stream: u32 = 0; stream < streams.length; stream++) {
      const own = streams[stream].meanLength === 0 ? Infinity : streams[stream].meanLength;
      let rests = false;
      let longest: f64 = 0;
      for (let other: u32 = 0; other < streams.length; other++) {
        const mean = streams[other].meanLength;
        if (mean > 0 && 2 * mean < own && this.now - streams[other].lastTakenAt < own) rests = true;
        if (other !== stream) longest = max(longest, mean);
      }
      streams[stream].restLength = rests ? u32(min<f64>(ceil(own), u32.MAX_VALUE)) : 0;
      streams[stream].shortBelow = rests ? 0 : longest / 2;
    }
  }

  @inline private lengthOf(block: u32): f64 {
    return max<u32>(1, this.now - this.takenAt[block]);
  }
}
