import { FlatArray } from "./collections/flat-array";
import { Payload } from "./collections/payload";
import { PREFETCHED_PAGES, prefetch } from "./collections/prefetch";
import { Random } from "./collections/random";
import { Ftl } from "./ftl/ftl";
import { LogFtl } from "./ftl/log/log-ftl";
import { SteadyProfile } from "./ftl/log/steady-profile";
import { SteadyStart } from "./ftl/steady-start";
import { Settings } from "./runtime/settings";
import { fillAsAtFirst } from "./verify/tokens";

/** Laying a page directly is about this much cheaper than writing it. It only weighs the progress. */
const LAID_PAGES_FOR_A_WRITE: f64 = 8;
/** A block-mapped FTL has settled when its logs, which are at most the spare blocks, have filled this often. */
const LOG_CYCLES: f64 = 6;

/** After a model's profile: the victims in which each stream opens a block, and the model's few odd blocks are gone. */
const LEAST_VICTIMS: f64 = 16;
/** Other policies than greedy keep ages or order, which the model does not give. Those settle as the blocks lose pages. */
const LOSSES_A_BLOCK: f64 = 24;
const MOST_SETTLING_WRITES: f64 = 33_554_432;

/** The writes that it takes for the blocks as they were laid to settle. */
function writesToSettle(ftl: LogFtl, profile: SteadyProfile): f64 {
  const geometry = ftl.geometry;
  const isGreedy = Settings.is("gc.type", "greedy");
  // The curve is that of greedy GC on one stream.
  const turnovers: f64 = ftl.store.streams.count === 1 && isGreedy ? 0.125 : 4;
  const afterCurve = max(turnovers * profile.turnoverWrites, ftl.capacitiesToSettle() * geometry.filledPages);
  if (!Settings.flag("steady.isDirect")) return afterCurve;
  const victims =
    (LEAST_VICTIMS * profile.blocks) / (profile.modelBlocks > 0 ? profile.modelBlocks : profile.blocks);
  const forBlocks =
    (victims * profile.turnoverWrites) / profile.blocks +
    f64(ftl.store.streams.count) * geometry.pagesPerBlock;
  const forAges = min(MOST_SETTLING_WRITES, MOST_SETTLING_WRITES / 8 + LOSSES_A_BLOCK * profile.blocks);
  return min(afterCurve, forBlocks + Settings.number("steady.cacheWrites") + (isGreedy ? 0 : forAges));
}

/** Brings an FTL to the state that `device.age` names, a step at a time, by rewriting filled pages at random. */
@final
export class Ageing {
  private start: SteadyStart | null = null;
  private readonly writes: f64;
  private readonly isSparse: bool = Settings.flag("store.isSparse");
  private written: f64 = 0;
  private readonly random: Random = new Random(Settings.count("seed"), "age");
  private readonly data: Payload;
  private readonly comingPages: FlatArray<u32> = FlatArray.create<u32>(PREFETCHED_PAGES);

  constructor(private readonly ftl: Ftl) {
    const geometry = ftl.geometry;
    this.data = Payload.create(geometry.sectorsPerPage);
    if (!Settings.is("device.age", "steady")) {
      this.writes = nearest<f64>(Settings.number("device.age") * geometry.logicalPages);
    } else if (ftl instanceof LogFtl) {
      const start = new SteadyStart(ftl as LogFtl);
      this.start = start;
      this.writes = ceil<f64>(writesToSettle(ftl as LogFtl, start.profile));
    } else {
      this.writes = LOG_CYCLES * (geometry.physicalPages - geometry.logicalPages);
    }
  }

  /** Does about as much work as this many writes, and returns the share that is done. */
  step(writes: f64): f64 {
    const start = this.start;
    const writesForABlock = this.isSparse ? 1 : this.ftl.geometry.pagesPerBlock / LAID_PAGES_FOR_A_WRITE;
    let left = writes;
    for (; start !== null && start.profile.taken < start.profile.blocks && left > 0; left -= writesForABlock)
      start.layBlock();
    if (left > 0 && this.written < this.writes)
      this.rewrite(min(ceil<f64>(left), this.writes - this.written));
    const laid = start !== null ? start.profile.taken * writesForABlock : 0;
    const total = this.writes + (start !== null ? start.profile.blocks * writesForABlock : 0);
    return total === 0 ? 1 : (this.written + laid) / total;
  }

  private rewrite(writes: f64): void {
    const ftl = this.ftl;
    const geometry = ftl.geometry;
    const pages = this.comingPages;
    for (let left = writes; left > 0; left -= pages.length) {
      const count = u32(min<f64>(left, pages.length));
      for (let index: u32 = 0; index < count; index++) pages[index] = this.random.below(geometry.filledPages);
      prefetch(pages, count);
      for (let index: u32 = 0; index < count; index++) {
        fillAsAtFirst(this.data, geometry.firstSectorOf(pages[index]), geometry.sectorsPerPage);
        ftl.age(pages[index], this.data);
      }
    }
    this.written += writes;
    if (this.written < this.writes) return;
    // In steady state a mapping cache is dirty.
    if (this.start === null) ftl.flush();
    else ftl.drain();
  }
}
