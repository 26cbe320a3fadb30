import { FlatArray, NONE } from "../../collections/flat-array";
import { Payload, SectorMask } from "../../collections/payload";
import { keepPrefetched, PREFETCHED_PAGES, Prefetched, prefetchAddresses } from "../../collections/prefetch";
import { SparseArray, Word } from "../../collections/sparse-array";
import { createVictimPolicy } from "../../gc/factory";
import { Nand } from "../../nand/nand";
import { LogFtl } from "../log/log-ftl";
import { Streams } from "../log/streams";
import { collectorOfPageFtl } from "../page-ftl";
import { addressIn, pointAt, UNTOUCHED } from "./named-pages";
import { SparseStore } from "./sparse-store";

@final
class SparsePrefetch extends Prefetched {
  private readonly addresses: FlatArray<u32> = FlatArray.create<u32>(PREFETCHED_PAGES);

  constructor(private readonly map: SparseArray<u32>) {
    super();
  }

  prefetch(logicalPages: FlatArray<u32>, count: u32): void {
    const addresses = this.addresses;
    let named: u32 = 0;
    this.map.getListed(logicalPages, addresses, count);
    for (let at: u32 = 0; at < count; at++) {
      const address = addressIn(addresses[at]);
      addresses[named] = address;
      named += u32(address < UNTOUCHED);
    }
    prefetchAddresses(addresses, named);
  }
}

/** The page FTL on a drive at full size. Its map has only the pages that the trace has written or trimmed. */
@final
export class SparseFtl extends LogFtl {
  private readonly map: SparseArray<u32>;
  private readonly sparse: SparseStore;
  /** Whether some logical page may hold no data. */
  private hasHoles: bool;

  constructor(nand: Nand) {
    const store = new SparseStore(nand, new Streams(nand.geometry, 0), createVictimPolicy(nand.geometry));
    const map = new SparseArray<u32>(nand.geometry.logicalPages);
    super(store, collectorOfPageFtl(store));
    this.map = map;
    this.sparse = store;
    this.hasHoles = nand.geometry.filledPages < nand.geometry.logicalPages;
    keepPrefetched(new SparsePrefetch(map));
  }

  readsUseMap(): bool {
    return this.hasHoles || !this.nand.onlyCounts;
  }

  protected locate(logicalPage: u32, _following: u32): u32 {
    return this.hasHoles || !this.nand.onlyCounts
      ? this.addressOf(logicalPage, this.map.get(logicalPage))
      : 0;
  }

  writePage(logicalPage: u32, _following: u32, sectors: SectorMask, from: Payload): void {
    if (sectors === 0 && !this.holdsData(logicalPage)) return;
    const stream = this.makeRoomFor(logicalPage, sectors === 0);
    const name = this.map.wordAt(logicalPage);
    const previous = sectors === this.geometry.wholePage ? NONE : this.addressOf(logicalPage, name.value);
    const target = this.sparse.append(stream, changetype<u32>(name));
    this.programUpdate(target, previous, sectors, from);
    this.remap(logicalPage, name, target);
  }

  trimPage(logicalPage: u32): void {
    this.hasHoles = true;
    if (this.holdsData(logicalPage)) this.remap(logicalPage, this.map.wordAt(logicalPage), NONE);
  }

  age(logicalPage: u32, _data: Payload): void {
    this.sparse.rewriteUnnamed(logicalPage, this.makeRoomFor(logicalPage, false));
  }

  /** The store corrects the map itself. */
  adopt(_count: u32): void {}

  private holdsData(logicalPage: u32): bool {
    const address = addressIn(this.map.get(logicalPage));
    return address === UNTOUCHED ? logicalPage < this.geometry.filledPages : address !== NONE;
  }

  /** Returns the page's stream. No placement that runs here asks where the page was. */
  @inline private makeRoomFor(logicalPage: u32, isPadding: bool): u32 {
    const stream = this.store.streams.forWrite(logicalPage, NONE, isPadding);
    for (let more = this.collector.first(stream); more; ) more = this.collector.next(stream);
    return stream;
  }

  /** Where to read a page that has this entry. */
  @inline private addressOf(logicalPage: u32, entry: u32): u32 {
    if (addressIn(entry) !== UNTOUCHED) return addressIn(entry);
    if (logicalPage >= this.geometry.filledPages) return NONE;
    const address = this.sparse.locate(logicalPage);
    this.nand.standIn(address, logicalPage);
    return address;
  }

  @inline private remap(logicalPage: u32, name: Word, address: u32): void {
    const previous = addressIn(name.value);
    pointAt(name, address);
    if (previous < UNTOUCHED) this.sparse.invalidate(previous);
    else if (previous === UNTOUCHED && logicalPage < this.geometry.filledPages)
      this.sparse.invalidateUnnamed(logicalPage);
  }
}
