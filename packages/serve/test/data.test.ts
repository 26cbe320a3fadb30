import { statSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { policiesOf } from "@nandlab/config";
import { describe, expect, test } from "vitest";
import { seeded } from "../../simulator/test/support/random.js";
import { fatBootSector, mbr } from "../../trace/test/support/disk-sectors.js";
import { EIO, ENOSPC, FUA, MIB, NO_HOLE } from "./support/client.js";
import { place, serveHere } from "./support/servers.js";
import { noise } from "./support/tools.js";
import { systemError, watchFiles } from "./support/watch-files.js";

const PAGE = 4096;
const CACHES = policiesOf("hostCache").map(({ name }) => name);
const filled = (length, byte) => Buffer.alloc(length, byte);
const cached = (type, more) => ({ hostCache: { type, ...more } });

/** Sends random requests, many at once over two connections, and holds every read to a plain array. */
async function exercise(settings, { seed, trims }) {
  const random = seeded(seed);
  const below = (limit) => Math.floor(random() * limit);
  // Of a ragged size, and with no zero in it, so that padding with zeros would show.
  const source = noise(400_001, seed).map((byte) => byte || 1);
  const plain = Buffer.from(source);
  const at = place();
  writeFileSync(at.image, plain);
  const disk = watchFiles();
  const { open, stop, saved } = await serveHere(settings, { at, sizeBytes: undefined });
  const clients = [await open(), await open()];
  for (let round = 0; round < 60; round++) {
    const client = clients[round % 2];
    const replies = Array.from({ length: 1 + below(40) }, () => {
      const offset = below(2) ? below(plain.length) : PAGE * below(20);
      const length = Math.min(
        plain.length - offset,
        1 + below([1, 600, 5000, 5000, 9000, 150_000][below(6)]),
      );
      const [kind, flags] = [below(40), below(20) === 0 ? FUA : 0];
      if (kind < 12) {
        const expected = Buffer.from(plain.subarray(offset, offset + length));
        return client.read(offset, length).then((data) => expect(data.equals(expected)).toBe(true));
      }
      if (kind < 15) {
        plain.fill(0, offset, offset + length);
        return client.zero(offset, length, flags | (trims && below(2) ? 0 : NO_HOLE));
      }
      if (kind < 18 && trims) {
        const [first, last] = [Math.ceil(offset / PAGE), Math.floor((offset + length) / PAGE)];
        if (last > first) plain.fill(0, first * PAGE, last * PAGE);
        return client.trim(offset, length, flags);
      }
      const data = source.subarray(below(1000)).subarray(0, length);
      plain.set(data, offset);
      return client.write(offset, data, flags);
    });
    await Promise.all(replies);
    if (below(6) > 0) continue;
    await clients[below(2)].flush();
    expect([saved().equals(plain), disk.unsynced]).toEqual([true, 0]);
  }
  const result = await stop();
  expect([saved().equals(plain), disk.unsynced]).toEqual([true, 0]);
  return { result, writes: disk.writes };
}

const STACKS = {
  ...Object.fromEntries(CACHES.map((type) => [type, { ...cached(type), verify: true }])),
  "cohesive, padding any tail": cached("cohesive", { clusterSize: PAGE, padding: "always" }),
  "cohesive, on a USB link": {
    ...cached("cohesive", { clusterSize: PAGE, size: "16KiB" }),
    link: { type: "usb" },
  },
  "lru of one sector, over a write buffer": { ...cached("lru", { size: 512 }), buffer: { type: "bplru" } },
  "cohesive, on datacenter-tlc": { ...cached("cohesive"), preset: "datacenter-tlc" },
  "none, on several dies": { device: { channels: 2, diesPerChannel: 2 } },
};

describe.each(Object.entries(STACKS))("under the host cache %s", (_, settings) => {
  test("random requests of any alignment match a plain array", async () => {
    const { result } = await exercise(settings, { seed: 1, trims: true });
    expect(result.trace.trims).toBeGreaterThan(50);
  });

  test("the image gets exactly the write commands that the result counts", async () => {
    const { result, writes } = await exercise(settings, { seed: 2, trims: false });
    expect(writes.length).toBe(result.link.writeCommands);
    const sectors = writes.reduce((sum, [, length]) => sum + Math.ceil(length / 512), 0);
    // With no cache, the result counts the requests' own bytes, not their sectors.
    if (result.config.hostCache.type !== "none") expect(sectors * 512).toBe(result.link.bytesWritten);
    if (settings.hostCache?.padding === "always")
      expect([result.hostCache.paddedSectors > 0, result.hostCache.destroyedSectors]).toEqual([true, 0]);
  });
});

describe.each(CACHES)("what is promised under the host cache %s is synced first", (type) => {
  test.each([
    ["a flush", (client) => client.write(100, filled(9, 7)).then(client.flush)],
    ["a forced write", (client) => client.write(100, filled(9, 7), FUA)],
    ["a disconnection", (client) => client.write(100, filled(9, 7)).then(() => client.disconnect())],
  ])("by %s", async (_, act) => {
    const disk = watchFiles();
    disk.beforeSync = () => sleep(20);
    const { open, saved } = await serveHere(cached(type));
    await act(await open());
    expect([saved().subarray(100, 109), disk.writes, disk.unsynced]).toEqual([filled(9, 7), [[0, 512]], 0]);
  });
});

test("a cached write is not in the image until the cache sends it", async () => {
  const { open, saved } = await serveHere(cached("lru", { size: 1024 }));
  const client = await open();
  await Promise.all([1, 2, 3].map((sector) => client.write(512 * sector, filled(512, sector))));
  expect([1, 2, 3].map((sector) => saved()[512 * sector])).toEqual([1, 0, 0]);
});

test("an idle cache drains into the image with no further request", async () => {
  const { open, saved, stop } = await serveHere(cached("lru"));
  await (await open()).write(0, filled(1, 7));
  await expect.poll(() => saved()[0], { timeout: 20_000 }).toBe(7);
  expect((await stop()).hostCache.idleDrains).toBe(1);
});

test("what was cached during a warm-up leaves by counted commands too", async () => {
  const disk = watchFiles();
  const { open, stop } = await serveHere({ ...cached("lru"), replay: { warmup: 2 } });
  const client = await open();
  await Promise.all([0, 1, 2].map((page) => client.write(page * PAGE, filled(512, 7))));
  expect([(await stop()).link.writeCommands, disk.writes.length]).toEqual([3, 3]);
});

test("a client that vanishes has its writes put into the image", async () => {
  const { open, saved } = await serveHere(cached("cohesive"));
  const client = await open();
  await client.write(0, filled(1, 7));
  client.socket.destroy();
  await expect.poll(() => saved()[0], { timeout: 500 }).toBe(7);
});

test("once a sync has failed, no flush succeeds", async () => {
  const disk = watchFiles();
  const { open, stop } = await serveHere();
  const client = await open();
  await client.write(0, filled(1, 7));
  disk.beforeSync = () => Promise.reject(systemError("EIO"));
  await expect(client.flush()).rejects.toMatchObject({ errno: EIO });
  disk.beforeSync = async () => {};
  await expect(client.flush()).rejects.toMatchObject({ errno: EIO });
  await expect(stop()).rejects.toThrow(/Not all that was written is in/);
});

test("trims and zeros leave a sparse image sparse", async () => {
  const { open, image } = await serveHere({}, { sizeBytes: 64 * MIB });
  const client = await open();
  for (const offset of [MIB, 40 * MIB]) await client.write(offset, filled(PAGE, 7));
  await Promise.all([client.trim(0, 2 * MIB), client.zero(2 * MIB, 62 * MIB)]);
  for (const offset of [MIB, 40 * MIB]) expect(await client.read(offset, PAGE)).toEqual(filled(PAGE, 0));
  expect(statSync(image).blocks * 512).toBeLessThan(MIB / 4);
});

describe("a full disk", () => {
  test.each(CACHES)("gives ENOSPC under %s, and keeps the data until there is room", async (type) => {
    const disk = watchFiles();
    const { open, saved, notices } = await serveHere(cached(type));
    const client = await open();
    disk.room = 6000;
    const data = filled(10_000, 7);
    await expect(client.write(1000, data).then(client.flush)).rejects.toMatchObject({ errno: ENOSPC });
    await expect(client.flush()).rejects.toMatchObject({ errno: ENOSPC });
    await client.write(0, filled(100, 1), FUA);
    expect(await client.read(1000, data.length)).toEqual(data);
    expect(notices).toEqual([expect.stringMatching(/its disk is full/)]);
    disk.room = MIB;
    await client.flush();
    expect(saved().subarray(1000, 11_000)).toEqual(data);
  });

  test("is given no more than 64 MiB to keep", async () => {
    const disk = watchFiles();
    const { open, stop } = await serveHere({}, { sizeBytes: 128 * MIB });
    const client = await open();
    disk.room = 0;
    const data = filled(MIB, 7);
    for (let index = 0; index < 66; index++)
      await expect(client.write(index * MIB, data)).rejects.toMatchObject({ errno: ENOSPC });
    expect([...(await client.read(64 * MIB - 1, 2))]).toEqual([7, 0]);
    await client.trim(0, 128 * MIB);
    await client.flush();
    await stop();
  });
});

describe("the file system", () => {
  /** Writes the first sector of two neighbouring clusters, and returns what the image is then sent. */
  async function writeTwoHeads(client, disk, first, clusterSize) {
    await client.flush();
    disk.writes.length = 0;
    await Promise.all([first, first + clusterSize].map((offset) => client.write(offset, filled(512, 9))));
    await client.flush();
    return disk.writes;
  }

  test("is identified at the start, and its padding is the image's own data", async () => {
    const at = place();
    writeFileSync(at.image, Buffer.concat([fatBootSector(), filled(MIB - 512, 5)]));
    const disk = watchFiles();
    const { open, saved, stop } = await serveHere(cached("cohesive"), { at });
    expect(await writeTwoHeads(await open(), disk, 11 * 512, 2048)).toEqual([[11 * 512, 2560]]);
    expect(saved().subarray(12 * 512, 15 * 512)).toEqual(filled(1536, 5));
    expect((await stop()).hostCache).toMatchObject({
      paddedSectors: 3,
      clusterSize: 2048,
      clusterStart: 11 * 512,
    });
  });

  test("is identified again when it is made, remade, moved into a partition, or wiped", async () => {
    const disk = watchFiles();
    const { open, server, stop } = await serveHere(cached("cohesive"), { onRequest: () => {} });
    const client = await open();
    const layout = () => ["clusterSize", "clusterStart"].map((name) => server.result().hostCache[name]);
    expect(await writeTwoHeads(client, disk, 11 * 512, 2048)).toHaveLength(2);
    await client.write(0, fatBootSector());
    expect(layout()).toEqual([2048, 11 * 512]);
    expect(await writeTwoHeads(client, disk, 19 * 512, 2048)).toHaveLength(1);
    await client.write(13, Buffer.of(8));
    expect(layout()).toEqual([4096, 11 * 512]);
    expect(await writeTwoHeads(client, disk, 43 * 512, 4096)).toHaveLength(1);
    await client.write(0, mbr([[1, 64, 1000]]));
    expect(layout()).toEqual([null, null]);
    await client.write(64 * 512, fatBootSector());
    expect(layout()).toEqual([2048, 75 * 512]);
    await client.trim(0, MIB);
    expect(await writeTwoHeads(client, disk, 75 * 512, 2048)).toHaveLength(2);
    expect((await stop()).warnings.map(({ code }) => code)).toContain("layout-changed");
  });
});
