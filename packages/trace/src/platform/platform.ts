import type { Chunks, Cursor } from "../input/chunks.js";

export interface FileStatus {
  /** A stream, such as a pipe, can be read only once and in order. */
  kind: "missing" | "file" | "folder" | "disk" | "stream";
  bytes: number;
  modifiedMs?: number;
}

/** Where the bytes of traces and images come from, and what reading them needs of its surroundings. */
export interface Platform {
  /** Of a path, or of an open file. */
  status(file: string | number): FileStatus;
  list(folder: string): string[];
  /** Returns a descriptor. */
  open(name: string): number;
  /** A file with no name, which goes when it is closed, however the program ends. */
  openTemporary(): number;
  /** Returns the number of bytes read. A stream has no position. */
  read(descriptor: number, into: Uint8Array, position?: number): number;
  append(descriptor: number, bytes: Uint8Array): void;
  close(descriptor: number): void;
  loadGzip(): Promise<{ decode(input: Cursor): Chunks }>;
  /** The environment, for a job file to read. */
  variables?(): Readonly<Record<string, string | undefined>>;
  /** Whether a second thread could read while this one replays. */
  hasSpareCore(): boolean;
  /** Resolves after a turn of the event loop. */
  nextTurn(): Promise<void>;
}
