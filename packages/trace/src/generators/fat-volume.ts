import { KIB, MIB } from "@nandlab/config";
import { SECTOR_BYTES } from "@nandlab/engine";

export type Write = [offset: number, length: number];

export const CLUSTER_BYTES = 4 * KIB;
const CLUSTER_START = 4 * MIB;
const VOLUME_BYTES = 2e9;
export const CLUSTERS = Math.floor((VOLUME_BYTES - CLUSTER_START) / CLUSTER_BYTES);

const RESERVED_BYTES = 32 * SECTOR_BYTES;
const TABLE_STARTS = [RESERVED_BYTES, (RESERVED_BYTES + CLUSTER_START) / 2];
const TABLE_ENTRY_BYTES = 4;
const FIRST_CLUSTER = 2;
const DIRECTORY_ENTRY_BYTES = 32;
export const ENTRIES_A_CLUSTER = CLUSTER_BYTES / DIRECTORY_ENTRY_BYTES;
/** The longest write of the USB mass storage driver. */
const WRITE_BYTES = 64 * KIB;

/** A directory's last cluster, and the entries in use there. */
export interface Directory {
  cluster: number;
  entries: number;
}

function offsetOf(cluster: number): number {
  return CLUSTER_START + (cluster - FIRST_CLUSTER) * CLUSTER_BYTES;
}

/** The whole sectors that hold some bytes. */
function* writesOf(offset: number, length: number): Generator<Write> {
  const end = Math.ceil((offset + length) / SECTOR_BYTES) * SECTOR_BYTES;
  for (let start = offset - (offset % SECTOR_BYTES); length > 0 && start < end; start += WRITE_BYTES) {
    yield [start, Math.min(WRITE_BYTES, end - start)];
  }
}

function* tableWrites(cluster: number, clusters: number): Generator<Write> {
  for (const table of TABLE_STARTS)
    yield* writesOf(table + cluster * TABLE_ENTRY_BYTES, clusters * TABLE_ENTRY_BYTES);
}

/** A freshly formatted 2 GB FAT32 volume that hands out its clusters in order, and writes through. */
export class FatVolume {
  readonly root: Directory = { cluster: FIRST_CLUSTER, entries: 0 };
  private nextCluster = FIRST_CLUSTER + 1;

  /**
   * With `likeWindows`, an entry is written as its whole cluster, and four times if it is a file's. That
   * is inferred from the 540,692 sectors that Chang et al. counted for class A (section 5.2.3).
   */
  constructor(
    private readonly likeWindows: boolean,
    private readonly fileEntryWrites = likeWindows ? 4 : 2,
  ) {}

  addFile(parent: Directory, bytes: number): Generator<Write, number> {
    return this.add(parent, bytes, this.fileEntryWrites);
  }

  /** A new directory is a file of one cluster, which holds "." and ".." and is otherwise cleared. */
  *addDirectory(parent: Directory): Generator<Write, Directory> {
    return { cluster: yield* this.add(parent, CLUSTER_BYTES, 2), entries: 2 };
  }

  /** The five steps of section 4: both tables, the entry, the contents, and the entry again. */
  private *add(parent: Directory, bytes: number, entryWrites: number): Generator<Write, number> {
    if (parent.entries === ENTRIES_A_CLUSTER) yield* this.extend(parent);
    const unit = this.likeWindows ? CLUSTER_BYTES : SECTOR_BYTES;
    const place = parent.entries++ * DIRECTORY_ENTRY_BYTES;
    const entry: Write = [offsetOf(parent.cluster) + place - (place % unit), unit];
    const first = yield* this.allocate(Math.ceil(bytes / CLUSTER_BYTES));
    const before = Math.floor(entryWrites / 2);
    for (let write = 0; write < before; write++) yield entry;
    yield* writesOf(offsetOf(first), bytes);
    for (let write = before; write < entryWrites; write++) yield entry;
    return first;
  }

  private *allocate(clusters: number): Generator<Write, number> {
    const first = this.nextCluster;
    this.nextCluster += clusters;
    yield* tableWrites(first, clusters);
    return first;
  }

  private *extend(directory: Directory): Generator<Write> {
    const cluster = yield* this.allocate(1);
    yield* tableWrites(directory.cluster, 1);
    yield [offsetOf(cluster), CLUSTER_BYTES];
    directory.cluster = cluster;
    directory.entries = 0;
  }
}
