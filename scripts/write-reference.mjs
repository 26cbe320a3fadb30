// Writes the settings reference and the JSON Schema from the catalog. With --check, fails if they are stale.
import {
  flatten,
  formatSize,
  LAYER_NAMES,
  LAYERS,
  MAX_DEPTH,
  MAX_SETTINGS_BYTES,
  PRESETS,
  policiesOf,
} from "@nandlab/config";
import { settingsJsonSchema } from "@nandlab/config/json-schema";
import { listCatalog } from "@nandlab/report";
import { table, writeOrCheck } from "./markdown.mjs";

const INTRODUCTION = `# Settings

<!-- Written by \`npm run docs\` from packages/config/src/catalog. Change the catalog, not this file. -->

One object serves the library, settings files and the command line. Later sources win, in this order:
\`--preset\`, \`--config FILE\` (TOML, JSON or a saved result), \`--ftl\`, \`--placement\`, \`--buffer\`, \`--host-cache\` and
\`--format\`, then each \`--set key=value\`.

\`\`\`toml
preset = "mlc"

[device]
capacity = "2GiB"

[ftl]
type = "tpftl"
mappingCache = "64KiB"
\`\`\`

- A size is bytes, or text with a unit: \`KiB\`, \`MiB\`, \`GiB\` and a bare \`K\`, \`M\` or \`G\` count in 1024s, and
  \`kB\`, \`MB\` and \`GB\` in 1000s.
- An unknown key is an error, and so is one that the chosen policy does not take. \`null\` unsets a key.
- A settings file or a plan may be at most ${formatSize(MAX_SETTINGS_BYTES)} long and ${MAX_DEPTH} levels deep. A saved result may be of any size.
- On a device with several dies, a "block" in a policy's settings is a superblock: one block in each plane of each die.
- [settings.schema.json](settings.schema.json) gives editors completion, and \`nandlab list\` prints this page's tables.`;

const catalog = listCatalog();

/**
 * Joins the rows that several policies share, and adds a column that names them.
 * @param {{ name: string, rows: string[][] }[]} rowsByPolicy
 * @returns {string[][]}
 */
function shared(rowsByPolicy) {
  const owners = new Map();
  for (const { name, rows } of rowsByPolicy) {
    for (const text of rows.map((row) => JSON.stringify(row)))
      owners.set(text, [...(owners.get(text) ?? []), name]);
  }
  return [...owners].map(([text, policies]) => JSON.parse(text).toSpliced(1, 0, policies.join(", ")));
}

/** @param {import("@nandlab/report").ListedSetting} setting */
function settingRow({ key, description, takes, default: fallback }) {
  return [`\`${key}\``, description, takes, fallback ?? "unset"];
}

/** @param {import("@nandlab/config").LayerName} layer */
function layerSection(layer) {
  const { entries } = catalog[layer];
  const members = policiesOf(layer).map(({ name, results = {} }) => ({
    name,
    rows: Object.entries(results).map(([key, { definition }]) => [`\`${layer}.${key}\``, definition]),
  }));
  return [
    `## ${layer}`,
    `${LAYERS[layer].description}. The default \`${layer}.type\` is \`${entries[0].name}\`.`,
    ...table(
      ["Type", "Idea", "Source"],
      entries.map(({ name, summary, source = "" }) => [`\`${name}\``, summary, source]),
    ),
    ...table(
      ["Setting", "For", "Meaning", "Takes", "Default"],
      shared(entries.map(({ name, settings }) => ({ name, rows: settings.map(settingRow) }))),
    ),
    ...table(["Result member", "For", "Definition"], shared(members)),
  ];
}

function reference() {
  const presets = Object.entries(PRESETS).map(([name, { summary, source, settings }]) => {
    const changes = [...flatten(settings)].map(([key, value]) => `${key.replace("device.", "")} ${value}`);
    return [`\`${name}\``, summary, changes.join(", "), source];
  });
  const generators = catalog.generators.entries;
  const paragraphs = [
    INTRODUCTION,
    ...catalog.settings.entries.flatMap(({ name, settings }) => [
      `## ${name}`,
      ...table(["Setting", "Meaning", "Takes", "Default"], settings.map(settingRow)),
    ]),
    ...LAYER_NAMES.flatMap(layerSection),
    "## Eviction policies",
    "`buffer.replacement` of `cache` and `ftl.replacement` of `dftl` name one of these. [Eviction](eviction.md) has their rules.",
    ...table(
      ["Policy", "Victim", "Source"],
      catalog.eviction.entries.map(({ name, summary, source = "" }) => [`\`${name}\``, summary, source]),
    ),
    "## preset",
    ...table(["Preset", "Device", "Sets", "Figures from"], presets),
    "## Generators",
    "`gen:NAME,key=value,...` stands for a trace. Each also takes `seed`, which is the run's by default.",
    ...table(
      ["Name", "Workload"],
      generators.map(({ name, summary }) => [`\`${name}\``, summary]),
    ),
    ...table(
      ["Setting", "For", "Meaning", "Takes", "Default"],
      shared(generators.map(({ name, settings }) => ({ name, rows: settings.map(settingRow) }))),
    ),
  ];
  return `${paragraphs.join("\n\n")}\n`;
}

const files = {
  "docs/settings.md": reference(),
  "docs/settings.schema.json": `${JSON.stringify(settingsJsonSchema(), null, 2)}\n`,
};
writeOrCheck(files, "npm run docs");
