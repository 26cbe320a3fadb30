import {
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { nandlab, ROOT } from "../../cli/test/support/command.js";
import { seeded } from "../../simulator/test/support/random.js";
import { fatBootSector } from "../../trace/test/support/disk-sectors.js";
import { Client, ENOSPC, FUA, MIB } from "./support/client.js";
import { countsOf, place, replayOf, serveApart, serveHere } from "./support/servers.js";

const NEW = ["--size", "1MiB"];

test.each(["SIGINT", "SIGTERM", "SIGHUP"])(
  "%s puts the cache into the image, and ends with the result",
  async (signal) => {
    const flags = [...NEW, "--host-cache", "cohesive", "--record", "seen.csv", "--html", "report.html"];
    const { open, stop, saved, folder } = await serveApart(flags);
    await (await open()).write(700, Buffer.from("kept"));
    const { status, result } = await stop(signal);
    expect([status, result.trace.writes, result.link.writeCommands]).toEqual([0, 1, 1]);
    expect(saved().toString("latin1", 700, 704)).toBe("kept");
    expect(readdirSync(folder).sort()).toEqual(["disk.img", "report.html", "seen.csv"]);
    expect(readFileSync(join(folder, "seen.csv"), "utf8")).toBe("0,host,0,Write,700,4,0\n");
  },
);

test("a plugin's policy serves the device, with its settings and counters", async () => {
  const plugin = ["--plugin", `${ROOT}examples/plugins/windowed.mjs`, "--set", "gc.type=windowed"];
  const { open, stop } = await serveApart([...NEW, ...plugin, "--set", "gc.window=4"]);
  const client = await open();
  for (let pass = 0; pass < 5; pass++) await client.write(0, Buffer.alloc(MIB, pass));
  const { result } = await stop("SIGINT");
  expect([result.plugins[0].name, result.gc.collections > 0]).toEqual(["windowed", true]);
  expect(result.gc.comparisons).toBe(3 * result.gc.collections);
});

test("after kill -9 at random moments, all that was flushed or forced is in the image", async () => {
  const at = place();
  const random = seeded(3);
  const SLOT = 700;
  const [promised, sent] = [new Uint32Array(1000), new Uint32Array(1000)];
  let version = 0;
  // Each server also starts over the socket and the lock of a killed one.
  for (const cache of ["none", "lru", "cohesive", "cohesive"]) {
    const { open, stop, saved } = await serveApart([...NEW, "--host-cache", cache], { at });
    const client = await open();
    const written = new Map();
    async function write(flags) {
      const [slot, stamp] = [Math.floor(random() * sent.length), ++version];
      sent[slot] = stamp;
      await client.write(slot * SLOT, Buffer.from(new Uint32Array(SLOT / 4).fill(stamp).buffer), flags);
      if (flags === FUA) promised[slot] = Math.max(promised[slot], stamp);
      else written.set(slot, stamp);
    }
    async function round() {
      await Promise.all(Array.from({ length: 30 }, () => write(random() < 0.02 ? FUA : 0)));
      if (version > 30 && random() < 0.7) return;
      await client.flush();
      for (const [slot, stamp] of written) promised[slot] = Math.max(promised[slot], stamp);
    }
    await round();
    const killed = sleep(50 + 100 * random()).then(() => stop("SIGKILL"));
    await expect(async () => {
      for (;;) await round();
    }).rejects.toThrow("closed the connection");
    await killed;
    const image = saved();
    const lost = Array.from({ length: (sent.length * SLOT) / 4 }, (_, word) => 4 * word).filter((offset) => {
      const [stamp, slot] = [image.readUInt32LE(offset), Math.floor(offset / SLOT)];
      return stamp < promised[slot] || stamp > sent[slot];
    });
    expect(lost).toEqual([]);
  }
  expect(Math.max(...promised)).toBeGreaterThan(0);
});

test.each([
  ["unpaced", ["--host-cache", "cohesive", "--preset", "usb-stick"]],
  ["unpaced, on datacenter-tlc", ["--host-cache", "cohesive", "--preset", "datacenter-tlc"]],
  ["paced, on several dies", ["--pace", "--host-cache", "cohesive", "--set", "device.channels=4"]],
])("a recording replays to the live run's figures, %s", async (_, flags) => {
  const served = await serveApart([...NEW, "--record", "seen.csv", ...flags]);
  const client = await served.open();
  const random = seeded(4);
  const below = (limit) => Math.floor(random() * limit);
  await client.write(0, fatBootSector());
  for (let round = 0; round < 30; round++) {
    const requests = Array.from({ length: 10 }, () => {
      const [kind, offset, length] = [
        below(20),
        11 * 512 + 2048 * below(200),
        1 + below(below(3) ? 999 : 20_000),
      ];
      if (kind < 5)
        return [client.flush, client.trim, client.zero, client.read, client.read][kind](offset, length);
      return client.write(offset, Buffer.alloc(length, 1), kind === 5 ? FUA : 0);
    });
    await Promise.all(requests);
  }
  await client.disconnect();
  const { result } = await served.stop();
  expect(result.hostCache.paddedSectors).toBeGreaterThan(0);
  expect(countsOf(replayOf(served, result))).toEqual(countsOf(result));
});

test("a server that cannot save its data says so, and fails", async () => {
  const at = place();
  writeFileSync(at.image, "");
  truncateSync(at.image, MIB);
  const launcher = ["sh", "-c", 'ulimit -f 100 && exec "$@"', "sh"];
  const { open, stop } = await serveApart(["--host-cache", "lru"], { at, launcher });
  const client = await open();
  await client.write(MIB / 2, Buffer.from("kept"));
  await expect(client.flush()).rejects.toMatchObject({ errno: ENOSPC });
  expect(String(await client.read(MIB / 2, 4))).toBe("kept");
  expect(await stop()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/error: Not all .* disk is full/),
  });
});

test("a TCP port is on loopback, with a word on authentication", async () => {
  const { output, stop } = await serveApart(NEW, { listen: ["--port", "0"] });
  const [, port] = /nbd:\/\/127\.0\.0\.1:(\d+)/.exec(output.stderr);
  expect((await Client.open({ host: "127.0.0.1", port: Number(port) })).size).toBe(MIB);
  expect((await stop()).stderr).toContain("no authentication");
});

test("a second server on the same image or socket is refused, and the first goes on", async () => {
  const first = await serveHere();
  const other = place();
  await expect(serveHere({}, { at: { ...other, socket: first.socket } })).rejects.toThrow(
    /another server listens/,
  );
  expect(readdirSync(other.folder)).toEqual([]);
  symlinkSync(first.image, other.image);
  await expect(serveHere({}, { at: other })).rejects.toThrow(/another server has it open/);
  expect(existsSync(other.socket)).toBe(false);
  expect(await (await first.open()).read(0, 1)).toEqual(Buffer.of(0));
});

test("an image past the engine's limit is served with the mapping unit that the refusal advises", async () => {
  const settings = { device: { pageSize: "8KiB", mappingUnit: "8KiB" } };
  const client = await (await serveHere(settings, { sizeBytes: 2 ** 41 })).open();
  await client.write(2 ** 41 - 4, Buffer.from("last"));
  expect(String(await client.read(2 ** 41 - 4, 4))).toBe("last");
});

test("--size creates a sparse image", async () => {
  const { size, blocks } = statSync((await serveHere({}, { sizeBytes: 1024 * MIB })).image);
  expect([size, blocks < 100]).toEqual([1024 * MIB, true]);
});

test.each([
  ["--image old.img --size 1 --socket s", /old.img exists, and has 4 bytes/],
  ["--image old.img --size 1MiB --socket s", /--size only creates a new image/],
  ["--image new.img --socket s", /add a size/],
  ["--image new.img --size 0 --socket s", /--size takes a size/],
  ["--image . --socket s", /not a regular file/],
  ["--image old.img", /either --socket PATH or/],
  ["--image old.img --port 70000", /from 0 to 65535/],
  ["--image new.img --size 1MiB --socket old.img", /exists, and is not a socket/],
  [`--image old.img --socket ${"s".repeat(110)}`, /path has at most/],
  ["--image new.img --size 1MiB --socket s --record new.img", /would be overwritten/],
  ["--image new.img --size 2GiB --socket s --set device.capacity=1GiB", /device.capacity=auto/],
  ["--image new.img --size 8TiB --socket s", /limit of 4.35 TiB.*smaller image.*mappingUnit=8KiB/],
  [
    "--image new.img --size 1MiB --socket s --set device.capacity=8TiB",
    /limit of 4.35 TiB.*Lower device.capacity/,
  ],
  ["--image old.img --socket s --set replay.queueDepth=4", /the client sets the depth/],
])("%s is refused, and no file is made or changed", (flags, message) => {
  const { folder } = place();
  writeFileSync(join(folder, "old.img"), "data");
  const { status, stderr } = nandlab(["serve", ...flags.split(" ")], { cwd: folder, timeout: 60_000 });
  expect([status > 0, stderr]).toEqual([true, expect.stringMatching(message)]);
  expect([readdirSync(folder), readFileSync(join(folder, "old.img"), "utf8")]).toEqual([["old.img"], "data"]);
});
