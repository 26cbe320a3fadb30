// Tells a file's format from its content.
import { TraceError } from "./errors.js";
import { FORMATS } from "./formats/index.js";
import type { Recognized } from "./formats/recognized.js";
import { Damage, HEAD_BYTES, type Peeked, peek } from "./input/chunks.js";
import type { TraceFile } from "./input/location.js";
import { type ContentOptions, content } from "./input/trace-file.js";
import { excuseDamage, type ReadOptions } from "./reading.js";
import { recognizeTable } from "./text/detect-table.js";
import { isFiller } from "./text/fields.js";
import { asUtf8 } from "./text/normalize.js";
import type { Trial } from "./text/trial.js";

/** Files that users may take for traces, by their first bytes in hexadecimal. */
const FOREIGN: readonly [RegExp, kind: string, remedy: string][] = [
  [/^d0cf11e0/, "a spreadsheet", "Save it as CSV"],
  [/^(377abcaf|52617221|04224d18)/, "a 7z, RAR or LZ4 archive", "Unpack it first"],
  [/^(50455246494c45|17084474)/, "a binary recording", "Print it with perf script or trace-cmd report"],
  [/^fffe0000/, "UTF-32 text", "Save it as UTF-8"],
  [/^76657273696f6e2068747470/, "a Git LFS pointer", "Fetch the file itself with git lfs pull"],
];

export interface Detected {
  /** Undefined if the file is empty. */
  recognized: Recognized | undefined;
  chunks: Peeked["whole"];
}

async function recognizeText(
  name: string,
  head: Buffer,
  options: ReadOptions,
): Promise<Recognized | undefined> {
  const lines = head.toString().split("\n");
  if (head.length === HEAD_BYTES && lines.length > 1) lines.pop();
  const kind = options.columns ? "table" : FORMATS.find(({ name }) => name === options.format)?.kind;
  const advise = async (trial: Trial): Promise<string | undefined> =>
    (await import("./formats/other-formats.js")).adviseOtherColumns(name, lines, trial, options);
  const table = kind === "log" ? undefined : await recognizeTable(name, lines, options, advise);
  if (head.length < HEAD_BYTES && lines.every(isFiller) && kind === "table") return undefined;
  if (table !== undefined && (kind === "table" || table.share >= 0.5)) return table;
  const { recognizeLog, readUnknownTable, refuseHiddenBlktrace } = await import("./formats/other-formats.js");
  const log = kind === "table" ? undefined : recognizeLog(name, lines, options);
  if (log !== undefined) return log;
  if (head.length < HEAD_BYTES && lines.every(isFiller)) return undefined;
  if (head.includes(0)) refuseHiddenBlktrace(name, head);
  return table ?? (kind === "log" ? undefined : readUnknownTable(name, lines, options));
}

async function recognize(name: string, start: Peeked, options: ReadOptions): Promise<Detected> {
  const magic = start.head.toString("hex", 0, 12);
  const foreign = FOREIGN.find(([pattern]) => pattern.test(magic));
  if (foreign !== undefined)
    throw new TraceError(`${name} is ${foreign[1]}, as its signature at byte 0 shows. ${foreign[2]}.`);
  const kind = FORMATS.find(({ name }) => name === options.format)?.kind;
  const utf8 = kind === "binary" ? undefined : asUtf8(start);
  if (
    kind === "binary" ||
    (kind === undefined && utf8 === undefined && start.head.subarray(0, 48).includes(0))
  ) {
    const recognized = (await import("./formats/other-formats.js")).recognizeBinary(
      name,
      start.head,
      options,
    );
    return { recognized, chunks: start.whole };
  }
  const text = utf8 === undefined ? start : await peek(utf8, HEAD_BYTES);
  return { recognized: await recognizeText(name, text.head, options), chunks: text.whole };
}

/** Opens a file. The caller reads its chunks to their end, or closes them. */
export async function detect(file: TraceFile, options: ReadOptions, how: ContentOptions): Promise<Detected> {
  const start = await peek(await content(file, how), HEAD_BYTES);
  try {
    const detected = await recognize(file.name, start, options);
    if (detected.recognized === undefined && start.damage !== undefined) throw start.damage;
    return detected;
  } catch (error) {
    await start.whole.return(undefined);
    throw start.damage ?? error;
  }
}

/** Whether a file of a folder or an archive is a trace. A README may quote a few lines of one. */
export async function holdsTrace(file: TraceFile, options: ReadOptions): Promise<boolean> {
  try {
    const { recognized, chunks } = await detect(file, options, {});
    await chunks.return(undefined);
    return recognized !== undefined && recognized.share >= 0.5;
  } catch (error) {
    if (error instanceof Damage || !(error instanceof TraceError)) excuseDamage(error, options);
    return false;
  }
}
