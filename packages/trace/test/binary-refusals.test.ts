import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { blktraceRecord, vscsiRecord } from "./support/samples";
import { read } from "./support/traces";

/** More than a chunk holds. */
const COUNT = 10_000;
const FORMATS = {
  blktrace: (n, sector = 8 * n) => blktraceRecord({ timeNs: n, sector, bytes: 4096, flags: 2 }),
  vscsi: (n, sector = 8 * n) => vscsiRecord(1, { timeUs: n, sector, bytes: 4096, command: 0x2a }),
};
const fileOf = (record) => Buffer.concat(Array.from({ length: COUNT }, (_, n) => record(n)));

describe.each([
  ["blktrace", 48, "vscsi"],
  ["vscsi", 32, "blktrace"],
])("a refusal of %s", (format, recordBytes, other) => {
  const whole = fileOf(FORMATS[format]);
  const end = COUNT * recordBytes;

  it.each([
    [
      "text follows the records",
      Buffer.concat([whole, Buffer.from("=== sda ===\n".repeat(9))]),
      `record 10001, at byte ${end}, is not one of ${format}: it starts with 3d 3d 3d 20`,
      COUNT,
    ],
    [
      "the last record is cut",
      whole.subarray(0, -7),
      `record 10000, at byte ${end - recordBytes}, is cut short by the file's end at byte ${end - 7}`,
      COUNT - 1,
    ],
    [
      "an address is too large",
      Buffer.concat([whole, FORMATS[format](COUNT, 2 ** 50)]),
      "record 10001: the address passes the limit",
      COUNT,
    ],
    ["its gzip is cut", gzipSync(whole).subarray(0, -4), `after byte ${end} of its content`, COUNT],
  ])("names the place and a remedy that works, if %s", async (_, content, place, readable) => {
    const { message } = await read(content).catch((error) => error);
    expect(message).toContain(place);
    expect(message).toMatch(/Fetch .* again, or set trace.onError to skip/);
    expect((await read(content, { onError: "skip" })).requests).toHaveLength(readable);
  });

  it("names the format that the file has, if another was asked for", async () => {
    await expect(read(whole, { format: other })).rejects.toThrow(
      `record 1, at byte 0, is one of ${format}, not of ${other}. Leave the format out`,
    );
  });

  it("says where a file ends inside its first record", async () => {
    await expect(read(whole.subarray(0, 20))).rejects.toThrow("is cut short: the file ends at byte 20");
  });
});

describe("a blktrace capture", () => {
  const whole = fileOf(FORMATS.blktrace);

  it.each([
    ["a byte-order mark", Buffer.from("\ufeff")],
    ["a login's banner", Buffer.from("Welcome to the storage server. All that you do here is logged.\r\n")],
    ["the rest of a record", whole.subarray(7, 48)],
  ])("after %s is refused with the command that cuts that off", async (_, before) => {
    await expect(read(Buffer.concat([before, whole]))).rejects.toThrow(
      `start at byte ${before.length}, after something else. Cut that off: tail -c +${before.length + 1} `,
    );
  });

  it("that was saved as UTF-16 is refused as converted", async () => {
    await expect(read(Buffer.from(`\ufeff${whole.toString("latin1")}`, "utf16le"))).rejects.toThrow(
      /at byte 0: .* converted as if it were text/,
    );
  });
});

it("a binary file of no known format is refused with its first bytes", async () => {
  await expect(read(Buffer.from("\x7fELF\x02\x01\x01\0".repeat(20)))).rejects.toThrow(
    /from byte 0 \(7f 45 4c 46 02 01 01 00\).*Print it as text/i,
  );
});
