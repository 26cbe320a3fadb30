import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { scratchFiles } from "../../simulator/test/support/trace-files.js";
import { CLI, ROOT } from "./support/command.js";

const CODE_BLOCK = /^```(\w+)\n(.*?)^```$/gms;
const textOf = (file) => readFileSync(path.resolve(ROOT, file), "utf8");
const save = scratchFiles();
const pages = readdirSync(`${ROOT}docs`)
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

test.each(["first-study", "paper-figure", "slow-tail", "your-own-drive"])(
  "the commands of %s run with no warning, and print and draw what it shows",
  (name) => {
    const guide = textOf(`docs/${name}.md`);
    const at = (file, text) => save(`${name}/${file}`, text);
    mkdirSync(save(name));
    symlinkSync(CLI, at("nandlab"));
    symlinkSync(`${ROOT}traces`, at("traces"));
    const env = { ...process.env, PATH: `${at("")}:${process.env.PATH}` };
    let printed = "";
    for (const { 1: language, 2: code, index } of guide.matchAll(CODE_BLOCK)) {
      const file = /Save this as `(\S+)`:\s+$/.exec(guide.slice(0, index))?.[1];
      if (file !== undefined) at(file, code);
      else if (language === "text") expect(printed).toContain(code);
      else {
        const { status, stdout, stderr } = spawnSync("bash", ["-ec", code], { cwd: at(""), env });
        expect(status, `${stderr}`).toBe(0);
        expect(`${stdout}${stderr}`).not.toContain("warning:");
        printed = `${stdout}`;
      }
    }
    const labelsOf = (file) => textOf(file).match(/[^>]+(?=<\/text>)/g);
    const charts = [...guide.matchAll(/`(charts\/\S+)\.svg`.*?\((\S+\.svg)\)/gs)];
    expect(charts.length > 0).toBe(guide.includes(".svg"));
    for (const [, chart, picture] of charts)
      expect(labelsOf(at(`${chart}.svg`))).toEqual(labelsOf(`docs/${picture}`));
    const named = [...charts.map(([, chart]) => `${chart}.csv`), ...(guide.match(/[\w/]+\.html/g) ?? [])];
    expect(named.filter((file) => !existsSync(at(file)))).toEqual([]);
  },
  120_000,
);

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(file) {
  const headings = textOf(file)
    .replace(CODE_BLOCK, "")
    .matchAll(/^#+ (.*)/gm);
  return [...headings].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

test.each(["README.md", "traces/README.md", ...pages])("every link of %s leads somewhere", (page) => {
  const links = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, target, anchor]) => {
    const file = path.resolve(ROOT, target ? path.join(path.dirname(page), target) : page);
    return !existsSync(file) || (anchor !== "" && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README lists every page", () => {
  expect(pages.filter((page) => !textOf("README.md").includes(`(${page})`))).toEqual([]);
});
