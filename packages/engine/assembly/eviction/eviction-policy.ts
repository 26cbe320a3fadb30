/**
 * Orders the keys of a cache, and knows nothing of what they stand for. The cache finds the keys, and gives each a
 * slot. On a miss it calls `evict` if it is full, and then `onInsert`.
 */
export abstract class EvictionPolicy {
  /** Whether it needs `onDirty` and `onClean`, which cost the cache some work. */
  followsDirt: bool = false;

  abstract onInsert(slot: u32, key: u32, isDirty: bool): void;

  abstract onHit(slot: u32, key: u32, isWrite: bool): void;

  /** Forgets one key, and returns its slot. There is at least one. `incomingKey` is NONE if the cache is shrinking. */
  abstract evict(incomingKey: u32): u32;

  /** A key leaves for another reason, such as a trim. */
  abstract remove(slot: u32): void;

  /** A clean key has changed without being used. */
  onDirty(_slot: u32): void {}

  /** A dirty key was written back, and stays. */
  onClean(_slot: u32): void {}

  /** The most keys that the cache holds from now on. It is called before the first key, and evictions may follow. */
  resize(_capacity: u32): void {}
}
