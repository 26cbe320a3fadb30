import { Selection } from "@nandlab/config";
import { describe, expect, it } from "vitest";
import { advisedBy, lines, read } from "./support/traces";

const NAMED = lines(
  "Export of disk 1",
  "File,When (ms),Kind,Start LBA,Bytes,Disk",
  '"a,b",1.5,Put,8,512,x',
  "c,2.5,Get,16,1024,y",
);
const BY_NAME = {
  time: "when (ms)",
  op: "Kind",
  offset: "start_lba",
  offsetUnit: "sector",
  size: "Bytes",
  volume: "Disk",
  read: "get",
  write: "put",
};
const EXPECTED = [
  ["write", 0, 4096, 512, "x"],
  ["read", 1e6, 8192, 1024, "y"],
];

describe("trace.columns", () => {
  it("finds columns by name or position, past a title and quoted separators, with the header's unit of time", async () => {
    expect(await read(NAMED, { columns: BY_NAME })).toMatchObject({
      format: "columns",
      requests: EXPECTED,
      codes: [],
    });
    const columns = { ...BY_NAME, time: 2, op: 3, offset: 4, size: 5, volume: 6 };
    expect((await read(NAMED, { columns })).requests).toEqual(EXPECTED);
  });

  it("takes units of any size, lists of codes, and odd or even", async () => {
    const columns = {
      offset: 1,
      offsetUnit: "4KiB",
      size: 2,
      sizeUnit: "sectors",
      op: 3,
      write: "odd",
      read: "even",
      trim: [7, 8],
      flush: "9",
    };
    const { requests, codes } = await read(lines(...[5, 4, 7, 8, 9].map((code) => `2\t\t3\t\t${code}`)), {
      columns,
    });
    expect(requests).toEqual(
      ["write", "read", "trim", "trim", "flush"].map((op) => [op, 0, 8192, 1536, "0"]),
    );
    expect(codes).toEqual(["no-times"]);
  });

  it("knows the usual words, and guesses the unit of time with a warning", async () => {
    const text = lines("1700000000000 discard 0 512", "1700000000001 W 0x200 512");
    const columns = { time: 1, op: 2, offset: 3, size: 4 };
    expect(await read(text, { columns })).toMatchObject({
      requests: [
        ["trim", 0, 0, 512, "0"],
        ["write", 1e6, 512, 512, "0"],
      ],
      codes: ["guessed-time-unit"],
    });
    expect((await read(text, { columns, timeUnit: "us" })).requests[1][1]).toBe(1000);
  });

  it("moves a read at a negative address to zero with a warning, and refuses such a write", async () => {
    const columns = { op: 1, offset: 2, size: 3 };
    const { requests, codes } = await read(lines("R,512,512", "R,-512,512"), { columns });
    expect([requests[1][2], codes]).toEqual([0, ["no-times", "negative-address"]]);
    await expect(read(lines("R,512,512", "W,-512,512"), { columns })).rejects.toThrow(/:2: offset/);
  });

  it("is built up key by key, and reads back from a result", () => {
    const selection = Selection.strict(
      { trace: { columns: { offset: 1, size: 2 } } },
      { "trace.columns.op": "Kind", "trace.columns.write": "1,3" },
    );
    const columns = selection.value("trace.columns");
    expect(columns).toEqual({ offset: 1, size: 2, op: "Kind", write: ["1", "3"] });
    expect(Selection.strict({ trace: { columns } }).value("trace.columns")).toEqual(columns);
  });

  it.each([
    [{ op: undefined }, /lacks op.*--set trace\.columns\.op=2/],
    [{ ofset: 1 }, /Did you mean offset/],
    [{ timeUnit: "s" }, /Did you mean trace\.timeUnit/],
    [{ offset: 0 }, /counted from 1/],
    [{ sizeUnit: "pages" }, /byte, sector/],
    [{ read: "put" }, /code put to two operations/],
    [{ offset: "Bytes" }, /column 5, which has another use/],
    [{ offsetUnit: undefined }, /Start LBA may not be in bytes/],
    [{ size: "Length" }, /no header row with.*Length/],
    [{ write: undefined }, /:3: op \(column 3\) is "Put".*trace\.columns\.write=/],
  ])("explains the mistake in %j", async (change, message) => {
    await expect(read(NAMED, { columns: { ...BY_NAME, ...change } })).rejects.toThrow(message);
  });

  it("is suggested for an unknown table, and must agree with trace.format", async () => {
    await expect(read("1,2,3\n")).rejects.toThrow(/--set trace\.columns\.offset=/);
    await expect(read("1,2,3\n", { format: "columns" })).rejects.toThrow(/needs trace\.columns/);
    await expect(read(NAMED, { format: "msr", columns: BY_NAME })).rejects.toThrow(/no meaning/);
  });
});

describe("what a table may hold", () => {
  const columns = { time: 1, op: 2, offset: 3, size: 4 };

  it("Linux's RWBS codes, with flushes and forced writes", async () => {
    const codes = ["RA 8 8", "WFS 8 8", "FWS 8 8", "FWS 18446744073709551615 0", "FN 0 0", "DS 8 8", "N 0 0"];
    const text = lines(...codes.flatMap((row) => [`0.5 ${row}`, `0.5 ${row}`]));
    const { requests, hints } = await read(text, { columns: { ...columns, offsetUnit: 512, sizeUnit: 512 } });
    expect(requests.map(([op], index) => op + (hints[index][0] ? "!" : "")).join(" ")).toBe(
      "read read write! write! flush write flush write flush flush flush flush trim trim",
    );
  });

  it.each([
    ["2024-02-28 23:59:59.75", "2024-03-01 00:00:00.25", 86_400.5e9],
    ["2024-05-01T10:00:00+02:00", "2024-05-01T08:00:01.000000001Z", 1_000_000_001],
    ["11:59:59.5 AM", "12:00:00.5 PM", 1e9],
  ])("the times %s and %s", async (first, second, gapNs) => {
    const { requests, codes } = await read(lines(`${first},W,0,512`, `${second},W,0,512`), { columns });
    expect([requests[1][1], codes]).toEqual([gapNs, []]);
  });

  it("no date whose order is in doubt", async () => {
    await expect(read(lines("01/02/2024 10:00:00,W,0,512"), { columns })).rejects.toThrow(
      /:1: time.*leave trace\.columns\.time out/,
    );
  });

  it("line breaks in quotes, in any column; but a stray quote swallows no row", async () => {
    const rows = ['0,W,0,512,"a', 'b ""c"", d', 'e"', "1,R,0,512,f"];
    expect((await read(lines(...rows), { columns })).places).toEqual([
      [0, 1],
      [0, 4],
    ]);
    const stray = lines("0,W,0,512,a", '1,W,0,512,"b', "2,W,0,512,c", '3,W,0,512,d"');
    await expect(read(stray, { columns })).rejects.toThrow(/:2: a quote is opened/);
    expect(await read(stray, { columns, onError: "skip" })).toMatchObject({
      skippedLines: 1,
      requests: { length: 3 },
    });
    await expect(read(lines("0,W,0,512,a", '1,W,0,512,"b'), { columns })).rejects.toThrow(/:2: a quote/);
  });

  it("a broken first row, which is no title", async () => {
    await expect(read(lines("0.0,first", "0.1,W,0,512"), { columns })).rejects.toThrow(/:1: found 2 columns/);
  });

  it("rows that are not wanted, and a warning if they look like other stages of the same I/O", async () => {
    const text = lines(
      ...[..."QDCQDmC"].map((action, row) => `${row}.5,${action === "m" ? "?" : "W"},0,512,${action}`),
    );
    const kept = await read(text, { columns: { ...columns, where: "5=d" } });
    expect(kept.places.map(([, line]) => line)).toEqual([2, 5]);
    const { warnings } = await read(text, { columns, onError: "skip" });
    expect(warnings[0]).toMatchObject({
      code: "repeated-events",
      message: expect.stringContaining("where=5=D"),
    });
  });

  it("placement handles", async () => {
    const text = lines("0,W,0,512,3", "1,W,0,512,127", "2,W,0,512,", "3,W,0,512,0");
    const options = { columns: { ...columns, handle: 5 } };
    expect((await read(text, options)).hints).toEqual([3, 127, 0, 0].map((handle) => [false, handle]));
    await expect(read(`${text}4,W,0,512,128`, options)).rejects.toThrow(/:5: handle.*from 0 to 127/);
  });
});

describe("a table of no known format", () => {
  it.each([
    ["Timestamp (ms);Disk;Type;Start LBA;Sectors", "1,5;a;Write;9;8", "2,5;b;Read;17;16", true],
    ["is_write,dev,time_us,offset_bytes,nbytes", "1,a,1000,4608,4096", "0,b,2000,8704,8192", true],
    ["When (ms),Disk,Kind,First block,Block count", "1.5,a,Put,9,8", "2.5,b,Get,17,16", false],
    ["time_ms,disk,rw,lba,len", "1,a,1,9,8", "2,b,0,17,16", false],
  ])("with the header %s is read as its advice says", async (header, first, second, isPlain) => {
    const text = lines(header, first, second);
    const requests = [
      ["write", 0, 4608, 4096, "a"],
      ["read", 1e6, 8704, 8192, "b"],
    ];
    const outcome = await read(text).catch((error) => error);
    expect(outcome.requests).toEqual(isPlain ? requests : undefined);
    const advised = advisedBy(outcome.message ?? outcome.warnings[0].message);
    expect(await read(text, advised)).toMatchObject({ requests, codes: [] });
  });
});

describe("the advice for a table", () => {
  const rowsOf = (row) =>
    lines(...Array.from({ length: 12 }, (_, index) => row(index, 4_000_008 + 4104 * ((index * 5) % 12))));
  const bytesOf = ({ requests }) => requests.reduce((sum, [, , , length]) => sum + length, 0);
  const refusalOf = (text) =>
    read(text).then(
      () => "It was read.",
      ({ message }) => message,
    );
  const SECTORS = [8, 104, 8, 0];

  it.each([
    [
      "rows of size 0, and a process's number",
      (i, lba) => `0.${100 + i}\tC\tWS\t${lba}\t${SECTORS[i % 4]}\t${i % 4 ? 137 : 4767}\tapp`,
      360,
    ],
    ["a disk's major number", (i, lba) => `0.${100 + i} 8 0 W ${lba} ${SECTORS[i % 4]} app`, 360],
    ["some sizes under a page", (i, lba) => `0.${100 + i} app 4767 W ${lba} ${[8, 16, 8, 1][i % 4]}`, 99],
    ["decimal commas", (i, lba) => `0,${100_000 + i};app;W;${lba};8`, 96],
    ["whole numbers with a point", (i, lba) => `0.${100 + i} app W ${lba}.0 8.0`, 96],
    ["only blkparse's issues", (i, lba) => `0.${100 + i} D W ${lba} 8 a b c`, 96],
  ])("finds the writes' sizes beside %s", async (_, row, sectors) => {
    const text = rowsOf(row);
    const result = await read(text, advisedBy(await refusalOf(text)));
    expect([bytesOf(result), result.requests[0]]).toEqual([
      512 * sectors,
      ["write", 0, 512 * 4_000_008, 4096, "0"],
    ]);
  });

  it("takes no time or count for the operation, and asks what unknown codes mean", async () => {
    const header = "# block_id io_offset io_size op_count op_time op_name user\n";
    const text =
      header + rowsOf((i, lba) => `7 ${512 * lba} 8192 1 ${1_679_000_000 + i}.370 ${[2, 1, 4][i % 3]} 3`);
    const message = await refusalOf(text);
    expect(message).toMatch(/Which of its operation codes \(1, 2, 4\) are reads/);
    const { columns, timeUnit } = advisedBy(message);
    expect([columns.op, columns.time, timeUnit]).toEqual(["op_name", "op_time", "s"]);
    await expect(read(text, { columns })).rejects.toThrow(/:2: op .* not a known code/);
    expect(bytesOf(await read(text, { columns: { ...columns, read: [1, 2], write: 4 } }))).toBe(12 * 8192);
  });

  it.each([256, 2048])(
    "reads bpftrace's rows of %i sectors, whose clock is no volume of alibaba",
    async (sectors) => {
      const text = `Attaching 1 probe...\n${rowsOf((i, lba) => `${912_345_678_901_234 + 50_000 * i}, R, ${512 * sectors}, ${lba}, ${sectors}`)}`;
      const result = await read(text, advisedBy(await refusalOf(text)));
      expect([result.codes, result.requests[1]]).toEqual([
        [],
        ["read", 50_000, 512 * 4_020_528, 512 * sectors, "0"],
      ]);
    },
  );

  it("comes with the warning, where a format is only in doubt", async () => {
    const text = lines(
      "912345678901234,R,4096,48000008,8",
      "912345678951234,W,8192,1001,16",
      "912345679001234,W,4096,77,8",
    );
    const { format, warnings } = await read(text);
    expect([format, bytesOf(await read(text, advisedBy(warnings[0].message)))]).toEqual(["alibaba", 16_384]);
  });
});
