import { execSync } from "node:child_process";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { nandlab, ROOT } from "../../../cli/test/support/command.js";
import { SAMPLES } from "../../src/samples.js";
import { buttonOf, drop, expectCommandsResults, folder, open, run, shownCommand } from "./page.js";

beforeAll(() => {
  for (const [name, seed] of Object.entries({ a: 1, b: 2 })) {
    const workload = ["zipf", "span=16MiB", "requests=40000", "writeShare=0.7"];
    const { stdout } = nandlab(["generate", ...workload, "--seed", String(seed)]);
    writeFileSync(`${folder}/${name}.csv`, stdout);
  }
  const script = `gzip -k a.csv; bzip2 -k a.csv; xz -k a.csv; zstd -q a.csv
    (head -n 100 a.csv | gzip; tail -n +101 a.csv | gzip; head -c 99 /dev/zero) > members.gz
    tar cf both.tar a.csv.gz b.csv; tar czf both.tar.gz a.csv b.csv; zip -q both.zip a.csv.gz b.csv
    mkdir -p set/inner; cp a.csv.xz set; cp b.csv set/inner; echo About these > set/README
    head -c 30000 a.csv.gz > cut.gz; (cat a.csv.gz; echo more) > tail.gz; : > empty.csv
    (head -n 500 a.csv; echo 1,host,0,Write,x,4096,1) > bad.csv`;
  execSync(`set -e; ${script}`, { cwd: folder });
  writeFileSync(`${folder}/wide.csv`, `\ufeff${readFileSync(`${folder}/a.csv`, "utf8")}`, "utf16le");
  const event = (at) =>
    `  8,0    0  ${at}  0.${String(at).padStart(3, "0")}000000  77  D   W ${at * 8} + 8 [é]\n`;
  writeFileSync(`${folder}/log.txt`, Array.from({ length: 900 }, (_, at) => event(at + 1)).join(""));
  symlinkSync(`${ROOT}traces`, `${folder}/traces`);
});

test.each([
  ["a.csv.bz2"],
  ["a.csv.xz"],
  ["a.csv.zst"],
  ["members.gz"],
  ["both.tar"],
  ["both.tar.gz"],
  ["both.zip"],
  ["wide.csv"],
  ["log.txt"],
  ["a.csv.gz", "b.csv"],
])("%s gives the command line's result", async (...names) => {
  const page = await open();
  await drop(page, ...names);
  expect(await run(page)).toBeUndefined();
  expect((await expectCommandsResults(page)).trace.requests).toBeGreaterThan(800);
});

test("one member of an archive is read alone", async () => {
  const page = await open();
  await drop(page, "both.tar.gz");
  await page.getByLabel("Member to read").fill("b.csv");
  await run(page);
  expect((await expectCommandsResults(page)).trace.requests).toBe(40_000);
});

test("a folder's traces are merged", async () => {
  const page = await open();
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    buttonOf(page, "Choose a folder").click(),
  ]);
  await chooser.setFiles(`${folder}/set`);
  expect(await run(page)).toBeUndefined();
  expect((await expectCommandsResults(page)).trace.requests).toBe(80_000);
});

test.each([
  ...[...SAMPLES.keys()].filter((name) => name.startsWith("traces/")).map((name) => `trace=${name}`),
  "trace=traces/fat32-copy.csv.gz&hostCache.type=cohesive&hostCache.image=traces/fat32-copy.boot",
  "trace=gen:zipf,span=16MiB,requests=9000&placement.type=none,oracle&device.age=steady",
  "trace=gen:zipf,span=16MiB,requests=9000&verify=true&preset=slc,mlc",
])("%s gives the command line's result", async (address) => {
  const page = await open(address);
  expect(await run(page)).toBeUndefined();
  await expectCommandsResults(page);
});

test.each(["cut.gz", "tail.gz", "empty.csv", "bad.csv"])(
  "%s gets the command line's error, beside the trace",
  async (name) => {
    const page = await open();
    await drop(page, name);
    const message = await run(page);
    // A decoder that fails keeps back what it had not yet handed on, and the browser's keeps less than Node's.
    const anyPlace = (text) => text.replace(/after byte \d+/, "after byte N");
    expect(anyPlace(`error: ${message}\n`)).toBe(anyPlace((await shownCommand(page)).stderr));
    expect(await page.locator(".field", { hasText: "Trace to replay" }).textContent()).toContain(message);
  },
);

test("a link to a file asks for it, and keeps its settings and member", async () => {
  const page = await open("trace=both.tar/b.csv&ftl.type=dftl");
  expect(await run(page)).toMatch(/not been given both.tar/);
  await drop(page, "both.tar");
  expect(await run(page)).toBeUndefined();
  expect(await expectCommandsResults(page)).toMatchObject({
    trace: { requests: 40_000 },
    config: { ftl: { type: "dftl" } },
  });
});
