import { FlatArray } from "../collections/flat-array";
import { Payload } from "../collections/payload";
import { Random } from "../collections/random";
import { Shuffle } from "../collections/shuffle";
import { Settings } from "../runtime/settings";
import { fillAsAtFirst } from "../verify/tokens";
import { LogFtl } from "./log/log-ftl";
import { SteadyProfile } from "./log/steady-profile";
import { SparseStore } from "./sparse/sparse-store";

/** Lays the filled pages on an empty log as uniform random writes would leave them. Which lie where is random. */
@final
export class SteadyStart {
  readonly profile: SteadyProfile;
  private readonly random: Random = new Random(Settings.count("seed"), "steady");
  private readonly order: Shuffle;
  private readonly owners: FlatArray<u32>;
  private readonly offsets: FlatArray<u32>;
  private readonly data: Payload;

  constructor(private readonly ftl: LogFtl) {
    const geometry = ftl.geometry;
    const streams = ftl.store.streams;
    // A sparse store may hand the allocator its blocks only as it is laid.
    const isEmpty = ftl.store instanceof SparseStore;
    const cache = streams.cache;
    const free = isEmpty
      ? geometry.physicalBlocks - (cache !== null ? cache.leastBlocks : 0)
      : ftl.store.allocator.freeBlocks + u32(streams.isOpen(streams.ofFill));
    this.profile = new SteadyProfile(
      geometry,
      free - ftl.collector.wantedBlocks - (streams.forData - 1),
      streams.ofFill,
    );
    this.order = new Shuffle(geometry.filledPages, new Random(Settings.count("seed"), "order"));
    this.owners = FlatArray.create<u32>(geometry.pagesPerBlock);
    this.offsets = FlatArray.create<u32>(geometry.pagesPerBlock);
    this.data = Payload.create(geometry.sectorsPerPage);
  }

  /** Lays the next block, oldest first. */
  layBlock(): void {
    const store = this.ftl.store;
    if (store instanceof SparseStore) (store as SparseStore).lay(this.profile);
    else this.layNamed();
  }

  private layNamed(): void {
    const store = this.ftl.store;
    const count = this.profile.take();
    const stream = this.profile.stream;
    const geometry = store.geometry;
    const pages = geometry.pagesPerBlock;
    // The first `count` of `offsets` become the valid ones, in order, and the stale ones fill it from its end.
    const offsets = this.offsets;
    for (let offset: u32 = 0, valid: u32 = 0; offset < pages; offset++) {
      const isValid = this.random.below(pages - offset) < count - valid;
      offsets[select<u32>(valid, pages - 1 - (offset - valid), isValid)] = offset;
      valid += u32(isValid);
    }
    this.order.take(store.movedOwners, count);
    for (let index: u32 = 0; index < count; index++) this.owners[offsets[index]] = store.movedOwners[index];
    store.appendAll(stream, this.owners, pages);
    const first = store.movedTargets[0];
    for (let index = count; index < pages; index++) store.invalidate(first + offsets[index]);
    for (let index: u32 = 0; index < count; index++) store.movedTargets[index] = first + offsets[index];
    for (let index: u32 = 0; CHECKED && index < count; index++) {
      fillAsAtFirst(this.data, geometry.firstSectorOf(store.movedOwners[index]), geometry.sectorsPerPage);
      store.nand.preload(store.movedTargets[index], this.data);
    }
    const placement = store.streams.placement;
    if (placement !== null && this.profile.modelBlocks > 0) {
      const age = Math.log(f64(pages) / max<f64>(count, 1)) * geometry.filledPages;
      placement.onLaid(
        geometry.blockOf(first),
        stream,
        store.movedOwners,
        count,
        age,
        this.profile.turnoverWrites,
      );
    }
    this.ftl.adopt(count);
  }
}
