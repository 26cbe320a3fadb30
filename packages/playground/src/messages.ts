// What the page can do with the command line's messages.
import { splitAssignment } from "@nandlab/config";
import { generatedBy, listedKeys } from "./generator-name.js";
import { isList, type Study } from "./study.js";

/** Changes to make together. */
export interface Advice {
  settings: [key: string, value: string][];
  /** For the trace's generator. */
  requests?: string;
}

/** A word is quoted for a shell, or ends before the punctuation of its sentence. */
const CHANGE = /--set ([\w.]*=?'(?:'\\''|[^'])*'|[\w.]+=\S*[^\s.,;:)])|generator requests=(\d+)/g;
const JOINT = /^\s*(and use)?\s*$/;

/** Each unbroken run of `--set key=value` in a message is one thing to try, with any count for the generator. */
export function adviceIn(message: string): Advice[] {
  const all: Advice[] = [];
  let end: number | undefined;
  for (const { 0: whole, 1: word, 2: requests, index } of message.matchAll(CHANGE)) {
    if (end === undefined || !JOINT.test(message.slice(end, index))) all.push({ settings: [] });
    const advice = all.at(-1) as Advice;
    const unquoted = word?.replace(/\\'|'/g, (quote) => quote.slice(1));
    if (unquoted?.includes("=")) {
      const [key, text] = splitAssignment(unquoted, "--set");
      // --set takes one value, even if it holds commas.
      advice.settings.push([key, isList(text) ? JSON.stringify(text) : text]);
    }
    if (requests !== undefined) advice.requests = requests;
    end = index + whole.length;
  }
  return all;
}

/** Also says which of the study's comparisons it would end. */
export function describeAdvice({ settings, requests }: Advice, study: Study): string {
  const changes = [...(requests ? [["requests", requests] as const] : []), ...settings];
  const compared = new Map([...study.settings].filter(([, text]) => isList(text)));
  for (const key of listedKeys(study.traces).filter((key) => key === "requests"))
    compared.set(key, generatedBy(study.traces[0] as string).texts.get(key) as string);
  const ended = changes.flatMap(([key]) => (compared.has(key) ? `${key}=${compared.get(key)}` : []));
  const instead = ended.length === 0 ? "" : `, and stop comparing ${ended.join(" and ")}`;
  return changes.map((pair) => pair.join("=")).join(" ") + instead;
}

/** An error with the page's remedies in place of the command line's. */
export function forThePage(message: string): string {
  return message
    .replace(/(see) nandlab list formats/gi, '$1 "Formats that can be read", above')
    .replace(/(Unpack it first, or pipe|Pipe) it in: .*/, "Unpack it, and choose what it holds.")
    .replace(/ \| nandlab run -/, " > NEW-FILE")
    .replaceAll("--set ", "");
}

/** The key that an error is about: the first that it names, after the names of variants. */
export function keyIn(message: string, keys: readonly string[]): string | undefined {
  const text = message.replace(/^ *(\S+=\S+ )*\S+=\S+: /gm, "");
  const subject = /^(?:There is no setting |The list for )?(.*?)(?: cannot be | is a section|, "|\. )/.exec(
    text,
  )?.[1];
  const dotted = text.match(/\w+(\.\w+)+/g) ?? [];
  return [subject, ...dotted].find((word) => word !== undefined && keys.includes(word));
}
