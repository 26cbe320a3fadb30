import { policiesOf, Resolved, Selection } from "@nandlab/config";
import { createSimulator, Device, simulate } from "@nandlab/simulator";
import { expect, test } from "vitest";
import { deviceWith, drained, mixedRequests, PAGE_BYTES, read, trim, write } from "./support/buffers.js";

const cache = (pages, more = {}) => ({ type: "cache", pages, ...more });
const FLUSH = ["flush", 0, 0];
const flashOf = ({ flash }) => ({ reads: flash.pageReads, programs: flash.pagePrograms });

test("a read of one sector brings in its whole page, which then leaves without a write", async () => {
  const result = await drained(cache(1), [["read", 0, 1], read(0), read(1)]);
  expect(flashOf(result)).toEqual({ reads: 2, programs: 0 });
  expect(result.buffer).toMatchObject({ readHits: 1, readHitRatio: 1 / 3, evictions: 1, dirtyEvictions: 0 });
});

test("a flush writes each dirty page once, and keeps it", async () => {
  const result = await drained(cache(4), [write(0, 2), write(0), FLUSH, FLUSH, read(0, 2)]);
  expect(flashOf(result)).toEqual({ reads: 0, programs: 2 });
  expect(result.buffer).toMatchObject({ writeHits: 1, readHits: 2, flushedPages: 2, evictions: 0 });
});

test("a trimmed page is never written, and leaves room", async () => {
  const result = await drained(cache(2), [write(0, 2), trim(0), write(2)]);
  expect(result.buffer).toMatchObject({ flushedPages: 2, evictions: 0 });
});

test("a page that was written in part is read from flash once, for the host or for its write-back", async () => {
  const part = ["write", 0, 3];
  const [alone, completed] = [await drained(cache(2), [part]), await drained(cache(2), [part, read(0)])];
  expect(alone.flash.readsByCause).toMatchObject({ host: 0, partialWrite: 1 });
  expect(completed.flash.readsByCause).toMatchObject({ host: 1, partialWrite: 0 });
});

test("a forced write is on flash when it ends, and its page stays as a clean one", async () => {
  const ssd = await createSimulator(deviceWith(cache(1)));
  const page = (number) => ({ offset: number * PAGE_BYTES, length: PAGE_BYTES });
  expect(ssd.submit({ op: "write", ...page(0), fua: true })).toBe(200);
  expect(ssd.submit({ op: "read", ...page(0) })).toBe(0);
  expect(ssd.submit({ op: "read", ...page(1) })).toBe(25);
});

test.each(policiesOf("ftl").map(({ name }) => name))(
  "without cacheReads, it is the lru write buffer until a flush, over %s",
  async (ftl) => {
    const requests = mixedRequests(1, 4).filter(([op]) => op !== "flush");
    const run = (buffer) => drained({ ftl, ...buffer }, requests);
    const [own, lru] = [await run(cache(16, { cacheReads: false })), await run({ type: "lru", pages: 16 })];
    const hitsOf = ({ buffer: { readHits, writeHits, flushedPages } }) => [readHits, writeHits, flushedPages];
    expect(own.buffer.readHits).toBeGreaterThan(0);
    expect(hitsOf(own)).toEqual(hitsOf(lru));
  },
);

test("only dirty pages count as writes that the caches still hold", async () => {
  const warningsOf = async (writeShare) => {
    const workload = `gen:uniform,requests=4000,span=64MiB,writeShare=${writeShare}`;
    const { warnings } = await simulate(workload, { buffer: { type: "cache", size: "2MiB" } });
    return warnings.find(({ code }) => code === "cached-writes")?.message;
  };
  expect(await warningsOf(1)).toMatch(/holding 2 MiB of/);
  expect(await warningsOf(0.5)).toMatch(/holding (9\d\d|10\d\d)[.\d]* KiB|holding 1(\.0\d*)? MiB/);
});

test.each(["lru", "arc", "s3-fifo", "cflru"])(
  "with %s, its state does not grow with the device",
  async (name) => {
    const stateOf = async (settings) =>
      (await Device.create(Resolved.of(Selection.strict(settings)))).engine.stateBytes;
    const added = async (capacity) =>
      (await stateOf({ device: { capacity }, buffer: { type: "cache", size: "1MiB", replacement: name } })) -
      (await stateOf({ device: { capacity } }));
    expect(await added("64GiB")).toBe(await added("1GiB"));
  },
);
