import { BitSet } from "../../collections/bit-set";
import { FlatArray } from "../../collections/flat-array";
import { IdentityMap } from "../../collections/identity-map";
import { keepPrefetchedByAddress, Prefetched } from "../../collections/prefetch";
import { RecordArray } from "../../collections/record-array";
import { touch } from "../../collections/touch";
import { Greedy } from "../../gc/greedy";
import { VictimPolicy } from "../../gc/victim-policy";
import { Geometry } from "../../nand/geometry";
import { Cohorts } from "./cohorts";

const MAX_PENDING: u32 = 64;
const MAX_PREFETCHED_PAGES: u32 = 1024;

@unmanaged
class BlockState {
  validPages: u32;
  /** Null unless it is a candidate for GC. */
  policy: VictimPolicy | null;
}

/**
 * Which pages of a log hold current data, and how many each block has. It keeps the victim policy informed.
 * Invalidations take effect in runs, in their order, so that a write need not wait for memory.
 */
@final
export class PageValidity extends Prefetched {
  /** As of the last `settle`. With cohorts it is not kept. */
  readonly stalePages: BitSet;
  /** A block that comes down to this many valid pages is likely to be a victim soon. */
  private victimLevel: u32 = u32.MAX_VALUE;

  /** With cohorts, a state belongs to the cohort, so that an address leads straight to it. */
  private readonly states: RecordArray<BlockState>;
  private readonly pending: FlatArray<u32> = FlatArray.create<u32>(MAX_PENDING);
  private pendingCount: u32 = 0;
  /** The first greedy policy that was given a block. */
  private greedy: Greedy | null = null;

  constructor(
    private readonly geometry: Geometry,
    private readonly victims: VictimPolicy,
    private readonly owners: IdentityMap,
    private readonly cohorts: Cohorts | null,
  ) {
    super();
    this.states = RecordArray.create<BlockState>(geometry.physicalBlocks);
    this.stalePages = BitSet.create(geometry.physicalPages);
    keepPrefetchedByAddress(this);
  }

  prefetch(addresses: FlatArray<u32>, count: u32): void {
    if (this.greedy === null) return;
    const geometry = this.geometry;
    const states = this.states;
    const lists = changetype<Greedy>(this.greedy).byValidPages.lists;
    const lastPage = geometry.physicalPages - 1;
    let loaded: u32 = 0;
    for (let at: u32 = 0; at < count; at++) {
      const place = geometry.blockOf(min(addresses[at], lastPage));
      loaded += states[place].validPages + lists.peek(place);
    }
    touch(loaded);
  }

  /** As of the last `settle`. */
  @inline validPagesOf(block: u32): u32 {
    return this.stateOf(block).validPages;
  }

  /** Whether the block holds nothing, as of the last `settle`. */
  isFree(block: u32): bool {
    return this.stateOf(block).policy === null && this.stateOf(block).validPages === 0;
  }

  /** `place` is the block, or with cohorts its cohort. */
  @inline addValid(place: u32, pages: u32): void {
    this.states[place].validPages += pages;
  }

  @inline invalidate(address: u32): void {
    if (this.cohorts !== null) {
      this.losePage(this.geometry.blockOf(address));
      return;
    }
    this.pending[this.pendingCount++] = address;
    if (this.pendingCount === MAX_PENDING) this.applyPending();
  }

  @inline settle(): void {
    if (this.pendingCount > 0) this.applyPending();
  }

  /** The block is programmed to its end, and becomes a candidate for GC. */
  @inline close(block: u32): void {
    this.settle();
    const state = this.stateOf(block);
    const policy = this.victims.partFor(block);
    state.policy = policy;
    if (this.greedy === null && policy instanceof Greedy) this.greedy = policy as Greedy;
    this.victims.onClose(this.nameOf(block), state.validPages);
  }

  /** The block that the policy would reclaim next. */
  @inline chooseVictim(): u32 {
    const cohorts = this.cohorts;
    const name = this.victims.choose();
    return cohorts !== null && this.greedy !== null ? cohorts.blockOf(name) : name;
  }

  /** The block is about to be reclaimed. */
  @inline withdraw(block: u32, holdsData: bool): void {
    const state = this.stateOf(block);
    if (state.policy !== null) this.victims.remove(this.nameOf(block));
    state.policy = null;
    if (holdsData && this.geometry.pagesPerBlock <= MAX_PREFETCHED_PAGES)
      this.victimLevel = state.validPages + 1;
  }

  /** Its pages have all been moved. */
  @inline clear(block: u32): void {
    if (this.cohorts !== null) return;
    this.settle();
    this.states[block].validPages = 0;
    this.stalePages.setRange(this.geometry.firstPageOf(block), this.geometry.pagesPerBlock, false);
  }

  @inline private stateOf(block: u32): BlockState {
    const cohorts = this.cohorts;
    return this.states[cohorts === null ? block : cohorts.cohortOf(block)];
  }

  /** Greedy makes nothing of a block's number, so it may be given the cohort's. */
  @inline private nameOf(block: u32): u32 {
    const cohorts = this.cohorts;
    return cohorts !== null && this.greedy !== null ? cohorts.cohortOf(block) : block;
  }

  /** `place` is the block, or with cohorts its cohort. Returns the valid pages that are left. */
  @inline private losePage(place: u32): u32 {
    const state = this.states[place];
    const validPages = --state.validPages;
    const policy = state.policy;
    if (policy === null) return validPages;
    // Naming the usual policy spares each invalidation a virtual call.
    if (policy instanceof Greedy) changetype<Greedy>(policy).onInvalidate(place, validPages);
    else
      policy.onInvalidate(
        this.cohorts === null ? place : (this.cohorts as Cohorts).blockOf(place),
        validPages,
      );
    return validPages;
  }

  private applyPending(): void {
    const geometry = this.geometry;
    const pending = this.pending;
    const stalePages = this.stalePages;
    let likely: u32 = 0;
    for (let index: u32 = 0, count = this.pendingCount; index < count; index++) {
      const page = pending[index];
      if (CHECKED) assert(!stalePages.has(page), "a page was invalidated twice");
      const block = geometry.blockOf(page);
      stalePages.add(page);
      // The place is written over unless the block is a likely victim, which is too random to branch on.
      pending[likely] = block;
      likely += u32(this.losePage(block) === this.victimLevel);
    }
    this.pendingCount = 0;
    // Their owners were written long ago, so each would cost GC a trip to memory.
    while (likely > 0) this.owners.touchRun(geometry.firstPageOf(pending[--likely]), geometry.pagesPerBlock);
  }
}
