import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { LAYER_NAMES, policiesOf } from "@nandlab/config";
import { listCatalog } from "@nandlab/report";

const DIST = new URL("../dist/", import.meta.url);
export const CLI = fileURLToPath(new URL("cli/main.js", DIST));

/** What the pattern finds in the help of the command, or of a subcommand.
 * @param {RegExp} pattern
 * @param {string[]} words
 */
function inHelp(pattern, ...words) {
  return `${execFileSync(process.execPath, [CLI, ...words, "--help"])}`.match(pattern) ?? [];
}

/**
 * @param {object} tree
 * @param {string} prefix
 * @returns {string[]}
 */
function membersOf(tree, prefix) {
  return Object.entries(tree).flatMap(([key, value]) =>
    value?.constructor === Object ? membersOf(value, `${prefix}${key}.`) : [prefix + key],
  );
}

/** Every name that a user's program may rely on, each with its kind. */
export async function publicNames() {
  const [library, core] = [await import(`${DIST}index.js`), await import(`${DIST}core.js`)];
  const commands = inHelp(/(?<=^ {2})\w+(?= \[options\])/gm);
  const flagsOf = (/** @type {string} */ command) => inHelp(/(?<=^ {2}(-\w, )?)--[\w-]+/gm, command);
  const { config: _, ...result } = await library.simulate("gen:uniform,requests=1");
  return [
    ...Object.keys(library).map((name) => `export ${name}`),
    ...Object.keys(core).map((name) => `export core ${name}`),
    ...commands.flatMap((command) => flagsOf(command).map((flag) => `flag ${command} ${flag}`)),
    ...Object.entries(listCatalog()).flatMap(([topic, { entries }]) =>
      entries.flatMap(({ name, settings }) => [
        `${topic} ${name}`,
        ...settings.map(({ key }) => `${topic} ${name} ${key}`),
      ]),
    ),
    ...membersOf({ ...result, timeline: result.timeline[0] }, "result "),
    ...LAYER_NAMES.flatMap((layer) =>
      policiesOf(layer).flatMap(({ name, results = {} }) =>
        Object.keys(results).map((key) => `result ${layer} ${name} ${key}`),
      ),
    ),
  ];
}
