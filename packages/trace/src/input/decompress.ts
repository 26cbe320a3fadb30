import { NandlabError } from "@nandlab/engine";
import { platform } from "../platform/index.js";
import { type Chunks, Cursor, Damage, peek } from "./chunks.js";
import type { ZipPacking } from "./location.js";
import { asGzip } from "./zip.js";

const MAGIC_BYTES = 10;
/** A download is sometimes compressed twice. More layers than this are no accident. */
const MAX_LAYERS = 4;
export const DEFLATE_WEIGHT = 12;

interface Codec {
  name: string;
  /** Matches the first bytes, in hexadecimal. */
  magic: RegExp;
  /** Roughly how many bytes of plain text take as long to read as one of its bytes may. */
  weight: number;
  /** `decode` throws a plain Error where the data are wrong. */
  load(): Promise<{ decode(input: Cursor, name: string): Chunks }>;
}

const CODECS: readonly Codec[] = [
  { name: "gzip", magic: /^1f8b08/, weight: DEFLATE_WEIGHT, load: () => platform.loadGzip() },
  {
    name: "bzip2",
    magic: /^425a683[1-9](314159|177245)/,
    weight: 128,
    load: () => import("./codecs/bzip2.js"),
  },
  { name: "xz", magic: /^fd377a585a00/, weight: 128, load: () => import("./codecs/xz.js") },
  { name: "zstd", magic: /^(28b52ffd|5.2a4d18)/, weight: 64, load: () => import("./codecs/zstd.js") },
];

export function codecOf(head: Buffer): Codec | undefined {
  const hex = head.toString("hex", 0, MAGIC_BYTES);
  return CODECS.find(({ magic }) => magic.test(hex));
}

async function* decode(name: string, codec: Codec, chunks: Chunks): AsyncGenerator<Uint8Array> {
  const decoder = await codec.load();
  const input = new Cursor(chunks);
  let unpacked = 0;
  try {
    for await (const chunk of decoder.decode(input, name)) {
      unpacked += chunk.length;
      yield chunk;
    }
  } catch (error) {
    if (error instanceof NandlabError) throw error;
    throw new Damage(
      `${name} is a truncated or damaged ${codec.name} file (${(error as Error).message}, after byte ${unpacked} of its content).`,
    );
  } finally {
    await input.close();
  }
}

/** Unpacks a member of a zip archive. */
export function unzip(name: string, chunks: Chunks, packing: ZipPacking): Chunks {
  return decode(name, { ...(CODECS[0] as Codec), name: "zip" }, asGzip(chunks, packing));
}

/** Undoes the compression that a stream's first bytes show, if any. */
export async function decompress(name: string, chunks: Chunks, layers = MAX_LAYERS): Promise<Chunks> {
  const { head, whole } = await peek(chunks, MAGIC_BYTES);
  const codec = codecOf(head);
  return codec === undefined || layers === 0
    ? whole
    : decompress(name, decode(name, codec, whole), layers - 1);
}
