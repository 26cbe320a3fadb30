// The catalog as `nandlab list` shows it.
import {
  Catalog,
  EVICTION_DESCRIPTION,
  isDerived,
  keysChoosing,
  LAYER_NAMES,
  LAYERS,
  PLAIN_SECTIONS,
  PRESETS,
  type Setting,
  type SettingTable,
  TOP_LEVEL,
} from "@nandlab/config";
import { FORMATS, GENERATORS } from "@nandlab/trace";
import { CAUSE_TERMS, shortName, TERMS, type Term } from "./definitions.js";
import { PART_TERMS } from "./latency-parts.js";
import { fillLines } from "./lines.js";

export interface ListedSetting {
  key: string;
  description: string;
  takes: string;
  default: string | null;
}

export interface ListedEntry {
  name: string;
  summary: string;
  source?: string;
  /** Its file, if it is a plugin. */
  plugin?: string;
  settings: ListedSetting[];
}

export interface ListedTopic {
  title: string;
  entries: ListedEntry[];
}

function describeDefault({ default: value }: Setting): string | null {
  if (value === undefined) return null;
  return isDerived(value) ? value.rule : String(value);
}

function listSettings(prefix: string, table: SettingTable): ListedSetting[] {
  return Object.entries(table).map(([name, setting]) => ({
    key: prefix + name,
    description: setting.description,
    takes: setting.expected,
    default: describeDefault(setting),
  }));
}

function listTerms(terms: Record<string, Term>, lead = ""): ListedEntry[] {
  return Object.values(terms).map((term) => ({
    name: shortName(term),
    summary: `${lead}${term.short === undefined ? "" : `${term.name}. `}${term.definition}`,
    settings: [],
  }));
}

/** Everything that can be chosen or set, by topic, and what a result's figures mean. */
export function listCatalog(catalog = Catalog.builtIn): Record<string, ListedTopic> {
  const layers = [...LAYER_NAMES, "eviction" as const].map((layer): [string, ListedTopic] => {
    const entries = catalog.policiesOf(layer).map(({ name, summary, source, settings, plugin }) => ({
      name,
      summary,
      source,
      plugin: plugin?.file,
      settings: listSettings(layer === "eviction" ? "" : `${layer}.`, settings),
    }));
    const title =
      layer === "eviction"
        ? `${EVICTION_DESCRIPTION} (${keysChoosing(layer).join(" or ")})`
        : `${LAYERS[layer].description} (${layer}.type)`;
    return [layer, { title, entries }];
  });
  const sections = Object.entries(PLAIN_SECTIONS).map(([name, table]) => ({
    name,
    summary: "",
    settings: listSettings(`${name}.`, table),
  }));
  return {
    ...Object.fromEntries(layers),
    presets: {
      title: "Devices (--preset)",
      entries: Object.entries(PRESETS).map(([name, { summary, source }]) => ({
        name,
        summary,
        source,
        settings: [],
      })),
    },
    formats: {
      title: "Trace formats (--format)",
      entries: FORMATS.map(({ name, summary }) => ({ name, summary, settings: [] })),
    },
    generators: {
      title: "Generated workloads (gen:NAME,key=value in place of a trace)",
      entries: GENERATORS.map(({ name, summary, settings }) => ({
        name,
        summary,
        settings: listSettings("", settings),
      })),
    },
    settings: {
      title: "Settings of every run (--set)",
      entries: [...sections, { name: "top level", summary: "", settings: listSettings("", TOP_LEVEL) }],
    },
    figures: {
      title: "What the figures of a result mean",
      entries: [
        ...listTerms(TERMS),
        ...listTerms(CAUSE_TERMS, "A part of write amplification. "),
        ...listTerms(PART_TERMS, "A part of latency. "),
      ],
    },
  };
}

export function formatTopic({ title, entries }: ListedTopic): string {
  const lines = entries.flatMap(({ name, summary, source, plugin, settings }) => [
    ...fillLines(
      `  ${name} `.padEnd(17),
      `${summary}${source ? ` (${source})` : ""}${plugin ? " [plugin]" : ""}`.trim().split(" "),
      100,
    ),
    ...settings.flatMap((setting) => {
      const text = `${setting.description} ${setting.default === null ? "" : `Default: ${setting.default}.`}`;
      return fillLines(`      ${setting.key} `.padEnd(36), text.trim().split(" "), 100);
    }),
  ]);
  return `${[title, ...lines.map((line) => line.trimEnd())].join("\n")}\n`;
}
