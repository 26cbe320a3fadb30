import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { TABLE_FORMATS } from "../dist/formats/tables.js";
import { Reading } from "../dist/reading.js";
import { Batcher } from "../dist/request.js";
import { readTable } from "../dist/text/read-table.js";
import { BINARIES, LOGS, TABLES, TEXTS, workload } from "./support/samples";
import { drain, read, readFiles, save } from "./support/traces";

async function* inPieces(bytes, cuts) {
  for (const [index, start] of [0, ...cuts].entries()) yield bytes.subarray(start, cuts[index]);
}

async function readBy(reader, dialect, bytes, cuts = []) {
  const reading = new Reading({ onError: "skip" });
  const batches = reader(inPieces(bytes, cuts), new Batcher("file", "us", reading), dialect);
  return drain({ batches, facts: reading.facts });
}

/** Takes the place of the scanner's Wasm: it learns nothing, and leaves every line to the plain parser. */
class IdleInstance {
  exports: object;

  constructor() {
    let used = 0;
    const allocate = (bytes) => {
      used += 8 * Math.ceil(bytes / 8);
      return used - 8 * Math.ceil(bytes / 8);
    };
    const memory = { buffer: new ArrayBuffer(600 * 1024), grow() {} };
    const [scanRows, scanEvents] = [(start) => start, (start) => start];
    const own = {
      memory,
      allocate,
      scanRows,
      scanEvents,
      requestCount: { value: 0 },
      lineCount: { value: 0 },
    };
    this.exports = new Proxy(own, { get: (_, name) => own[name] ?? (() => {}) });
  }
}

async function withoutScanner(run) {
  const { Instance } = WebAssembly;
  WebAssembly.Instance = IdleInstance;
  return run().finally(() => Object.assign(WebAssembly, { Instance }));
}

const digits = (maxLength) => fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength });
const NOISE = [...'09.,; \t\r\n"#/:-+ex`\0\u00a0\ufeff\f', "", "//", "0x", ",,", "1".repeat(70)];

/** Rows of a format's sample with other numbers in them, and then a few characters changed. */
const files = fc
  .record({
    format: fc.constantFrom(...TABLE_FORMATS),
    separator: fc.constantFrom(",", ";", "\t", " "),
    decimalMark: fc.constantFrom(".", ","),
    ending: fc.constantFrom("\n", "\r\n", "|\n", "||\r\n"),
    numbers: fc.array(fc.tuple(digits(21), fc.option(digits(17)), digits(16), digits(10)), {
      minLength: 4,
      maxLength: 20,
    }),
    edits: fc.array(
      fc.tuple(
        fc.double({ min: 0, max: 1, noNaN: true }),
        fc.nat(5000),
        fc.nat(1),
        fc.constantFrom(...NOISE),
      ),
      { maxLength: 6 },
    ),
  })
  .map(({ format, separator, decimalMark, ending, numbers, edits }) => {
    const rows = TABLES[format.name][0].trimEnd().split("\n").slice(-3);
    let text = "";
    for (const [index, [time, fraction, offset, size]] of numbers.entries()) {
      const fields = rows[index % 3].split(/[, \t]/);
      fields[format.time.column] = fraction === null ? time : time + decimalMark + fraction;
      fields[format.offset.column] = offset;
      fields[format.size.column] = size;
      text += fields.join(separator) + ending.replaceAll("|", separator);
    }
    for (const [kind, place, removed, noise] of edits) {
      // Half of the edits go to where a line starts or ends, as comments and surplus fields do.
      const anywhere = place % text.length;
      const at = kind < 0.5 ? anywhere : Math.max(0, text.indexOf("\n", anywhere)) + (place % 2);
      text = text.slice(0, at) + noise + text.slice(at + removed);
    }
    return { dialect: { format, separator, decimalMark }, bytes: Buffer.from(text) };
  });

describe("the scanner", () => {
  it("agrees with the plain parser on clean and damaged lines", async () => {
    let requests = 0;
    await fc.assert(
      fc.asyncProperty(files, async ({ dialect, bytes }) => {
        const plain = await withoutScanner(() => readBy(readTable, dialect, bytes));
        expect(await readBy(readTable, dialect, bytes)).toEqual(plain);
        requests += plain.requests.length;
      }),
      { seed: 7, numRuns: 600 },
    );
    expect(requests).toBeGreaterThan(1000);
  });

  it.each([
    ["blkparse", LOGS.blkparse[0]],
    ["ftrace", LOGS.ftrace[0]],
    ["ftrace", LOGS.blkparse[0].replace(/^( +8,0) +\d+ +\d+ +(\S+) +\d+/gm, "app-5 [001] ... $2: $1")],
  ])("agrees with the plain parser on clean and damaged events of %s", async (format, sample) => {
    const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...NOISE, ..."DRCFW[(", " 0", "+ "));
    const options = { format, onError: "skip" };
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { maxLength: 8 }), async (edits) => {
        let damaged = sample.repeat(2);
        for (const [place, removed, noise] of edits) {
          const at = place % damaged.length;
          damaged = damaged.slice(0, at) + noise + damaged.slice(at + removed);
        }
        const file = save(sample + damaged);
        expect(await readFiles(file, options)).toEqual(await withoutScanner(() => readFiles(file, options)));
      }),
      { seed: 10, numRuns: 150 },
    );
  });

  it("agrees with it where it passes over stages that are not replayed", async () => {
    const events = Array.from({ length: 12_000 }, (_, n) => {
      const gap = " ".repeat(1 + (n % 13));
      const action = ["Q", "G", "I", "D", "UT", "C", "m"][n % 7];
      return `${["8,0", "8,16", "9,0"][n % 3]}${gap}1${gap}${n}${gap}${n}.5${gap}7 ${n % 3 === 2 && action === "D" ? "G" : action} W ${n} + 8 [a]\n`;
    });
    const file = save(events.join(""));
    const scanned = await readFiles(file);
    expect(scanned.volumes).toHaveLength(3);
    expect(scanned).toEqual(await withoutScanner(() => readFiles(file)));
  });

  it("gives the same wherever a chunk ends", async () => {
    for (const { dialect, bytes } of fc.sample(files, { seed: 8, numRuns: 40 })) {
      const plain = await withoutScanner(() => readBy(readTable, dialect, bytes));
      for (const step of [1, 2, 63, 65]) {
        const cuts = Array.from(
          { length: Math.floor(bytes.length / step) },
          (_, index) => step * (index + 1),
        );
        expect(await readBy(readTable, dialect, bytes, cuts)).toEqual(plain);
      }
    }
    const dialect = { format: TABLE_FORMATS[0], separator: ",", decimalMark: "." };
    const bytes = Buffer.from(TABLES.msr[0].replaceAll("\n", "\r\n").repeat(2));
    const plain = await withoutScanner(() => readBy(readTable, dialect, bytes));
    for (let cut = 0; cut <= bytes.length; cut++)
      expect(await readBy(readTable, dialect, bytes, [cut])).toEqual(plain);
  });
});

describe("a file with one byte changed, lost or added, or cut short", () => {
  const gzipped = ["gzip", gzipSync(TABLES.msr[0]), "web_2"];

  it.each([...TEXTS, ...BINARIES, gzipped])(
    "of %s gives a clear error, or all that the change did not touch",
    async (_, content, volume) => {
      const bytes = Buffer.from(content);
      const withoutTime = (request) => String(request.toSpliced(1, 1));
      await fc.assert(
        fc.asyncProperty(
          fc.nat(bytes.length - 1),
          fc.constantFrom(0, 1, bytes.length),
          fc.uint8Array({ maxLength: 1 }),
          async (at, removed, added) => {
            const result = await read(
              Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]),
            ).catch((error) => error);
            if (result instanceof Error) return void expect(result.name).toBe("TraceError");
            expect(result.requests.length).toBeLessThanOrEqual(4);
            expect(result.requests.flatMap((request) => request.slice(1, 4)).every(Number.isFinite)).toBe(
              true,
            );
            const intact = workload(volume).filter((request) =>
              result.requests.map(withoutTime).includes(withoutTime(request)),
            );
            // A lost newline can join a request to a line that is passed over, so it touches two lines at most.
            if (removed <= 1) expect(intact.length).toBeGreaterThanOrEqual(bytes[at] === 0x0a ? 1 : 2);
          },
        ),
        { seed: 9, numRuns: 60 },
      );
    },
  );
});
