import { MIB } from "@nandlab/config";
import type { Header } from "tar/header";
import type { Pax } from "tar/pax";
import { Damage } from "./chunks.js";
import { type Range, TAR_BLOCK_BYTES, type ZipPacking } from "./location.js";

/** A file in an archive, and where its bytes are. */
export interface Entry extends Range {
  path: string;
  /** False for a link, a device or a sparse file. */
  isPlain: boolean;
  zip?: ZipPacking;
  /** Why it cannot be read, for an error if it is wanted. */
  refusal?: string;
}

export type ReadAt = (position: number, bytes: number) => Promise<Buffer>;

const PLAIN_TYPES = ["File", "OldFile", "ContiguousFile"];
const NAME_TYPES = ["ExtendedHeader", "OldExtendedHeader", "NextFileHasLongPath"];
const SILENT_TYPES = ["Directory", "GlobalExtendedHeader", "TapeVolumeHeader"];

/** A path as it would be unpacked. */
export function memberPath(stored: string): string {
  return stored.replace(/(?<=^|\/)(\.?\/)+/g, "");
}

async function decodeHeader(block: Buffer, extension: Pax | undefined): Promise<Header | undefined> {
  const { Header } = await import("tar/header");
  try {
    const header = new Header(block, 0, extension);
    // The label of tar -V leaves its size blank.
    const hasSize = header.size !== undefined || header.type === "TapeVolumeHeader";
    return header.nullBlock || (header.cksumValid && hasSize) ? header : undefined;
  } catch {
    return undefined;
  }
}

/** Lists an archive. `readAt` is asked for ascending positions, so it may be a Cursor's. */
export async function* listTar(name: string, readAt: ReadAt): AsyncGenerator<Entry> {
  let extension: Pax | undefined;
  // Blocks of zeros end an archive, but another may follow, and so does the checksum of its compression.
  for (let position = 0, hasEnded = false; ; ) {
    const block = await readAt(position, TAR_BLOCK_BYTES);
    if (block.length < TAR_BLOCK_BYTES) {
      if (hasEnded) return;
      throw new Damage(`${name} is a truncated tar archive (no header at byte ${position}).`);
    }
    const header = await decodeHeader(block, extension);
    if (header === undefined)
      throw new Damage(`${name} is a damaged tar archive (no header at byte ${position}).`);
    const { type, path = "", size: bytes = 0 } = header;
    const start = position + TAR_BLOCK_BYTES;
    position = start + Math.ceil(bytes / TAR_BLOCK_BYTES) * TAR_BLOCK_BYTES;
    hasEnded = header.nullBlock;
    if (NAME_TYPES.includes(type)) {
      const { Pax } = await import("tar/pax");
      const text = (await readAt(start, Math.min(bytes, MIB))).toString();
      extension =
        type === "NextFileHasLongPath" ? new Pax({ path: text.split("\0")[0] }) : Pax.parse(text, extension);
    } else if (type !== "NextFileHasLongLinkpath") {
      extension = undefined;
      if (hasEnded || SILENT_TYPES.includes(type) || path.endsWith("/")) continue;
      yield { path: memberPath(path), start, bytes, isPlain: PLAIN_TYPES.includes(type) };
    }
  }
}
