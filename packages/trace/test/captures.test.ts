// From Linux's events to requests: each I/O once, and nothing lost unsaid.
import { describe, expect, it } from "vitest";
import { blktraceRecord, EVENT } from "./support/samples";
import { advisedBy, lines, read, readFiles, save } from "./support/traces";

/** Each event as "device action rwbs lba + size", a second after the one before. */
function blkparse(...events) {
  return lines(...events.map((event, index) => event.replace(" ", ` 0 ${index + 1} ${index}.000000000 7 `)));
}

const secondsOf = ({ requests }) => requests.map(([, timeNs]) => timeNs / 1e9);

describe("a requeue", () => {
  const W = (action, extent = "8 + 8") => `8,0 ${action} W ${extent} [a]`;

  it.each([
    ["twice", [W("D"), W("R"), W("D"), W("R"), W("D"), W("C"), W("D")], [0, 6]],
    ["of what was never issued", [W("D"), W("C"), W("R"), W("D")], [0, 3]],
    [
      "of the rest, after a part has completed",
      [W("D", "8 + 16"), W("C"), W("R", "16 + 8"), W("D", "16 + 8")],
      [0],
    ],
    ["of one of two like requests", [W("D"), W("D"), W("R"), W("D"), W("D")], [0, 1, 4]],
    ["that ends in failure", [W("D"), W("R"), W("C"), W("D")], [0, 3]],
    [
      "beside a read, and another disk",
      [W("D"), W("R"), "8,0 D R 8 + 8 [a]", "8,16 D W 8 + 8 [a]", W("D")],
      [0, 2, 3],
    ],
    [
      "of a flush",
      ["8,0 D FN [a]", "8,0 R FN 0 [0]", "8,0 D FN [a]", "8,0 C FN 0 [0]", "8,0 D FN [a]"],
      [0, 4],
    ],
    ["in a capture of insertions", [W("I"), W("R"), W("I"), W("C")], [0]],
  ])("%s leaves each request once", async (_, events, seconds) => {
    expect(secondsOf(await read(blkparse(...events)))).toEqual(seconds);
  });

  it("is matched after 60,000 other requests, and requeues that are never issued do no harm", async () => {
    const others = Array.from({ length: 130_000 }, (_, index) => W("D", `${16 + 8 * index} + 8`));
    const abandoned = others.slice(0, 70_000).flatMap((event) => [event, event.replace("D", "R")]);
    const text = [abandoned, [W("D"), W("R")], others.slice(70_000), [W("D")]]
      .flat()
      .map((event) => event.replace(" ", " 0 1 0.5 7 "));
    expect((await read(text.join("\n"))).requests).toHaveLength(130_001);
  });
});

describe("an event that moves no data", () => {
  const queued = ["8,0 Q W 1000 + 8 [a]", "8,0 Q W 2000 + 8 [a]"];

  it.each(["D FN [a]", "D FWS 0 + 0 [a]", "D W 4096 (2a 00 ..) [a]", "D ZR [a]"])(
    "does not choose the stage, first or last: %s",
    async (event) => {
      for (const events of [
        [...queued, `8,0 ${event}`],
        [`8,0 ${event}`, ...queued],
      ]) {
        expect(await read(blkparse(...events))).toMatchObject({
          requests: [
            ["write", 0, 512_000, 4096, "8,0"],
            ["write", 1e9, 1_024_000, 4096, "8,0"],
          ],
          codes: ["no-issue-events"],
        });
      }
    },
  );

  it("does not hide the writes of the device above", async () => {
    const text = blkparse("253,0 Q W 8 + 8 [a]", "8,0 A W 108 + 8 <- (253,0) 8", "8,0 D FN [a]");
    expect((await read(text)).requests.map(([op]) => op)).toEqual(["write", "flush"]);
  });
});

describe("stacked devices", () => {
  const events = [
    "253,0 Q W 8 + 8 [a]",
    "8,17 A W 108 + 8 <- (253,0) 8",
    "8,16 A W 2156 + 8 <- (8,17) 108",
    "8,16 Q W 2156 + 8 [a]",
    "8,16 D W 2156 + 8 [a]",
    "253,0 C W 8 + 8 [0]",
  ];

  it("count at the lowest that was traced, unless another is named", async () => {
    const result = await read(blkparse(...events));
    expect(result).toMatchObject({
      requests: [["write", 0, 2156 * 512, 4096, "8,16"]],
      codes: ["stacked-device"],
    });
    const upper = await read(blkparse(...events), advisedBy(result.warnings[0].message));
    expect(upper.requests).toEqual([["write", 0, 4096, 4096, "253,0"]]);
  });

  it("count once where both issue, as multipath does", async () => {
    const text = lines(
      "a-1 [000] 1.5: block_rq_issue: 253,0 W 4096 () 8 + 8 [a]",
      "a-1 [000] 1.6: block_rq_remap: 8,0 W 8 + 8 <- (253,0) 8 1",
      "a-1 [000] 1.7: block_rq_issue: 8,0 W 4096 () 8 + 8 [a]",
    );
    expect((await read(text)).volumes).toEqual(["8,0"]);
  });

  it("are seen in blktrace's files", async () => {
    const [upper, lower] = [253 * 2 ** 20, 8 * 2 ** 20];
    const payload = Buffer.alloc(16);
    payload.writeUInt32BE(upper, 0);
    payload.writeUInt32BE(lower, 4);
    const record = (device, event, more) =>
      blktraceRecord({ timeNs: event, sector: 8, bytes: 512, device, event, ...more });
    const files = [
      save(record(upper, EVENT.queue), "stack/dm-0.blktrace.0"),
      save(
        Buffer.concat([record(lower, EVENT.remap, { payload }), record(lower, EVENT.issue)]),
        "stack/sda.blktrace.0",
      ),
    ];
    expect(await readFiles(files)).toMatchObject({
      volumes: ["8,0"],
      places: [[1, 2]],
      codes: ["stacked-device"],
    });
    const again = save(record(lower, EVENT.issue), "stack/later.blktrace.0");
    expect((await readFiles([files[1], again])).codes).toEqual(["shared-volume"]);
  });

  it("are seen when the upper one turns up late", async () => {
    const late = ["253,0 Q W 8 + 8 [a]", "8,0 A W 108 + 8 <- (253,0) 8", "8,0 D W 108 + 8 [a]"];
    const early = Array(10_000).fill(["8,0 A W 8 + 8 <- (8,1) 0", "8,0 D W 8 + 8 [a]"]).flat();
    expect(await read(blkparse(...early, ...late))).toMatchObject({
      volumes: ["8,0"],
      codes: ["stacked-device"],
    });
  });

  it("do not hide a device that turns up late with no issues", async () => {
    const text = blkparse(
      ...Array(20_000).fill("8,0 D W 8 + 8 [a]"),
      "252,0 Q R 8 + 8 [a]",
      "252,0 C R 8 + 8 [0]",
    );
    const { requests, codes } = await read(text);
    expect([requests.length, requests.at(-1)[4], codes]).toEqual([20_001, "252,0", ["no-issue-events"]]);
  });
});

describe("what cannot be replayed", () => {
  it("is named once for each kind, and only at the stage that counts", async () => {
    const kinds = [
      "ZR [a]",
      "ZRA [a]",
      "W 4096 (2a 00 ..) [a]",
      "R 36 (12 00 ..) [a]",
      "R [a]",
      "N 8 + 8 [a]",
    ];
    const { skippedLines, warnings } = await read(
      blkparse("8,0 D W 8 + 8 [a]", ...kinds.flatMap((rest) => [`8,0 Q ${rest}`, `8,0 D ${rest}`])),
    );
    expect(skippedLines).toBe(5);
    expect(warnings[0].message).toMatch(
      /:3: it is a zone.*:7: .*pass-through.*:11: it has no lba.*:13: it is no read/,
    );
  });

  it("includes zone operations in blktrace's version 8", async () => {
    const records = [0x2, 0x10002, 0x20002].map((flags) =>
      blktraceRecord({ timeNs: 0, sector: 8, bytes: 512, flags }, true, 8),
    );
    expect(await read(Buffer.concat(records))).toMatchObject({ requests: { length: 1 }, skippedLines: 2 });
  });

  it("is no error past the limit", async () => {
    expect((await read(blkparse("8,0 D W 8 + 8 [a]", "8,0 D W 16 +"), { limit: 1 })).requests).toHaveLength(
      1,
    );
  });
});

it("an event that the blk tracer and a tracepoint both print is one request", async () => {
  const both = [
    "a-1 [000] 1.5:   8,0  D  W 8 + 8 [a]",
    "a-1 [000] 1.5: block_rq_issue: 8,0 W 4096 () 8 + 8 [a]",
  ];
  expect((await read(lines(...both, ...both, ...both))).requests).toHaveLength(3);
});

it.each(["a-1 [000] 1.5:   8,", "a-1 [000] 1.5:   8 ,0  D  W 8 + 8 [a]"])(
  "the damaged line %j of the blk tracer is an error",
  async (line) => {
    await expect(read(lines("a-1 [000] 1.5:   8,0  D  W 8 + 8 [a]", line))).rejects.toThrow(
      /:2: this is no whole event/,
    );
  },
);

it("sizes that a custom format prints in bytes are noticed", async () => {
  const text = blkparse("8,0 D W 9 + 4096 [a]", "8,0 D W 17 + 8192 [a]");
  const { warnings } = await read(text);
  expect((await read(text, advisedBy(warnings[0].message))).requests[1]).toEqual([
    "write",
    1e9,
    8704,
    8192,
    "8,0",
  ]);
});
