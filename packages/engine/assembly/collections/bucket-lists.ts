import { LinkedLists } from "./linked-lists";

/**
 * Items sorted by a small whole number, such as a count of valid pages, and within a bucket by when
 * they came. The lowest and highest buckets are found from bounds that tighten only when asked.
 */
export class BucketLists {
  readonly lists: LinkedLists;
  private lowBound: u32;
  private highBound: u32 = 0;

  constructor(items: u32, buckets: u32) {
    this.lists = new LinkedLists(items, buckets);
    this.lowBound = buckets - 1;
  }

  @inline pushBack(item: u32, bucket: u32): void {
    this.cover(bucket);
    this.lists.pushBack(item, bucket);
  }

  @inline remove(item: u32): void {
    this.lists.remove(item);
  }

  @inline moveToBack(item: u32, bucket: u32): void {
    this.cover(bucket);
    this.lists.moveToBack(item, bucket);
  }

  /** The oldest item of a bucket, or NONE. */
  @inline front(bucket: u32): u32 {
    return this.lists.front(bucket);
  }

  /** The lowest bucket that holds an item, or an empty one if none does. */
  lowestBucket(): u32 {
    let bucket = this.lowBound;
    while (bucket < this.highBound && this.lists.isEmpty(bucket)) bucket++;
    this.lowBound = bucket;
    return bucket;
  }

  /** The highest bucket that holds an item. There must be one. */
  highestBucket(): u32 {
    let bucket = this.highBound;
    while (this.lists.isEmpty(bucket)) bucket--;
    this.highBound = bucket;
    return bucket;
  }

  @inline private cover(bucket: u32): void {
    this.lowBound = min(this.lowBound, bucket);
    this.highBound = max(this.highBound, bucket);
  }
}
