import { LinkedLists } from "../collections/linked-lists";

/** How a cache numbers the keys that it holds. A policy keeps its state by slot, so that it follows the cache's size. */
export interface CacheSlots {
  /** Every slot is below this. */
  readonly capacity: u32;

  /** The slot that holds a key, or NONE. */
  find(key: u32): u32;

  keyOf(slot: u32): u32;

  createLists(lists: u32): LinkedLists;
}
