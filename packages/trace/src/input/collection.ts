import path from "node:path";
import { asOperand, formatCount, shellWord } from "@nandlab/config";
import { holdsTrace } from "../detect.js";
import { TraceError } from "../errors.js";
import { platform } from "../platform/index.js";
import { excuseDamage, type ReadOptions, type Warning } from "../reading.js";
import { type Choice, membersOf } from "./archive.js";
import { oneLogPerJob } from "./fio-jobs.js";
import { cannotRead, type Input, savePipe } from "./input.js";
import type { TraceFile } from "./location.js";
import { openFile, type Probe, probe } from "./trace-file.js";
import { Spreadsheet } from "./zip.js";

/** Each file of a merge holds buffers of about a mebibyte. */
const MAX_FILES = 4096;
const MAX_DEPTH = 16;

function listed(names: readonly string[]): string {
  const more = names.length > 5 ? ` and ${formatCount(names.length - 5)} more` : "";
  return names.slice(0, 5).join(", ") + more;
}

/** Such as .DS_Store, the ._ twins that macOS adds to archives, and all that is in .git or .Trash. */
function isHidden(member: string): boolean {
  return /(^|\/)\.(?!\.\/)/.test(member);
}

function pasted(name: string): string {
  return shellWord(asOperand(name));
}

function byName(one: string, other: string): number {
  return one < other ? -1 : Number(one > other);
}

/** Gathers the traces of a folder or an archive. They come with READMEs and checksums, which are left out. */
export class Collection {
  private readonly files: TraceFile[] = [];
  private readonly ignored: string[] = [];
  private readonly warnings: Warning[] = [];
  /** The first hidden member of an archive. */
  private hidden: string | undefined;

  constructor(
    private readonly name: string,
    private readonly options: ReadOptions,
    private readonly owned: Input[],
  ) {}

  async ofFolder(): Promise<TraceFile[]> {
    await this.addFolder(this.name, 0);
    return this.finish();
  }

  /** `member` is a file or a folder in the archive, or the last parts of a file's path; or empty, for all. */
  async ofArchive(archive: TraceFile, member: string): Promise<TraceFile[]> {
    const kind = await probe(archive);
    if (kind.archive === undefined) throw cannotRead(this.name, { code: "ENOENT" });
    await savePipe(archive.input);
    await this.addArchive(archive, kind, member, 0);
    return this.finish();
  }

  private async addFolder(folder: string, depth: number): Promise<void> {
    this.checkLimits(depth);
    try {
      for (const child of platform.list(folder).filter((name) => !isHidden(name))) {
        const name = path.join(folder, child);
        const { kind } = platform.status(name);
        if (kind === "folder") await this.addFolder(name, depth + 1);
        else if (kind === "file") await this.addFile(await openFile(name, this.owned), depth + 1);
        else this.ignored.push(name);
      }
    } catch (error) {
      throw (error as NodeJS.ErrnoException).syscall === undefined ? error : cannotRead(folder, error);
    }
  }

  private async addFile(file: TraceFile, depth: number): Promise<void> {
    this.checkLimits(depth);
    const kind = await probe(file);
    if (kind.archive !== undefined) await this.addInner(file, kind, depth);
    else if (await holdsTrace(file, this.options)) this.files.push(file);
    else this.ignored.push(file.name);
  }

  /** A spreadsheet is a zip archive too, and may lie beside the traces. */
  private async addInner(archive: TraceFile, kind: Probe, depth: number): Promise<void> {
    try {
      await this.addArchive(archive, kind, "", depth);
    } catch (error) {
      if (!(error instanceof Spreadsheet)) throw error;
      this.ignored.push(archive.name);
    }
  }

  private async addArchive(archive: TraceFile, kind: Probe, wanted: string, depth: number): Promise<void> {
    const paths: string[] = [];
    const wants: Choice = ({ path, isPlain, refusal }) => {
      // As on disk, what is hidden is read if it is named.
      if (isHidden(`/${path}/`.replace(`/${wanted}/`, "/"))) {
        this.hidden ??= `${archive.name}/${path}`;
        return false;
      }
      paths.push(path);
      if (wanted !== "" && !`/${path}/`.includes(`/${wanted}/`)) return false;
      if (refusal !== undefined) throw new TraceError(refusal);
      if (!isPlain) this.ignored.push(`${archive.name}/${path}`);
      return isPlain;
    };
    // tar -u and tar -r append a newer copy, which unpacking writes over the older.
    const newest = new Map<string, TraceFile>();
    try {
      for await (const member of membersOf(archive, kind, wants, this.owned)) newest.set(member.name, member);
    } catch (error) {
      this.warnings.push(excuseDamage(error, this.options));
    }
    const members = [...newest.values()];
    const named = members.filter(({ name }) => name === `${archive.name}/${wanted}`);
    if (wanted !== "" && members.length === 0) {
      const longer = paths.find((path) => path.includes(wanted));
      const advice = longer === undefined ? `It holds ${listed(paths)}.` : `Did you mean ${longer}?`;
      throw new TraceError(`${archive.name} has no file ${wanted}. ${advice}`);
    }
    for (const member of named.length > 0 ? named : members) await this.addFile(member, depth + 1);
    // A lone file is read whatever it holds, so that the error says what is wrong with it.
    if (depth === 0 && this.files.length === 0 && members.length === 1) {
      this.files.push(...members);
      this.ignored.length = 0;
    }
  }

  private checkLimits(depth: number): void {
    if (depth > MAX_DEPTH)
      throw new TraceError(`${this.name} is nested more than ${MAX_DEPTH} deep. Name a part of it.`);
    if (this.files.length >= MAX_FILES) {
      throw new TraceError(
        `${this.name} holds more than ${formatCount(MAX_FILES)} traces, which is the limit. Name a part of it.`,
      );
    }
  }

  private async finish(): Promise<TraceFile[]> {
    const { name, ignored, hidden, warnings } = this;
    const files = await oneLogPerJob(this.files, this.options);
    const [first] = files.sort((one, other) => byName(one.name, other.name));
    if (first === undefined) {
      const advice =
        ignored.length === 0 ? "" : ` Name one of its files to see why: ${listed(ignored.sort())}.`;
      const rest =
        hidden === undefined ? "" : ` What is hidden is read only if it is named, as in ${pasted(hidden)}`;
      throw new TraceError(`${name} holds no trace that can be read.${advice}${rest}`);
    }
    if (ignored.length > 0) {
      const message = `These hold no trace that can be read, and were left out: ${listed(ignored.sort())}.`;
      warnings.push({ code: "ignored-files", message });
    }
    if (files.length > 1 && name === "-") {
      warnings.push({
        code: "merged-files",
        message: `The ${formatCount(files.length)} traces on standard input are merged by time.`,
      });
    } else if (files.length > 1) {
      const message = `The ${formatCount(files.length)} traces in ${name} are merged by time. To read one alone, name it, as in ${pasted(first.name)}`;
      warnings.push({ code: "merged-files", message });
    }
    first.warnings.unshift(...warnings);
    return files;
  }
}
