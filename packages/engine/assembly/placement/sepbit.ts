import { Cell, FlatArray, NONE } from "../collections/flat-array";
import { IdentityMap } from "../collections/identity-map";
import { Geometry } from "../nand/geometry";
import { gauge } from "../runtime/counters";
import { Placement } from "./placement";

/** The classes: two for writes, one for what outlives the first, and three for other survivors by their age. */
const SHORT_LIVED: u32 = 0;
const LONG_LIVED: u32 = 1;
const OUTLIVED: u32 = 2;
const YOUNG: u32 = 3;
const CLASSES: u32 = 6;
const VICTIMS_FOR_A_THRESHOLD: u32 = 16;
/** The ages that the steady start gives the blocks of a class. */
const AGE_STEPS: u32 = 61;

/** Times are kept in 32 bits, so this often the ages are cut to `GREATEST_AGE`, before any can wrap. */
const CUT_PERIOD: u64 = 1 << 29;
const GREATEST_AGE: u32 = 0xc0000000;

/**
 * SepBIT (Wang et al., 2022), as in its authors' code. A write is taken to live about as long as the one that it
 * replaces, and a survivor of GC the longer, the older it is. Both are measured against the threshold: the mean
 * lifespan of recent short-lived blocks. Time counts written pages, and the fill counts as written in order.
 */
@final
export class SepBit extends Placement {
  private readonly openedAt: FlatArray<u64>;
  private readonly logicalPages: u32;
  /** The time of the latest write. The fill wrote each page at the time of its number. */
  private now: u64;
  private validPages: u32;
  private threshold: f64 = Infinity;
  private lifespans: f64 = 0;
  private victims: u32 = 0;
  private readonly reportedThreshold: Cell = gauge("placement.threshold");

  constructor(
    geometry: Geometry,
    private readonly writtenAt: IdentityMap,
  ) {
    super(CLASSES, CLASSES - YOUNG);
    this.openedAt = FlatArray.create<u64>(geometry.physicalBlocks);
    this.logicalPages = geometry.logicalPages;
    this.now = u64(geometry.filledPages) - 1;
    this.validPages = geometry.filledPages;
    this.fillStream = LONG_LIVED;
  }

  onWrite(page: u32, oldStream: u32, isPadding: bool): u32 {
    // Padding says nothing of a page's lifetime.
    if (isPadding) return LONG_LIVED;
    this.now++;
    const isNew = oldStream === NONE;
    const isShortLived = !isNew && f64(this.ageOf(page)) < min<f64>(this.threshold, this.validPages);
    this.validPages += u32(isNew);
    this.writtenAt.set(page, u32(this.now));
    if (this.now % CUT_PERIOD === 0) this.cutAges();
    return isShortLived ? SHORT_LIVED : LONG_LIVED;
  }

  @inline onMove(page: u32, fromStream: u32): u32 {
    if (fromStream === SHORT_LIVED) return OUTLIVED;
    const age = f64(this.ageOf(page));
    return YOUNG + u32(age >= 4 * this.threshold) + u32(age >= 16 * this.threshold);
  }

  /** The same as the default, but `onMove` is inlined. */
  onMoves(pages: FlatArray<u32>, count: u32, fromStream: u32, into: FlatArray<u32>): void {
    for (let index: u32 = 0; index < count; index++) into[index] = this.onMove(pages[index], fromStream);
  }

  onTrim(_page: u32): void {
    this.validPages--;
  }

  onOpen(block: u32, _stream: u32): void {
    this.openedAt[block] = this.now;
  }

  /** Under uniform writes the threshold is about a turnover, and a survivor's age is exponential within its class. */
  onLaid(block: u32, stream: u32, pages: FlatArray<u32>, count: u32, age: f64, turnover: f64): void {
    const least =
      stream < OUTLIVED
        ? 0
        : stream <= YOUNG
          ? turnover
          : stream === YOUNG + 1
            ? 4 * turnover
            : 16 * turnover;
    const most = stream < YOUNG ? least : stream === CLASSES - 1 ? Infinity : 4 * least;
    const share = (-Math.expm1((least - most) / this.validPages) * ((block % AGE_STEPS) + 0.5)) / AGE_STEPS;
    const writtenAt = u32(
      this.now - u64(min<f64>(age + least - Math.log1p(-share) * this.validPages, GREATEST_AGE)),
    );
    this.openedAt[block] = this.now - u64(age);
    for (let index: u32 = 0; index < count; index++) this.writtenAt.set(pages[index], writtenAt);
  }

  onVictim(block: u32, stream: u32, _validPages: u32): void {
    if (stream !== SHORT_LIVED) return;
    this.lifespans += f64(this.now - this.openedAt[block]);
    if (++this.victims < VICTIMS_FOR_A_THRESHOLD) return;
    this.threshold = this.lifespans / VICTIMS_FOR_A_THRESHOLD;
    this.reportedThreshold.value = this.threshold;
    this.lifespans = 0;
    this.victims = 0;
  }

  @inline private ageOf(page: u32): u32 {
    return u32(this.now) - this.writtenAt.get(page);
  }

  private cutAges(): void {
    for (let page: u32 = 0; page < this.logicalPages; page++) {
      if (this.ageOf(page) > GREATEST_AGE) this.writtenAt.set(page, u32(this.now) - GREATEST_AGE);
    }
  }
}
