import { spawn } from "node:child_process";
import { appendFileSync, readdirSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { Trace } from "@nandlab/trace";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ReadAhead } from "../dist/read-ahead.js";
import { drain, FOLDER, isRamp, lines, needs, ramp, read, readFiles, runTool, save } from "./support/traces";

describe("several files", () => {
  it("merge as a stable sort by time would", async () => {
    const times = fc
      .array(fc.nat(50), { minLength: 1, maxLength: 30 })
      .map((list) => list.sort((a, b) => a - b));
    await fc.assert(
      fc.asyncProperty(fc.array(times, { minLength: 2, maxLength: 5 }), async (files) => {
        const names = files.map((ticks) =>
          save(lines(...ticks.map((tick) => `${128166372000000000n + BigInt(tick)},a,0,Read,0,512,1`))),
        );
        const model = files
          .flatMap((ticks, file) => ticks.map((tick, index) => [tick, file, index + 1]))
          .sort(([a], [b]) => a - b);
        const { requests, places } = await readFiles(names);
        expect(places.map((place, index) => [requests[index][1] / 100 + model[0][0], ...place])).toEqual(
          model,
        );
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  it("merge across formats and units, up to the limit", async () => {
    const names = [
      save(lines("0,8,512,r,1.0", "0,8,512,r,3.0")),
      save(lines("2000.0 0 8 1 0", "4000.0 0 8 1 0")),
    ];
    const { requests } = await readFiles(names, { limit: 3 });
    expect(requests.map(([op, timeNs]) => [op, timeNs])).toEqual([
      ["read", 0],
      ["write", 1e9],
      ["read", 2e9],
    ]);
  });

  it.skipIf(process.platform !== "linux")("are all closed, even after an error", async () => {
    const good = save(ramp(2));
    await readFiles(good);
    const before = readdirSync("/proc/self/fd").length;
    await expect(readFiles([good, path.join(FOLDER, "absent")])).rejects.toThrow(
      /absent: there is no such file/,
    );
    expect(readdirSync("/proc/self/fd")).toHaveLength(before);
  });
});

describe("a file that changes", () => {
  const rewrite = (file) => {
    writeFileSync(file, ramp(100, "www"));
    utimesSync(file, 1, 1);
  };

  describe.each([true, false])("between passes (kept in memory: %s)", (isKept) => {
    it.each([
      ["cut at a line's end", (file) => truncateSync(file, ramp(50).length), /was cut from/],
      ["rewritten at the same size", rewrite, /was changed/],
      ["added to", (file) => appendFileSync(file, ramp(1)), /was changed/],
    ])("is an error if it is %s", async (_, change, message) => {
      const file = save(ramp(100));
      const trace = await Trace.open([file], {});
      if (isKept) await trace.allowManyPasses();
      await drain(await trace.read());
      change(file);
      await expect(drain(await trace.read())).rejects.toThrow(message);
      trace.close();
    });
  });

  it("in its only pass may grow but not shrink, even if errors are skipped", async () => {
    const file = save(ramp(100));
    const open = () => Trace.open([file], { onError: "skip" });
    const [growing, shrinking] = [await open(), await open()];
    appendFileSync(file, ramp(1));
    expect(isRamp((await drain(await growing.read())).requests, 100)).toBe(true);
    truncateSync(file, 100);
    await expect(drain(await shrinking.read())).rejects.toThrow(/was cut from/);
    growing.close();
    shrinking.close();
  });
});

it("each generator of a run draws its own addresses, and the first those that it draws alone", async () => {
  const name = "gen:uniform,requests=200";
  const { requests, places } = await readFiles([name, name, name]);
  const offsetsOf = (source) =>
    requests.filter((_, at) => places[at][0] === source).map((request) => request[2]);
  expect(offsetsOf(0)).toEqual((await readFiles(name)).requests.map((request) => request[2]));
  // 600 draws from 262,144 pages meet 0.7 times on average.
  expect(new Set([0, 1, 2].flatMap(offsetsOf)).size).toBeGreaterThan(595);
});

describe.skipIf(needs("mkfifo").isMissing)(`a pipe${needs("mkfifo").note}`, () => {
  let pipes = 0;
  /** A pipe that carries these files in turn. */
  function piped(...files) {
    const pipe = path.join(FOLDER, `pipe${pipes++}`);
    runTool("mkfifo", [pipe]);
    spawn("sh", ["-c", 'cat "$@" > "$0"', pipe, ...files], { stdio: "ignore" });
    return Trace.open([pipe], {});
  }
  // Longer than the part of a pipe that is saved in any case.
  const comments = save(`#${"-".repeat(16_382)}\n`.repeat(64));
  const long = [save(ramp(1)), ...Array(66).fill(comments), save(ramp(2).slice(ramp(1).length))];

  it("is decompressed, and can be read twice if it is short", async () => {
    const trace = await piped(save(gzipSync(ramp(100))));
    expect(isRamp((await drain(await trace.read())).requests, 100)).toBe(true);
    expect(await trace.allowManyPasses()).toBe(true);
    expect(isRamp((await drain(await trace.read())).requests, 100)).toBe(true);
    trace.close();
  });

  it.each([true, false])(
    "that is long can be read again only if that was asked for first (%s)",
    async (asksFirst) => {
      const trace = await piped(...long);
      expect(trace.bytes).toBeUndefined();
      if (asksFirst) await trace.allowManyPasses();
      expect(isRamp((await drain(await trace.read())).requests, 2)).toBe(true);
      expect(await trace.allowManyPasses()).toBe(asksFirst);
      trace.close();
    },
  );
});

describe.skipIf(availableParallelism() < 2)("the read-ahead thread (which needs two cores)", () => {
  // Long lines, so that fewer of them make a large trace.
  const COUNT = 270_000;
  const text = ramp(COUNT, "a-host-that-has-a-longish-name");
  const large = save(text);

  async function withPass(file, use, mayReadAhead = true) {
    const trace = await Trace.open([file], {}, mayReadAhead);
    return trace
      .read()
      .then(use)
      .finally(() => trace.close());
  }

  /** Reads slowly until the second thread has caught up, as a long replay would, and checks that it did. */
  async function drainAfterHandOver(pass) {
    const { batches } = pass;
    async function* slowly() {
      for await (const batch of batches) {
        yield batch;
        if (pass.head !== undefined) await sleep(250);
      }
    }
    pass.batches = slowly();
    return drain(pass).finally(() => expect(pass.head).toBeUndefined());
  }

  it("is used for a large trace, even in a small file, unless it is forbidden", async () => {
    const isAhead = (pass) => pass instanceof ReadAhead;
    expect(await withPass(large, isAhead)).toBe(true);
    expect(await withPass(save(gzipSync(text.slice(0, 2 ** 21), { level: 0 })), isAhead)).toBe(true);
    expect(await withPass(large, isAhead, false)).toBe(false);
    expect(await withPass(save(ramp(1000)), isAhead)).toBe(false);
  });

  it("brings every request in order, and the name of a late volume", async () => {
    const { requests } = await withPass(save(`${text}0,late,0,Read,0,512,1\n`), drainAfterHandOver);
    expect([requests.pop()[4], isRamp(requests, COUNT)]).toEqual(["late_0", true]);
  });

  it("brings an error with its kind and line", async () => {
    await expect(withPass(save(`${text}1,2,3\n`), drainAfterHandOver)).rejects.toMatchObject({
      name: "TraceError",
      message: expect.stringContaining(`:${COUNT + 1}: `),
    });
  });

  it("can be left early", async () => {
    const first = await withPass(large, async (pass) => {
      for await (const batch of pass.batches) return batch.offset(1);
    });
    expect(first).toBe(4096);
  });
});

describe("the limits", () => {
  it.each([
    ["a line of 64 KiB", `${ramp(1)}${"1".repeat(2 ** 20)}`, /:2: the line passes the limit of 64 KiB/],
    [
      "a long line that is otherwise clean",
      `${ramp(1)}0,web,0,Write,0,512,${"1".repeat(70_000)}\n`,
      /:2: the line passes/,
    ],
    ["a file with no newline", "x".repeat(2 ** 20), /:1: the line passes/],
    [
      "a request of 4 GiB",
      `${ramp(1)}0,web,0,Write,0,${2 ** 32},1\n`,
      /:2: the size, 4 GiB, passes the limit/,
    ],
    [
      "an address of 4 PiB",
      `${ramp(1)}0,web,0,Write,${2 ** 52},1,1\n`,
      /:2: the address passes the limit of 4 PiB/,
    ],
    [
      "65,537 volumes",
      Array.from({ length: 65_537 }, (_, disk) => `0,a,${disk},Read,0,1,1\n`).join(""),
      /more than 65536 volumes/,
    ],
  ])("refuse %s", async (_, text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });

  it("allow what is just inside them", async () => {
    const { requests } = await read(`${ramp(1)}0,web,0,Write,${2 ** 52 - 1},${2 ** 32 - 1},1\n`);
    expect(requests[1].slice(2, 4)).toEqual([2 ** 52 - 1, 2 ** 32 - 1]);
  });
});
