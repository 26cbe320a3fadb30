import { BitSet } from "../../collections/bit-set";
import { FlatArray, NONE } from "../../collections/flat-array";
import { RecordArray } from "../../collections/record-array";
import { RecordPool } from "../../collections/record-pool";
import { Word } from "../../collections/sparse-array";
import { Geometry } from "../../nand/geometry";

/** In place of an address: the trace has never written or trimmed the page. */
export const UNTOUCHED: u32 = NONE - 1;

/** A page's name is its entry in the map, which is zero at first, and so holds the address less `UNTOUCHED`. */
export function addressIn(entry: u32): u32 {
  return entry + UNTOUCHED;
}

export function pointAt(name: Word, address: u32): void {
  name.value = address - UNTOUCHED;
}

const SHORTEST_LIST: u32 = 4;
/** A sweep looks at every block, so it waits until it can drop a name for so many of them. */
const BLOCKS_A_NAME: u32 = 16;

/** The first of a list holds how many follow it, and each of those a name. */
@unmanaged
class Item {
  value: u32;
}

/**
 * The named pages of each block. A page that leaves stays in the list, and is known by an entry that points elsewhere.
 * The lists are swept when most of their names are such, so memory follows the named pages and not the writes.
 */
@final
export class NamedPages {
  private readonly pool: RecordPool<Item> = new RecordPool<Item>();
  private readonly lists: FlatArray<RecordArray<Item> | null>;
  /** By offset, during `sweep`. A page that was written twice to one block is listed twice. */
  private readonly seen: BitSet;
  private listed: u32 = 0;
  /** About so many of those have left. */
  private lost: u32 = 0;

  constructor(private readonly geometry: Geometry) {
    this.lists = FlatArray.create<RecordArray<Item> | null>(geometry.physicalBlocks);
    this.seen = BitSet.create(geometry.pagesPerBlock);
  }

  @inline add(block: u32, name: Word): void {
    let list = this.lists[block];
    if (list === null || list[0].value + 1 === list.length) list = this.grow(block);
    list[++list[0].value].value = changetype<u32>(name);
    this.listed++;
  }

  @inline onLoss(): void {
    if (++this.lost > this.listed / 2 + this.lists.length / BLOCKS_A_NAME) this.sweepAll();
  }

  /** Forgets the block's pages, puts each one's name at its offset of `into`, and returns their number. */
  takeOut(block: u32, into: FlatArray<Word | null>): u32 {
    const list = this.lists[block];
    if (list === null) return 0;
    let count: u32 = 0;
    for (let index: u32 = 1; index <= list[0].value; index++) {
      const name = changetype<Word>(list[index].value);
      const offset = this.offsetIn(block, name);
      if (offset >= this.geometry.pagesPerBlock || into[offset] !== null) continue;
      into[offset] = name;
      count++;
    }
    this.lost -= min(this.lost, list[0].value - count);
    this.release(list);
    this.lists[block] = null;
    return count;
  }

  /** Past the block's pages if the page has left it. */
  @inline private offsetIn(block: u32, name: Word): u32 {
    return addressIn(name.value) - this.geometry.firstPageOf(block);
  }

  private grow(block: u32): RecordArray<Item> {
    const list = this.lists[block];
    const longer = list !== null ? this.pool.grow(list, 2 * list.length) : this.pool.take(SHORTEST_LIST);
    if (list === null) longer[0].value = 0;
    this.lists[block] = longer;
    return longer;
  }

  private sweepAll(): void {
    for (let block: u32 = 0; block < this.lists.length; block++) {
      const list = this.lists[block];
      if (list !== null) this.sweep(block, list);
    }
    this.lost = 0;
  }

  private sweep(block: u32, list: RecordArray<Item>): void {
    this.lists[block] = null;
    for (let index: u32 = 1; index <= list[0].value; index++) {
      const name = changetype<Word>(list[index].value);
      const offset = this.offsetIn(block, name);
      if (offset >= this.geometry.pagesPerBlock || this.seen.has(offset)) continue;
      this.seen.add(offset);
      this.add(block, name);
    }
    const kept = this.lists[block];
    for (let index: u32 = 1; kept !== null && index <= kept[0].value; index++)
      this.seen.remove(this.offsetIn(block, changetype<Word>(kept[index].value)));
    this.release(list);
  }

  private release(list: RecordArray<Item>): void {
    this.listed -= list[0].value;
    this.pool.release(list);
  }
}
