// What a result's counters mean. The catalog defines those of the layers.
import { LAYER_NAMES, type LayerName, type Member, PLUGIN_LAYERS, policiesOf } from "@nandlab/config";
import type { Result } from "@nandlab/simulator";
import { CAUSE_TERMS, type Cause, TERMS } from "./definitions.js";

type ByCause = `${"reads" | "programs" | "erases"}ByCause`;
type Definitions<Section> = Record<Exclude<keyof Section, "format" | "slc" | ByCause>, string>;

const COMMON: { [Section in "trace" | "host" | "flash" | "wear"]: Definitions<Result[Section]> } = {
  trace: {
    requests: TERMS.requests.definition,
    reads: "Requests to read.",
    writes: "Requests to write.",
    trims: "Requests that say that data is no longer needed.",
    flushes: "Requests to put all cached writes on flash.",
    bytesRead: TERMS.read.definition,
    bytesWritten: TERMS.written.definition,
    skippedLines: "Lines of the trace that could not be read.",
    durationSeconds: "The seconds from the trace's earliest request to its latest.",
  },
  host: {
    pageReads: "The pages that reads touch, wholly or in part.",
    pageWrites: "The pages that writes touch, wholly or in part.",
  },
  flash: {
    pageReads: "Flash pages read, for any cause.",
    pagePrograms: "Flash pages programmed, which is to say written, for any cause.",
    blockErases: TERMS.erases.definition,
    busyUs: `${TERMS.flashBusy.definition} In microseconds.`,
  },
  wear: {
    min: "The erases of the least-worn block.",
    max: "The erases of the most-worn block.",
    mean: "The mean erases of a block.",
    stddev: "The standard deviation of the blocks' erases. 0 is even wear.",
    lifetimeBytesWritten: "The bytes that the host can write until a block wears out.",
    driveWritesPerDay: "How often a day the host can write the whole drive, if it is to last five years.",
    lifetimeYears: "The years until a block wears out, at the rate at which the run wrote.",
  },
};

const OPERATIONS: Record<ByCause, string> = {
  readsByCause: "Flash pages read",
  programsByCause: "Flash pages programmed",
  erasesByCause: "Blocks erased",
};

export const COUNTER_SECTIONS = [...(Object.keys(COMMON) as (keyof typeof COMMON)[]), ...LAYER_NAMES];

/** The members that the catalog lists for the run's policy. Any other is a plugin's own counter. */
export function listedMembers({ config, plugins = [] }: Result, layer: LayerName): Record<string, Member> {
  const plugin = plugins.find((one) => one.layer === layer);
  const entry = plugin
    ? PLUGIN_LAYERS[plugin.layer].shared
    : policiesOf(layer).find(({ name }) => name === config[layer]?.type);
  return entry?.results ?? {};
}

/** `key` is dotted, as in `ftl.hits` or `flash.programsByCause.gc`. */
export function defineCounter(result: Result, key: string): string {
  const [section, name, detail] = key.split(".") as [string, string, string?];
  const spread = detail ?? name;
  if (section === "wear" && result.wear.slc !== undefined && spread in result.wear.slc)
    return `${COMMON.wear[spread as "min"]} Only ${name === "slc" ? "use as SLC cache" : "dense use"} counts.`;
  if (detail !== undefined) {
    const reason = CAUSE_TERMS[detail as Cause].definition.replace(/^./, (letter) => letter.toLowerCase());
    return `${OPERATIONS[name as ByCause]} for one cause: ${reason}`;
  }
  const definition =
    section in COMMON
      ? (COMMON as Record<string, Record<string, string>>)[section]?.[name]
      : listedMembers(result, section as LayerName)[name]?.definition;
  return definition ?? "A counter of a plugin, or of another release.";
}
