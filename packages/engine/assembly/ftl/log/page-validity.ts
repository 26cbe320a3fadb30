import { BitSet } from "../../collections/bit-set";
import { RecordArray } from "../../collections/record-array";
import { Greedy } from "../../gc/greedy";
import { VictimPolicy } from "../../gc/victim-policy";
import { Geometry } from "../../nand/geometry";
import { Cohorts } from "./cohorts";

@unmanaged
class BlockState {
  validPages: u32;
  /** Null unless it is a candidate for GC. */
  policy: VictimPolicy | null;
}

/** Which pages of a log hold current data, and how many each block has. It keeps the victim policy informed. */
@final
export class PageValidity {
  /** With cohorts it is not kept. */
  readonly stalePages: BitSet;
  /** The first greedy policy that was given a block. */
  greedy: Greedy | null = null;

  /** With cohorts, a state belongs to the cohort, so that an address leads straight to it. */
  private readonly states: RecordArray<BlockState>;

  constructor(
    private readonly geometry: Geometry,
    private readonly victims: VictimPolicy,
    private readonly cohorts: Cohorts | null,
  ) {
    this.states = RecordArray.create<BlockState>(geometry.physicalBlocks);
    this.stalePages = BitSet.create(geometry.physicalPages);
  }

  @inline validPagesOf(block: u32): u32 {
    return this.stateOf(block).validPages;
  }

  /** Whether the block holds nothing. */
  isFree(block: u32): bool {
    return this.stateOf(block).policy === null && this.stateOf(block).validPages === 0;
  }

  /** `place` is the block, or with cohorts its cohort. */
  @inline validPagesAt(place: u32): u32 {
    return this.states[place].validPages;
  }

  @inline addValid(place: u32, pages: u32): void {
    this.states[place].validPages += pages;
  }

  @inline invalidate(address: u32): void {
    const cohorts = this.cohorts;
    if (CHECKED) assert(!this.stalePages.has(address), "a page was invalidated twice");
    if (cohorts === null) this.stalePages.add(address);
    const place = this.geometry.blockOf(address);
    const state = this.states[place];
    const validPages = --state.validPages;
    const policy = state.policy;
    if (policy === null) return;
    // Naming the usual policy spares each invalidation a virtual call.
    if (policy instanceof Greedy) changetype<Greedy>(policy).onInvalidate(place, validPages);
    else policy.onInvalidate(cohorts === null ? place : cohorts.blockOf(place), validPages);
  }

  /** The block is programmed to its end, and becomes a candidate for GC. */
  @inline close(block: u32): void {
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
  @inline withdraw(block: u32): void {
    const state = this.stateOf(block);
    if (state.policy !== null) this.victims.remove(this.nameOf(block));
    state.policy = null;
  }

  /** Its pages have all been moved. */
  @inline clear(block: u32): void {
    if (this.cohorts !== null) return;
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
}
