// What tracers really print, where that is easily misread.
import path from "node:path";
import { describe, expect, it } from "vitest";
import { blktraceRecord } from "./support/samples";
import { advisedBy, lines, needs, read, readFiles, runTool, save } from "./support/traces";

const opsOf = ({ requests }) => requests.map(([op]) => op);
const lengthsOf = ({ requests }) => requests.map(([, , , length]) => length);
const messageOf = ({ warnings }, wanted) => warnings.find(({ code }) => code === wanted)?.message;

describe("fio's I/O log", () => {
  it.each(["fio version 3 iolog", "# no header"])(
    "flushes at syncfs, and not at sync_file_range (%s)",
    async (head) => {
      const text = lines(head, "0 f add", "2 f write 0 4096", "3 f sync_file_range 0 0", "9 f syncfs 0 0");
      const result = await read(text);
      expect([opsOf(result), result.codes]).toEqual([["write", "flush"], []]);
    },
  );
});

describe("the logs of a fio job", () => {
  const log = lines("0, 900, 1, 4096, 8192, 0", "1, 800, 0, 4096, 4096, 0");
  const jobOf = (folder, ending) =>
    ["bw", "slat", "clat", "lat", "iops"].map((kind) => save(log, `${folder}/job_${kind}${ending}`));

  it.each([".1.log", ".log", ".2.log.host"])(
    "give each I/O once, named or in a folder (%s)",
    async (ending) => {
      const names = jobOf(`job${ending}`, ending);
      for (const given of [names, path.dirname(names[0])]) {
        const result = await readFiles(given);
        expect(result).toMatchObject({
          requests: { length: 2 },
          files: [{ name: names[3] }],
          codes: ["repeated-logs", "coarse-times"],
        });
        expect(messageOf(result, "coarse-times")).toMatch(/tell a job's files apart/);
      }
    },
  );

  it("are kept apart from another job's, and from other traces with such names", async () => {
    expect((await readFiles([...jobOf("two", ".1.log"), ...jobOf("two", ".2.log")])).requests).toHaveLength(
      4,
    );
    const others = ["a_lat.log", "a_bw.log"].map((name) => save("0,8,4096,w,0.5\n", name));
    expect((await readFiles(others)).requests).toHaveLength(2);
  });

  it("are in doubt beside an I/O log", async () => {
    const files = [save(log), save(lines("fio version 3 iolog", "0 f write 8192 4096"))];
    expect(messageOf(await readFiles(files), "repeated-logs")).toMatch(/replayed twice/);
  });
});

describe("biosnoop", () => {
  const HEADER = "TIME(s)     COMM           PID     DISK      T SECTOR     BYTES  LAT(ms)";
  const snoop = (...rows) => read(lines(HEADER, ...rows.map((row) => `2000.000000 ${row}`)));

  it.each([
    ["10485761234.56", 1_048_576, 1234.56],
    ["1048576012345.00", 10_485_760, 12_345],
    ["104857600 1000.00", 104_857_600, 1000],
    ["10485761234.56    2.00", 1_048_576, 2],
    ["4096     -1.000   2.000", 4096, 2],
  ])("has the bytes and the latency in %j", async (end, bytes, latencyMs) => {
    const { requests } = await snoop(`app 10 sda W 8 ${end}`, "app 10 sda W 8 512 0.00");
    expect([requests[0][3], requests[1][1]]).toEqual([bytes, Math.round(latencyMs * 1e6)]);
  });

  it("refuses columns that run together and part in no whole sectors", async () => {
    await expect(snoop("app 10 sda W 8 10485771234.56")).rejects.toThrow(/:2: .* is no row/);
  });

  it.each([
    ["app 10 sda R 8 1073741824 3.10", true],
    ["fstrim 10 sda R 8 8192 3.10", true],
    ["app 10 sda R 8 4194304 3.10", false],
    ["app 10 sda W 8 1073741824 3.10", false],
    ["fstrim 10 sda D 8 1073741824 3.100", false],
  ])("may mean a discard by %j: %s", async (row, isDoubtful) => {
    const message = messageOf(await snoop("app 10 sda W 8 512 0.10", row), "doubtful-operation");
    expect(message).toEqual(isDoubtful ? expect.stringMatching(/:3: .*discard/) : undefined);
  });
});

describe("DiskSim's flags", () => {
  const trace = (flag, device = 1) => `${"1000000 1 8 16 0\n".repeat(9000)}2000000 ${device} 64 8 ${flag}\n`;

  it.each(["2", "3", "4", "10", "1000"])(
    "are in doubt at %s, and the advice makes it a trim",
    async (flag) => {
      const message = messageOf(await read(trace(flag)), "doubtful-operation");
      expect(message).toContain(`:9001: flag ${flag} is replayed as a`);
      expect((await read(trace(flag), advisedBy(message))).requests.at(-1)).toEqual([
        "trim",
        1e9,
        32_768,
        4096,
        "1",
      ]);
    },
  );

  it.each(["1", "80", "101", "0x182"])("are DiskSim's own at %s", async (flag) => {
    expect((await read(trace(flag))).codes).toEqual(["guessed-time-unit"]);
  });

  it("are in doubt only in the volume that is kept", async () => {
    expect((await read(trace(2, 0), { volume: 1 })).codes).not.toContain("doubtful-operation");
    expect(messageOf(await read(trace(2, 0) + trace(2), { volume: 1 }), "doubtful-operation")).toMatch(
      /:18002:/,
    );
  });
});

describe("the stream of blktrace -o -", () => {
  /** Two CPUs take turns to issue a read every 20 us, and each writes out so many records at a time. */
  function stream(chunk) {
    const turn = (index) => 2 * Math.floor(index / 2 / chunk) + (index % 2);
    const indices = Array.from({ length: 4000 }, (_, index) => index).sort((a, b) => turn(a) - turn(b));
    const record = (index) =>
      blktraceRecord({
        timeNs: 20_000 * (index + 1),
        sector: 8 * index,
        bytes: 4096,
        flags: 0x1,
        cpu: index % 2,
        sequence: 1 + (index >> 1),
      });
    return Buffer.concat(indices.map(record));
  }

  it("is known by its order", async () => {
    expect((await read(stream(1))).codes).toEqual([]);
    expect((await read(stream(100))).codes).toEqual(["unsorted-capture"]);
  });

  it.skipIf(needs("blkparse").isMissing)(`is sorted by the advice${needs("blkparse").note}`, async () => {
    const [, flags] = /: blkparse (.*) < FILE/.exec(messageOf(await read(stream(1000)), "unsorted-capture"));
    const sorted = await read(runTool("blkparse", flags.split(" "), stream(1000)));
    expect(sorted.requests.map(([, timeNs]) => timeNs)).toEqual(
      lengthsOf(sorted).map((_, index) => 20_000 * index),
    );
    expect(sorted.requests).toHaveLength(4000);
  });
});
