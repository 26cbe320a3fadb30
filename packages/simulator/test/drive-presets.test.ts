import { simulate } from "@nandlab/simulator";
import { describe, expect, test } from "vitest";
import { scratchFiles } from "./support/trace-files.js";

const save = scratchFiles();
const codes = (result) => result.warnings.map(({ code }) => code);
const errorOf = (ours, theirs) => Math.abs(ours / theirs - 1);

function underGc(writeIops, settings) {
  const job = `[global]
filename=/dev/drive
ioengine=libaio
direct=1
norandommap
rate_process=poisson
iodepth=224
time_based
ramp_time=500ms
runtime=2
[read]
rw=randread
rate_iops=5450
[write]
rw=randwrite
rate_iops=${writeIops}
`;
  return simulate(save(`${writeIops}.fio`, job), { "device.age": "steady", ...settings });
}

// The figures are from Haas et al., PVLDB 2025. docs/validation.md has the other rates.
describe.each([
  { preset: "p5520", bytes: 1.92e12, meanUs: 143.8, p99Us: 423, limitIops: 122_304 },
  { preset: "pm9a3", bytes: 0.96e12, meanUs: 116, p99Us: 372, limitIops: 76_558 },
  { preset: "cm7-r", bytes: 3.84e12, meanUs: 87.8, p99Us: 496.5, limitIops: 322_253 },
])("$preset", ({ preset, bytes, meanUs, p99Us, limitIops }) => {
  describe.each([
    ["its own capacity", {}, bytes],
    ["32 GiB", { "device.capacity": "32GiB" }, 2 ** 35],
  ])("at %s", (_name, settings, capacity) => {
    test("reads as its drive does beside 49,550 writes a second, with no warning of the limit", async () => {
      const result = await underGc(49_550, { preset, ...settings });
      expect(result.config.device.capacity).toBe(capacity);
      expect(errorOf(result.latencyUs.read.mean, meanUs)).toBeLessThan(0.15);
      expect(errorOf(result.latencyUs.read.p99, p99Us)).toBeLessThan(0.15);
      expect(codes(result)).not.toContain("near-limit");
    });

    test("writes as fast as its drive, and warns there that the tail is not validated", async () => {
      const result = await underGc(500_000, { preset, ...settings });
      expect(errorOf(result.jobs[1].write.iops, limitIops)).toBeLessThan(0.1);
      expect(codes(result)).toContain("near-limit");
    });
  });
});

test.each(["p5520", "pm9a3", "cm7-r", "datacenter-tlc", "client-tlc"])(
  "%s passes the checked build past its limit of commands, with the fast build's figures",
  async (preset) => {
    const trace = "gen:uniform,span=1GiB,requests=30000,writeShare=0.3";
    const settings = { preset, device: { capacity: "auto", age: "steady" }, replay: { queueDepth: 1500 } };
    const checked = await simulate(trace, { ...settings, verify: true });
    expect(checked.flash.programsByCause.gc).toBeGreaterThan(0);
    expect(checked.latencyUs).toEqual((await simulate(trace, settings)).latencyUs);
  },
);

test("a device with fixed times claims no real tail, and so gets no warning at its limit", async () => {
  const result = await underGc(500_000, { preset: "pm9a3", "controller.suspendShape": 0 });
  expect(result.jobs[1].write.iops).toBeLessThan(100_000);
  expect(codes(result)).not.toContain("near-limit");
});
