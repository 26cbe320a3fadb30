import { FlatArray } from "./collections/flat-array";
import { Payload } from "./collections/payload";
import { PREFETCHED_PAGES, prefetch } from "./collections/prefetch";
import { Random } from "./collections/random";
import { Ftl } from "./ftl/ftl";
import { LogFtl } from "./ftl/log/log-ftl";
import { SteadyStart } from "./ftl/log/steady-start";
import { Settings } from "./runtime/settings";
import { fillAsAtFirst } from "./verify/tokens";

/** Laying a page directly is about this much cheaper than writing it. It only weighs the progress. */
const LAID_PAGES_FOR_A_WRITE: f64 = 8;
/** A block-mapped FTL has settled when its logs, which are at most the spare blocks, have filled this often. */
const LOG_CYCLES: f64 = 6;

/** How often GC must go through all blocks before the start, which is made for greedy GC on one stream, has settled. */
function turnoversToSettle(ftl: LogFtl): f64 {
  return ftl.store.streams.count === 1 && Settings.is("gc.type", "greedy") ? 0.125 : 4;
}

/** Brings an FTL to the state that `device.age` names, a step at a time, by rewriting filled pages at random. */
@final
export class Ageing {
  private start: SteadyStart | null = null;
  private readonly writes: f64;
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
      const start = new SteadyStart((ftl as LogFtl).store, (ftl as LogFtl).collector.wantedBlocks);
      this.start = start;
      const toSort = (ftl as LogFtl).capacitiesToSettle() * geometry.filledPages;
      this.writes = ceil<f64>(max(turnoversToSettle(ftl as LogFtl) * start.turnoverWrites, toSort));
    } else {
      this.writes = LOG_CYCLES * (geometry.physicalPages - geometry.logicalPages);
    }
  }

  /** Does about as much work as this many writes, and returns the share that is done. */
  step(writes: f64): f64 {
    const start = this.start;
    const writesForABlock = this.ftl.geometry.pagesPerBlock / LAID_PAGES_FOR_A_WRITE;
    let left = writes;
    for (; start !== null && start.laidBlocks < start.blocks && left > 0; left -= writesForABlock) {
      (this.ftl as LogFtl).adopt(start.layBlock());
    }
    if (left > 0 && this.written < this.writes)
      this.rewrite(min(ceil<f64>(left), this.writes - this.written));
    const laid = start !== null ? start.laidBlocks * writesForABlock : 0;
    const total = this.writes + (start !== null ? start.blocks * writesForABlock : 0);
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
        const sector = geometry.firstSectorOf(pages[index]);
        fillAsAtFirst(this.data, sector, geometry.sectorsPerPage);
        ftl.write(sector, geometry.sectorsPerPage, this.data);
      }
    }
    this.written += writes;
    if (this.written < this.writes) return;
    // In steady state a mapping cache is dirty.
    if (this.start === null) ftl.flush();
    else ftl.drain();
  }
}
