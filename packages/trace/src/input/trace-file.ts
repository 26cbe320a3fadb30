import { type Chunks, Cursor, Damage, peek } from "./chunks.js";
import { codecOf, DEFLATE_WEIGHT, decompress, unzip } from "./decompress.js";
import { type Input, openInput, readChunks } from "./input.js";
import { type Range, TAR_BLOCK_BYTES, type TraceFile } from "./location.js";
import { isZip } from "./zip.js";

export function storedBytes({ input, range }: TraceFile): number {
  return range?.bytes ?? input.bytes;
}

function cutShort(name: string, held: number, bytes: number): Damage {
  return new Damage(`${name} is cut short at byte ${held} of ${bytes}: its archive is truncated.`);
}

async function* partOf(name: string, chunks: Chunks, part: Range): AsyncGenerator<Uint8Array> {
  const cursor = new Cursor(chunks);
  try {
    await cursor.skipTo(part.start);
    yield* cursor.upTo(part.start + part.bytes);
    if (cursor.position < part.start + part.bytes)
      throw cutShort(name, Math.max(0, cursor.position - part.start), part.bytes);
  } finally {
    await cursor.close();
  }
}

export interface ContentOptions {
  /** Reads no more of a pipe than has been saved, so that it can be read again. */
  isPreview?: boolean;
  onRead?(storedBytes: number): void;
}

/** A file's bytes before their own compression, if any, is undone. */
async function packedContent(file: TraceFile, { isPreview, onRead }: ContentOptions): Promise<Chunks> {
  const { name, input, range } = file;
  const { start, bytes } = range ?? { start: 0, bytes: isPreview ? input.bytes : Number.POSITIVE_INFINITY };
  let chunks: Chunks = readChunks(input, start, start + bytes, onRead);
  if (range !== undefined) chunks = partOf(name, chunks, { start: 0, bytes });
  if (file.zip !== undefined) chunks = unzip(name, chunks, file.zip);
  for (const part of file.within) chunks = partOf(name, await decompress(name, chunks), part);
  return chunks;
}

export async function content(file: TraceFile, options: ContentOptions): Promise<Chunks> {
  return decompress(file.name, await packedContent(file, options));
}

export async function openFile(name: string, owned: Input[]): Promise<TraceFile> {
  const input = await openInput(name);
  owned.push(input);
  return { name: input.name, input, within: [], weight: 1, warnings: [] };
}

/** The oldest tar has no magic number, so a header is known by its checksum, for which its own field counts as spaces. */
function isTar(head: Buffer): boolean {
  if (head.toString("latin1", 257, 262) === "ustar") return head.includes(0);
  const stated = /^ *([0-7]+)[ \0]+$/.exec(head.toString("latin1", 148, 156))?.[1];
  const sum = head.reduce((total, byte, at) => total + (at >= 148 && at < 156 ? 0x20 : byte), 0);
  return stated !== undefined && head.includes(0) && Number.parseInt(stated, 8) === sum;
}

export interface Probe {
  archive: "tar" | "zip" | undefined;
  /** Whether it can only be read from its start. */
  isStream: boolean;
}

/** Looks at a file's first bytes, and weighs it by its compression. */
export async function probe(file: TraceFile): Promise<Probe> {
  const packed = await peek(await packedContent(file, { isPreview: true }), TAR_BLOCK_BYTES);
  const codec = codecOf(packed.head);
  file.weight = Math.max(file.weight, codec?.weight ?? (file.zip?.isDeflated ? DEFLATE_WEIGHT : 1));
  const { head, whole } = codec
    ? await peek(await decompress(file.name, packed.whole), TAR_BLOCK_BYTES)
    : packed;
  await whole.return(undefined);
  return {
    archive: isZip(head) ? "zip" : isTar(head) ? "tar" : undefined,
    isStream: codec !== undefined || file.zip !== undefined || file.within.length > 0,
  };
}
