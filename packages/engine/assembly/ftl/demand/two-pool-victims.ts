import { SortedBlocks } from "../../collections/sorted-blocks";
import { createVictimPolicy } from "../../gc/factory";
import { Greedy } from "../../gc/greedy";
import { VictimPolicy } from "../../gc/victim-policy";
import { Geometry } from "../../nand/geometry";
import { PageStore } from "../log/page-store";
import { Streams } from "../log/streams";

/** A data victim may open a block for each stream that its pages go to, and another for their translation pages. */
function blocksForADataVictim(streams: Streams): u32 {
  return streams.fanOut + 1;
}

/**
 * Between two collections the FTL opens one block at most. And where a victim's pages go to several streams, all
 * but one of those may be left with a new block that is nearly empty.
 */
export function reserveBlocksOf(streams: Streams): u32 {
  return blocksForADataVictim(streams) + streams.fanOut;
}

/**
 * Chooses GC's victim: the data block that `gc.type` names, or the emptiest translation block if that
 * holds fewer valid pages, or if too few blocks are free for a data victim.
 *
 * Reclaiming a data block can use more pages than it frees, as it also rewrites translation pages. But
 * data never takes more blocks than when the collection began, and the extra pages are all garbage in
 * translation blocks, whose reclaiming rewrites nothing else. So the blocks that were free then can always
 * be won back. And the collection ends: a full data block is moved only when no translation block has
 * garbage, and then the spare space (see the catalog) implies garbage in some data block.
 */
@final
export class TwoPoolVictims extends VictimPolicy {
  /** Null only while the store adopts the fill. */
  store: PageStore | null = null;

  private readonly data: VictimPolicy;
  private readonly translation: Greedy;
  private dataBlocks: u32 = 0;
  private translationBlocks: u32 = 0;

  constructor(
    geometry: Geometry,
    private readonly streams: Streams,
  ) {
    super();
    this.data = createVictimPolicy(geometry);
    this.translation = new Greedy(new SortedBlocks(geometry.physicalBlocks, geometry.pagesPerBlock));
  }

  onClose(block: u32, validPages: u32): void {
    if (!this.streams.holdsData(block)) {
      this.translationBlocks++;
      this.translation.onClose(block, validPages);
    } else {
      this.dataBlocks++;
      this.data.onClose(block, validPages);
    }
  }

  partFor(block: u32): VictimPolicy {
    return this.streams.holdsData(block) ? this.data : this.translation;
  }

  remove(block: u32): void {
    if (!this.streams.holdsData(block)) {
      this.translationBlocks--;
      this.translation.remove(block);
    } else {
      this.dataBlocks--;
      this.data.remove(block);
    }
  }

  choose(): u32 {
    if (this.translationBlocks === 0) return this.data.choose();
    const store = this.store as PageStore;
    const translation = this.translation.choose();
    if (this.dataBlocks === 0 || store.allocator.freeBlocks < blocksForADataVictim(this.streams))
      return translation;
    const data = this.data.choose();
    return store.validPagesOf(translation) < store.validPagesOf(data) ? translation : data;
  }
}
