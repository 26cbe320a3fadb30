import { Cell, NONE } from "../collections/flat-array";
import { Payload } from "../collections/payload";
import { counter } from "../runtime/counters";
import { Settings } from "../runtime/settings";
import { FILLER } from "../verify/tokens";
import { ClusterPadding } from "./cluster-padding";
import { HostCache } from "./host-cache";
import { Link } from "./link";

/** Cohesive caching (Chang et al., section 3.3): joins a write to those that it overlaps or lies beside. */
@final
export class CohesiveCache extends HostCache {
  private readonly padding: ClusterPadding;
  private readonly sendsNeighbours: bool = Settings.is("hostCache.unmergedNeighbours", "send");
  private readonly merges: Cell = counter("hostCache.merges");

  constructor(deviceSectors: u64, link: Link) {
    super(deviceSectors, link);
    this.padding = new ClusterPadding(deviceSectors);
  }

  write(sector: u64, sectors: u32, from: Payload): void {
    this.padding.setLive(sector, sector + sectors, true);
    super.write(sector, sectors, from);
  }

  trim(sector: u64, sectors: u32): void {
    this.padding.setLive(sector, sector + sectors, false);
    super.trim(sector, sectors);
  }

  protected absorb(start: u64, end: u64, first: u32): void {
    const tree = this.tree;
    let node = first;
    if (!this.startsBefore(first, end)) node = tree.insert(start, end, first);
    else if (!this.rewritesInPlace(start, end, first)) node = this.trimAndMerge(start, end, first);

    const left = tree.previous(node);
    if (left !== NONE && this.areAdjacent(left, node)) this.join(node, left, node);
    // Line 11 searches from the write's start. Its right neighbour lies beyond its end.
    const right = tree.next(node);
    if (right !== NONE && this.areAdjacent(node, right)) this.join(node, node, right);
  }

  /** Figure 5, conditions 2 to 4: what sticks out of the write joins it if the two fit a command, or leaves. */
  private trimAndMerge(start: u64, end: u64, first: u32): u32 {
    const tree = this.tree;
    const hasLeftChunk = tree.startOf(first) < start;
    const hasRightChunk = this.startsBefore(tree.search(end), end);
    const node = tree.insert(start, end, this.drop(start, end, first));
    if (hasLeftChunk) this.mergeOrSend(node, tree.previous(node));
    if (hasRightChunk) this.mergeOrSend(node, tree.next(node));
    return node;
  }

  private mergeOrSend(node: u32, chunk: u32): void {
    const tree = this.tree;
    const sectors = tree.endOf(node) - tree.startOf(node) + tree.endOf(chunk) - tree.startOf(chunk);
    if (sectors <= this.maxSectors) this.merge(node, chunk);
    else this.send(chunk);
  }

  /** Whether the two touch, or only a gap that may be padded lies between them. */
  @inline private areAdjacent(left: u32, right: u32): bool {
    const gapStart = this.tree.endOf(left);
    const gapEnd = this.tree.startOf(right);
    return gapStart === gapEnd || this.padding.allows(gapStart, gapEnd);
  }

  /** Figure 4. `node` is the one of `left` and `right` that stays. */
  private join(node: u32, left: u32, right: u32): void {
    const tree = this.tree;
    const neighbour = node === left ? right : left;
    if (tree.endOf(right) - tree.startOf(left) > this.maxSectors) {
      // Steps 16 to 18 leave it in the tree, where it pushes out sectors that will be written again.
      if (this.sendsNeighbours) this.send(neighbour);
      return;
    }
    const gapStart = tree.endOf(left);
    const gapEnd = tree.startOf(right);
    if (gapStart < gapEnd) {
      this.padding.pad(gapStart, gapEnd);
      this.data.fill(gapStart, gapEnd, FILLER);
    }
    this.merge(node, neighbour);
  }

  private merge(node: u32, neighbour: u32): void {
    const tree = this.tree;
    const start = min(tree.startOf(node), tree.startOf(neighbour));
    const end = max(tree.endOf(node), tree.endOf(neighbour));
    tree.remove(neighbour);
    tree.resize(node, start, end);
    this.merges.increment();
  }
}
