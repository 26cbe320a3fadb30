import { readFileSync } from "node:fs";
import { sectionsOfText } from "@nandlab/trace/jobs";
import { describe, expect, test } from "vitest";
import { KEYS, UNKNOWNS } from "../dist/fit/unknowns.js";
import { entry, evidenceOf, fioOutput, traffic } from "./support/fio-output.js";

const READS = entry("rw=randread iodepth=1", { read: traffic(12_500, 80) });
const SHEET = '[sheet]\ncapacity = "1TB"\n';
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const flowsOf = ({ loads }) =>
  loads.map(({ flows }) => flows.map(({ op, depth, iops }) => [op, depth, iops]));

describe("fio's output", () => {
  test("is read among notes, and of several reports the last counts", async () => {
    const early = fioOutput([{ ...READS, read: traffic(10_000, 100) }]);
    const evidence = await evidenceOf(
      `note: both {iodepth} and a synchronous engine\n${early}\n${fioOutput([READS])}\nDone`,
    );
    expect(flowsOf(evidence)).toEqual([[["read", 1, 12_500]]]);
  });

  test("gives a load for each group, with clones summed whether or not fio summed them", async () => {
    const clone = entry("rw=randread iodepth=4 numjobs=2", { read: traffic(40_000, 100) }, { groupid: 1 });
    const writer = entry("rw=write rate=4m", { write: traffic(1024, 12) }, { groupid: 1 });
    const summed = entry(
      "rw=randread iodepth=8 numjobs=4",
      { read: traffic(200_000, 160) },
      { groupid: 2, job_runtime: 240_000 },
    );
    const evidence = await evidenceOf(fioOutput([READS, clone, clone, writer, summed]));
    expect(flowsOf(evidence)).toEqual([
      [["read", 1, 12_500]],
      [
        ["read", 8, 80_000],
        ["write", 1, 1024],
      ],
      [["read", 32, 200_000]],
    ]);
    expect(evidence.loads[1].flows[1].figures).toEqual({ meanUs: 12, p99Us: 24 });
    expect(evidence.warnings).toEqual([]);
  });

  test("counts latency from submission, and ignores zones, ranges and the bins of json+", async () => {
    const clat_ns = { mean: 78_000, percentile: { "99.000000": 90_000 }, bins: { 70000: 5 } };
    const read = { ...traffic(12_500, 80), lat_ns: { mean: 80_000 }, slat_ns: { mean: 2000 }, clat_ns };
    const { loads } = await evidenceOf(
      fioOutput([entry("rw=randread size=400z offset=3z zonemode=zbd", { read })]),
    );
    expect(loads[0].flows[0].figures).toEqual({ iops: 12_500, meanUs: 80, p99Us: 92 });
  });

  test.each([
    ["left-out", entry("rw=randread", { read: traffic(9000, 110), write: traffic(900, 20) })],
    ["left-out", entry("rw=randread", { read: traffic(25_000, 80) }, { job_runtime: 120_000 })],
    ["left-out", entry("rw=randread flow=2", { read: traffic(12_500, 80) })],
    ["buffered", entry("rw=read direct=0", { read: traffic(500_000, 2) })],
    ["host-bound", entry("rw=randread iodepth=256", { read: traffic(200_000, 100) })],
    ["new-drive", entry("rw=randwrite iodepth=32", { write: traffic(640_000, 50) })],
  ])("warns %s (%#)", async (code, job) => {
    expect(codesOf(await evidenceOf(fioOutput([READS, { ...job, groupid: 1 }])))).toEqual([code]);
  });

  test.each([
    [/job .* failed with error 5/, fioOutput([{ ...READS, error: 5 }])],
    [/plain text.*--output-format=json/, "a: (groupid=0, jobs=1): err= 0: pid=7\n  read: IOPS=12.5k"],
    [/fio failed with "fio: failed opening/, "fio: failed opening blockdev\n"],
    [/is a job file/, "[a]\nrw=read\n"],
    [/cut short/, fioOutput([READS]).slice(0, -40)],
    [/no job's figures/, fioOutput([])],
    [/no load that can be fitted.*trims/s, fioOutput([entry("rw=trim", {})])],
    [/80 requests in flight, but its options allow 1\./, fioOutput([{ ...READS, read: traffic(1e6, 80) }])],
    [
      /the same load, with 12,500 and 2,500 IOPS/,
      fioOutput([READS, { ...READS, groupid: 1, read: traffic(2500, 400) }]),
    ],
  ])("is refused with %s", async (message, text) => {
    await expect(evidenceOf(text)).rejects.toThrow(message);
  });
});

describe("a data sheet", () => {
  const CACHED = `[sheet]\ncapacity = "1TB"\nslcCache = "100GB"\nsequentialWrite = "4GB"\nsequentialWriteAfterCache = "1GB"`;

  test.each([
    [28_000, [], ["left-out"]],
    [9000, ["sequentialWriteAfterCache"], []],
  ])(
    "with an SLC cache tells on which side of it %d writes a second were",
    async (iops, outranked, codes) => {
      const write = traffic(iops, 8e6 / iops, undefined, 128 * 1024);
      const evidence = await evidenceOf(CACHED, fioOutput([entry("rw=write bs=128k iodepth=8", { write })]));
      expect([evidence.outranked, codesOf(evidence)]).toEqual([outranked, codes]);
    },
  );

  test("gives way to a measurement of the same thing", async () => {
    const evidence = await evidenceOf(`${SHEET}readLatencyUs = 60\nrandomReadIops = 5e5`, fioOutput([READS]));
    expect(evidence.outranked).toEqual(["readLatencyUs"]);
    expect(evidence.loads.map(({ name }) => name)).toEqual(["file1", "sheet.randomReadIops"]);
  });

  test.each([
    [40_000, "sheet.randomWriteIops", 50_000],
    [60_000, "sheet.randomWriteIops, raised", 63_000],
  ])("keeps a limit on random writes beside %d a second at a set rate", async (pace, name, iops) => {
    const paced = entry(`rw=randwrite iodepth=32 rate_iops=${pace}`, { write: traffic(pace, 20) });
    const { loads } = await evidenceOf(`${SHEET}randomWriteIops = 5e4`, fioOutput([paced]));
    expect(loads[1]).toMatchObject({ name, flows: [{ figures: { iops } }] });
  });

  test("shows that measured random writes are a new drive's", async () => {
    const fresh = fioOutput([entry("rw=randwrite iodepth=32", { write: traffic(320_000, 100) })]);
    expect(codesOf(await evidenceOf(fresh))).toEqual([]);
    expect(codesOf(await evidenceOf(fresh, `${SHEET}randomWriteIops = 1e5`))).toEqual(["new-drive"]);
  });

  test.each([
    [/no capacity/, "[sheet]\nreadLatencyUs = 80"],
    [/Did you mean sequentialRead/, `${SHEET}sequentalRead = "1GB"`],
    [/sheet.sequentialRead cannot be 6800/, `${SHEET}sequentialRead = 6800`],
    [/more than sheet.sequentialWrite/, `${SHEET}sequentialWrite = "1GB"\nrandomWriteIops = 5e5`],
    [/faster than sheet.randomReadIops/, `${SHEET}readLatencyUs = 10\nrandomReadIops = 5e4`],
    [/Add sheet.sequentialWrite and sheet.sequentialWriteAfterCache/, `${SHEET}slcCache = "1GB"`],
    [/Add sheet.slcCache\./, `${SHEET}sequentialWrite = "2GB"\nsequentialWriteAfterCache = "1GB"`],
    [/not less than sheet.sequentialWrite/, CACHED.replace('AfterCache = "1GB"', 'AfterCache = "5GB"')],
    [/one bit a cell/, CACHED.replace('slcCache = "100GB"', 'slcCache = "500GB"')],
    [/neither fio's JSON output nor a data sheet/, "[device]\nplanes = 2"],
  ])("is refused with %s", async (message, text) => {
    await expect(evidenceOf(text)).rejects.toThrow(message);
  });
});

test("the loads of measure-drive.fio decide every unknown, on no default drive", async () => {
  const text = readFileSync(new URL("../../../examples/measure-drive.fio", import.meta.url), "utf8");
  let groupid = 0;
  const entries = sectionsOfText({ name: "measure-drive.fio", text }).map(({ name, options }) => {
    const given = Object.fromEntries(options.map((option) => [option.name, option.text ?? ""]));
    expect(given.filename).toBe("");
    if ("stonewall" in given) groupid++;
    const [depth, bytes] = [given.iodepth * (given.numjobs ?? 1), 1024 * Number.parseInt(given.bs, 10)];
    const iops = Number(given.rate_iops ?? 1e4 * depth);
    const figures = { [given.rw.endsWith("write") ? "write" : "read"]: traffic(iops, 100, 200, bytes) };
    return { jobname: name, groupid, "job options": given, ...figures };
  });
  const { loads } = await evidenceOf(fioOutput(entries));
  expect(loads).toHaveLength(21);
  expect(KEYS.filter((key) => !UNKNOWNS[key].isDecidedBy(loads))).toEqual([]);
});
