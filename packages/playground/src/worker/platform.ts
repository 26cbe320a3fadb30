// The source of bytes in a browser: the files that the page was given.
import { KIB, MIB } from "@nandlab/config";
import type { Platform } from "@nandlab/trace";
import type { Files } from "../jobs.js";
import * as gzip from "./gzip.js";

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}

/** Each read of a blob is a trip to the browser's own process, so open files share this much to read ahead. */
const AHEAD_BYTES = 8 * MIB;
const LEAST_AHEAD_BYTES = 256 * KIB;

class OpenFile {
  /** Written, and not yet in the blob. */
  private appended: Blob[] = [];
  private ahead = new Uint8Array();
  private aheadStart = 0;

  constructor(private stored: Blob) {}

  get blob(): Blob {
    if (this.appended.length > 0) this.stored = new Blob([this.stored, ...this.appended.splice(0)]);
    return this.stored;
  }

  append(bytes: Uint8Array): void {
    this.appended.push(new Blob([bytes as Uint8Array<ArrayBuffer>]));
  }

  read(position: number, length: number): Uint8Array {
    const start = position - this.aheadStart;
    const end = start + Math.min(length, this.blob.size - position);
    if (start >= 0 && end <= this.ahead.length) return this.ahead.subarray(start, end);
    // The members of an archive are read by turns, and what is read ahead for one would be lost at the next.
    const isInOrder = start >= 0 && start <= this.ahead.length;
    const bytes = Math.max(
      length,
      isInOrder ? Math.max(LEAST_AHEAD_BYTES, Math.floor(AHEAD_BYTES / open.size)) : 0,
    );
    try {
      this.ahead = new Uint8Array(
        new FileReaderSync().readAsArrayBuffer(this.blob.slice(position, position + bytes)),
      );
    } catch {
      throw new Error("the browser can no longer read it. If it was changed or moved, choose it again");
    }
    this.aheadStart = position;
    return this.ahead.subarray(0, length);
  }
}

const open = new Map<number, OpenFile>();
/** A descriptor of 0 would be taken for standard input. */
let lastDescriptor = 0;

function plain(name: string): string {
  return name.replace(/^\.\/|\/+$/g, "");
}

function missing(): never {
  throw Object.assign(new Error("there is no such file"), { code: "ENOENT", syscall: "open" });
}

function opened(descriptor: number): OpenFile {
  return open.get(descriptor) ?? missing();
}

function descriptorOf(blob: Blob): number {
  open.set(++lastDescriptor, new OpenFile(blob));
  return lastDescriptor;
}

/** A turn of the event loop lets the page end the worker at once. */
function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

export function platformOver(files: Files): Platform {
  function list(folder: string): string[] {
    const prefix = `${plain(folder)}/`;
    const within = [...files.keys()].filter((name) => name.startsWith(prefix));
    return [...new Set(within.map((name) => name.slice(prefix.length).split("/")[0] as string))].sort();
  }
  return {
    status(file) {
      const blob = typeof file === "number" ? opened(file).blob : files.get(plain(file));
      if (blob !== undefined) return { kind: "file", bytes: blob.size };
      return { kind: list(String(file)).length > 0 ? "folder" : "missing", bytes: 0 };
    },
    list,
    open: (name) => descriptorOf(files.get(plain(name)) ?? missing()),
    openTemporary: () => descriptorOf(new Blob()),
    read(descriptor, into, position = 0) {
      const bytes = opened(descriptor).read(position, into.length);
      into.set(bytes);
      return bytes.length;
    },
    append: (descriptor, bytes) => opened(descriptor).append(bytes),
    close: (descriptor) => open.delete(descriptor),
    loadGzip: async () => gzip,
    // A page from a file cannot share memory between threads.
    hasSpareCore: () => false,
    nextTurn,
  };
}
