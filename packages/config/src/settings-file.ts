import { SettingsError } from "@nandlab/engine";
import { encodingOf } from "./encoding.js";
import { isTree, type Tree } from "./keys.js";
import { isTooDeep, MAX_DEPTH, tooDeep } from "./nesting.js";
import { MOST_QUOTED } from "./suggest.js";
import { formatSize, MIB } from "./units.js";

/** A reader need take only one byte more than this of a file. */
export const MAX_SETTINGS_BYTES = MIB;
/** A saved result has its settings before its figures, of which there may be any amount. */
const RESULT_HEAD = /^\s*\{\s*"schemaVersion":.*?(?=,\s*"writeAmplification":)/s;
/** TOML's strings and comments. One that is never closed ends with its line or the file, so that none is read twice. */
const TOML_TEXT =
  /"""(?:\\.|[^\\])*?(?:"{3,5}|\\?$)|'''.*?(?:'{3,5}|$)|"(?:\\.|[^"\\\n])*"?|'[^'\n]*'?|#[^\n]*/gs;
const LONG_DOTTED_KEY = new RegExp(`(?:\\.[\\w \\t-]*){${MAX_DEPTH}}`);

/** What word processors and web pages put in place of quotes, hyphens and spaces. */
const LOOK_ALIKES = /[\u2018\u2019\u201c-\u201e\u2013\u2212\u00a0\u200b\uff01-\uff5e]/;
const CODE_FENCE = /^[ \t]*```\w*[ \t]*$/gm;

function decode(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes))
    .decode(bytes)
    .replace(/\r+\n?/g, "\n")
    .replace(CODE_FENCE, "");
}

function invalid(name: string, language: string, text: string, line: number, problem: string): SettingsError {
  const [character] = LOOK_ALIKES.exec(text.split("\n")[line - 1] ?? "") ?? [];
  const code = character?.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  const cause = code
    ? `\nThe line has the typographic character "${character}" (U+${code}). Type it again in plain ASCII.`
    : "";
  const lines = problem.trim().split("\n");
  const short = lines.filter(({ length }) => length <= MOST_QUOTED).join("\n");
  return new SettingsError(`${name}:${line}: this is not valid ${language}: ${short}${cause}`);
}

/** Takes comments and trailing commas, as editors of settings do. A key given twice is an error, as in TOML. */
async function parseJson(text: string, name: string): Promise<unknown> {
  const { visit, parse, printParseErrorCode } = await import("jsonc-parser");
  const keysOfObjects: Set<string>[] = [];
  const options = { allowTrailingComma: true };
  const open = (): void => {
    if (keysOfObjects.push(new Set()) > MAX_DEPTH) throw tooDeep(name);
  };
  const close = (): void => void keysOfObjects.pop();
  visit(
    text,
    {
      onObjectBegin: open,
      onObjectEnd: close,
      onArrayBegin: open,
      onArrayEnd: close,
      onObjectProperty(key, _offset, _length, line) {
        if (keysOfObjects.at(-1)?.has(key))
          throw new SettingsError(`${name}:${line + 1}: ${key} is given twice. Keep one.`);
        if (key === "__proto__") throw new SettingsError(`${name}:${line + 1}: there is no setting ${key}.`);
        keysOfObjects.at(-1)?.add(key);
      },
      onError(error, _offset, _length, line, column) {
        const problem = printParseErrorCode(error)
          .replace(/\B[A-Z]/g, " $&")
          .toLowerCase();
        throw invalid(name, "JSON", text, line + 1, `${problem} at column ${column + 1}.`);
      },
    },
    options,
  );
  return parse(text, [], options);
}

async function parseToml(text: string, name: string): Promise<unknown> {
  const { parse, TomlError } = await import("smol-toml");
  // The parser bounds the depth of lists and inline tables, but would build a table for each part of a key.
  if (LONG_DOTTED_KEY.test(text.replace(TOML_TEXT, ""))) throw tooDeep(name);
  try {
    return parse(text, { maxDepth: MAX_DEPTH });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    if (error.message.includes("excessively nested")) throw tooDeep(name);
    throw invalid(name, "TOML", text, error.line, error.message.replace("Invalid TOML document: ", ""));
  }
}

function textOf(bytes: Uint8Array, name: string): string {
  if (bytes.length <= MAX_SETTINGS_BYTES) return decode(bytes);
  const [head] = RESULT_HEAD.exec(decode(bytes.subarray(0, MAX_SETTINGS_BYTES))) ?? [];
  if (head !== undefined) return `${head}}`;
  throw new SettingsError(
    `${name} is over ${formatSize(MAX_SETTINGS_BYTES)}, the limit for settings and plans. Check that it is the file you meant.`,
  );
}

/** Reads a TOML or JSON file's bytes, whichever they are. `name` is for messages. */
export async function parseSettingsFile(bytes: Uint8Array, name: string): Promise<Tree> {
  const text = textOf(bytes, name);
  if (text.trim() === "") throw new SettingsError(`${name} is empty: it holds no settings.`);
  const isJson = /^(\/[/*]|[[\s]*\{|\[\s*\[\s*\[)/.test(text.trimStart());
  const tree = await (isJson ? parseJson(text, name) : parseToml(text, name));
  if (!isTree(tree)) throw new SettingsError(`${name} must hold a table of settings.`);
  if (isTooDeep(tree)) throw tooDeep(name);
  // An old code page does no harm in a comment, but in a value it could be any of many.
  if (JSON.stringify(tree).includes("\ufffd"))
    throw new SettingsError(`${name} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  return tree;
}

/** A value as typed on a command line: a number, true, false, null, JSON, or else a word. */
export function parseLiteral(text: string): unknown {
  const trimmed = text.trim();
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(trimmed) && !/^0\d/.test(trimmed)) return Number(trimmed);
  try {
    return JSON.parse(trimmed);
  } catch {
    return trimmed;
  }
}

/** Values between commas. Those that hold commas themselves are written as JSON. */
export function parseList(key: string, text: string): unknown[] {
  const asJson = parseLiteral(`[${text}]`);
  if (Array.isArray(asJson)) return asJson;
  const items = text.split(",");
  if (items.some((item) => item.trim() === ""))
    throw new SettingsError(`The list for ${key}, "${text}", has an empty value. Remove the stray comma.`);
  return items.map(parseLiteral);
}

/** Splits "key=value". `flag` is for the message. */
export function splitAssignment(assignment: string, flag: string): [key: string, value: string] {
  const equals = assignment.indexOf("=");
  if (equals < 1) throw new SettingsError(`${flag} takes key=value, and "${assignment}" is not that.`);
  return [assignment.slice(0, equals).trim(), assignment.slice(equals + 1)];
}
