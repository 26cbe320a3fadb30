import { Cell, NONE } from "../collections/flat-array";
import { Payload } from "../collections/payload";
import { Ftl } from "../ftl/ftl";
import { Ghost } from "../ghost/ghost";
import { Resizable } from "../resizable";
import { counter } from "../runtime/counters";
import { Settings } from "../runtime/settings";
import { pagesWithin } from "./dram-cache";
import { GroupPolicy } from "./group-policy";
import { GroupStore } from "./group-store";
import { Padding } from "./padding";
import { WriteBuffer } from "./write-buffer";

/** A write buffer that flushes a whole group at a time, in the order that its policy gives. */
@final
export class GroupBuffer extends WriteBuffer implements Resizable {
  private capacityPages: u32;
  private usedPages: u32 = 0;
  private readonly groupHits: Cell = counter("buffer.groupHits");
  private readonly groupMisses: Cell = counter("buffer.groupMisses");

  constructor(
    ftl: Ftl,
    padding: Padding,
    private readonly store: GroupStore,
    private readonly policy: GroupPolicy,
  ) {
    super(ftl, padding);
    this.capacityPages = pagesWithin(Settings.number("buffer.size"), ftl.geometry);
  }

  /** Room is made a page at a time, and before the page's group is refreshed: that group may be the victim. */
  write(sector: u64, sectors: u32, from: Payload): void {
    const geometry = this.geometry;
    const store = this.store;
    const lastPage = geometry.pageOf(sector + sectors - 1);
    let pageData = from.rewind(geometry.sectorInPage(sector));
    const ghost = this.ghost;
    store.requests++;
    for (let page = geometry.pageOf(sector); page <= lastPage; page++) {
      const newPages = u32(!this.pages.has(page));
      if (ghost !== null && newPages > 0) ghost.countWrite(page);
      if (this.usedPages + newPages > this.capacityPages) this.evict();
      const group = this.takeForWrite(page / store.pagesPerSpan);
      store.at(group).sectors += this.absorb(page, geometry.sectorsCovered(page, sector, sectors), pageData);
      store.at(group).pages += newPages;
      this.usedPages += newPages;
      this.refresh(group);
      pageData = pageData.skip(geometry.sectorsPerPage);
    }
  }

  minimumBytes(): f64 {
    return this.geometry.pageBytes;
  }

  maximumBytes(): f64 {
    return f64(this.geometry.logicalPages) * this.geometry.pageBytes;
  }

  isFilling(): bool {
    return false;
  }

  reportTo(ghost: Ghost): void {
    this.ghost = ghost;
  }

  usedBytes(): f64 {
    return f64(this.usedPages) * this.geometry.pageBytes;
  }

  resize(budgetBytes: f64): void {
    this.capacityPages = pagesWithin(budgetBytes, this.geometry);
    while (this.usedPages > this.capacityPages) this.evict();
  }

  /** The span's group, new if need be, and out of the policy's hands until it is refreshed. */
  @inline private takeForWrite(span: u32): u32 {
    const group = this.store.find(span);
    if (group === NONE) {
      this.policy.onLookup(NONE);
      this.groupMisses.increment();
      return this.store.open(span);
    }
    // A request hits a group once, however many of its pages it writes.
    if (this.store.ageOf(group) > 0) {
      this.policy.onLookup(group);
      this.groupHits.increment();
    }
    this.policy.remove(group);
    return group;
  }

  @inline private refresh(group: u32): void {
    this.store.at(group).lastWrite = this.store.requests;
    this.policy.insert(group, this.store.at(group).pages);
  }

  private evict(): void {
    const store = this.store;
    const victim = this.policy.victim();
    this.policy.remove(victim);
    this.usedPages -= store.at(victim).pages;
    this.writeBack(store.spanOf(victim) * store.pagesPerSpan, store.pagesPerSpan);
    store.close(victim);
  }

  protected heldPages(): u32 {
    return this.usedPages;
  }

  protected drainOne(): void {
    this.evict();
  }

  /** What a trim leaves of a group counts as just written, so a policy needs no way to file it by age. */
  protected discard(page: u32): void {
    const store = this.store;
    const group = store.find(page / store.pagesPerSpan);
    this.policy.remove(group);
    store.at(group).pages--;
    store.at(group).sectors -= u32(popcnt(this.pages.sectorsOf(page)));
    this.pages.remove(page);
    this.usedPages--;
    if (store.at(group).pages > 0) this.refresh(group);
    else store.close(group);
  }
}
