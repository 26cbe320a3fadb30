import { FlatArray, NONE } from "./flat-array";
import { RecordArray } from "./record-array";
import { touch } from "./touch";

@unmanaged
class Link {
  next: u32;
  previous: u32;
}

/**
 * Doubly linked lists over the items 0 to `items` - 1. An item is in at most one list, and every
 * operation is O(1). As an LRU list, the front is the least recent.
 */
@final
@unmanaged
export class LinkedLists {
  constructor(items: u32, lists: u32 = 1) {
    const links = RecordArray.create<Link>(items + lists);
    for (let sentinel = items; sentinel < items + lists; sentinel++) {
      links[sentinel].next = sentinel;
      links[sentinel].previous = sentinel;
    }
    store<u32>(changetype<usize>(links) - 8, items);
    // biome-ignore lint/correctness/noConstructorReturn: the lists are their array, which saves a load each access
    return changetype<LinkedLists>(links);
  }

  @inline isEmpty(list: u32 = 0): bool {
    return this.links[this.items + list].next >= this.items;
  }

  /** The first item, or NONE. */
  @inline front(list: u32 = 0): u32 {
    return this.next(this.items + list);
  }

  /** The last item, or NONE. */
  @inline back(list: u32 = 0): u32 {
    return this.previous(this.items + list);
  }

  /** The item behind this one, or NONE. */
  @inline next(item: u32): u32 {
    const next = this.links[item].next;
    return next < this.items ? next : NONE;
  }

  /** The item before this one, or NONE. */
  @inline previous(item: u32): u32 {
    const previous = this.links[item].previous;
    return previous < this.items ? previous : NONE;
  }

  /** Fetches what moving the first `count` of `items` would touch, whether or not they are in a list. */
  prefetch(items: FlatArray<u32>, count: u32): void {
    const links = this.links;
    let loaded: u32 = 0;
    for (let at: u32 = 0; at < count; at++) loaded += links[items[at]].next;
    for (let at: u32 = 0; at < count; at++) {
      const link = links[items[at]];
      loaded += links[link.next].next + links[link.previous].next;
    }
    touch(loaded);
  }

  /** A word of the item's links, for a caller that only wants them fetched. */
  @inline peek(item: u32): u32 {
    return this.links[item].next;
  }

  @inline pushBack(item: u32, list: u32 = 0): void {
    this.insertBefore(item, this.items + list);
  }

  @inline pushFront(item: u32, list: u32 = 0): void {
    this.insertBefore(item, this.links[this.items + list].next);
  }

  @inline insertBefore(item: u32, successor: u32): void {
    const links = this.links;
    const predecessor = links[successor].previous;
    links[item].next = successor;
    links[item].previous = predecessor;
    links[predecessor].next = item;
    links[successor].previous = item;
  }

  @inline remove(item: u32): void {
    const links = this.links;
    const next = links[item].next;
    const previous = links[item].previous;
    links[previous].next = next;
    links[next].previous = previous;
  }

  /** Moves an item from whichever list holds it. */
  @inline moveToBack(item: u32, list: u32 = 0): void {
    this.remove(item);
    this.pushBack(item, list);
  }

  /** Removes and returns the first item of a list that is not empty. */
  @inline popFront(list: u32 = 0): u32 {
    const item = this.links[this.items + list].next;
    if (CHECKED) assert(item < this.items, "the list is empty");
    this.remove(item);
    return item;
  }

  /** The items, then one sentinel a list, which closes it into a ring. */
  @inline private get links(): RecordArray<Link> {
    return changetype<RecordArray<Link>>(this);
  }

  @inline private get items(): u32 {
    return load<u32>(changetype<usize>(this) - 8);
  }
}
