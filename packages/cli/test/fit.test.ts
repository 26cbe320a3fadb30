import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseSettingsFile } from "@nandlab/config";
import { expect, test } from "vitest";
import { place, serveApart } from "../../serve/test/support/servers.js";
import { lacks, run } from "../../serve/test/support/tools.js";
import { nandlab, ROOT } from "./support/command.js";

test.skipIf(lacks("fio"))(
  "fio's own output, through a paced server, gives back the server's read time, in the same file on any number of threads",
  async () => {
    const slow = ["--pace", "--size", "64MiB", "--set", "device.readUs=10000"];
    const { folder, uri, stop } = await serveApart(slow);
    const common = `--ioengine=nbd --uri=${uri} --size=64m --runtime=1 --output-format=json+ --output=fio.json`;
    run(folder, "fio", ...`${common} --name=reads --rw=randread`.split(" "));
    await stop();
    const [one, two] = ["1", "2"].map((threads) => {
      const flags = ["-o", `${threads}.toml`, "--jobs", threads, "--html", "fit.html"];
      const { status, stdout, stderr } = nandlab(["fit", "fio.json", ...flags], { cwd: folder });
      expect(status, stderr).toBe(0);
      expect(stdout).toMatch(/^fio +read mean +[\d,]+ us +[\d,]+ us +[-+]?\d%$/m);
      return readFileSync(join(folder, `${threads}.toml`));
    });
    expect(one.equals(two)).toBe(true);
    const { device } = await parseSettingsFile(one, "1.toml");
    // The socket and a busy machine add to the 10 ms.
    expect(device.readUs).toBeGreaterThan(8500);
    expect(device.readUs).toBeLessThan(20_000);
    expect(readFileSync(join(folder, "fit.html"), "utf8")).toContain("Measured and fitted read IOPS");
  },
  60_000,
);

test("a fit that fails leaves an earlier file as it was, and no other", () => {
  const { folder } = place();
  writeFileSync(join(folder, "drive.toml"), "earlier");
  const flags = ["-o", "drive.toml", "--html", "fit.html", "--set", "replay.queueDepth=4"];
  const { status, stderr } = nandlab(["fit", `${ROOT}examples/data-sheet.toml`, ...flags], { cwd: folder });
  expect([status, stderr]).toEqual([2, expect.stringContaining("replay.queueDepth")]);
  expect(readdirSync(folder)).toEqual(["drive.toml"]);
  expect(readFileSync(join(folder, "drive.toml"), "utf8")).toBe("earlier");
});
