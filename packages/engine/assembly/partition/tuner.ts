import { Cell } from "../collections/flat-array";
import { Ghost } from "../ghost/ghost";
import { counter } from "../runtime/counters";
import { Settings } from "../runtime/settings";
import { Dram } from "./dram";
import { Growth, isAsPrinted, ProfitModel, Profits } from "./profit-model";

/** A cache that has all of the DRAM would have no ghost, and could never show what it has to lose. */
const LEAST_GHOST_SHARE: f64 = 1.0 / 16;

/** What a ghost's hits were worth, with each earlier interval weighing `smoothing` times the next. */
@final
class Earnings {
  /** Whether the last interval itself brought any profit. */
  hasEarned: bool = false;
  private readonly smoothing: f64 = Settings.number("partition.smoothing");
  private readonly reads: Growth;
  private readonly writes: Growth;
  private profitUs: f64 = 0;
  private sizeBytes: f64 = 0;

  constructor(readonly ghost: Ghost) {
    this.reads = new Growth(ghost.readHits);
    this.writes = new Growth(ghost.writeHits);
  }

  /** The paper's cost-benefit: flash time saved for each byte. It starts the next interval. */
  takeBenefit(profits: Profits): f64 {
    const hitsUs = this.reads.take() * profits.readHitUs + this.writes.take() * profits.writeHitUs;
    const profitUs = hitsUs + profits.correctionUs;
    this.hasEarned = profitUs > 0;
    this.profitUs = this.smoothing * this.profitUs + profitUs;
    // Hits can empty a ghost, and it has earned them all the same.
    this.sizeBytes = this.smoothing * this.sizeBytes + max<f64>(this.ghost.sizeBytes, 1);
    return max<f64>(this.profitUs, 0) / this.sizeBytes;
  }

  skipInterval(): void {
    this.reads.take();
    this.writes.take();
    this.ghost.isFed = false;
  }
}

/** Algorithm 1 of Shim et al., 2010: at each interval, DRAM goes to the cache whose ghost earned more a byte. */
@final
export class Tuner {
  /** Whether the rules that Algorithm 1 does not have are on. */
  private readonly isGuarded: bool = !isAsPrinted();
  private readonly interval: u32 = Settings.count("partition.interval");
  private readonly stepBytes: f64 = Settings.number("partition.step");
  private readonly maxStepBytes: f64 = Settings.number("partition.maxStep");
  private readonly reach: f64 = Settings.number("partition.ghostReach");
  private readonly movesToMap: Cell = counter("partition.movesToMap");
  private readonly movesToBuffer: Cell = counter("partition.movesToBuffer");
  private readonly buffer: Earnings;
  private readonly map: Earnings;
  private requests: u32 = 0;

  constructor(
    private readonly dram: Dram,
    private readonly profits: ProfitModel,
    ghostBuffer: Ghost,
    ghostMap: Ghost,
  ) {
    this.buffer = new Earnings(ghostBuffer);
    this.map = new Earnings(ghostMap);
    ghostBuffer.followsFlushes = this.isGuarded;
    dram.buffer.reportTo(ghostBuffer);
    dram.map.reportTo(ghostMap);
    this.giveMap(dram.mappingBytes);
  }

  @inline countRequest(): void {
    if (++this.requests === this.interval) this.tune();
  }

  private tune(): void {
    this.requests = 0;
    this.profits.update();
    if (this.isGuarded && this.dram.map.isFilling()) {
      this.skipInterval();
      return;
    }
    const ofBuffer = this.buffer.takeBenefit(this.profits.buffer);
    const ofMap = this.map.takeBenefit(this.profits.map);
    const mayGrow = !this.isGuarded || this.hasUseForMore(ofMap > ofBuffer ? this.map : this.buffer);
    this.buffer.ghost.isFed = false;
    this.map.ghost.isFed = false;
    if (ofBuffer === ofMap || !mayGrow) return;
    const stepBytes = floor(min(this.stepBytes * this.stepsFor(ofBuffer, ofMap), this.maxStepBytes));
    const before = this.dram.mappingBytes;
    this.giveMap(ofMap > ofBuffer ? before + stepBytes : before - stepBytes);
    if (this.dram.mappingBytes > before) this.movesToMap.increment();
    if (this.dram.mappingBytes < before) this.movesToBuffer.increment();
  }

  /**
   * The ratio of the benefits. Algorithm 1 does not say what it is against a ghost that earned nothing. With
   * no cap on a move, that must be one unit. Our rules have a cap, and move by all of it.
   */
  private stepsFor(one: f64, other: f64): f64 {
    const least = min(one, other);
    return least === 0 && !this.isGuarded ? 1 : max(one, other) / least;
  }

  private skipInterval(): void {
    this.buffer.skipInterval();
    this.map.skipInterval();
    // Its victims date from a smaller map, and would speak again for room that it has been given.
    this.map.ghost.clear();
  }

  /** A cache that evicted nothing has not used the room that it has, whatever its ghost still earns. */
  private hasUseForMore(winner: Earnings): bool {
    return winner.ghost.isFed && (this.buffer.hasEarned || this.map.hasEarned);
  }

  private giveMap(bytes: f64): void {
    const dram = this.dram;
    dram.giveMap(this.isGuarded ? min(bytes, dram.map.maximumBytes()) : bytes);
    dram.measureUse();
    this.buffer.ghost.resize(this.ghostBytesBeside(dram.bufferBytes));
    this.map.ghost.resize(this.ghostBytesBeside(dram.mappingBytes));
  }

  /** At full reach, a cache and its ghost together stand for all of the DRAM (section III-B), or a little more. */
  private ghostBytesBeside(cacheBytes: f64): f64 {
    const sharedBytes = this.dram.sharedBytes;
    if (!this.isGuarded) return min(sharedBytes - cacheBytes, this.reach * sharedBytes);
    const bytes = min(
      max(sharedBytes - cacheBytes, LEAST_GHOST_SHARE * sharedBytes),
      this.reach * sharedBytes,
    );
    // Either cache may evict a whole page.
    return max(bytes, this.dram.buffer.minimumBytes());
  }
}
