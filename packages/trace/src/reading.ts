import { COLUMNS_EXAMPLE, type FormatName, type TimeUnit, type TraceColumns } from "@nandlab/config";
import { type RequestBatch, SettingsError } from "@nandlab/engine";
import { TraceError } from "./errors.js";
import { Damage } from "./input/chunks.js";

export const BATCH_REQUESTS = 8192;
const MAX_VOLUMES = 65536;
const MAX_POINTS = 8;

/** The `trace` settings that shape how files are read, and the most requests wanted. */
export interface ReadOptions {
  format?: FormatName | "auto";
  timeUnit?: TimeUnit;
  offsetUnit?: number;
  sizeUnit?: number;
  volume?: string | number;
  volumes?: "separate" | "merge" | "per-file";
  align?: "clock" | "start";
  onError?: "stop" | "skip";
  columns?: TraceColumns<number, readonly string[]>;
  limit?: number;
  /** The trace ends before its first request of this time or later. */
  untilNs?: number;
  /** For generators that are given none of their own. */
  seed?: number;
}

export function checkOptions({ format = "auto", columns }: ReadOptions): void {
  if (format === "columns" && columns === undefined) {
    throw new SettingsError(`The columns format needs trace.columns, as in ${COLUMNS_EXAMPLE}.`);
  }
  if (columns !== undefined && format !== "auto" && format !== "columns") {
    throw new SettingsError(
      `trace.columns has no meaning with trace.format = ${format}. Leave one of them out.`,
    );
  }
}

export interface Warning {
  code: string;
  message: string;
}

/** A file, and the units in which it is read. Those of address and size are in bytes, and are 1 if not given. */
export interface FileFacts {
  name: string;
  format: string;
  timeUnit: TimeUnit;
  offsetUnit?: number;
  sizeUnit?: number;
}

/** The warning for a stream that broke off, if the settings allow for that. Throws any other error. */
export function excuseDamage(error: unknown, options: ReadOptions): Warning {
  if (!(error instanceof Damage) || options.onError !== "skip") throw error;
  return { code: "truncated", message: `${error.problem} What comes before that point was read.` };
}

/** What a pass over a trace has learnt so far. A request's `source` and `volume` index these lists. */
export interface TraceFacts {
  files: FileFacts[];
  volumes: string[];
  skippedLines: number;
  /** Whether `untilNs` ended the pass. */
  isCut?: boolean;
  warnings: Warning[];
}

/** The requests of one file, or of one capture's files, in their own order. A batch is valid until the next is asked for. */
export interface RequestStream {
  batches: AsyncIterable<RequestBatch>;
  /** Its place among the pass's files. Left out if its requests already say which file each is from. */
  source?: number;
  /** The moment on the file's own clock from which its times count. Known from the first batch on. */
  originNs(): bigint;
}

/** The format of a trace's files. Several are joined by "+". */
export function formatOf(facts: TraceFacts): string {
  return [...new Set(facts.files.map((file) => file.format))].join("+");
}

export function noFacts(): TraceFacts {
  return { files: [], volumes: [], skippedLines: 0, warnings: [] };
}

export function checkRoomForVolume(count: number): void {
  if (count < MAX_VOLUMES) return;
  throw new TraceError(
    `The trace has more than ${MAX_VOLUMES} volumes, which is the limit. Check its format.`,
  );
}

/** What the readers of one pass share. */
export class Reading {
  readonly facts = noFacts();
  /** How much of the files, as stored, has been read. */
  bytesRead = 0;
  private readonly volumeIds = new Map<string, number>();
  private readonly points = new Map<string, Set<string>>();

  constructor(readonly options: ReadOptions) {}

  /** The volume's number, in order of appearance; or -1 if `trace.volume` keeps another. */
  volumeId(volume: string, file: string): number {
    const name = this.options.volumes === "per-file" ? `${file}:${volume}` : volume;
    let id = this.volumeIds.get(name);
    if (id === undefined) {
      checkRoomForVolume(this.volumeIds.size);
      id = this.keeps(volume) || this.keeps(name) ? this.facts.volumes.push(name) - 1 : -1;
      this.volumeIds.set(name, id);
    }
    return id;
  }

  /** The volumes that `trace.volume` left out. */
  get droppedVolumes(): string[] {
    return [...this.volumeIds].flatMap(([name, id]) => (id < 0 ? [name] : []));
  }

  /** Keeps the first warning of each code. */
  warn(code: string, message: string): void {
    if (!this.facts.warnings.some((warning) => warning.code === code))
      this.facts.warnings.push({ code, message });
  }

  /** Adds a point to the warning of a code, unless one with the same key has been made. */
  warnAlso(code: string, key: string, point: string, opening = ""): void {
    const keys = this.points.get(code) ?? new Set();
    if (keys.has(key) || keys.size === MAX_POINTS) return;
    this.points.set(code, keys.add(key));
    const warning = this.facts.warnings.find((other) => other.code === code);
    if (warning === undefined) this.warn(code, opening + point);
    else warning.message += ` ${point}`;
  }

  /** Stops at a line or a record that cannot be read or, if so set, counts it. */
  reject(place: string, problem: string, isText: boolean): void {
    if (this.options.onError !== "skip") {
      const remedy = isText ? "Mend the line" : "Fetch the file again";
      throw new TraceError(`${place}: ${problem} ${remedy}, or set trace.onError to skip.`);
    }
    this.facts.skippedLines++;
    this.warn(
      "skipped-lines",
      `Lines that could not be read were skipped. The first is ${place}: ${problem}`,
    );
  }

  /** Counts a line that is valid, but holds an I/O that cannot be replayed. */
  omit(place: string, reason: string): void {
    this.facts.skippedLines++;
    this.warnAlso(
      "omitted-requests",
      reason.replace(/\d[\d,.]*/g, ""),
      `${place}: ${reason}`,
      "Some I/O is missing from the replay. The first line of each kind follows. ",
    );
  }

  /** A name of several parts, such as MSR's "web_0", also answers to its last. */
  keeps(name: string): boolean {
    const wanted = this.options.volume?.toString();
    return wanted === undefined || name === wanted || name.endsWith(`_${wanted}`);
  }
}
