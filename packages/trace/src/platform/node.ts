import fs from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import path from "node:path";
import type { Platform } from "./platform.js";

export const NODE: Platform = {
  status(file) {
    const found =
      typeof file === "number" ? fs.fstatSync(file) : fs.statSync(file, { throwIfNoEntry: false });
    if (found === undefined) return { kind: "missing", bytes: 0 };
    const special = found.isBlockDevice() ? "disk" : "stream";
    const kind = found.isFile() ? "file" : found.isDirectory() ? "folder" : special;
    return { kind, bytes: found.size, modifiedMs: found.mtimeMs };
  },
  list: (folder) => fs.readdirSync(folder),
  open: (name) => fs.openSync(name, "r"),
  openTemporary() {
    const name = path.join(tmpdir(), `nandlab-${crypto.randomUUID()}`);
    const descriptor = fs.openSync(name, "wx+", 0o600);
    fs.unlinkSync(name);
    return descriptor;
  },
  read: (descriptor, into, position) => fs.readSync(descriptor, into, 0, into.length, position ?? null),
  append: (descriptor, bytes) => fs.writeFileSync(descriptor, bytes),
  close: (descriptor) => fs.closeSync(descriptor),
  loadGzip: () => import("../input/codecs/gzip.js"),
  variables: () => process.env,
  hasSpareCore: () => availableParallelism() > 1,
  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),
};
