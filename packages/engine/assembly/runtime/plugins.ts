// The calls into plugins, which src/plugins.ts provides. It checks every answer, so the engine trusts them.

/** Whether a plugin is the policy of this layer. */
export declare function hasPlugin(layer: string): bool;

/** Makes the layer's plugin, and returns whether it has its optional method. */
export declare function createGc(): bool;
export declare function gcOnClose(block: u32, validPages: u32): void;
export declare function gcOnInvalidate(block: u32, validPages: u32): void;
export declare function gcRemove(block: u32, validPages: u32): void;
export declare function gcChoose(): u32;

export declare function createPlacement(): void;
export declare function placementOnWrite(page: u32, handle: u32): u32;
/** Fills `into` with the stream of each of `count` pages. `victim` changes with the block that they leave. */
export declare function placementOnMoves(
  pages: usize,
  count: u32,
  fromStream: u32,
  into: usize,
  victim: u32,
): void;

export declare function createBuffer(): bool;
export declare function bufferInsert(group: u32, pages: u32): void;
export declare function bufferRemove(group: u32): void;
export declare function bufferVictim(): u32;
export declare function bufferOnLookup(group: u32): void;

export declare function hasEvictionPlugin(section: string): bool;
/** Makes the plugin of a section's cache, and returns the number by which the other calls name that cache. */
export declare function createEviction(section: string, capacity: u32): u32;
export declare function evictionOnInsert(cache: u32, key: u32, isDirty: bool): void;
export declare function evictionOnHit(cache: u32, key: u32, isWrite: bool): void;
export declare function evictionOnDirty(cache: u32, key: u32): void;
export declare function evictionOnClean(cache: u32, key: u32): void;
export declare function evictionOnResize(cache: u32, capacity: u32): void;
export declare function evictionRemove(cache: u32, key: u32): void;
export declare function evictionEvict(cache: u32, incomingKey: u32): u32;
/** Ends the run: only the engine can tell that an evicted key is not cached. */
export declare function evictionRefuse(cache: u32, incomingKey: u32, key: u32): void;
