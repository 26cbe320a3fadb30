import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MIB } from "./support/client.js";
import { countsOf, place, replayOf, serveApart } from "./support/servers.js";
import { lacks, noise, run } from "./support/tools.js";

/** FAT32 needs 65,525 clusters, here of 4 KiB. The tables and all the files lie in the first 2 MiB. */
const [VOLUME_BYTES, USED_BYTES] = [300 * MIB, 2 * MIB];
const isRoot = process.getuid() === 0;

/** A container may have the device, and still no right to mount. */
function canMount() {
  try {
    accessSync("/dev/fuse", constants.W_OK);
    const [program, ...args] = isRoot ? ["unshare", "--mount", "true"] : ["fusermount3", "-V"];
    return spawnSync(program, args).status === 0;
  } catch {
    return false;
  }
}

/** Runs each step on the export itself, which nbdfuse shows as a file. */
async function throughFuse({ folder, uri }, steps) {
  mkdirSync(join(folder, "mount"));
  const fuse = spawn("nbdfuse", ["-P", "fuse.pid", "mount", uri], { cwd: folder, stdio: "inherit" });
  const closed = once(fuse, "close");
  try {
    await expect.poll(() => existsSync(join(folder, "fuse.pid")), { timeout: 30_000 }).toBe(true);
    // A shell starts programs several times quicker than this process does.
    run(folder, "sh", "-ec", steps.map((step) => `'${step("mount/nbd").join("' '")}'`).join("\n"));
  } finally {
    const [program, ...args] = isRoot ? ["umount"] : ["fusermount3", "-u"];
    spawnSync(program, [...args, "mount"], { cwd: folder });
    fuse.kill();
    await closed;
  }
}

/** Runs each step on a scratch volume, and returns each run of sectors that it changed. */
function writesOf(steps) {
  const { folder, image } = place();
  writeFileSync(image, "");
  truncateSync(image, VOLUME_BYTES);
  const [writes, file] = [[], openSync(image, "r")];
  let [before, after] = [Buffer.alloc(USED_BYTES), Buffer.alloc(USED_BYTES)];
  const differs = (at) => at < USED_BYTES && after.compare(before, at, at + 512, at, at + 512) !== 0;
  for (const step of steps) {
    run(folder, ...step(image));
    readSync(file, after, 0, USED_BYTES, 0);
    for (let start = 0, end = 0; start < USED_BYTES; start = end += 512) {
      while (differs(end)) end += 512;
      if (end > start) writes.push([start, Buffer.from(after.subarray(start, end))]);
    }
    [before, after] = [after, before];
  }
  closeSync(file);
  return writes;
}

/** Needs no mount: sends a server what the steps write. */
function throughScratch(steps) {
  const writes = writesOf(steps);
  return async ({ open }) => {
    const client = await open();
    for (const [offset, bytes] of writes) await client.write(offset, bytes);
    await client.disconnect();
  };
}

describe.each([
  ["through nbdfuse", (steps) => (served) => throughFuse(served, steps), lacks("nbdfuse") || !canMount()],
  ["sector by sector", throughScratch, false],
])("files copied onto FAT32 %s", (_, copierOf, isImpossible) => {
  test.skipIf(isImpossible || lacks("mkfs.vfat", "mcopy"))(
    "are whole, and cohesive sends fewer commands than lru, and lru fewer than none",
    async () => {
      const source = place().folder;
      const files = Array.from({ length: 60 }, (_, index) => join(source, `file-${index}.bin`));
      for (const [index, file] of files.entries()) writeFileSync(file, noise(100 + 331 * index, index));
      const copy = copierOf([
        (disk) => ["mkfs.vfat", "-F", "32", "-s", "8", disk],
        ...files.map((file) => (disk) => ["mcopy", "-i", disk, file, "::"]),
      ]);
      const commands = [];
      for (const cache of ["none", "lru", "cohesive"]) {
        const served = await serveApart([
          "--size",
          `${VOLUME_BYTES}`,
          "--host-cache",
          cache,
          "--record",
          "seen.csv",
        ]);
        const { folder, image } = served;
        await copy(served);
        const { result } = await served.stop();
        run(folder, "fsck.vfat", "-n", image);
        mkdirSync(join(folder, "back"));
        run(folder, "mcopy", "-i", image, "::*", "back");
        expect(run(folder, "diff", "-r", source, "back")).toBe("");
        expect(countsOf(replayOf(served, result))).toEqual(countsOf(result));
        if (cache === "cohesive") expect(result.hostCache.clusterSize).toBe(4096);
        commands.push(result.link.writeCommands);
      }
      expect(commands[2]).toBeLessThan(commands[1]);
      expect(commands[1]).toBeLessThan(commands[0]);
    },
  );
});
