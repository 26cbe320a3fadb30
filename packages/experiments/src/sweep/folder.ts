// The stored form of a sweep. docs/experiments.md describes it; a change that older readers would misread
// needs a new FOLDER_VERSION.
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  rmSync,
  statSync,
} from "node:fs";
import path from "node:path";
import { isTooDeep, isTree, KIB, MIB, type Tree } from "@nandlab/config";
import { NandlabError, SettingsError } from "@nandlab/engine";
import { OutputFile } from "@nandlab/files";
import { isSummaryCsv, type Varied } from "@nandlab/report";
import { type Result, VERSION } from "@nandlab/simulator";
import type { Span } from "../common-device.js";
import type { Outcome, Run } from "../job.js";
import { BUILD } from "./build.js";
import { changeSince, type Fingerprint } from "./fingerprint.js";
import { FIRST_RELEASE, inTodaysShape } from "./first-release.js";

const FOLDER_VERSION = 1;
const MANIFEST = "manifest.json";
const CSV = "results.csv";
const SUMMARY = "summary.csv";
const REPORT = "report.html";
const RUNS = "runs";
const SLURM = "slurm";
/** About twice the manifest of 100,000 runs. A larger file counts as damaged. */
const MAX_JSON_BYTES = 64 * MIB;

/** What every release's results have. */
const RESULT_TABLES = [
  "config",
  "trace",
  "host",
  "flash",
  "latencyUs",
  "wear",
  "distributions",
  "ftl",
  "gc",
  "wearLeveling",
  "buffer",
  "partition",
  "hostCache",
  "link",
];
/** The drafts of `OutputFile`, as a killed sweep leaves them. */
const DRAFT = /^(manifest\.json|(results|summary)\.csv|report\.html|[0-9a-f]+\.json)\.\d+\.partial$/;

/** What spares a rerun from reading unchanged traces. It can always be worked out again. */
export interface Memo {
  files: Map<string, Fingerprint>;
  spans: Map<string, Span>;
}

/** A run as a thread or a Slurm task gets it. */
export interface StoredRun extends Run {
  id: string;
  firstReleaseId?: string;
  /** Its input files, as they were when hashed. */
  stamps: [file: string, stamp: string][];
}

/** Why each run failed, by its id. */
export type Failures = Map<string, string>;

export interface ListedRun {
  trace: string;
  varied: Varied;
  /** Null if the run's inputs could not be read. */
  file: string | null;
  /** The build that made the result, or is to make it. */
  build: string;
}

/** A result that the folder holds. */
export interface Found {
  result: Result;
  file: string;
  build: string;
}

/** Undefined if the file is missing or damaged. */
export function readJson(file: string): unknown {
  try {
    const status = statSync(file);
    if (!status.isFile() || status.size > MAX_JSON_BYTES) return undefined;
    const value: unknown = JSON.parse(readFileSync(file, "utf8"));
    return isTooDeep(value) ? undefined : value;
  } catch {
    return undefined;
  }
}

function firstLineOf(file: string): string {
  const [descriptor, start] = [openSync(file, "r"), Buffer.alloc(64 * KIB)];
  try {
    return start.toString("utf8", 0, readSync(descriptor, start)).split("\n", 1)[0] as string;
  } finally {
    closeSync(descriptor);
  }
}

export function saveJson(file: string, value: unknown): void {
  OutputFile.save(file, `${JSON.stringify(value, null, 2)}\n`);
}

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new NandlabError(
      `Cannot make the folder ${folder}: ${(error as Error).message}. Choose another --out.`,
    );
  }
}

/** A result's place in the folder. */
export function resultFile(id: string): string {
  return `${RUNS}/${id}.json`;
}

function isResult(value: unknown, version: string): value is Result {
  if (!isTree(value) || value.schemaVersion !== 1 || value.version !== version) return false;
  return (
    RESULT_TABLES.every((key) => isTree(value[key])) && [value.timeline, value.warnings].every(Array.isArray)
  );
}

function entriesOf<Value>(table: unknown, member: keyof Value & string, type: string): Map<string, Value> {
  const entries = Object.entries(isTree(table) ? table : {});
  return new Map(
    entries.filter(([, entry]) => isTree(entry) && typeof entry[member] === type) as [string, Value][],
  );
}

export class SweepFolder {
  /** `root` is absolute. */
  constructor(readonly root: string) {}

  get slurmFolder(): string {
    return this.at(SLURM);
  }

  /** Whether a sweep writes this file. */
  owns(file: string): boolean {
    const [top = ""] = path.relative(this.root, file).split(path.sep);
    return (
      [MANIFEST, CSV, REPORT, RUNS, SLURM].includes(top) ||
      (top === SUMMARY && this.hasSummary()) ||
      DRAFT.test(top)
    );
  }

  /** Call it before a sweep that writes a summary. */
  refuseOthersSummary(): void {
    if (!existsSync(this.at(SUMMARY)) || this.hasSummary()) return;
    throw new SettingsError(
      `${this.at(SUMMARY)} is not a sweep's, and would be overwritten. Choose another --out, or move it away.`,
    );
  }

  /**
   * Refuses a folder that is not this release's to write. A damaged manifest only loses the memo.
   * `build` is the one that swept it last, if that is known.
   */
  open(): { memo: Memo; build: unknown } {
    const manifest = readJson(this.at(MANIFEST));
    if (manifest === undefined) this.refuseOthersFiles();
    const { layoutVersion, memo, build }: Tree = isTree(manifest) ? manifest : {};
    if (manifest !== undefined && layoutVersion !== FOLDER_VERSION) {
      throw new SettingsError(
        typeof layoutVersion === "number"
          ? `${this.root} is a sweep folder of version ${layoutVersion}, and nandlab ${VERSION} knows version ${FOLDER_VERSION}. Upgrade nandlab, or choose another --out.`
          : `${this.at(MANIFEST)} is not a sweep's, and would be overwritten. Choose another --out.`,
      );
    }
    const tables = isTree(memo) ? memo : {};
    const files = entriesOf<Fingerprint>(tables.files, "sha256", "string");
    return { memo: { files, spans: entriesOf<Span>(tables.spans, "spanBytes", "number") }, build };
  }

  /** Records the plan's runs. The summaries go until they are written anew, so that they never show another plan. */
  begin(runs: readonly ListedRun[], { files, spans }: Memo): void {
    makeFolder(this.at(RUNS));
    for (const summary of [CSV, REPORT]) rmSync(this.at(summary), { force: true });
    if (this.hasSummary()) rmSync(this.at(SUMMARY));
    const memo = { files: Object.fromEntries(files), spans: Object.fromEntries(spans) };
    saveJson(this.at(MANIFEST), {
      layoutVersion: FOLDER_VERSION,
      version: VERSION,
      build: BUILD,
      runs,
      memo,
    });
  }

  /** The runs that have a file. A listing also refreshes a network file system's view of the folder. */
  storedIds(): Set<string> {
    return new Set(readdirSync(this.at(RUNS)).map((name) => path.basename(name, ".json")));
  }

  /** Undefined if the run has no sound result. */
  find({ id, firstReleaseId }: StoredRun): Found | undefined {
    const result = readJson(this.at(resultFile(id)));
    if (isResult(result, VERSION)) return { result, file: resultFile(id), build: BUILD };
    if (firstReleaseId === undefined) return undefined;
    const file = resultFile(firstReleaseId);
    const released = readJson(this.at(file));
    if (!isResult(released, FIRST_RELEASE)) return undefined;
    try {
      return { result: inTodaysShape(released), file, build: FIRST_RELEASE };
    } catch (error) {
      if (error instanceof SettingsError) return undefined;
      throw error;
    }
  }

  /** Saves a run's result, or returns why there is none to save. */
  store({ id, stamps }: StoredRun, outcome: Outcome): string | undefined {
    if (outcome.error) return outcome.error.message;
    const change = changeSince(stamps);
    if (change === undefined) saveJson(this.at(resultFile(id)), outcome.value);
    return change;
  }

  remove(id: string): void {
    rmSync(this.at(resultFile(id)), { force: true });
  }

  saveCsv(csv: string): void {
    OutputFile.save(this.at(CSV), csv);
  }

  saveSummary(csv: string): void {
    OutputFile.save(this.at(SUMMARY), csv);
  }

  saveReport(html: string): void {
    OutputFile.save(this.at(REPORT), html);
  }

  removeDrafts(): void {
    for (const folder of [this.root, this.at(RUNS)]) {
      for (const name of readdirSync(folder))
        if (DRAFT.test(name)) rmSync(path.join(folder, name), { force: true });
    }
  }

  /** A sweep writes its manifest first, and only after making `runs`. Files without those are somebody else's. */
  private refuseOthersFiles(): void {
    const has = (name: string): boolean => existsSync(this.at(name));
    if (has(MANIFEST) && has(RUNS)) return;
    const foreign = [MANIFEST, CSV, REPORT].find(has);
    if (foreign === undefined) return;
    throw new SettingsError(
      `${this.at(foreign)} would be overwritten, and no sweep's ${MANIFEST} lists it. Choose another --out, or move it away.`,
    );
  }

  /** Earlier releases wrote no summary, so a file of that name may be the user's own. Its header tells. */
  private hasSummary(): boolean {
    try {
      return statSync(this.at(SUMMARY)).isFile() && isSummaryCsv(firstLineOf(this.at(SUMMARY)));
    } catch {
      return false;
    }
  }

  private at(name: string): string {
    return path.join(this.root, name);
  }
}
