// A name from a trace, an archive or a folder stays text, and can be pasted.
import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { FOLDER, lines, ramp, save } from "../../trace/test/support/traces";
import { CLI, nandlab } from "./support/command";

const HOSTILE = "a\x1b[2J\x07\x9b\x7f\u202eb";
const OBEYED = /(?!\n)[\p{Cc}\u202e]/u;
const VOLUMES = save(ramp(3, HOSTILE) + ramp(3, "plain"));

describe("control characters", () => {
  save(ramp(3), `folder/${HOSTILE}.csv`);
  save(ramp(3), "folder/b.csv");
  save("Hello.\n", `folder/${HOSTILE}.md`);

  it.each([
    ["a summary", ["run", VOLUMES]],
    ["an inspection", ["inspect", VOLUMES]],
    ["JSON", ["inspect", VOLUMES, "--json"]],
    ["warnings and the table of files", ["run", "folder"]],
    ["an error", ["run", VOLUMES, "--set", "trace.volume=none"]],
    ["a quoted line", ["run", save(lines(ramp(3), `40,web,0,${HOSTILE},0,512,7`))]],
    ["a usage error", ["run", `-${HOSTILE}`]],
  ])("are spelt out in %s", (_, words) => {
    const { stdout, stderr } = nandlab(words, { cwd: FOLDER });
    expect(stdout + stderr).toContain("\\u202eb");
    expect(stdout + stderr).not.toMatch(OBEYED);
  });

  it("keep their value in JSON", () => {
    expect(JSON.parse(nandlab(["inspect", VOLUMES, "--json"]).stdout).volumes[0].name).toBe(`${HOSTILE}_0`);
  });
});

describe("a command to paste", () => {
  const paste = (command) =>
    spawnSync("sh", ["-c", `nandlab() { "$NODE" "$CLI" "$@"; }; ${command} --json`], {
      cwd: FOLDER,
      encoding: "utf8",
      env: { ...process.env, NODE: process.execPath, CLI },
    });

  it.each(["-x.csv", "it's $a *.csv", `-${HOSTILE}\n%s\\n'!.csv`])("reads the file %j", (name) => {
    save(ramp(3).replaceAll("Write", "Read"), name);
    const [, command] = /^Command +(.*)$/m.exec(nandlab(["inspect", "--", name], { cwd: FOLDER }).stdout);
    expect(command).not.toMatch(OBEYED);
    expect(JSON.parse(paste(command).stdout).trace.reads).toBe(3);
  });

  it("names one trace of a folder", () => {
    for (const name of ["a b", "c"]) save(ramp(3), `-set/${name}`);
    const [, word] = /as in (.*) \[merged-files\]/.exec(
      nandlab(["inspect", "./-set"], { cwd: FOLDER }).stderr,
    );
    expect(JSON.parse(paste(`nandlab inspect ${word}`).stdout).trace.writes).toBe(3);
  });
});
