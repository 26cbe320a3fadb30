import type { Cause } from "../paper.js";

/** The first that fits is given. */
export const CAUSES: readonly Cause[] = [
  [
    /^NTFS/,
    "Our recordings have the number of Windows' requests, and not their pattern. Four files and their metadata " +
      "fill more than 64 KiB, so each metadata page has left the cache before it is written again. And ntfs-3g " +
      "scatters the files, which leaves cohesive nothing to join.",
  ],
  [
    /speed over|time, of that/,
    "Times depend on the drive, which the paper does not describe. With no cache, its drive took 2,713 " +
      "seconds for class A. Ours keeps the table and directory blocks in its five logs, and is over ten " +
      "times as fast. With two logs (--set ftl.logBlocks=2), it is slower than the paper's.",
  ],
  [
    /photo/,
    "As printed, each 64 KiB write is cached and pushes out the metadata. With large writes past the " +
      "cache, it matches.",
  ],
  [
    /lru saturates|at 8 and 16/,
    "gen:fat writes a directory's whole cluster. That, a file and two table sectors do not fit in 8 KiB, " +
      "so there lru absorbs as little as cohesive.",
  ],
  [
    /Class C: cohesive's sectors/,
    "Padding each 10 KiB file to 12 KiB alone adds 14% at 1,000 directories. The rest is metadata that is " +
      "pushed out and written again.",
  ],
  [
    /cohesive/,
    "The cache is no larger than one command. By Algorithm 1, an interval that grows toward 64 KiB pushes " +
      "out the table and directory sectors, which are then written again. With 256 KiB, the classes come " +
      "within 30% of the fewest commands. The paper does not say how its driver did so with 64.",
  ],
];
