// fio itself, with its null engine, says how many requests and bytes a job file makes.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { Selection } from "@nandlab/config";
import { runTraces, simulate } from "@nandlab/simulator";
import { expect, test } from "vitest";
import { lacks } from "../../serve/test/support/tools.js";
import { scratchFiles } from "./support/trace-files.js";

const save = scratchFiles();
const withFio = test.skipIf(lacks("fio"));
const SETTINGS = { device: { capacity: "1GiB" } };
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

function fio(sections) {
  const file = save("load.fio", `[global]\nioengine=null\nthread\n${sections.replaceAll(" ", "\n")}\n`);
  const printed = execFileSync("fio", ["--output-format=json", file], { cwd: save(""), encoding: "utf8" });
  return { file, clones: JSON.parse(printed.slice(printed.indexOf("{"))).jobs };
}

/** Each job's reads and writes, and then the run's bytes read, bytes written, trims and flushes. */
async function countsOf(sections) {
  const { file, clones } = fio(sections);
  const total = (kind, member, some = clones) => sum(some.map((clone) => clone[kind][member]));
  const names = [...new Set(clones.map(({ jobname }) => jobname))];
  const theirs = [
    ...names.flatMap((name) =>
      ["read", "write"].map((kind) =>
        total(
          kind,
          "total_ios",
          clones.filter(({ jobname }) => jobname === name),
        ),
      ),
    ),
    ...["read", "write"].map((kind) => total(kind, "io_bytes")),
    ...["trim", "sync"].map((kind) => total(kind, "total_ios")),
  ];
  const { jobs, trace } = await simulate(file, SETTINGS);
  const ours = [
    ...jobs.flatMap(({ read, write }) => [read.requests, write.requests]),
    trace.bytesRead,
    trace.bytesWritten,
    trace.trims,
    trace.flushes,
  ];
  return { ours, theirs };
}

save("recorded.log", "fio version 2 iolog\nx add\nx open\nx read 0 4096\nx write 8192 16384\nx close\n");

withFio.each([
  "[a] size=1001k [b] rw=write bs=128k size=4m [c] rw=randread size=1001k bs=8k [d] rw=randtrim size=1m",
  "[a] size=18k io_size=40k [b] size=16k io_size=26k rw=write [c] size=1m io_size=50% [d] size=16k io_size=2k",
  "[a] size=10k loops=3 [b] size=16k io_size=8k loops=3 [c] size=32k io_size=80k loops=2 [d] size=100k number_ios=3 loops=2",
  "rw=randwrite size=32k io_size=48k loops=2 [a] [b] norandommap [c] random_distribution=zipf:1.2 [d] rw=randread norandommap",
  "rw=randread size=18k norandommap [a] [b] loops=3 [c] io_size=40k [d] ba=1k",
  "size=1m iodepth=8 [a] numjobs=3 rw=randwrite [b] stonewall numjobs=2 filename=x offset=64k offset_increment=1m",
  "[a] size=16k offset=8k filesize=20k [b] size=32k filesize=16k [c] filesize=16k nrfiles=2 [d] size=36k filename=p:q",
  "[a] size=1MiB bs=1KiB [b] kb_base=1000 size=1m bs=4KiB [c] size=0x10000 bs=4k,16k rw=write",
  "rw=write size=32k [a] fsync=2 [b] fsync=3 [c] fsync=1",
  "[a] rw=write:4k size=32k [b] rw=randread:4 size=64k [c] rw=trimwrite size=64k [d] rw=randrw rwmixwrite=100 size=1m",
  `[a] read_iolog=${save("recorded.log")} loops=2 [b] size=64k thinktime=10 startdelay=1ms rate_iops=5000`,
])("%s makes exactly fio's requests and bytes", async (sections) => {
  const { ours, theirs } = await countsOf(sections);
  expect(ours).toEqual(theirs);
});

// The draws differ. Each count is over 10,000, so its standard deviation is under 1%.
withFio.each([
  "[a] rw=randrw rwmixread=70 size=256m",
  "[a] rw=rw rwmixwrite=25 size=256m bs=4k,8k",
  "[a] rw=write size=256m bsrange=4k-32k [b] rw=randread size=256m bsrange=4k-32k",
  "size=256m bssplit=4k/50:16k/30:64k/20 [a] rw=randwrite [b] rw=randread norandommap",
])("%s comes within 3 in 100 of fio's requests and bytes", async (sections) => {
  const { ours, theirs } = await countsOf(sections);
  for (const [index, count] of theirs.entries())
    expect(Math.abs(ours[index] - count)).toBeLessThanOrEqual(0.03 * count);
});

withFio.each(["zipf:1.2", "pareto:0.2", "normal:20", "zoned:90/10:10/90"])(
  "random_distribution=%s gives its likeliest blocks fio's share of the requests",
  async (distribution) => {
    const log = save(`${distribution.slice(0, 4)}.log`);
    const { file } = fio(
      `[a] rw=randwrite size=64m io_size=256m norandommap random_distribution=${distribution} write_iolog=${log}`,
    );
    const theirs = [...readFileSync(log, "utf8").matchAll(/ write (\d+)/g)].map(([, offset]) => offset);
    const ours = [];
    const observe = () => (batch) => {
      for (let index = 0; index < batch.count; index++) ours.push(batch.offset(index));
    };
    await runTraces([file], Selection.strict(SETTINGS), { observe });
    const hotShare = (offsets) => {
      const counts = new Map();
      for (const offset of offsets) counts.set(offset, (counts.get(offset) ?? 0) + 1);
      return sum([...counts.values()].sort((one, other) => other - one).slice(0, 1638)) / offsets.length;
    };
    // fio's hash sends some ranks to one block, which makes that a little hotter.
    expect(hotShare(ours) / hotShare(theirs)).toSatisfy((ratio) => ratio > 0.85 && ratio < 1.02);
  },
);
