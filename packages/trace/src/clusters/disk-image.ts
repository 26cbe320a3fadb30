import { SettingsError } from "@nandlab/engine";
import { platform } from "../platform/index.js";

/** Some bytes of a disk, or undefined if it ends before they do. */
export type Peek = (offset: number, length: number) => Buffer | undefined;

/** A disk, or its start. Only the few sectors that are asked for are read. */
export class DiskImage {
  constructor(
    private readonly name: string,
    readonly peek: Peek,
  ) {}

  read(offset: number, length: number, what: string): Buffer {
    const bytes = this.peek(offset, length);
    if (bytes !== undefined) return bytes;
    throw this.error(`it is truncated: ${what} needs its first ${offset + length} bytes`);
  }

  error(problem: string): SettingsError {
    return cannotFindClusters(this.name, problem);
  }
}

function cannotFindClusters(name: string, problem: string): SettingsError {
  return new SettingsError(
    `Cannot find the clusters in ${name}: ${problem}. Set hostCache.image to a raw image of the disk, ` +
      "or set hostCache.clusterSize and hostCache.clusterStart instead.",
  );
}

/** Opens a file or a block device for as long as `use` runs. */
export function withImageFile<Value>(name: string, use: (image: DiskImage) => Value): Value {
  function attempt<Outcome>(action: () => Outcome): Outcome {
    try {
      return action();
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      throw cannotFindClusters(name, code === "ENOENT" ? "there is no such file" : message);
    }
  }
  const { kind } = attempt(() => platform.status(name));
  // Opening a named pipe would wait for a writer.
  if (kind === "folder" || kind === "stream") throw cannotFindClusters(name, "it is not a file");
  const descriptor = attempt(() => platform.open(name));
  const peek: Peek = (offset, length) => {
    if (!Number.isSafeInteger(offset + length)) return undefined;
    const bytes = Buffer.alloc(length);
    return attempt(() => platform.read(descriptor, bytes, offset)) === length ? bytes : undefined;
  };
  try {
    return use(new DiskImage(name, peek));
  } finally {
    platform.close(descriptor);
  }
}

/** The last two bytes of a boot sector or a partition table. */
export function hasBootSignature(sector: Buffer): boolean {
  return sector.readUInt16LE(510) === 0xaa55;
}

export function readUInt64(bytes: Buffer, offset: number): number {
  return Number(bytes.readBigUInt64LE(offset));
}
