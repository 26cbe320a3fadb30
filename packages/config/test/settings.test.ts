import { PRESETS, parseLiteral, parseSize, Resolved, Selection, sizeLiteral, suggest } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { describe, expect, test } from "vitest";

const resolve = (...sources) => Resolved.of(Selection.strict({ device: { capacity: "1GiB" } }, ...sources));

test.each([
  ["4096", 4096],
  ["64KiB", 65536],
  ["64 kib", 65536],
  ["4k", 4096],
  ["1.5GiB", 1.5 * 2 ** 30],
  ["2GB", 2e9],
  ["lots", undefined],
  ["-1KiB", undefined],
])("the size %s is %s bytes", (text, bytes) => {
  expect(parseSize(text)).toBe(bytes);
  if (bytes !== undefined) expect(parseSize(sizeLiteral(bytes))).toBe(bytes);
});

test("a value on the command line is a number, JSON or a word", () => {
  expect(["1e6", ".5", "true", "64KiB", "007", '{"a":1}'].map(parseLiteral)).toEqual([
    1e6,
    0.5,
    true,
    "64KiB",
    "007",
    { a: 1 },
  ]);
});

describe("sources", () => {
  test("the later win over the earlier, and all over the preset", () => {
    const { config } = resolve(
      { device: { readUs: 1, eraseUs: 2 } },
      { preset: "mlc" },
      { "device.readUs": 3 },
    );
    expect(config.device).toMatchObject({ readUs: 3, eraseUs: 2, programUs: 800, pageSize: 4096 });
  });

  test("null unsets a key", () => {
    expect(resolve({ replay: { limit: 5 } }, { "replay.limit": null }).config.replay).not.toHaveProperty(
      "limit",
    );
  });

  test.each(Object.keys(PRESETS))("the preset %s resolves to a config that resolves to itself", (preset) => {
    const { config } = Resolved.of(Selection.strict({ preset }));
    expect(Resolved.of(Selection.strict(config)).config).toEqual(config);
  });
});

test.each([
  [{ device: { pagesize: 4096 } }, /no setting device.pagesize. Did you mean device.pageSize\?/],
  [{ devise: { fill: 1 } }, /Did you mean device\?/],
  [{ capacity: "1GiB" }, /Did you mean device.capacity\?/],
  [{ ftl: "page" }, /ftl is a section.*ftl.type/],
  [{ gc: { type: "gredy" } }, /Did you mean greedy\?/],
  [{ preset: "mcl" }, /Did you mean mlc\?/],
  [{ gc: { choices: 4 } }, /not a setting of gc.type = greedy.*d-choices/],
  [{ ftl: { type: "bast" }, gc: { type: "fifo" } }, /gc.type has no meaning with ftl.type = bast/],
  [{ device: { fill: 2 } }, /device.fill cannot be 2: it takes a number from 0 to 1/],
  [{ device: { pagesPerBlock: 6.5 } }, /a whole number/],
  [{ device: { readUs: Number.NaN } }, /device.readUs cannot be NaN/],
  [{ device: { pageSize: "4KB" } }, /4000 bytes, and must be a power of two, such as 4KiB/],
  [{ device: { fill: 0, age: 1 } }, /device.age rewrites filled pages/],
  [{ device: { capacity: "40TiB" }, trace: { sample: 1 } }, /past the engine's limit of 4.35 TiB/],
  [{ device: { capacity: "900TiB" } }, /past the engine's limit of 512 TiB/],
  [{ device: { overProvisioning: 0 } }, /minimum for the page FTL is 2 .* at least 0.000491/],
])("%j is refused with its reason", (settings, message) => {
  expect(() => resolve(settings)).toThrow(message);
  expect(() => resolve(settings)).toThrow(SettingsError);
});

test("the spare space that a refusal names is accepted", () => {
  expect(resolve({ device: { overProvisioning: 0.000491 } }).geometry.spareBlocks).toBe(2);
});

test.each([
  ["tlc", ["slc", "mlc"], "Choose from slc, mlc."],
  ["tlc", ["slc", "datacenter-tlc", "client-tlc"], "Did you mean datacenter-tlc or client-tlc?"],
  ["last", ["bast", "fast"], "Choose from bast, fast."],
  ["lfu", ["lru", "fab"], "Choose from lru, fab."],
  ["read", ["readUs", "fill"], "Did you mean readUs?"],
])("for %s among %j, only a likely slip is offered", (typed, known, message) => {
  expect(suggest(typed, known)).toBe(message);
});

test.each(["device.cores", "device.size", "device.cells", "trace.colour", "replay.time"])(
  "the section's name does not make %s look like a setting",
  (key) => expect(() => Selection.strict({ [key]: 1 })).toThrow(/Choose from/),
);

test("spare space is a share or a percentage, and results hold the share", () => {
  const spareOf = (overProvisioning) =>
    resolve({ device: { overProvisioning } }).number("device.overProvisioning");
  expect([0.15, "15%", "7.37 %", "28.1%", "150%"].map(spareOf)).toEqual([0.15, 0.15, 0.0737, 0.281, 1.5]);
  for (const wrong of ["%", "-5%", "15%%", "10001%"]) expect(() => spareOf(wrong)).toThrow("such as 15%");
});
