import { MIB } from "@nandlab/config";
import { NandlabError } from "@nandlab/engine";
import { TraceError } from "../errors.js";
import { platform } from "../platform/index.js";
import { type Chunks, Cursor } from "./chunks.js";
import { type Input, readChunks } from "./input.js";
import type { TraceFile } from "./location.js";
import { type Entry, listTar } from "./tar.js";
import { content, type Probe, storedBytes } from "./trace-file.js";
import { listZip } from "./zip.js";

/** A smaller member, such as a README, is not worth reading in place. */
const LEAST_STREAMED_BYTES = MIB;

/** Is told of every member, and says whether it is wanted. */
export type Choice = (entry: Entry) => boolean;

function memberOf(archive: TraceFile, { path }: Entry, place: Partial<TraceFile>): TraceFile {
  return { ...archive, name: `${archive.name}/${path}`, warnings: [], ...place };
}

/** The members of an archive that can be read at any place. */
async function* membersInPlace(archive: TraceFile, isZip: boolean, wants: Choice): AsyncGenerator<TraceFile> {
  const first = archive.range?.start ?? 0;
  const end = first + storedBytes(archive);
  const readAt = (position: number, bytes: number): Promise<Buffer> => {
    const start = Math.min(end, first + position);
    return new Cursor(readChunks(archive.input, start, Math.min(end, start + bytes))).read(bytes);
  };
  for await (const entry of isZip
    ? listZip(archive.name, readAt, end - first)
    : listTar(archive.name, readAt)) {
    const { start, bytes, zip } = entry;
    if (wants(entry)) yield memberOf(archive, entry, { range: { start: first + start, bytes }, zip });
  }
}

function newSpool({ name }: TraceFile, owned: Input[]): Input {
  const spool = { name, descriptor: platform.openTemporary(), bytes: 0 };
  owned.push(spool);
  return spool;
}

async function append(spool: Input, chunks: Chunks): Promise<void> {
  for await (const chunk of chunks) {
    platform.append(spool.descriptor, chunk);
    spool.bytes += chunk.length;
  }
}

/**
 * The members of a compressed archive. One large member is read in place, by decompressing the archive again.
 * A merge needs all members at once, so the others are unpacked to a temporary file.
 */
async function* membersOfStream(
  archive: TraceFile,
  wants: Choice,
  owned: Input[],
): AsyncGenerator<TraceFile> {
  const cursor = new Cursor(await content(archive, {}));
  const readAt = (position: number, bytes: number): Promise<Buffer> =>
    cursor.skipTo(position).then(() => cursor.read(bytes));
  let spool: Input | undefined;
  let isStreaming = false;
  try {
    for await (const entry of listTar(archive.name, readAt)) {
      if (!wants(entry)) continue;
      const { start, bytes } = entry;
      if (bytes >= LEAST_STREAMED_BYTES && !isStreaming) {
        isStreaming = true;
        yield memberOf(archive, entry, { within: [...archive.within, { start, bytes }] });
        continue;
      }
      spool ??= newSpool(archive, owned);
      // It is yielded first, so that what there is of a truncated member can still be read.
      yield memberOf(archive, entry, {
        input: spool,
        range: { start: spool.bytes, bytes },
        zip: undefined,
        within: [],
        weight: 1,
      });
      await append(spool, cursor.upTo(start + bytes));
    }
  } finally {
    await cursor.close();
  }
}

export async function* membersOf(
  archive: TraceFile,
  { archive: kind, isStream }: Probe,
  wants: Choice,
  owned: Input[],
): AsyncGenerator<TraceFile> {
  try {
    if (!isStream) yield* membersInPlace(archive, kind === "zip", wants);
    else if (kind === "tar") yield* membersOfStream(archive, wants, owned);
    else {
      // A zip archive has its index at its end, so one in another wrapper is taken out of that first.
      const input = newSpool(archive, owned);
      await append(input, await content(archive, {}));
      yield* membersInPlace({ name: archive.name, input, within: [], weight: 1, warnings: [] }, true, wants);
    }
  } catch (error) {
    if (error instanceof NandlabError) throw error;
    throw new TraceError(
      `Cannot unpack ${archive.name}: ${(error as Error).message}. Point TMPDIR at a disk with room, or name one member.`,
    );
  }
}
