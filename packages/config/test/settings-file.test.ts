import { parseLiteral, parseSettingsFile, Selection } from "@nandlab/config";
import { describe, expect, it } from "vitest";

const TOML = 'seed = 7\n[device]\ncapacity = "1GiB"\n';
const JSON_TEXT = '{\n"seed": 7,\n"device": { "capacity": "1GiB" }\n}\n';
const parse = (content) => parseSettingsFile(Buffer.from(content), "file");

describe("a settings file", () => {
  it.each([
    ["a byte-order mark", (text) => `\ufeff${text}`],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["unmarked big-endian UTF-16", (text) => Buffer.from(text, "utf16le").swap16()],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["bare carriage returns", (text) => text.replaceAll("\n", "\r")],
    ["a code fence", (text) => `\`\`\`text\n${text}\`\`\`\n`],
  ])("is the same with %s", async (_, change) => {
    for (const text of [TOML, JSON_TEXT])
      expect(await parse(change(text))).toEqual({ seed: 7, device: { capacity: "1GiB" } });
  });

  it("may have comments and trailing commas in JSON", async () => {
    expect(await parse('// mine\n{ "seed": 7, /* why */ }')).toEqual({ seed: 7 });
  });

  it("may have comments in an old code page", async () => {
    expect(await parse(Buffer.from("seed = 7 # caf\xe9", "latin1"))).toEqual({ seed: 7 });
  });

  it.each([
    [TOML.replace('"1GiB"', "\u201c1GiB\u201d"), /file:3: this is not valid TOML.*U\+201C/s],
    [JSON_TEXT.replace("7,", "7"), /file:3: this is not valid JSON: comma expected/],
    [JSON_TEXT.replace("device", "seed"), /file:3: seed is given twice/],
    [Buffer.from('preset = "\xe9"', "latin1"), /Save it as UTF-8/],
    ["\n", /is empty/],
    ["[{}]", /a table of settings/],
  ])("is refused with the cause (%#)", async (content, message) => {
    await expect(parse(content)).rejects.toThrow(message);
  });
});

describe("the limits of settings", () => {
  const nested = (open, inner, close, depth) => open.repeat(depth) + inner + close.repeat(depth);
  const SHAPES = {
    "JSON objects": (depth) => nested('{"a":', "1", "}", depth),
    "JSON lists": (depth) => `{"a":${nested("[", "1", "]", depth - 1)}}`,
    "a dotted JSON key": (depth) => `{"${"a.".repeat(depth - 1)}a":1}`,
    "inline tables": (depth) => `a=${nested("{a=", "1", "}", depth - 1)}`,
    "TOML lists": (depth) => `a=${nested("[", "1", "]", depth - 1)}`,
    "a dotted TOML key": (depth) => `${"a.".repeat(depth - 1)}a=1`,
    "a header of quoted keys": (depth) => `[${'"a".'.repeat(depth - 2)}a]\na=1`,
  };

  it.each(Object.keys(SHAPES))("%s may be 32 deep, and no deeper", async (shape) => {
    expect(await parse(SHAPES[shape](32))).toBeTypeOf("object");
    for (const depth of [33, 10_000])
      await expect(parse(SHAPES[shape](depth))).rejects.toThrow("file is nested more than 32 deep");
  });

  it("take no dots or brackets in text for depth", async () => {
    const text = "a.[{".repeat(50) + "a.".repeat(50);
    expect(await parse(`# ${text}\na = "${text}"\nb = '''\n${text}'''`)).toEqual({ a: text, b: text });
  });

  it("hold for a flag's value and a program's object too", () => {
    const circular = {};
    circular.device = circular;
    for (const settings of [circular, { seed: parseLiteral(nested("[", "1", "]", 10_000)) }])
      expect(() => Selection.strict(settings)).toThrow("nested more than 32 deep");
  });

  it("let a file have 1 MiB, and no more", async () => {
    expect(await parse("seed = 7 #".padEnd(2 ** 20))).toEqual({ seed: 7 });
    await expect(parse("seed = 7 #".padEnd(2 ** 20 + 1))).rejects.toThrow("file is over 1 MiB");
  });

  it("keep a refusal short, however long the key or the value", () => {
    const long = "x".repeat(100_000);
    for (const settings of [{ [long]: 1 }, { seed: long }])
      expect(() => Selection.strict(settings)).toThrow(/^.{200,500}$/);
  });
});
