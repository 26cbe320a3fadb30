import { readFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { FOLDER, isRamp, needs, ramp, read, readFiles, runTool, save, skim } from "./support/traces";

const COUNT = 40_000;
const TEXT = Buffer.from(ramp(COUNT));
const compressWith =
  (tool, ...flags) =>
  (bytes) =>
    runTool(tool, ["-c", ...flags], bytes);

for (const [name, compress, { isMissing, note }] of [
  ["gzip", (bytes) => gzipSync(bytes, { level: 1 }), { isMissing: false, note: "" }],
  ["bzip2", compressWith("bzip2", "-1"), needs("bzip2")],
  ["xz", compressWith("xz", "-1"), needs("xz")],
  ["xz", compressWith("xz", "-1", "--check=sha256", "--block-size=300000"), needs("xz")],
  ["zstd", compressWith("zstd"), needs("zstd")],
]) {
  describe.skipIf(isMissing)(name + note, () => {
    let whole: Buffer;
    beforeAll(() => {
      whole = compress(TEXT);
    });

    it("is read in many streams, split inside a line", async () => {
      const parts = [TEXT.subarray(0, 1001), Buffer.alloc(0), TEXT.subarray(1001)];
      expect(isRamp((await read(Buffer.concat(parts.map((part) => compress(part))))).requests, COUNT)).toBe(
        true,
      );
    });

    it("is read with zeros after it, as tapes and dd leave them", async () => {
      const padded = Buffer.concat([compress(Buffer.from(ramp(100))), Buffer.alloc(300_000)]);
      expect(isRamp((await read(padded)).requests, 100)).toBe(true);
    });

    it("is read in two files at once", async () => {
      const file = save(whole);
      expect((await readFiles([file, file], { mayReadAhead: true })).requests).toHaveLength(2 * COUNT);
    });

    it("is an error if it is cut anywhere", async () => {
      for (const length of [12, 100, whole.length >> 1, whole.length - 5, whole.length - 1]) {
        await expect(skim(whole.subarray(0, length))).rejects.toThrow(`truncated or damaged ${name}`);
      }
    });

    it("is an error if a byte has changed, or if something else follows it", async () => {
      const middle = whole.length >> 1;
      await expect(skim(whole.with(middle, whole[middle] ^ 16))).rejects.toMatchObject({
        name: "TraceError",
      });
      const followed = Buffer.concat([whole, Buffer.alloc(4), TEXT]);
      await expect(skim(followed)).rejects.toThrow(/damaged/);
    });

    it("gives the whole lines before a cut, if errors are skipped", async () => {
      const { requests, codes } = await read(whole.subarray(0, whole.length >> 1), { onError: "skip" });
      expect(requests.length).toBeGreaterThan(COUNT / 4);
      expect([isRamp(requests, requests.length), codes]).toEqual([true, ["truncated"]]);
    });
  });
}

for (const [tool, readable, tooLarge] of [
  ["xz", "--lzma2=preset=0,dict=64MiB", "--lzma2=preset=0,dict=96MiB"],
  ["zstd", "--long=27", "--long=28"],
]) {
  it.skipIf(needs(tool).isMissing)(
    `${tool} is read with its largest usual window, and a larger is refused${needs(tool).note}`,
    async () => {
      expect(isRamp((await read(compressWith(tool, readable)(TEXT))).requests, COUNT)).toBe(true);
      await expect(skim(compressWith(tool, tooLarge)(TEXT))).rejects.toThrow(`Pipe it in: ${tool} -dc`);
    },
  );
}

it.skipIf(needs("xz").isMissing)(`xz's SHA-256 is checked${needs("xz").note}`, async () => {
  const whole = compressWith("xz", "--check=sha256")(Buffer.from(ramp(3)));
  const inCheck = whole.length - 30;
  await expect(skim(whole.with(inCheck, whole[inCheck] ^ 1))).rejects.toThrow(/SHA-256 check fails/);
});

const LONG_NAME = `${"long".repeat(30)}.csv`;
save(ramp(COUNT, "a"), "set/a.csv");
save(gzipSync(ramp(3, "b")), "set/b.csv.gz");
save(ramp(COUNT, "c"), `set/deep/${LONG_NAME}`);
save(`${"These are traces of our servers.\n".repeat(12)}${ramp(1)}`, "set/README");
save("junk", "set/.DS_Store");
save(ramp(2, "old"), "set/.backup/a.csv");

function expectWholeSet({ requests, volumes, warnings }) {
  expect(requests).toHaveLength(2 * COUNT + 3);
  expect(requests.slice(0, 4).map(([, , , , volume]) => volume)).toEqual(["a_0", "b_0", "c_0", "a_0"]);
  expect(volumes).toHaveLength(3);
  expect(warnings).toMatchObject([
    { code: "ignored-files", message: expect.stringMatching(/: \S*set\/README\.$/) },
    { code: "merged-files" },
  ]);
}

describe("a folder", () => {
  it("is merged by time, without its README", async () =>
    expectWholeSet(await readFiles(path.join(FOLDER, "set"))));

  it("is an error if it holds no trace", async () => {
    await expect(readFiles(path.dirname(save("Hello.\n", "prose/README")))).rejects.toThrow(/holds no trace/);
  });
});

describe.skipIf(needs("tar").isMissing)(`tar${needs("tar").note}`, () => {
  const tar = (...names) => runTool("tar", ["cf", "-", ...names]);

  describe.each([
    ["plain", (bytes) => bytes],
    ["in gzip", (bytes) => gzipSync(bytes, { level: 1 })],
  ])("%s", (_, wrap) => {
    it.each([[[]], [["--format=pax"]], [["-V", "label"]], [["--format=pax", "-V", "label"]]])(
      "is read whole (%j)",
      async (flags) => expectWholeSet(await read(wrap(tar(...flags, "set")))),
    );

    it("is read by member: a path, a file's name or a folder", async () => {
      const archive = save(wrap(tar("set")));
      for (const [member, volume, count] of [
        ["set/a.csv", "a_0", COUNT],
        ["b.csv.gz", "b_0", 3],
        [LONG_NAME, "c_0", COUNT],
        ["set/deep", "c_0", COUNT],
        ["a.csv", "a_0", COUNT],
        ["set/.backup", "old_0", 2],
      ]) {
        const { requests, volumes } = await readFiles(`${archive}/${member}`);
        expect([isRamp(requests, count), volumes]).toEqual([true, [volume]]);
      }
      await expect(readFiles(`${archive}/set/b.csv`)).rejects.toThrow(/Did you mean set\/b\.csv\.gz/);
    });

    it.each([3, 40_000])("gives the newest copy of a file of %i requests", async (count) => {
      const archive = save("");
      save(ramp(count, "old"), "updated/a.csv");
      runTool("tar", ["cf", archive, "updated"]);
      save(ramp(count + 1, "new"), "updated/a.csv");
      runTool("tar", ["rf", archive, "./updated/a.csv"]);
      const wrapped = save(wrap(readFileSync(archive)));
      for (const member of ["", "/a.csv", "/updated/a.csv"]) {
        const { requests, volumes, codes } = await readFiles(wrapped + member);
        expect([isRamp(requests, count + 1), volumes, codes]).toEqual([true, ["new_0"], []]);
      }
    });

    it("says so if all of it is hidden", async () => {
      await expect(read(wrap(tar("set/.backup")))).rejects.toThrow(/hidden.*set\/\.backup\/a\.csv$/);
    });

    it("is read inside another", async () => {
      save(wrap(tar("set")), "inner");
      expectWholeSet(await read(wrap(tar("inner"))));
    });

    it("is an error if it is cut in a member or after one, and gives whole lines if errors are skipped", async () => {
      const whole = tar("--format=ustar", "set/a.csv");
      const size = readFileSync(path.join(FOLDER, "set/a.csv")).length;
      for (const [length, count] of [
        [512 + ramp(1000, "a").length + 24, 1000],
        [512 + Math.ceil(size / 512) * 512, COUNT],
      ]) {
        const cut = wrap(whole.subarray(0, length));
        await expect(skim(cut)).rejects.toThrow(/truncated tar archive/);
        const { requests, codes } = await read(cut, { onError: "skip" });
        expect([isRamp(requests, count), codes]).toEqual([true, ["truncated"]]);
      }
    });
  });

  it("is read in its oldest format, which has no magic number", async () => {
    const { requests } = await read(tar("--format=v7", "set/b.csv.gz", "set/README"));
    expect(isRamp(requests, 3)).toBe(true);
  });

  it("checks the compression's checksum even where one member is named", async () => {
    const whole = gzipSync(tar("set/a.csv"), { level: 1 });
    await expect(readFiles(`${save(whole.subarray(0, -4))}/set/a.csv`)).rejects.toThrow(
      /truncated or damaged gzip/,
    );
  });
});

describe.skipIf(needs("zip").isMissing)(`zip${needs("zip").note}`, () => {
  let made = 0;
  const zip = (...words) => {
    const file = path.join(FOLDER, `archive${made++}.zip`);
    runTool("zip", ["-q", "-r", file, ...words]);
    return readFileSync(file);
  };

  it.each([
    ["deflated", () => zip("-1", "set")],
    ["stored", () => zip("-0", "set")],
    ["with Zip64", () => zip("-1", "-fz", "set")],
    ["written to a pipe", () => runTool("zip", ["-q", "-1", "-r", "-", "set"])],
    ["in gzip", () => gzipSync(zip("-1", "set"))],
    ["in another", () => zip("-1", "-n", ":", path.basename(save(zip("-1", "set"))))],
    ["around tar", () => zip("-1", path.basename(save(runTool("tar", ["cf", "-", "set"]))))],
  ])("is read whole: %s", async (_, make) => expectWholeSet(await read(make())));

  it("is read by member, and with bzip2 inside", async () => {
    const { requests } = await readFiles(`${save(zip("-Z", "bzip2", "set/a.csv", "set/README"))}/a.csv`, {
      mayReadAhead: true,
    });
    expect(isRamp(requests, COUNT)).toBe(true);
  });

  it.each(["-0", "-1"])("is an error if a byte has changed, or if it is cut (%s)", async (level) => {
    const whole = zip(level, "set/a.csv");
    const inChecksum = whole.lastIndexOf("PK\x01\x02") + 16;
    await expect(skim(whole.with(inChecksum, whole[inChecksum] ^ 1))).rejects.toThrow(
      /a\.csv is a truncated or damaged zip/,
    );
    await expect(skim(whole.subarray(0, inChecksum))).rejects.toThrow(/truncated.*zip -FF/);
  });

  it("is refused by name if it is encrypted", async () => {
    await expect(skim(zip("-P", "secret", "set/a.csv"))).rejects.toThrow(
      /set\/a\.csv is encrypted.*unzip -p/,
    );
  });

  it("is refused if it is a spreadsheet, and left out if that lies beside a trace", async () => {
    save("<Types/>", "[Content_Types].xml");
    const sheet = save(zip("-nw", "[Content_Types].xml"), "mixed/book.xlsx");
    save(ramp(3), "mixed/trace.csv");
    await expect(readFiles(sheet)).rejects.toThrow(/is a spreadsheet\. Save it as CSV/);
    expect((await readFiles(path.dirname(sheet))).codes).toEqual(["ignored-files"]);
  });
});
