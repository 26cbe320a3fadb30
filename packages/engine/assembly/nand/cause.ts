/** Why a page is read or programmed, or a block erased. */
export const enum Cause {
  /** The host's own data. */
  Host,
  /** The old page, read to complete a write of part of it. */
  PartialWrite,
  Gc,
  WearLeveling,
  /** The map on flash of a demand-paged FTL. */
  Translation,
  /** A merge of a hybrid FTL, or the rewrite of a block by a block-mapped one. */
  Merge,
  /** Pages that a buffer has rewritten so that a group becomes a whole block. */
  Padding,
  /** Moving data out of the SLC cache. */
  Fold,
}

/** The causes' names in the result, in the order above. The build copies this list for TypeScript. */
export const CAUSE_NAMES: string[] = [
  "host",
  "partialWrite",
  "gc",
  "wearLeveling",
  "translation",
  "merge",
  "padding",
  "fold",
];

/** Whether the drive does such work only to win back space or to level its wear. */
export function isGc(cause: Cause): bool {
  return cause === Cause.Gc || cause === Cause.WearLeveling || cause === Cause.Merge || cause === Cause.Fold;
}
