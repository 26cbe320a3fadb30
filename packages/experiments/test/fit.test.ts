import { parseSettingsFile } from "@nandlab/config";
import { fit, settingsText, warningsOf } from "@nandlab/experiments/fit";
import { expect, test } from "vitest";
import { amplificationAt, spareFor } from "../dist/fit/closed-forms.js";
import { bestStep, deviations } from "../dist/fit/least-squares.js";
import { entry, evidenceOf, fioOutput, measured, runLoad, traffic } from "./support/fio-output.js";

const SLOW = 120_000;
const savedSettings = (found) => parseSettingsFile(Buffer.from(settingsText(found)), "drive.toml");

function expectWithinTenth(ours, theirs, what) {
  expect(Math.abs(ours / theirs - 1), `${what}: ${ours} against ${theirs}`).toBeLessThan(0.1);
}

test("spare space and write amplification follow from each other", () => {
  // Half of a victim is valid where 1 + spare = 2 ln 2.
  expect(spareFor(2)).toBeCloseTo(2 * Math.LN2 - 1);
  expect(amplificationAt(2 * Math.LN2 - 1)).toBeCloseTo(2);
});

test("a step solves its equations, and makes up for an unknown that must be whole", () => {
  // x + y = 3.4 exactly, and x - y = -1 loosely.
  const rows = [
    { error: -3.4, slopes: [1, 1], weight: 1e4 },
    { error: 1, slopes: [1, -1], weight: 1 },
  ];
  expect(bestStep(rows, (step) => step)).toEqual([expect.closeTo(1.2), expect.closeTo(2.2)]);
  expect(bestStep(rows, (step, index) => (index === 0 ? Math.round(step) : step))).toEqual([
    1,
    expect.closeTo(2.4),
  ]);
  expect(deviations(rows)).toEqual([expect.closeTo(0.5), expect.closeTo(0.5)]);
});

test.each([
  ["tlc", "4k", 3200, 1500, 500_000, 80_000, 85, 18],
  ["qlc", "16k", 5000, 1200, 400_000, 14_000, 120, 30],
])(
  "a %s drive meets its data sheet",
  async (cell, unit, readMBps, writeMBps, readIops, writeIops, readUs, writeUs) => {
    const found = await fit(
      await evidenceOf(`[sheet]\ncapacity = "8GiB"\ncell = "${cell}"\nmappingUnit = "${unit}"\ndriveWritesPerDay = 1
        sequentialRead = "${readMBps}MB"\nsequentialWrite = "${writeMBps}MB"\nrandomReadIops = ${readIops}
        randomWriteIops = ${writeIops}\nreadLatencyUs = ${readUs}\nwriteLatencyUs = ${writeUs}`),
    );
    const drive = await savedSettings(found);
    const run = async (options, runtime = "200ms") => (await runLoad(drive, [options], runtime)).jobs[0];
    expectWithinTenth((await run("rw=read bs=1m iodepth=16")).read.bytesPerSecond, readMBps * 1e6, "reads");
    expectWithinTenth(
      (await run("rw=write bs=1m iodepth=4")).write.bytesPerSecond,
      writeMBps * 1e6,
      "writes",
    );
    expectWithinTenth((await run("rw=randread iodepth=512")).read.iops, readIops, "random reads");
    expectWithinTenth((await run("rw=randwrite iodepth=32", "2s")).write.iops, writeIops, "random writes");
    expectWithinTenth((await run("rw=randread")).read.latencyUs.mean, readUs, "read latency");
    expectWithinTenth((await run(`rw=write bs=${unit}`)).write.latencyUs.mean, writeUs, "write latency");
    const { wear } = await runLoad(drive, [`rw=randwrite bs=${unit} iodepth=32`], "2s");
    expectWithinTenth(wear.driveWritesPerDay, 1, "endurance");
    expect(warningsOf(found)).toEqual([]);
  },
  SLOW,
);

test.each([
  ["tlc", 2000, 600, {}],
  ["tlc", 2000, 400, { "slcCache.whenFull": "wait" }],
  ["qlc", 1500, 200, {}],
  ["qlc", 1500, 1200, {}],
])(
  "an erased %s drive writes at %d MB/s until its SLC cache is full, and then at %d",
  async (cell, withinMBps, afterMBps, held) => {
    const found = await fit(
      await evidenceOf(`[sheet]\ncapacity = "16GB"\ncell = "${cell}"\nslcCache = "1GB"\nrandomWriteIops = 2e5
        sequentialWrite = "${withinMBps}MB"\nsequentialWriteAfterCache = "${afterMBps}MB"`),
      { held: [held] },
    );
    const drive = { ...(await savedSettings(found)), "device.fill": 0 };
    const fullMs = Math.round(1e6 / withinMBps);
    const rateFrom = async (startMs, lengthMs) => {
      const load = [`rw=write bs=1m iodepth=4 ramp_time=${startMs}ms`];
      return (await runLoad(drive, load, `${lengthMs}ms`)).jobs[0].write.bytesPerSecond / 1e6;
    };
    expectWithinTenth(await rateFrom(50, fullMs - 100), withinMBps, "within the cache");
    expectWithinTenth(await rateFrom(fullMs + 100, 3000), afterMBps, "after it");
    const random = found.figures.find(({ load }) => load.name === "sheet.randomWriteIops");
    expectWithinTenth(random.fitted, 2e5, "random writes");
    // They were not measured in steady state, and so say nothing of the spare space.
    expect(found.undecided.map(({ key }) => key)).toContain("device.overProvisioning");
    expect(warningsOf(found)).toEqual([]);
  },
  SLOW,
);

test(
  "a drive that is fitted to a hidden one's figures agrees with it on other loads",
  async () => {
    let state = 2024;
    const between = (least, most) => {
      state = (state * 48_271) % 2_147_483_647;
      return least + ((most - least) * state) / 2_147_483_647;
    };
    const held = { "device.capacity": "4GiB" };
    const hidden = {
      preset: "datacenter-tlc",
      ...held,
      "device.diesPerChannel": Math.floor(between(3, 6)),
      "device.readUs": between(45, 90),
      "device.programUs": between(2000, 3500),
      "device.overProvisioning": between(0.1, 0.3),
      "controller.writeUs": between(6, 20),
      "controller.suspendUs": between(40, 200),
      "link.bytesPerSecond": Math.round(between(2e9, 3e9)),
    };
    const output = await measured(hidden, [
      ["rw=randread"],
      ["rw=randread iodepth=8"],
      ["rw=randread iodepth=128"],
      ["rw=randread bs=16k"],
      ["rw=read bs=128k iodepth=32"],
      ["rw=write bs=128k iodepth=8"],
      ["rw=write"],
      ["rw=randwrite iodepth=32"],
      ["rw=randread", "rw=write bs=128k rate=100m"],
      ["rw=randread", "rw=write bs=128k rate=400m"],
    ]);
    const found = await fit(await evidenceOf(output), { held: [held] });
    const drive = await savedSettings(found);
    for (const load of [
      ["rw=randread iodepth=32"],
      ["rw=randread bs=32k iodepth=4"],
      ["rw=write bs=32k iodepth=4"],
      ["rw=randwrite bs=16k iodepth=16"],
      ["rw=randrw rwmixread=70 iodepth=8"],
    ]) {
      const [ours, theirs] = [await runLoad(drive, load), await runLoad(hidden, load)].map(
        ({ jobs: [job] }) => (job.read.requests > 0 ? job.read : job.write),
      );
      expectWithinTenth(ours.iops, theirs.iops, load);
    }
    const unseen = found.figures.filter(({ leftOut, metric }) => leftOut !== undefined && metric === "iops");
    expect(unseen.length).toBeGreaterThanOrEqual(3);
    for (const { leftOut, measured, load } of unseen) expectWithinTenth(leftOut, measured, load.name);
  },
  SLOW,
);

test(
  "a few loads find slow channels behind a fast link, and the fit names what they leave open",
  async () => {
    const held = { "device.capacity": "4GiB" };
    const hidden = { preset: "datacenter-tlc", ...held, "device.transferUs": 50, "link.bytesPerSecond": 6e9 };
    const output = await measured(hidden, [
      ["rw=randread"],
      ["rw=randread iodepth=128"],
      ["rw=read bs=128k iodepth=32"],
      ["rw=write"],
      ["rw=write bs=128k iodepth=8"],
      ["rw=randread iodepth=4", "rw=write bs=128k rate=200m"],
    ]);
    const found = await fit(await evidenceOf(output), { held: [held] });
    const drive = await savedSettings(found);
    expectWithinTenth(drive.link.bytesPerSecond, 6e9, "link");
    expectWithinTenth(drive.device.transferUs, 50, "transfer");
    expect(found.undecided.map(({ key }) => key)).toEqual(
      expect.arrayContaining(["device.transferUs", "controller.maxHoldUs", "controller.minRunUs"]),
    );
  },
  SLOW,
);

test.each([0, 3])(
  "the tail of queued small writes shows an intake of shape %i",
  async (shape) => {
    const held = { "device.capacity": "4GiB" };
    const hidden = { preset: "datacenter-tlc", ...held, "controller.writeIntervalShape": shape };
    const output = await measured(hidden, [
      ["rw=write"],
      ["rw=write iodepth=8"],
      ["rw=write bs=128k iodepth=8"],
    ]);
    const drive = await savedSettings(await fit(await evidenceOf(output), { held: [held] }));
    const p99Of = async (settings) => (await runLoad(settings, ["rw=write iodepth=4"])).latencyUs.write.p99;
    expectWithinTenth(await p99Of(drive), await p99Of(hidden), "p99 at depth 4");
    expect(drive.controller.writeIntervalShape > 0).toBe(shape > 0);
  },
  SLOW,
);

test(
  "random writes at a set rate get the spare space that lets the drive keep up",
  async () => {
    const paced = entry("rw=randwrite iodepth=32 rate_iops=100000", { write: traffic(100_000, 12, 14) });
    const sheet = '[sheet]\ncapacity = "8GiB"\nsequentialWrite = "1000MB"';
    const found = await fit(await evidenceOf(sheet, fioOutput([paced])), { jobs: 1 });
    expect(warningsOf(found)).toEqual([]);
  },
  SLOW,
);

test(
  "reads that were caught in a stall of writes do not set the time of a suspension",
  async () => {
    const row = (groupid, writes, read, write) => [
      entry("rw=randread iodepth=8 rate_iops=5000", { read: traffic(5000, ...read) }, { groupid }),
      entry(`rw=randwrite iodepth=64 rate_iops=${writes}`, { write: traffic(writes, ...write) }, { groupid }),
    ];
    const sheet =
      '[sheet]\ncapacity = "8GiB"\nsequentialWrite = "1GB"\nrandomWriteIops = 6e4\nreadLatencyUs = 70';
    const calm = row(0, 10_000, [85, 300], [10, 12]);
    const suspendUs = async (rows) =>
      (await savedSettings(await fit(await evidenceOf(sheet, fioOutput(rows))))).controller.suspendUs;
    const stalled = row(1, 20_000, [250, 4000], [800, 9000]);
    expect((await suspendUs([...calm, ...stalled])) / (await suspendUs(calm))).toBeLessThan(1.25);
  },
  SLOW,
);

test(
  "reads that were only measured beside heavy writes keep their tail",
  async () => {
    // The P5520's write IOPS, and its reads' mean and p99 (Haas et al., 2025).
    const rows = [
      [49_553, 143.8, 423],
      [69_350, 160, 450],
    ].flatMap(([writes, ...read], groupid) => [
      entry("rw=randread iodepth=8 rate_iops=5000", { read: traffic(5000, ...read) }, { groupid }),
      entry(`rw=randwrite iodepth=64 rate_iops=${writes}`, { write: traffic(writes, 10, 40) }, { groupid }),
    ]);
    const sheet = '[sheet]\ncapacity = "16GiB"\nsequentialWrite = "1900MB"\nrandomWriteIops = 114000';
    const { figures } = await fit(await evidenceOf(sheet, fioOutput(rows)));
    const tails = figures.filter(({ flow, metric }) => flow.op === "read" && metric === "p99Us");
    expect(tails).toHaveLength(2);
    for (const { fitted, measured, load } of tails) expectWithinTenth(fitted, measured, load.name);
  },
  SLOW,
);

test.each([
  [1, 10],
  [1e6, 12_500],
])("a drive held at %d us a read is far from %d IOPS, and its fit still ends", async (readUs, iops) => {
  const evidence = await evidenceOf(fioOutput([entry("rw=randread", { read: traffic(iops, 1e6 / iops) })]));
  const found = await fit(evidence, {
    held: [{ "device.readUs": readUs, "device.slowReadUs": 0, "controller.readUs": 0 }],
    jobs: 1,
  });
  expect(warningsOf(found).map(({ code }) => code)).toEqual(["poor-fit"]);
});

test("a held setting stays, and a fit that it spoils is called poor", async () => {
  const evidence = await evidenceOf(fioOutput([entry("rw=randread", { read: traffic(12_500, 80, 90) })]));
  const found = await fit(evidence, { held: [{ "device.readUs": 500 }], jobs: 1 });
  expect(warningsOf(found).map(({ code }) => code)).toEqual(["poor-fit"]);
  const text = settingsText(found);
  expect(text).toMatch(/^readUs = 500 +# held$/m);
  expect(text).toMatch(/^overProvisioning = 0.145 +# assumed; to decide it: steady 4 KiB random writes/m);
  expect(text).toMatch(/^# Warning: The fit is poor/m);
});
