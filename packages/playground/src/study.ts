// What the form holds, and the shapes that it takes: an address, a command and a settings file.
import { asOperand, parseList, parseLiteral, shellWord, type Tree } from "@nandlab/config";
import { GENERATOR_PREFIX } from "@nandlab/trace";

export interface Study {
  /** Files or a generator, as the command line names them. */
  traces: readonly string[];
  /** Values as typed, by dotted key. A list between commas is compared. */
  settings: ReadonlyMap<string, string>;
}

export interface Plan {
  base: Tree[];
  axes: [key: string, values: unknown[]][];
}

/** In an address. It names a section of the settings, so no setting has this key. */
const TRACE_PARAMETER = "trace";
const FLAGS = new Map([
  ["preset", "--preset"],
  ["ftl.type", "--ftl"],
]);

/** The part of an address after "#", which a browser sends to no server. */
export function addressOf({ traces, settings }: Study): string {
  const pairs = [...traces.map((name) => [TRACE_PARAMETER, name]), ...settings];
  return new URLSearchParams(pairs).toString().replace(/%(2C|2F|3A)/g, decodeURIComponent);
}

export function studyAt(address: string): Study {
  const parameters = new URLSearchParams(address.replace(/^#/, ""));
  const settings = [...parameters].filter(([key, text]) => key !== TRACE_PARAMETER && text.trim() !== "");
  return { traces: parameters.getAll(TRACE_PARAMETER).filter(Boolean), settings: new Map(settings) };
}

/** The study with each generator set to make so many requests. */
export function withRequests(study: Study, requests: string): Study {
  const lengthened = (name: string): string => `${name.replace(/,requests=[^,]*/g, "")},requests=${requests}`;
  return {
    ...study,
    traces: study.traces.map((name) => (name.startsWith(GENERATOR_PREFIX) ? lengthened(name) : name)),
  };
}

/** A comma within one JSON value, such as a table of columns, makes no list. */
function isList(text: string): boolean {
  const asJson = parseLiteral(`[${text}]`);
  return Array.isArray(asJson) ? asJson.length > 1 : text.includes(",") && !/^\s*[[{]/.test(text);
}

export function valuesOf(key: string, text: string): unknown[] {
  return isList(text) ? parseList(key, text) : [parseLiteral(text)];
}

/** In the order in which the command line crosses its lists: that of --ftl comes first. */
function ordered({ settings }: Study): [string, string][] {
  return [...settings].sort(([one], [other]) => Number(other === "ftl.type") - Number(one === "ftl.type"));
}

export function planOf(study: Study): Plan {
  const plan: Plan = { base: [], axes: [] };
  for (const [key, text] of ordered(study)) {
    if (isList(text)) plan.axes.push([key, parseList(key, text)]);
    else plan.base.push({ [key]: parseLiteral(text) });
  }
  return plan;
}

export function commandOf(study: Study): string {
  const flags = ordered(study).flatMap(([key, text]) => {
    const flag = key === "preset" && isList(text) ? undefined : FLAGS.get(key);
    return flag === undefined ? [isList(text) ? "--vary" : "--set", `${key}=${text}`] : [flag, text];
  });
  const verb = [...study.settings.values()].some(isList) ? "compare" : "run";
  return ["nandlab", verb, ...study.traces.map(asOperand), ...flags].map(shellWord).join(" ");
}

/** A file for `--config` or, if anything is varied, a plan for `nandlab sweep`. */
export function settingsFileOf(study: Study): { name: string; contents: Tree } {
  const { base, axes } = planOf(study);
  const fixed = Object.fromEntries(base.flatMap(Object.entries));
  if (axes.length === 0) return { name: "settings.json", contents: fixed };
  return {
    name: "plan.json",
    contents: { traces: study.traces, base: fixed, vary: Object.fromEntries(axes) },
  };
}
