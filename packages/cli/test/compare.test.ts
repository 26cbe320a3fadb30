import { expect, test } from "vitest";
import { nandlab } from "./support/command.js";

const compare = (flags) =>
  nandlab(["compare", "gen:uniform,span=16MiB,requests=100", "--jobs", "1", ...flags.split(" ")]);
const ftlsOf = (flags) => JSON.parse(compare(`${flags} --json`).stdout).map(({ config }) => config.ftl);

test("the JSON has every combination, though those that come to the same settings run once", () => {
  const flags = "--ftl page,dftl --vary ftl.mappingCache=8KiB,64KiB";
  expect(ftlsOf(flags).map(({ type, mappingCache }) => [type, mappingCache])).toEqual([
    ["page", undefined],
    ["page", undefined],
    ["dftl", 8192],
    ["dftl", 65536],
  ]);
  const { stdout, stderr } = compare(flags);
  expect(stdout.match(/^(page|dftl)/gm)).toEqual(["page", "dftl", "dftl"]);
  expect(stderr).toContain("Replayed 3 variants");
});

test("a list flag that is repeated adds to its list", () => {
  expect(ftlsOf("--ftl page --ftl dftl,block").map(({ type }) => type)).toEqual(["page", "dftl", "block"]);
});

test("a row shows the value that ran, and a note what followed from it", () => {
  const flags = "--preset datacenter-tlc --set device.capacity=1920MiB --vary device.pagesPerBlock=null,12";
  const { stdout } = compare(flags);
  expect(stdout.match(/^\d+/gm)).toEqual(["3", "12"]);
  // The preset erases 1,152 pages in 3,500 us, and so 3 in 9.115.
  expect(stdout).toContain("device.eraseUs differs too, by row: 9.115, 3500.");
  expect(compare(`${flags} --csv`).stdout.match(/\d+(?=,ok,)/g)).toEqual(["3", "12"]);
});
