import { formatCount, MIB } from "@nandlab/config";
import { TraceError } from "../errors.js";
import { platform } from "../platform/index.js";
import { CHUNK_BYTES, HEAD_BYTES } from "./chunks.js";

/** How much of a pipe is saved before a run that may need only one pass, in case it needs another. */
const SAVED_HEAD_BYTES = 64 * MIB;
const STANDARD_INPUT = 0;

/** An open file. It is plain data, so that another thread can read it. */
export interface Input {
  name: string;
  /** A file that can be read again and again: the trace itself, or what was saved of a pipe. */
  descriptor: number;
  bytes: number;
  /** When the trace itself was last written, as it was opened. */
  modifiedMs?: number;
  /** Whether it came from a pipe, however much of that has been saved. */
  isPiped?: boolean;
  /** The rest of a pipe, and a flag that is set once some of it has been read without being saved. */
  pipe?: { descriptor: number; isSpent: Int32Array };
}

export function cannotRead(name: string, error: unknown): TraceError {
  const reasons: Record<string, string> = {
    ENOENT: "there is no such file. Check the path",
    EACCES: "permission is denied",
    ENOTDIR: "there is no such file. Check the path",
    EMFILE: "too many files are open. Name fewer, or raise the limit with ulimit -n",
    ENOSPC: "there is no room to save it. Point TMPDIR at a larger disk, or give device.capacity",
  };
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new TraceError(`Cannot read ${name}: ${reasons[code] ?? message}.`);
}

/** Reads what a pipe has, waiting if it was opened not to block. */
async function readPipe(descriptor: number, buffer: Uint8Array): Promise<number> {
  for (;;) {
    try {
      return platform.read(descriptor, buffer);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
  }
}

function closePipe(input: Input): void {
  if (input.pipe !== undefined && input.pipe.descriptor !== STANDARD_INPUT)
    platform.close(input.pipe.descriptor);
  input.pipe = undefined;
}

/** Saves a pipe to its temporary file, until that holds `bytes` or the pipe ends. */
export async function savePipe(input: Input, bytes = Number.POSITIVE_INFINITY): Promise<void> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  try {
    while (input.pipe !== undefined && input.bytes < bytes) {
      const read = await readPipe(input.pipe.descriptor, buffer);
      if (read === 0) closePipe(input);
      platform.append(input.descriptor, buffer.subarray(0, read));
      input.bytes += read;
    }
  } catch (error) {
    throw cannotRead(input.name, error);
  }
}

/** Opens a path, or standard input for "-". */
export async function openInput(file: string): Promise<Input> {
  const name = file === "-" ? "standard input" : file;
  let input: Input;
  try {
    const descriptor = file === "-" ? STANDARD_INPUT : platform.open(file);
    const { kind, bytes, modifiedMs } = platform.status(descriptor);
    if (kind === "file" && file !== "-") return { name, descriptor, bytes, modifiedMs };
    const pipe = { descriptor, isSpent: new Int32Array(new SharedArrayBuffer(4)) };
    input = { name, descriptor: platform.openTemporary(), bytes: 0, pipe, isPiped: kind !== "file" };
  } catch (error) {
    throw cannotRead(name, error);
  }
  await savePipe(input, SAVED_HEAD_BYTES).catch((error) => {
    closeInput(input);
    throw error;
  });
  return input;
}

export function closeInput(input: Input): void {
  closePipe(input);
  platform.close(input.descriptor);
}

/** Throws if the file is not as it was opened. One pass reads no further than it then ended, so it `mayGrow`. */
export function checkUnchanged({ name, descriptor, bytes, modifiedMs }: Input, mayGrow: boolean): void {
  if (modifiedMs === undefined) return;
  const { bytes: size, modifiedMs: nowMs } = platform.status(descriptor);
  if (size > bytes ? mayGrow : size === bytes && nowMs === modifiedMs) return;
  const change =
    size < bytes ? `was cut from ${formatCount(bytes)} to ${formatCount(size)} bytes` : "was changed";
  throw new TraceError(`${name} ${change} during the run. Wait until it is written, or run on a copy.`);
}

export function canReadAgain({ pipe }: Input): boolean {
  return pipe === undefined || Atomics.load(pipe.isSpent, 0) === 0;
}

/** The file's bytes from `start` until `end`. `onRead` is told of each chunk's size. */
export async function* readChunks(
  input: Input,
  start: number,
  end: number,
  onRead?: (bytes: number) => void,
): AsyncGenerator<Uint8Array> {
  const { pipe } = input;
  const knownEnd = pipe === undefined ? Math.min(end, input.bytes) : end;
  const buffer = new Uint8Array(Math.max(0, Math.min(CHUNK_BYTES, knownEnd - start)));
  for (let position = start; position < end; ) {
    let read = 0;
    try {
      if (position < input.bytes) {
        const room = position === start ? HEAD_BYTES : CHUNK_BYTES;
        const wanted = Math.min(room, Math.min(end, input.bytes) - position);
        read = platform.read(input.descriptor, buffer.subarray(0, wanted), position);
      } else if (pipe !== undefined) {
        Atomics.store(pipe.isSpent, 0, 1);
        read = await readPipe(pipe.descriptor, buffer);
      }
    } catch (error) {
      throw cannotRead(input.name, error);
    }
    if (read === 0) return checkUnchanged(input, true);
    position += read;
    onRead?.(read);
    yield buffer.subarray(0, read);
  }
}
