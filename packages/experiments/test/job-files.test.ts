// biome-ignore-all lint/suspicious/noTemplateCurlyInString: job files name variables so
import { expect, test } from "vitest";
import { msrTrace, parseCsv, workspace } from "./support/workspace.js";

const FILES = {
  "load.fio": "[global]\ndirect=1\n[web]\nread_iolog=web.csv\n[scan]\nrw=randwrite\nsize=${SIZE}\n",
  "web.csv": msrTrace({ requests: 100 }),
  "plan.toml": 'traces = ["load.fio"]\n[vary]\ngc.type = ["greedy", "fifo"]\n',
};
const sized = (SIZE) => ({ env: { ...process.env, SIZE } });

test("run shows each job, and compare gives each variant the figures of its own run", () => {
  const { nandlab } = workspace(FILES);
  expect(nandlab(["run", "load.fio"], sized("1m")).stdout).toMatch(
    /^Jobs .*IOPS.*\n +web +read .*\n +web +write .*\n +scan +write /m,
  );
  const alone = JSON.parse(
    nandlab(["run", "-", "--json", "--set", "seed=2"], { ...sized("1m"), input: FILES["load.fio"] }).stdout,
  );
  const compared = nandlab(["compare", "load.fio", "--vary", "seed=1,2", "--json"], sized("1m"));
  expect(JSON.parse(compared.stdout)[1].jobs).toEqual(alone.jobs);
});

test("a sweep runs a job file again when its variables or its trace change, and only then", () => {
  const { nandlab, read, write } = workspace(FILES);
  const sweep = (size) => {
    expect(nandlab(["sweep", "plan.toml", "--out", "out"], sized(size)).status).toBe(0);
    const [row] = parseCsv(read("out/results.csv"));
    return {
      file: row.file,
      requests: ["web.read", "web.write", "scan.write"].reduce(
        (sum, name) => sum + Number(row[`jobs.${name}.requests`]),
        0,
      ),
    };
  };
  const first = sweep("1m");
  expect([first.requests, sweep("1m").file, sweep("2m").requests]).toEqual([356, first.file, 612]);
  write("web.csv", msrTrace({ requests: 200 }));
  expect(sweep("2m").requests).toBe(712);
}, 30_000);
