import { NONE } from "../../collections/flat-array";
import { IdentityMap } from "../../collections/identity-map";
import { GcPlugin } from "../../gc/plugin";
import { VictimPolicy } from "../../gc/victim-policy";
import { Cause } from "../../nand/cause";
import { Nand } from "../../nand/nand";
import { worksWhenIdle } from "./collector";
import { PageStore } from "./page-store";
import { prefetchStore } from "./store-prefetch";
import { Streams } from "./streams";

/** Tells a plugin of blocks where the store speaks of places. */
@final
class ByBlock extends VictimPolicy {
  constructor(
    private readonly policy: GcPlugin,
    private readonly blocks: IdentityMap,
    private readonly places: IdentityMap,
  ) {
    super();
  }

  onClose(place: u32, validPages: u32): void {
    this.policy.onClose(this.blocks.get(place), validPages);
  }

  onInvalidate(place: u32, validPages: u32): void {
    this.policy.onInvalidate(this.blocks.get(place), validPages);
  }

  remove(place: u32): void {
    this.policy.remove(this.blocks.get(place));
  }

  choose(): u32 {
    return this.places.get(this.policy.choose());
  }
}

/**
 * A faster store, for where a block's valid pages always move together into an empty block, and it makes no difference
 * which page of a block is which. Such pages stay together for good, as a cohort. Their addresses then name the cohort's
 * place and not its block, so a move changes no address, and the store need only know how many pages are valid.
 */
@final
export class CohortStore extends PageStore {
  private readonly blocks: IdentityMap;
  private readonly places: IdentityMap;

  static suits(nand: Nand, streams: Streams): bool {
    return !CHECKED && nand.isSerial && !worksWhenIdle() && streams.count === 1 && streams.placement === null;
  }

  constructor(nand: Nand, streams: Streams, victims: VictimPolicy) {
    super(nand, streams, victims);
    const count = nand.geometry.physicalBlocks;
    this.blocks = new IdentityMap(count, count);
    this.places = new IdentityMap(count, count);
    // No built-in policy makes anything of a block's number. The checked build would show it if one did.
    if (victims instanceof GcPlugin)
      this.victims = new ByBlock(victims as GcPlugin, this.blocks, this.places);
    prefetchStore(this, null, null);
    this.adoptFill();
  }

  append(stream: u32, owner: u32): u32 {
    return this.takePage(stream, owner);
  }

  placeOf(block: u32): u32 {
    return this.places.get(block);
  }

  chooseVictim(): u32 {
    return this.blocks.get(this.victims.choose());
  }

  /** Its place went with its pages. */
  clear(_block: u32): void {}

  /** The victim and the open block, which is empty, change places. */
  move(first: u32, _pages: u32, _fromStream: u32, into: u32, cause: Cause): u32 {
    const stream = into === NONE ? 0 : into;
    const open = this.streams.all[stream];
    const victim = this.geometry.blockOf(first);
    const place = this.places.get(victim);
    const count = this.states[place].validPages;
    this.places.set(victim, open.place);
    this.blocks.set(open.place, victim);
    this.places.set(open.block, place);
    this.blocks.set(place, open.block);
    open.place = place;
    open.nextPage = this.geometry.firstPageOf(place) + count;
    open.endPage = this.geometry.firstPageOf(place + 1);
    this.streams.countMoved(stream, 0, count);
    this.advance(open, 0);
    this.countMoved(count, cause);
    this.nand.countCopies(count, cause);
    return 0;
  }
}
