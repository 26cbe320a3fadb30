// Zip archives, as PKWARE's APPNOTE describes them, with Zip64.
import { TraceError } from "../errors.js";
import type { Chunks } from "./chunks.js";
import type { ZipPacking } from "./location.js";
import { type Entry, memberPath, type ReadAt } from "./tar.js";

const Signature = { end: "PK\x05\x06", locator64: 0x07064b50, central: 0x02014b50, local: 0x04034b50 };
const END_BYTES = 22;
const LOCATOR_BYTES = 20;
const CENTRAL_BYTES = 46;
const LOCAL_BYTES = 30;
const MAX_COMMENT_BYTES = 0xffff;
/** A field with this value is in the Zip64 extension. */
const EXTENDED = 0xffffffff;
const IS_ENCRYPTED = 1;
const STORED = 0;
const DEFLATED = 8;
/** bzip2, zstd and xz, whose streams say what they are. */
const WHOLE_STREAMS = [12, 93, 95];
const METHOD_NAMES: Partial<Record<number, string>> = { 9: "Deflate64", 14: "LZMA", 98: "PPMd" };
const SPREADSHEET_PARTS = ["[Content_Types].xml", "META-INF/manifest.xml"];
const SYMBOLIC_LINK = 0xa;

export class Spreadsheet extends TraceError {}

export function isZip(head: Buffer): boolean {
  return /^504b(0304|0506|0708)/.test(head.toString("hex", 0, 4));
}

function damaged(name: string, missing: string, position: number): TraceError {
  return new TraceError(
    `${name} is a truncated, damaged or split zip archive or a spreadsheet (no ${missing} at byte ${position}). Fetch it again, or mend it with zip -FF.`,
  );
}

/** Where the central directory is, and how many entries it has. */
async function findDirectory(
  name: string,
  readAt: ReadAt,
  bytes: number,
): Promise<[start: number, entries: number]> {
  const tailStart = Math.max(0, bytes - LOCATOR_BYTES - END_BYTES - MAX_COMMENT_BYTES);
  const tail = await readAt(tailStart, bytes - tailStart);
  const end = tail.toString("latin1").lastIndexOf(Signature.end, tail.length - END_BYTES);
  if (end < 0 || tail.length < END_BYTES || ![0, 0xffff].includes(tail.readUInt16LE(end + 4)))
    throw damaged(name, "index of a whole archive before its end", bytes);
  if (end < LOCATOR_BYTES || tail.readUInt32LE(end - LOCATOR_BYTES) !== Signature.locator64)
    return [tail.readUInt32LE(end + 16), tail.readUInt16LE(end + 10)];
  const start64 = Number(tail.readBigUInt64LE(end - LOCATOR_BYTES + 8));
  const end64 = await readAt(start64, 56);
  if (end64.length < 56) throw damaged(name, "Zip64 index", start64);
  return [Number(end64.readBigUInt64LE(48)), Number(end64.readBigUInt64LE(32))];
}

/** Replaces each of the values that did not fit in 32 bits. */
function extend(values: number[], extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    let next = at - 4;
    return values.map((value) => {
      if (value !== EXTENDED) return value;
      next += 8;
      return next + 8 <= extra.length ? Number(extra.readBigUInt64LE(next)) : value;
    });
  }
  return values;
}

function refusalOf(member: string, flags: number, method: number): string | undefined {
  const remedy = "Unpack it first, or pipe it in: unzip -p ARCHIVE MEMBER | nandlab run -";
  if (flags & IS_ENCRYPTED)
    return `${member} is encrypted, and an encrypted zip archive cannot be read. ${remedy}`;
  if (method === STORED || method === DEFLATED || WHOLE_STREAMS.includes(method)) return undefined;
  return `${member} is compressed with ${METHOD_NAMES[method] ?? `method ${method}`}, which cannot be read. Unpack it first, as with 7z x.`;
}

/** Lists an archive of so many bytes. */
export async function* listZip(name: string, readAt: ReadAt, archiveBytes: number): AsyncGenerator<Entry> {
  let [position, entries] = await findDirectory(name, readAt, archiveBytes);
  for (; entries > 0; entries--) {
    const header = await readAt(position, CENTRAL_BYTES);
    if (header.length < CENTRAL_BYTES || header.readUInt32LE(0) !== Signature.central)
      throw damaged(name, "entry of the index", position);
    const [pathBytes, extraBytes] = [header.readUInt16LE(28), header.readUInt16LE(30)];
    const rest = await readAt(position + CENTRAL_BYTES, pathBytes + extraBytes);
    position += CENTRAL_BYTES + pathBytes + extraBytes + header.readUInt16LE(32);
    const path = rest.toString("utf8", 0, pathBytes).replaceAll("\\", "/");
    if (SPREADSHEET_PARTS.includes(path)) throw new Spreadsheet(`${name} is a spreadsheet. Save it as CSV.`);
    if (path.endsWith("/")) continue;
    const sizes = [24, 20, 42].map((field) => header.readUInt32LE(field));
    const [plainBytes = 0, bytes = 0, localStart = 0] = extend(sizes, rest.subarray(pathBytes));
    const local = await readAt(localStart, LOCAL_BYTES);
    if (local.length < LOCAL_BYTES || local.readUInt32LE(0) !== Signature.local)
      throw damaged(name, `header of ${path}`, localStart);
    const method = header.readUInt16LE(10);
    const packing = { isDeflated: method === DEFLATED, crc: header.readUInt32LE(16), plainBytes };
    yield {
      path: memberPath(path),
      start: localStart + LOCAL_BYTES + local.readUInt16LE(26) + local.readUInt16LE(28),
      bytes,
      isPlain: header.readUInt32LE(38) >>> 28 !== SYMBOLIC_LINK,
      zip: WHOLE_STREAMS.includes(method) ? undefined : packing,
      refusal: refusalOf(`${name}/${path}`, header.readUInt16LE(8), method),
    };
  }
}

const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);
const MAX_STORED_BLOCK = 0xffff;

function storedBlock(bytes: Uint8Array, isLast: boolean): Uint8Array {
  const { length } = bytes;
  return Buffer.concat([Uint8Array.of(Number(isLast), length, length >> 8, ~length, ~length >> 8), bytes]);
}

/** A member as a gzip stream, which has the same deflate and the same checksum. So one decoder checks both. */
export async function* asGzip(
  chunks: Chunks,
  { isDeflated, crc, plainBytes }: ZipPacking,
): AsyncGenerator<Uint8Array> {
  yield GZIP_HEADER;
  if (isDeflated) yield* chunks;
  else {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += MAX_STORED_BLOCK)
        yield storedBlock(chunk.subarray(at, at + MAX_STORED_BLOCK), false);
    }
    yield storedBlock(new Uint8Array(), true);
  }
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(crc, 0);
  trailer.writeUInt32LE(plainBytes % 2 ** 32, 4);
  yield trailer;
}
