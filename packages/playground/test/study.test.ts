import { execFileSync } from "node:child_process";
import { asFlags } from "@nandlab/simulator";
import { expect, test } from "vitest";
import { expand, fold } from "../src/generator-name.js";
import { adviceIn, keyIn } from "../src/messages.js";
import { addressOf, commandOf, planOf, studyAt, textOf, valuesOf } from "../src/study.js";

const COLUMNS = '{"offset":1,"size":2,"op":3,"write":["W","w"]}';
const studyOf = (settings, traces = ["a.csv"]) => ({ traces, settings: new Map(Object.entries(settings)) });

test("an address gives back its study, whatever the names hold", () => {
  const study = studyOf({ "trace.columns": COLUMNS, "trace.volume": "a&b=c#d %2C+" }, ["é 1.csv", "b#.gz"]);
  expect(studyAt(`#${addressOf(study)}`)).toEqual(study);
  expect(addressOf(studyOf({ "ftl.type": "page,dftl" }, ["gen:zipf"]))).toBe(
    "trace=gen:zipf&ftl.type=page,dftl",
  );
});

test("a list is compared, and a table with commas in it is one value", () => {
  expect(planOf(studyOf({ seed: "1, 2", "trace.columns": COLUMNS, "ftl.type": "page,dftl" }))).toEqual({
    base: [{ "trace.columns": JSON.parse(COLUMNS) }],
    axes: [
      ["ftl.type", ["page", "dftl"]],
      ["seed", [1, 2]],
    ],
  });
});

test("a shell reads the command back as the words that were meant", () => {
  const study = studyOf({ preset: "slc,mlc", "trace.columns": COLUMNS }, ["it's $HOME `x`.csv", "-b"]);
  const words = execFileSync("sh", ["-c", `printf '%s\\n' ${commandOf(study)}`], { encoding: "utf8" });
  expect(words.trimEnd().split("\n")).toEqual([
    ...["nandlab", "compare", "it's $HOME `x`.csv", "./-b"],
    ...["--vary", "preset=slc,mlc", "--set", `trace.columns=${COLUMNS}`],
  ]);
});

test("each unbroken run of --set is one piece of advice", () => {
  const quoted = { "trace.columns": COLUMNS, "trace.volume": "Ann's disk" };
  const message =
    "Give the generator requests=500 and use --set device.age=1 --set device.fill=0.5, " +
    `or ${asFlags(quoted)} (or --set seed=2).`;
  expect(adviceIn(message)).toEqual([
    { requests: "500", settings: Object.entries({ "device.age": "1", "device.fill": "0.5" }) },
    { settings: Object.entries(quoted) },
    { settings: [["seed", "2"]] },
  ]);
});

test.each([
  ['seed cannot be "x": it takes a whole number.', "seed"],
  ["ftl.type=dftl seed=1: ftl.mappingCache is 1, and dftl needs at least 8. Raise it.", "ftl.mappingCache"],
  ["There is no setting plugin. Did you mean seed?", "plugin"],
  ["Name at least one trace.", undefined],
])("the error %s is about %s", (message, key) => {
  expect(keyIn(message, ["seed", "ftl.type", "ftl.mappingCache", "plugin"])).toBe(key);
});

test("a value in advice is one value, even with commas", () => {
  const [{ settings }] = adviceIn("Add --set trace.volume=8,0 --set trace.columns.write=w,ws");
  expect(planOf(studyOf(Object.fromEntries(settings)))).toEqual({
    base: [{ "trace.volume": "8,0" }, { "trace.columns.write": "w,ws" }],
    axes: [],
  });
});

test.each([
  [["page", "dftl"]],
  [["16KiB", 32, null]],
  [["8,0"]],
  [["1", "a"]],
  [[{ a: [1, 2] }, { a: 3 }]],
  [[["r", "w"]]],
])("the text of %j gives it back", (values) => expect(valuesOf("key", textOf(values))).toEqual(values));

test("a generator's lists are crossed, and only a whole cross folds back", () => {
  const name = "gen:zipf,exponent=0.5,1.2,span=1GiB,size=512,4KiB";
  const names = expand(name);
  expect(names).toEqual([
    "gen:zipf,exponent=0.5,span=1GiB,size=512",
    "gen:zipf,exponent=0.5,span=1GiB,size=4KiB",
    "gen:zipf,exponent=1.2,span=1GiB,size=512",
    "gen:zipf,exponent=1.2,span=1GiB,size=4KiB",
  ]);
  expect(fold(names)).toBe(name);
  for (const others of [names.slice(1), ["gen:zipf", "gen:uniform"], ["a.csv", "b.csv"]])
    expect(fold(others)).toBeUndefined();
});
