import { Socket } from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { Client, header, pack, READ } from "./support/client.js";
import { serveHere } from "./support/servers.js";

const PAGE = 4096;

test("paced, no reply comes before its simulated time, and one die serves reads in turn", async () => {
  const { open, stop } = await serveHere({ device: { readUs: 20_000 } }, { isPaced: true });
  const client = await open();
  const startMs = performance.now();
  const reads = [0, 1, 2].map((page) =>
    client.read(page * PAGE, PAGE).then(() => performance.now() - startMs),
  );
  for (const [index, elapsedMs] of (await Promise.all(reads)).entries())
    expect(elapsedMs).toBeGreaterThanOrEqual(20 * (index + 1));
  expect((await stop()).trace.reads).toBe(3);
});

test("paced, a read of an idle die overtakes a write", async () => {
  const device = { channels: 2, programUs: 1e6, readUs: 100 };
  const client = await (await serveHere({ device }, { isPaced: true })).open();
  const write = client.write(8 * PAGE, Buffer.alloc(PAGE)).then(
    () => "write",
    () => "closed",
  );
  const reads = [0, 1].map((page) => client.read(page * PAGE, PAGE).then(() => "read"));
  expect(await Promise.race([write, Promise.any(reads)])).toBe("read");
});

test("unpaced, simulated time skips ahead, so a client at depth 1 meets no queue", async () => {
  const { open, stop } = await serveHere({ device: { readUs: 900_000 } });
  const client = await open();
  for (let page = 0; page < 200; page++) await client.read(page * PAGE, PAGE);
  const { latencyUs, simulatedSeconds } = await stop();
  expect(latencyUs.read.max).toBeCloseTo(900_000, 0);
  expect(simulatedSeconds).toBeGreaterThanOrEqual(180);
});

test.each([false, true])(
  "only an unpaced throughput is said to be the client's (paced: %s)",
  async (isPaced) => {
    const { open, stop } = await serveHere({}, { isPaced });
    await (await open()).read(0, PAGE);
    expect((await stop()).warnings.some(({ code }) => code === "client-throughput")).toBe(!isPaced);
  },
);

test("a drive too fast for the server to keep its pace gets a warning", async () => {
  const { open, stop } = await serveHere({ device: { readUs: 0.1 } }, { isPaced: true });
  await (await open()).read(0, PAGE);
  expect((await stop()).warnings.map(({ code }) => code)).toContain("late-replies");
});

test("paced, the magic number that wakes a client is all that it gets before the simulated time", async () => {
  const READ_MS = 4;
  let arrivalUs = 0;
  const onRequest = ({ timeUs }) => {
    arrivalUs = timeUs;
  };
  const { socket } = await serveHere({ device: { readUs: 1000 * READ_MS } }, { isPaced: true, onRequest });
  const client = await Client.greet(socket);
  await client.option(7, pack([4, 0], [2, 0]));
  // The server shares this thread, so its writes are timed where it makes them.
  const sent = [];
  const { write } = Socket.prototype;
  const spy = vi.spyOn(Socket.prototype, "write").mockImplementation(function (bytes, ...rest) {
    if (this !== client.socket) sent.push({ bytes, timeUs: performance.now() * 1000 });
    return write.call(this, bytes, ...rest);
  });
  onTestFinished(() => spy.mockRestore());
  let wakeUps = 0;
  for (let cookie = 0; cookie < 20 || (wakeUps === 0 && cookie < 2000); cookie++) {
    client.socket.write(header(READ, cookie, 0, PAGE));
    const reply = await client.take(16 + PAGE);
    expect(reply.subarray(0, 16)).toEqual(pack([4, 0x67446698], [4, 0], [8, cookie]));
    const early = sent.splice(0).filter(({ timeUs }) => timeUs < arrivalUs + 1000 * READ_MS);
    for (const { bytes } of early) expect(bytes).toEqual(pack([4, 0x67446698]));
    wakeUps += early.length;
  }
  expect(wakeUps).toBeGreaterThan(0);
});
