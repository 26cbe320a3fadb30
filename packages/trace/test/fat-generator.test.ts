import { OP_NAMES } from "@nandlab/engine";
import { Trace } from "@nandlab/trace";
import { expect, test } from "vitest";

const CLUSTER_START = 4 * 2 ** 20;

async function generated(settings) {
  const pass = await (await Trace.open([`gen:fat,${settings}`], {})).read();
  const requests = [];
  for await (const batch of pass.batches) {
    for (let at = 0; at < batch.count; at++) {
      requests.push({
        op: OP_NAMES[batch.op(at)],
        offset: batch.offset(at),
        length: batch.length(at),
        timeNs: batch.timeNs(at),
      });
    }
  }
  return requests;
}

const countOf = (requests, bytes) => requests.filter(({ length }) => length === bytes).length;

test("a file takes the five steps of section 4, and the copy ends with a flush", async () => {
  const requests = await generated("count=2,fileSize=5000,gapUs=7");
  const steps = (cluster) => [
    [16384, 512],
    [16384 + 2040 * 1024, 512],
    [CLUSTER_START, 512],
    [CLUSTER_START + cluster * 4096, 5120],
    [CLUSTER_START, 512],
  ];
  expect(requests.map(({ offset, length }) => [offset, length])).toEqual([...steps(1), ...steps(3), [0, 0]]);
  expect(requests.at(-1)).toMatchObject({ op: "flush", timeNs: 70_000 });
});

test("class A's 5,000 files have 20 KiB each, and the root grows by a cluster every 128", async () => {
  const requests = await generated("class=A,count=5000");
  expect([countOf(requests, 20 * 1024), countOf(requests, 4096)]).toEqual([5000, 39]);
});

test("class B writes a cluster for each directory, and no file", async () => {
  const requests = await generated("class=B,count=128");
  expect([requests.length, countOf(requests, 4096), countOf(requests, 512)]).toEqual([
    5 * 128 + 1,
    128,
    4 * 128,
  ]);
});

test("class C nests its directories in 1,000 chains, each ending in a 10 KiB file", async () => {
  const requests = await generated("class=C,count=3000");
  expect([countOf(requests, 10 * 1024), countOf(requests, 4096)]).toEqual([1000, 3000 + 7]);
  const parents = [2, 7, 12, 17, 22].map((step) => (requests[step].offset - CLUSTER_START) / 4096);
  expect(parents).toEqual([0, 1, 2, 3, 0]);
});

test("a large file is written 64 KiB at a time, and an archive must fit the volume", async () => {
  expect(countOf(await generated("count=1,fileSize=1MiB"), 65536)).toBe(16);
  await expect(generated("count=3,fileSize=1GiB")).rejects.toThrow(/Lower count or fileSize/);
});

test("in the paper's form, class A writes the 540,692 sectors of section 5.2.3, within 1%", async () => {
  const sectors = (await generated("class=A,form=paper")).reduce((sum, { length }) => sum + length / 512, 0);
  expect(Math.abs(sectors / 540_692 - 1)).toBeLessThan(0.01);
});

test("folders share the files out, and belong to class A", async () => {
  const requests = await generated("count=5,folders=2,fileSize=1KiB");
  const entriesIn = (cluster) =>
    requests.filter(({ offset, length }) => offset === CLUSTER_START + cluster * 4096 && length === 512)
      .length / 2;
  // The root is cluster 0. The first folder and its three files take the next four.
  expect([0, 1, 5].map(entriesIn)).toEqual([2, 3, 2]);
  await expect(generated("class=B,folders=2")).rejects.toThrow(/Only class A/);
});

test("entryWrites adds writes of a file's entry, and of no directory's", async () => {
  const count = async (more) => (await generated(`count=10,folders=2,form=paper${more}`)).length;
  expect((await count(",entryWrites=7")) - (await count(""))).toBe(10 * (7 - 4));
  await expect(generated("class=B,entryWrites=7")).rejects.toThrow("Leave entryWrites out");
});
