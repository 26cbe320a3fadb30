// What a plugin's `create` returns, for each layer.

/** Chooses GC's victims. Blocks are numbered from 0 to `geometry.physicalBlocks` - 1. */
export interface GcMethods {
  /** A block is programmed to its end, and becomes a candidate. */
  onClose(block: number, validPages: number): void;
  /** A candidate has lost a valid page, and has `validPages` left. */
  onInvalidate?(block: number, validPages: number): void;
  /** A block is a candidate no more: it was chosen, here or by wear levelling. */
  remove(block: number): void;
  /** Names the next victim, which stays a candidate until it is removed. There is at least one. */
  choose(): number | undefined;
}

/** Gives each page a stream, from 0 to `streams` - 1. Each stream fills blocks of its own. */
export interface PlacementMethods {
  streams: number;
  /** The most streams that one victim's pages go to, if fewer than all. GC holds free blocks back for them. */
  fanOut?: number;
  /** The stream of a logical page that reaches the FTL. `handle` is that of its latest write, or 0. */
  onWrite(page: number, handle: number): number;
  /** The stream of a logical page that GC moves. */
  onMove(page: number, fromStream: number): number;
}

/** Orders a buffer's groups. A group is what it holds of one block, and has a number until it is flushed. */
export interface BufferMethods {
  /** Takes in a group that has just been written. One that was in the buffer before is removed first. */
  insert(group: number, pages: number): void;
  /** Lets go of a group that is about to be written again, trimmed or flushed. */
  remove(group: number): void;
  /** The group to flush, which stays in until it is removed. There is at least one. */
  victim(): number | undefined;
  /** A write request found this group, as yet unchanged, or none, which is -1. */
  onLookup?(group: number): void;
}

/** Orders the keys of a cache. A key is a logical page. On a miss, `evict` is called if need be, and then `onInsert`. */
export interface EvictionMethods {
  /** A key that missed is in the cache now. */
  onInsert(key: number, isDirty: boolean): void;
  /** A cached key is used. A write leaves it dirty. */
  onHit(key: number, isWrite: boolean): void;
  /** A dirty key was written back, and stays. */
  onClean?(key: number): void;
  /** A clean key of the mapping cache has changed without being used, through GC or a trim. */
  onDirty?(key: number): void;
  /** An adaptive partition has changed the most keys that the cache holds. */
  onResize?(capacity: number): void;
  /** A key leaves for another reason than eviction, such as a trim. */
  remove(key: number): void;
  /** Forgets one cached key, and returns it. `incomingKey` is the key that missed, or -1 if the cache is shrinking. */
  evict(incomingKey: number): number | undefined;
}

/** A running total. The result holds its growth since the warm-up. */
export interface Counter {
  increment(): void;
  add(amount: number): void;
}

export interface MethodsByLayer {
  gc: GcMethods;
  placement: PlacementMethods;
  buffer: BufferMethods;
  eviction: EvictionMethods;
}

export type PluginLayer = keyof MethodsByLayer;
