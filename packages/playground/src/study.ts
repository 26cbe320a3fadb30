// What the form holds, and the shapes that it takes: an address, a plan and a command.
import { asOperand, parseList, parseLiteral, shellWord, type Tree } from "@nandlab/config";
import { SettingsError } from "@nandlab/engine";
import { generatedBy, isGenerator, listedKeys, nameOf } from "./generator-name.js";
import { SAMPLES } from "./samples.js";

export interface Study {
  /** Files or a generator, as the command line names them. A generator may also hold lists. */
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

/** The file or folder that a name is, or lies in. */
export function rootOf(name: string): string {
  return /^(\.\/)?[^/]*/.exec(name)?.[0] ?? name;
}

/** The files and folders that the user must hand to the page. */
export function ownFilesOf(traces: readonly string[]): string[] {
  return traces.filter((name) => !isGenerator(name) && !SAMPLES.has(name)).map(rootOf);
}

/** The study with each generator set to make so many requests. */
export function withRequests(study: Study, requests: string): Study {
  const lengthened = (name: string): string => {
    const { head, texts } = generatedBy(name);
    return nameOf({ head, texts: new Map(texts).set("requests", requests) });
  };
  return { ...study, traces: study.traces.map((name) => (isGenerator(name) ? lengthened(name) : name)) };
}

/** A comma within one JSON value, such as a table of columns, makes no list. */
export function isList(text: string): boolean {
  const asJson = parseLiteral(`[${text}]`);
  return Array.isArray(asJson) ? asJson.length > 1 : text.includes(",") && !/^\s*[[{]/.test(text);
}

export function valuesOf(key: string, text: string): unknown[] {
  if (/^[1-9]\d{0,2}(,\d{3})+\D*$/.test(text) && text.includes(",0")) {
    throw new SettingsError(
      `${key} cannot be "${text}": commas separate values to compare. For one value, write ${text.replaceAll(",", "")}.`,
    );
  }
  return isList(text) ? parseList(key, text) : [parseLiteral(text)];
}

/** The text that gives these values. */
export function textOf(values: readonly unknown[]): string {
  const isPlain = (value: unknown): boolean =>
    value !== "" && !/[,[{]/.test(String(value)) && parseLiteral(String(value)) === value;
  const show = values.every(isPlain) ? String : (value: unknown) => JSON.stringify(value);
  return values.map(show).join(",");
}

/** In the order in which the command line crosses its lists: that of --ftl comes first. */
function ordered({ settings }: Study): [string, string][] {
  return [...settings].sort(([one], [other]) => Number(other === "ftl.type") - Number(one === "ftl.type"));
}

export function planOf(study: Study): Plan {
  const plan: Plan = { base: [], axes: [] };
  for (const [key, text] of ordered(study)) {
    if (isList(text)) plan.axes.push([key, valuesOf(key, text)]);
    else plan.base.push({ [key]: parseLiteral(text) });
  }
  return plan;
}

export function commandOf(study: Study): string {
  // Only a plan compares traces.
  if (listedKeys(study.traces).length > 0)
    return "nandlab sweep plan.json --out results # Save settings gives the plan";
  const flags = ordered(study).flatMap(([key, text]) => {
    const flag = key === "preset" && isList(text) ? undefined : FLAGS.get(key);
    return flag === undefined ? [isList(text) ? "--vary" : "--set", `${key}=${text}`] : [flag, text];
  });
  const verb = [...study.settings.values()].some(isList) ? "compare" : "run";
  return ["nandlab", verb, ...study.traces.map(asOperand), ...flags].map(shellWord).join(" ");
}
